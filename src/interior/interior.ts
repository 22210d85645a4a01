import type { MajorRecord, Work } from "../core/events.js";
import { type Exit, State } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { MajorLog } from "../globalization/major-log.js";
import type { Ending, Handover, Method, Standing } from "../globalization/method.js";
import type { ProgressMonitor } from "../globalization/progress-monitor.js";
import type { Hessian } from "../hessian/hessian.js";
import type { HessianModel } from "../hessian/model.js";
import { axpy, clamp, dot, maxNorm, oneNorm, scale } from "../linalg/vector.js";
import type { Context } from "../termination/context.js";
import { Iterate } from "../termination/iterate.js";
import { Termination } from "../termination/termination.js";
import { NO_PROGRESS, OPTIMAL } from "../termination/verdicts.js";
import { BarrierParameter } from "./barrier-parameter.js";
import { Barrier, Direction } from "./barrier.js";
import { Crossover } from "./crossover.js";
import { enterInterior } from "./entry.js";
import { type Accepted, FilterSearch } from "./filter-search.js";
import { NewtonSystem } from "./newton-system.js";
import { InteriorRestoration } from "./restoration.js";
import { Strictness } from "./strictness.js";
import { Trial } from "./trial.js";

/** The objective is measured in units that make its first gradient no larger than this. */
const LARGEST_GRADIENT = 100;
/** After restoration μ is at least this, beside the objective's scale. */
const LEAST_RESTART = 1e-3;
/** An objective near zero is polished until the barrier costs this part of it, or next to nothing. */
const POLISHED = 1e-6;
const TINY = 1e-24;

/** A step this short, off the rows, is jammed against the bounds, and counts as this many poor ones. */
const JAMMED_STEP = 1e-2;
const JAM_WEIGHT = 2;
/** Far enough out, rounding hides any violation. So until the rows have held, x may grow only this much. */
const RUNAWAY = 1e6;

/** A primal-dual interior method with a filter line search, after Wächter and Biegler's Ipopt. */
export class Interior implements Method {
  readonly iterate: Iterate;
  private readonly form: StandardForm;
  private readonly termination: Termination;
  private readonly log: MajorLog;
  private readonly barrier: Barrier;
  private readonly system: NewtonSystem;
  private readonly parameter: BarrierParameter;
  private readonly trial: Trial;
  private readonly search: FilterSearch;
  private readonly restoration: InteriorRestoration;
  private readonly crossover: Crossover;
  private readonly strictness: Strictness;
  private readonly predictor: Direction;
  private readonly direction: Direction;
  /** At the iterate: the rows' values less s, and the Lagrangian's gradient without z. */
  private readonly residual: Float64Array;
  private readonly d: Float64Array;
  private readonly Hp: Float64Array;
  private hasEntered = false;
  private flags = "";

  constructor(
    private readonly context: Context,
    private readonly monitor: ProgressMonitor,
    private readonly hessian: HessianModel,
  ) {
    const { form, options, evaluator, arena } = context;
    const iterate = (this.iterate = new Iterate(context));
    const barrier = (this.barrier = new Barrier(form, options, arena));
    const system = (this.system = new NewtonSystem(context, barrier));
    const trial = (this.trial = new Trial(form, barrier, evaluator, options, arena));
    this.form = form;

    this.termination = new Termination(context, iterate);
    this.log = new MajorLog(context, iterate, this);
    this.parameter = new BarrierParameter(form, barrier, arena);
    this.search = new FilterSearch(form, barrier, system, trial, options, arena);
    this.predictor = new Direction(barrier, arena);
    this.direction = new Direction(barrier, arena);
    this.restoration = new InteriorRestoration(barrier, system, trial, this.direction, arena);
    this.crossover = new Crossover(context, barrier, iterate);
    this.strictness = new Strictness(form, barrier, system);
    this.residual = arena.floats(form.m);
    this.d = arena.floats(form.n + form.m);
    this.Hp = arena.floats(form.nonlinearVariables);
  }

  *enter(values: Float64Array): Work<void> {
    const { form, barrier, system, direction } = this;
    this.hasEntered = yield* enterInterior(
      form,
      barrier,
      system,
      this.hessian.matrix,
      direction,
      values,
    );
  }

  /** Unless it was asked for by name, it ends as soon as the Hessian model has fallen back on BFGS. */
  *run({ point, pi, learnt = {} }: Handover): Work<Ending> {
    const { iterate, barrier, system, hessian, predictor, residual, d, termination, monitor } =
      this;
    const { evaluator, options } = this.context;

    hessian.start(iterate.point, learnt);
    if (!this.hasEntered) return NO_PROGRESS;
    this.begin();
    if (pi) barrier.pi.set(pi);
    const farthest = RUNAWAY * (1 + maxNorm(point.values.length, point.values));
    while (true) {
      this.measure();
      if (termination.needsCentralDifferences() && (yield* evaluator.sharpen(iterate.point)))
        continue;
      yield this.logLine();
      if (termination.isSettledByRows) return OPTIMAL;
      if (hessian.moveTo) yield* hessian.moveTo(iterate.point, barrier.pi);
      if (options.method === "Automatic" && !hessian.isNewton) return NO_PROGRESS;
      const H = yield* system.factorize(iterate.point.jacobian, hessian.matrix);
      if (!H) return NO_PROGRESS;
      yield* system.predict(d, residual, predictor);

      const verdict = yield* this.judge(H);
      if (verdict) return verdict;
      if (
        !this.context.history.hasBeenFeasible &&
        maxNorm(this.form.n, iterate.point.values) > farthest
      )
        return NO_PROGRESS;
      const accepted = monitor.isStalled ? undefined : yield* this.findStep(H);
      const ending = accepted ? this.accept(accepted, H) : yield* this.restore();
      if (ending) return ending;
    }
  }

  standing(): Standing {
    const { iterate, hessian, crossover, system } = this;
    const partition = this.hasEntered
      ? ({ states: crossover.activeSet(system.scale), kind: "active set" } as const)
      : undefined;
    return {
      point: iterate.point,
      multipliers: iterate.measures.multipliers,
      partition,
      learnt: hessian.learnt(),
      hessian: hessian.matrix,
    };
  }

  describe(record: Pick<MajorRecord, "nS" | "factorNonzeros">): void {
    const free = this.crossover
      .activeSet(this.system.scale)
      .filter((state) => state === State.Superbasic);
    record.nS = Math.max(0, free.length - this.form.m);
    record.factorNonzeros = this.system.factorNonzeros;
  }

  /** A minimum that it cannot show to be strict is left "stationary", for a second look. */
  private *judge(H: Hessian): Work<Ending | undefined> {
    const { iterate, barrier, predictor, termination, hessian } = this;
    const slope = dot(this.form.n, iterate.point.gradient, predictor.p);
    const verdict =
      termination.judge(-Math.max(barrier.complementarity, Math.abs(slope))) ??
      termination.judgeMinorCount();
    if (verdict !== "stationary") return verdict;
    const kind =
      hessian.isExact && !H.shift
        ? yield* this.strictness.test(this.d, this.residual, this.direction)
        : "unknown";
    if (kind === "not yet" && !termination.judgeMajorCount()) return undefined;
    yield* this.crossover.land(predictor, this.trial.point, termination.negligibleGain);
    if (!this.context.options.secondLook) return OPTIMAL;
    // A definite Hessian is proof only if it agrees with G.
    const isProof =
      kind === "strict" &&
      hessian.checkedAt &&
      (yield* hessian.checkedAt(iterate.point, iterate.measures.pi));
    return isProof ? OPTIMAL : "stationary";
  }

  private begin(): void {
    const { barrier, system, residual } = this;
    const { n, m, nonlinearRows, lower, upper } = this.form;
    const { values, gradient, jacobian } = this.iterate.point;
    const steepest = maxNorm(n, gradient);
    system.scale = Math.max(1, steepest / LARGEST_GRADIENT);
    for (let j = 0; j < n + m; j++) {
      const isNonlinearRow = j >= n && j < n + nonlinearRows;
      barrier.v[j] = isNonlinearRow
        ? barrier.inside(j, values[j])
        : clamp(values[j], lower[j], upper[j]);
    }
    barrier.open(0, LARGEST_GRADIENT * system.scale, false);
    barrier.residualAt(barrier.v, values, jacobian, residual);
    this.search.restart(oneNorm(m, residual));
    this.parameter.restart(system.scale);
  }

  private measure(): void {
    const { barrier, d } = this;
    const { point, measures } = this.iterate;
    measures.measure(point, barrier.pi);
    if (measures.needsOptimality && maxNorm(this.form.n, point.gradient) > 0)
      d.set(measures.multipliers);
    else for (let j = 0; j < d.length; j++) d[j] = -point.jacobian.columnDot(j, barrier.pi);
    this.parameter.observe(d, this.residual, point.objective);
  }

  private logLine(): MajorRecord {
    return this.log.line(this.iterate.point.objective, this.parameter.mu || 0, `${this.flags}b`, 1);
  }

  /**
   * Mehrotra's corrected direction need not descend, so it gets one trial before the plain one is
   * searched.
   */
  private *findStep(H: Hessian): Work<Accepted | undefined> {
    const { parameter, barrier, system, search, predictor, direction, residual, d } = this;
    const { iterate, termination } = this;
    const { point } = iterate;
    const { negligibleGain } = termination;
    const mu = parameter.choose(
      predictor,
      Math.min(negligibleGain, POLISHED * Math.abs(point.objective) + TINY),
      !!H.shift,
    );
    const { toBoundary, isFree } = parameter;
    search.begin(point, residual, mu, negligibleGain);
    if (isFree && barrier.count > 0) {
      yield* system.solve(d, residual, mu, direction, predictor);
      const accepted = yield* search.tryOnce(point, direction, toBoundary);
      if (accepted) return accepted;
    }
    if (barrier.count > 0) yield* system.solve(d, residual, mu, direction);
    const accepted = yield* search.run(
      point,
      d,
      residual,
      barrier.count > 0 ? direction : predictor,
      toBoundary,
    );
    if (accepted || !isFree || barrier.count === 0) return accepted;
    parameter.fix();
    return yield* this.findStep(H);
  }

  private accept({ direction, step, share }: Accepted, H: Hessian): Ending | undefined {
    const { form, barrier, parameter, hessian, Hp } = this;
    const { iterate, termination } = this;
    const { p } = direction;
    const { point: to } = this.trial;
    barrier.moveTo(this.trial);
    barrier.moveDual(
      direction.z,
      Math.min(1, parameter.toBoundary * direction.dualStep),
      parameter.mu,
    );
    axpy(form.m, step, direction.pi, barrier.pi);
    // The model is to blame for what the search has cut, but not for what the bounds have.
    scale(p.length, step / share, p);
    this.strictness.noteStep(p, share);
    H.multiply(p, Hp);
    const { curvature, flags } = hessian.update({
      from: iterate.point,
      to,
      p,
      Hp,
      shift: H.shift,
      length: share,
      pi: barrier.pi,
    });
    const gains = to.objective < iterate.point.objective;
    this.moveToTrial(step, flags + (parameter.isFree ? "" : "F"), curvature);
    this.monitor.noteStep(step < JAMMED_STEP && !iterate.measures.isFeasible ? JAM_WEIGHT : 0);
    return gains ? termination.judgeDistance(share * maxNorm(form.n, p)) : undefined;
  }

  private moveToTrial(step: number, flags: string, curvature = 0): void {
    const { iterate } = this;
    iterate.point.copyFrom(this.trial.point);
    this.residual.set(this.trial.residual);
    iterate.moveTo(iterate.point, curvature);
    iterate.advance(step);
    this.context.counts.minor++;
    this.flags = flags;
  }

  private *restore(): Work<Exit | undefined> {
    const { iterate, barrier, restoration, residual, parameter, system, termination } = this;
    const { evaluator } = this.context;
    this.monitor.clearStall();
    if (evaluator.isRough && (yield* evaluator.sharpen(iterate.point))) return undefined;
    if (iterate.measures.isFeasible) return NO_PROGRESS;
    this.search.bar();
    restoration.begin(residual);
    while (true) {
      const step = yield* restoration.step(iterate.point, residual, this.hessian.matrix);
      if (step === 0) return NO_PROGRESS;
      this.moveToTrial(step, "i");
      if (restoration.isDone) break;
      yield this.logLine();
      const limit = termination.judgeMajorCount() ?? termination.judgeMinorCount();
      if (limit) return limit;
    }
    barrier.moveDual(this.direction.z, 0, Math.max(parameter.mu, LEAST_RESTART * system.scale), 1);
    barrier.pi.fill(0);
    parameter.restart(system.scale);
    return undefined;
  }
}
