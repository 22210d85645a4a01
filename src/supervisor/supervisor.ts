import { Counts } from "../core/counts.js";
import type { Work } from "../core/events.js";
import type { Exit, Optimizer, Origin, Solution, SuperbasicCurvature } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { staleRowFactors } from "../core/scaling/scaling.js";
import type { StandardForm } from "../core/standard-form.js";
import { Evaluator } from "../evaluation/evaluator.js";
import { FirstPoint } from "../globalization/first-point.js";
import type { Ending, Handover, Method, Standing } from "../globalization/method.js";
import { type Pace, ProgressMonitor } from "../globalization/progress-monitor.js";
import type { Learnt } from "../hessian/model.js";
import { type Arena, isOutOfMemory } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import { reducedHessianAt } from "../qp/basis/at-solution.js";
import type { Inheritance, Legacy } from "../qp/inheritance.js";
import { PointSolution } from "../qp/point-solution.js";
import type { Context } from "../termination/context.js";
import { History } from "../termination/history.js";
import type { Iterate } from "../termination/iterate.js";
import { NO_PROGRESS, OPTIMAL, OUT_OF_MEMORY } from "../termination/verdicts.js";
import { BestPoint, dominates, isClearlyBetter, rankOf } from "./best-point.js";
import { Opening } from "./opening.js";
import { type Outcome, type Phase, plan } from "./plan.js";
import { Trail } from "./trail.js";
import { CLEARLY, BESIDE, AFAR, FAR_FROM_OPTIMAL } from "./tuning.js";

/** A valley can take thousands of small gains to its minimum. Where interior steps crawl so, SQP's do better. */
const PACE: Pace = { margin: 1e-6, patience: 50, learns: true };
const NEWTON_PACE: Pace = { margin: 1e-3, patience: 100, learns: false };

/**
 * Runs the local methods on a nonlinear problem. It goes through the phases of a plan, watches each
 * method's progress, hands its outcome to the next, and keeps the best point.
 */
export class Supervisor implements Optimizer {
  private readonly context: Context;
  private readonly opening: Opening;
  private readonly best: BestPoint;
  /** The method at work with its monitor, the outcome of the last one, and the best outcome of any. */
  private active: { readonly method: Method; readonly monitor: ProgressMonitor } | undefined =
    undefined;
  private last: Outcome | undefined = undefined;
  private bestOutcome: Outcome | undefined = undefined;
  /** Set once the run has ended at another point than that of its last method. */
  private end: Standing | undefined = undefined;
  private readonly trail: Trail;
  private readonly finder: FirstPoint;
  private minorsReported = 0;
  /** Set when a method has been dropped so that the rows can be scaled anew. */
  private rowFactors: Float64Array | undefined = undefined;

  constructor(
    form: StandardForm,
    options: OptionValues,
    host: Host,
    private readonly origin: Origin,
    private readonly inheritance: Inheritance,
    arena: Arena,
  ) {
    const context = (this.context = {
      form,
      options,
      host,
      arena,
      analyses: inheritance.analyses,
      counts: Counts.of(form, options),
      evaluator: new Evaluator(form, options, host, arena),
      history: new History(form, origin.warm, arena),
    });
    this.opening = new Opening(context, origin);
    this.best = new BestPoint(form, arena);
    this.trail = new Trail(context.history);
    this.finder = new FirstPoint(context);
  }

  *run(): Work<Exit> {
    for (const phase of yield* plan(this.context, this.origin)) {
      if (
        this.context.options.isQuick &&
        this.last &&
        exitOf(this.last).reason === "infeasible-nonlinear"
      )
        break;
      if (this.last && !phase.follows(this.last, this.best)) continue;
      let failure = yield* this.attempt(phase);
      while (!failure && this.renewScales())
        failure = yield* this.attempt({ ...phase, from: undefined });
      if (failure) return failure;
    }
    return this.verdict();
  }

  /** A run that a limit cuts short goes back to its best point, if that is better in every way. */
  conclude(exit: Exit, keepsPoint: boolean): Exit {
    const { active, best } = this;
    const rank = active ? rankOf(this.context, active.method.iterate) : this.last?.rank;
    if (rank && !keepsPoint && !this.end && isCutShort(exit) && dominates(best, rank))
      this.end = best;
    const isGoingNowhere = active?.monitor.isGoingNowhere ?? this.last?.isGoingNowhere;
    return isGoingNowhere && isCutShort(exit) ? { ...exit, isGoingNowhere } : exit;
  }

  solution(): Solution {
    const { form, options, counts, evaluator } = this.context;
    const { point, multipliers, partition } = this.standing();
    const error = point.hasDerivatives ? evaluator.gradientError : undefined;
    return new PointSolution(form, options, point, multipliers, partition, counts, error);
  }

  variables(): Float64Array {
    return (this.active?.method.iterate ?? this.standing()).point.values;
  }

  legacy(): Legacy {
    const { learnt, hessian } = this.standing();
    const { form, options, history } = this.context;
    const reducedHessian = learnt?.reduced
      ? entriesOf(learnt.reduced)
      : reducedHessianAt(form, this.solution(), hessian, options);
    return { learnt, reducedHessian, isScaled: !Number.isNaN(history.firstObjective) };
  }

  private standing(): Standing {
    return this.end ?? this.active?.method.standing() ?? this.last ?? this.opening.standing();
  }

  /** Returns an exit only if the run cannot begin. */
  private *attempt(phase: Phase): Work<Exit | undefined> {
    const { context, last } = this;
    const monitor = new ProgressMonitor(
      context.history,
      phase.method === "Interior" ? NEWTON_PACE : PACE,
    );
    let ending: Ending;
    try {
      const method = phase.build(monitor);
      if (phase.method !== last?.method && last?.ending !== "stationary")
        context.host.note({ kind: "method", name: phase.method });
      const start = last
        ? yield* this.handOver(last, phase, method)
        : yield* this.opening.first(method, this.inheritance);
      if (!start || "reason" in start) return start;
      method.iterate.startFrom(start.point, start.pi);
      this.best.consider(method.iterate);
      const work = method.run(start);
      this.active = { method, monitor };
      ending = yield* this.watch(
        work,
        method.iterate,
        monitor,
        context.counts.major + (phase.iterations ?? Infinity),
      );
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      context.host.note({ kind: "warning", about: "memory", index: 0 });
      ending = OUT_OF_MEMORY;
    }
    this.close(phase, ending);
    return undefined;
  }

  /** Whether the rows needed other scales. The points that the run has kept follow them. */
  private renewScales(): boolean {
    const { rowFactors: factors, best, last = best, bestOutcome = best } = this;
    const { form, evaluator, history } = this.context;
    if (!factors) return false;
    this.rowFactors = undefined;
    form.rescale(factors, 1);
    history.rescaleRows(factors.subarray(form.n));
    for (const { point, multipliers } of new Set<Standing>([best, last, bestOutcome])) {
      evaluator.reassemble(point);
      factors.forEach((factor, j) => (multipliers[j] *= factor));
    }
    return true;
  }

  /** Passes on a method's events, and drops it once it cycles, has had its iterations or needs other scales. */
  private *watch(
    work: Work<Ending>,
    iterate: Iterate,
    monitor: ProgressMonitor,
    lastMajor: number,
  ): Work<Ending> {
    const { form, options, host, counts } = this.context;
    while (true) {
      const next = work.next();
      if (next.done) return next.value;
      const event = next.value;
      if (event.kind === "major") {
        this.best.consider(iterate);
        this.trail.note(iterate);
        monitor.review(iterate);
        event.minors = counts.minor - this.minorsReported;
        this.minorsReported = counts.minor;
      }
      if (event.kind !== "major" || host.wantsIterations) yield event;
      if (event.kind !== "major") continue;
      const { point, measures } = iterate;
      if (!measures.isFeasible && options.scaleOption === undefined)
        this.rowFactors = staleRowFactors(
          form,
          point,
          measures.rowTerms,
          options.majorFeasibilityTolerance,
        );
      if (this.rowFactors || monitor.isCycling || counts.major >= lastMajor) return NO_PROGRESS;
    }
  }

  private close({ method: name, from }: Phase, ending: Ending): void {
    if (!this.active) {
      this.last &&= { ...this.last, ending };
      return;
    }
    const { method, monitor } = this.active;
    const { isGoingNowhere } = monitor;
    const rank = rankOf(this.context, method.iterate);
    const isNew =
      from !== "beside" ||
      !this.bestOutcome ||
      exitOf(this.bestOutcome) !== OPTIMAL ||
      isClearlyBetter(rank, this.bestOutcome.rank);
    const isDegenerateOptimum =
      ending === OPTIMAL &&
      isNew &&
      this.context.options.secondLook &&
      isDegenerate(method.iterate);
    this.best.consider(method.iterate);
    this.last = {
      ...method.standing(),
      method: name,
      ending,
      rank,
      isGoingNowhere,
      hasJammed: !isGoingNowhere && !(method.iterate.measures.relativeGap < FAR_FROM_OPTIMAL),
      isDegenerateOptimum,
    };
    this.active = undefined;
    if (isPreferred(this.last, this.bestOutcome)) this.bestOutcome = this.last;
  }

  /** A quasi-Newton matrix that has led to a stall is not handed on. */
  private *handOver(last: Outcome, { from }: Phase, method: Method): Work<Handover | undefined> {
    const { n } = this.context.form;
    const learnt = { ...last.learnt, quasiNewton: undefined, reduced: undefined };
    if (from === "origin") {
      const point = yield* this.opening.again(method);
      return point && { point, learnt, trouble: "off the rows" };
    }
    if (from === "beside" || from === "afar") {
      const near = yield* this.finder.beside(last.point, from === "beside" ? BESIDE : AFAR);
      const point = near && method.enter ? yield* this.opening.again(method, near.values) : near;
      return point && { point, learnt };
    }
    const source: Standing =
      from === "best" && isClearlyBetter(this.best, last.rank) ? this.best : last;
    if (method.enter) {
      const point = yield* this.opening.again(method, source.point.values);
      return point && { point, learnt };
    }
    if (source !== last)
      return {
        point: source.point,
        learnt,
        trouble: this.best.isFeasible ? undefined : "off the rows",
      };
    const pi = last.multipliers.slice(n).map((value) => value || 0);
    const trouble = typeof last.ending === "string" ? last.ending : undefined;
    return { point: last.point, pi, partition: last.partition, learnt, trouble };
  }

  /** Ends at the best outcome, or at a better point that no method could finish from. */
  private verdict(): Exit {
    const { last, bestOutcome, best } = this;
    if (!last || !bestOutcome) return OUT_OF_MEMORY;
    const exit = exitOf(last);
    if (isCutShort(exit) && exitOf(bestOutcome) !== OPTIMAL) return exit;
    if (exit.reason.startsWith("unbounded")) return exit;
    const verdict = exitOf(bestOutcome);
    this.end = isClearlyBetter(best, bestOutcome.rank) ? best : bestOutcome;
    const { runaway } = this.trail;
    if (runaway !== undefined && best.isFeasible)
      return { reason: "valley", variable: this.context.form.userIndex[runaway] };
    if (last.isDegenerateOptimum) return { reason: "inaccurate" };
    return this.end === best && verdict.reason !== "undefined-region" ? NO_PROGRESS : verdict;
  }
}

function entriesOf({
  superbasics,
  metric,
}: Required<Learnt>["reduced"]): () => SuperbasicCurvature {
  return () => ({ superbasics, values: metric.entries() });
}

function exitOf({ ending }: Outcome): Exit {
  return typeof ending === "string" ? NO_PROGRESS : ending;
}

/** Whether an optimum rests on multipliers so large that the linearized rows say little of the true ones. */
function isDegenerate({ point, measures }: Iterate): boolean {
  return (
    measures.restsOnFlatRow(point) ||
    measures.priceOfViolations(point) > CLEARLY * (measures.unit + Math.abs(point.objective))
  );
}

function isCutShort({ reason }: Exit): boolean {
  return reason.endsWith("limit") || reason === "stopped";
}

/** An optimum beats a point that has no verdict. Of two that are as good, so does any verdict, and else the later. */
function isPreferred(outcome: Outcome, other: Outcome | undefined): boolean {
  if (!other) return true;
  const [exit, otherExit] = [exitOf(outcome), exitOf(other)];
  if ((exit === OPTIMAL) !== (otherExit === OPTIMAL)) return exit === OPTIMAL;
  if (isClearlyBetter(outcome.rank, other.rank)) return true;
  if (isClearlyBetter(other.rank, outcome.rank)) return false;
  return exit.reason !== "no-progress" || otherExit.reason === "no-progress";
}
