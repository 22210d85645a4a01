import type { MajorRecord, Work } from "../core/events.js";
import { State } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { MajorLog } from "../globalization/major-log.js";
import type { Ending, Handover, Method, Standing } from "../globalization/method.js";
import type { ProgressMonitor } from "../globalization/progress-monitor.js";
import type { Hessian } from "../hessian/hessian.js";
import { ScaledIdentity } from "../hessian/identity.js";
import type { HessianModel, Learnt } from "../hessian/model.js";
import { clamp, maxNorm } from "../linalg/vector.js";
import type { Context } from "../termination/context.js";
import { Iterate } from "../termination/iterate.js";
import { Termination } from "../termination/termination.js";
import { NO_PROGRESS, OPTIMAL } from "../termination/verdicts.js";
import { isSquare } from "./barrier.js";
import { CentralPath } from "./central-path.js";
import { Crossover } from "./crossover.js";
import { enterInterior } from "./entry.js";
import type { Accepted } from "./filter-search.js";
import { type BarrierObjective, UsersObjective } from "./objective.js";
import { InteriorRestoration, type Restored } from "./restoration.js";
import { Strictness } from "./strictness.js";
import {
  CREEPING_STEP,
  ENOUGH,
  JAMMED_STEP,
  JAM_WEIGHT,
  LEAST_RESTART,
  POLISHED,
  RUNAWAY,
  TINY,
  WEAK_BARRIER,
  LARGEST_GRADIENT,
} from "./tuning.js";
import { ON_BOUND } from "../termination/tuning.js";

/**
 * Whether the objective has no say in where a step goes: it is constant, or the equations leave no
 * freedom. Newton's step for the rows then needs no Hessian.
 */
export function isEquationSolving(form: StandardForm): boolean {
  return form.hasConstantObjective || isSquare(form);
}

/** A primal-dual interior method with a filter line search, after Wächter and Biegler's Ipopt. */
export class Interior implements Method {
  readonly iterate: Iterate;
  private readonly form: StandardForm;
  private readonly termination: Termination;
  private readonly log: MajorLog;
  private readonly path: CentralPath;
  private readonly crossover: Crossover;
  private readonly strictness: Strictness;
  /** A Hessian of zeros, where the problem is one of solving equations. */
  private readonly noCurvature: Hessian | undefined;
  private readonly Hp: Float64Array;
  private model: HessianModel | undefined = undefined;
  private learnt: Learnt = {};
  private restoration: InteriorRestoration | undefined = undefined;
  private hasEntered = false;
  private isRestoring = false;
  private flags = "";

  constructor(
    private readonly context: Context,
    private readonly monitor: ProgressMonitor,
    private readonly makeHessian: () => HessianModel,
  ) {
    const { form, arena } = context;
    const iterate = (this.iterate = new Iterate(context));
    const path = (this.path = new CentralPath(context, false));
    this.form = form;
    this.termination = new Termination(context, iterate);
    this.log = new MajorLog(context, iterate, this);
    this.crossover = new Crossover(context, path.barrier, iterate);
    this.strictness = new Strictness(form, path.barrier, path.system);
    if (isEquationSolving(form))
      this.noCurvature = new ScaledIdentity(form.nonlinearVariables, arena, 0);
    else this.model = makeHessian();

    this.Hp = arena.floats(form.nonlinearVariables);
  }

  *enter(values: Float64Array): Work<void> {
    const { barrier, system, direction } = this.path;
    const pattern = this.noCurvature ?? this.hessian.matrix;
    this.hasEntered = yield* enterInterior(
      this.form,
      barrier,
      system,
      pattern,
      direction,
      values,
      ON_BOUND * this.context.options.minorFeasibilityTolerance,
    );
  }

  /** Unless it was asked for by name, it ends as soon as the Hessian model has fallen back on BFGS. */
  *run({ point, pi, learnt = {} }: Handover): Work<Ending> {
    const { iterate, path, termination, monitor, noCurvature } = this;
    const { evaluator, options, history } = this.context;
    const { barrier } = path;
    this.model?.start(iterate.point, learnt);
    this.learnt = learnt;
    if (!this.hasEntered) return NO_PROGRESS;
    const objective = this.begin();
    if (pi) barrier.pi.set(pi);
    const farthest = RUNAWAY * (1 + maxNorm(point.values.length, point.values));
    while (true) {
      iterate.measures.measure(iterate.point, barrier.pi);
      path.measure(iterate.point, objective);
      if (termination.needsCentralDifferences() && (yield* evaluator.sharpen(iterate.point)))
        continue;
      yield this.logLine();
      if (termination.isSettledByRows) return OPTIMAL;
      if (!noCurvature) {
        const { hessian } = this;
        if (hessian.moveTo) yield* hessian.moveTo(iterate.point, barrier.pi);
        if (options.method === "Automatic" && !hessian.isNewton) return NO_PROGRESS;
      }
      const H = yield* path.linearize(iterate.point, noCurvature ?? this.hessian.matrix, objective);
      const verdict = H && (yield* this.judge(H));
      if (verdict) return verdict;
      if (!history.hasBeenFeasible && maxNorm(this.form.n, iterate.point.values) > farthest)
        return NO_PROGRESS;

      const { negligibleGain } = termination;
      const leastGain = Math.min(
        negligibleGain,
        POLISHED * Math.abs(iterate.point.objective) + TINY,
      );
      const accepted =
        H &&
        !monitor.isStalled &&
        !(monitor.isViolationStagnant && !history.hasBeenFeasible) &&
        (yield* path.findStep(iterate.point, objective, !!H.shift, negligibleGain, leastGain));
      const ending = accepted ? this.accept(accepted, H) : yield* this.restore(objective);
      if (ending) return ending;
    }
  }

  standing(): Standing {
    const { iterate, model } = this;
    return {
      point: iterate.point,
      multipliers: iterate.measures.multipliers,
      partition: this.hasEntered ? { states: this.activeSet(), kind: "active set" } : undefined,
      learnt: model?.learnt() ?? this.learnt,
      hessian: this.noCurvature ?? model?.matrix,
    };
  }

  describe(record: Pick<MajorRecord, "nS" | "factorNonzeros">): void {
    let free = -this.form.m;
    for (const state of this.activeSet()) if (state === State.Superbasic) free++;
    record.nS = Math.max(0, free);
    record.factorNonzeros = this.activePath.system.factorNonzeros;
  }

  /** Solving equations needs one only for restoration. */
  private get hessian(): HessianModel {
    if (!this.model) (this.model = this.makeHessian()).start(this.iterate.point, this.learnt);
    return this.model;
  }

  private get activePath(): CentralPath {
    return this.isRestoring && this.restoration ? this.restoration.path : this.path;
  }

  private activeSet(): Int32Array {
    const { barrier, system } = this.activePath;
    return this.crossover.activeSet(barrier, system.scale);
  }

  private begin(): BarrierObjective {
    const { path, form } = this;
    const { barrier } = path;
    const { n, m, nonlinearRows, lower, upper } = form;
    const { point } = this.iterate;
    const { values } = point;
    // Of the steps that solve the equations, it takes the one that changes the variables least.
    const metric =
      this.noCurvature &&
      values.slice(0, n).map((x) => (barrier.isSquare ? 0 : 1) / Math.max(1, x * x));
    const objective = new UsersObjective(form, point, metric);
    for (let j = 0; j < n + m; j++) {
      const isNonlinearRow = j >= n && j < n + nonlinearRows;
      barrier.v[j] = isNonlinearRow
        ? barrier.inside(j, values[j])
        : clamp(values[j], lower[j], upper[j]);
    }
    barrier.open(0, (metric ? WEAK_BARRIER : LARGEST_GRADIENT) * objective.scale, false);
    path.begin(point, objective);
    return objective;
  }

  /** A minimum that it cannot show to be strict is left "stationary", for a second look. */
  private *judge(H: Hessian): Work<Ending | undefined> {
    const { iterate, path, termination } = this;
    const verdict = termination.judge(-path.gainLeft) ?? termination.judgeMinorCount();
    if (verdict !== "stationary") return verdict;
    const model = this.noCurvature ? undefined : this.model;
    const kind =
      model?.isExact && !H.shift
        ? yield* this.strictness.test(path.d, path.residual, path.direction)
        : "unknown";
    if (kind === "not yet" && !termination.judgeMajorCount()) return undefined;
    if (this.form.hasConstantObjective) return OPTIMAL;
    yield* this.crossover.land(path.predictor, path.trial.point, termination.negligibleGain);
    const isIsolated = !model && !path.system.hasDependentRows;
    if (isIsolated || !this.context.options.secondLook) return OPTIMAL;
    // A definite Hessian is proof only if it agrees with G.
    const isProof =
      kind === "strict" &&
      model?.checkedAt &&
      (yield* model.checkedAt(iterate.point, iterate.measures.pi));
    return isProof ? OPTIMAL : "stationary";
  }

  private logLine(): MajorRecord {
    const { mu } = this.activePath.parameter;
    return this.log.line(this.iterate.point.objective, mu || 0, `${this.flags}b`, 1);
  }

  private accept(accepted: Accepted, H: Hessian): Ending | undefined {
    const { iterate, path, Hp, termination } = this;
    const { direction, step, share } = accepted;
    const { p } = direction;
    const { point: to } = path.trial;
    const from = iterate.point;
    path.take(accepted);
    this.strictness.noteStep(p, share);
    H.multiply(p, Hp);
    // The model is to blame for what the search has cut, but not for what the bounds have.
    const move = { from, to, p, Hp, shift: H.shift, length: share, pi: path.barrier.pi };
    const { curvature = 0, flags = "" } = this.noCurvature ? {} : this.hessian.update(move);
    const gains = to.objective < from.objective;
    this.moveTo(to, step, flags + (path.parameter.isFree ? "" : "F"), curvature);
    const isJammed = step < JAMMED_STEP && !iterate.measures.isFeasible;
    // On a concave face an active-set method takes many bounds in one step, and this only one.
    const isCreeping = step < CREEPING_STEP && !!H.shift && this.form.nonlinearRows === 0;
    this.monitor.noteStep(isJammed ? JAM_WEIGHT : isCreeping ? 1 : 0);
    this.monitor.noteViolation(step, iterate.measures);
    return gains ? termination.judgeDistance(share * maxNorm(this.form.n, p)) : undefined;
  }

  private moveTo(point: Point, step: number, flags: string, curvature = 0): void {
    const { iterate } = this;
    iterate.point.copyFrom(point);
    iterate.moveTo(iterate.point, curvature);
    iterate.advance(step);
    this.context.counts.minor++;
    this.flags = flags;
  }

  /** Lowers the violations until the main iterations can go on, or says why they cannot. */
  private *restore(objective: BarrierObjective): Work<Ending | undefined> {
    const { iterate, path, termination, context } = this;
    const { barrier, parameter } = path;
    const { evaluator } = context;
    this.monitor.clearStall();
    if (evaluator.isRough && (yield* evaluator.sharpen(iterate.point))) return undefined;
    if (iterate.measures.isFeasible || this.form.nonlinearRows === 0) return NO_PROGRESS;
    const restoration = (this.restoration ??= new InteriorRestoration(context, this.hessian));
    const enough = ENOUGH * path.violation;
    restoration.begin(iterate.point, path);
    this.isRestoring = true;
    while (true) {
      const end = yield* restoration.step(iterate.point);
      if (end !== "moved") return this.endRestoration(restoration, end);
      this.moveTo(restoration.path.trial.point, restoration.length, "i");
      restoration.residualOfRows(path.residual);
      if (path.violation <= enough) break;
      yield this.logLine();
      const limit = termination.judgeMajorCount() ?? termination.judgeMinorCount();
      if (limit) return limit;
    }
    this.isRestoring = false;
    this.monitor.forgetSteps();
    barrier.moveTo(restoration.path.barrier);
    barrier.moveDual(
      path.direction.z,
      0,
      Math.max(parameter.mu, LEAST_RESTART * objective.scale),
      1,
    );
    path.forgetMultipliers();
    parameter.restart(objective.scale);
    return undefined;
  }

  private endRestoration(restoration: InteriorRestoration, end: Restored): Ending {
    const { iterate, context } = this;
    if (end === "stalled" || context.history.hasBeenFeasible) return NO_PROGRESS;
    iterate.measures.adoptMultipliers(restoration.multipliers(iterate.point));
    return this.termination.onStalledRestoration(false);
  }
}
