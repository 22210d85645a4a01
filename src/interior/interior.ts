import type { MajorRecord, Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Parts } from "../globalization/parts.js";
import type { HessianModel } from "../hessian/model.js";
import type { Arena } from "../linalg/arena.js";
import { axpy, clamp, dot, maxNorm, oneNorm, scale } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Doubt } from "../termination/termination.js";
import { BarrierParameter } from "./barrier-parameter.js";
import { Barrier, Direction } from "./barrier.js";
import { Crossover } from "./crossover.js";
import { enterInterior } from "./entry.js";
import { type Accepted, FilterSearch } from "./filter-search.js";
import { NewtonSystem } from "./newton-system.js";
import { InteriorRestoration } from "./restoration.js";
import { Trial } from "./trial.js";

/** The objective is measured in units that make its first gradient no larger than this. */
const LARGEST_GRADIENT = 100;
/** Steps this short, this many times in a row, are jammed against the bounds. */
const SHORT_STEP = 1e-2;
const MAX_SHORT_STEPS = 5;
/** After restoration μ is at least this, beside the objective's scale. */
const LEAST_RESTART = 1e-3;
/** An objective near zero is polished until the barrier costs this part of it, or next to nothing. */
const POLISHED = 1e-6;
const TINY = 1e-24;
/** Far enough out, rounding hides any violation. So until the rows have held, x may grow only this much. */
const RUNAWAY = 1e6;
/** The method has stalled after this many iterations with no new least error or real gain, or far fewer near a solution. */
const PATIENCE = 100;
const REAL_GAIN = 1e-3;
const PATIENCE_AT_END = 10;
const NEAR_END = 1e-7;
/** A Newton step this short, beside the variables and beside the step before, shows fast convergence. */
const SETTLED = 1e-3;
const FAST = 0.2;
/** The steps that are taken, after the tests hold, to show it. They cost far less than a second look. */
const MAX_EXTRA_STEPS = 4;
/** Up to this many variables, a second look is too cheap to do without. */
const MOST_LOOKED_AT = 100;

/** Why the iterations have ended: as for any method, or with nothing to say if they have stalled. */
type Ending = Exit | Doubt | undefined;

/** A primal-dual interior method with a filter line search, after Wächter and Biegler's Ipopt. */
export class Interior {
  private readonly barrier: Barrier;
  private readonly system: NewtonSystem;
  private readonly parameter: BarrierParameter;
  private readonly trial: Trial;
  private readonly search: FilterSearch;
  private readonly restoration: InteriorRestoration;
  private readonly crossover: Crossover;
  private readonly predictor: Direction;
  private readonly direction: Direction;
  /** At the iterate: the rows' values less s, and the Lagrangian's gradient without z. */
  private readonly residual: Float64Array;
  private readonly d: Float64Array;
  private readonly Hp: Float64Array;
  private hasEntered = false;
  private flags = "";
  private shortSteps = 0;
  private leastError = NaN;
  private lastObjective = NaN;
  private idle = 0;
  private extraSteps = 0;
  private farthest = NaN;
  private lastLength = NaN;

  constructor(
    private readonly form: StandardForm,
    private readonly parts: Parts,
    private readonly hessian: HessianModel,
    options: OptionValues,
    arena: Arena,
  ) {
    const barrier = (this.barrier = new Barrier(form, options, arena));
    const system = (this.system = new NewtonSystem(form, barrier, arena));
    const trial = (this.trial = new Trial(form, barrier, parts.evaluator, options, arena));
    this.parameter = new BarrierParameter(form, barrier, arena);
    this.search = new FilterSearch(form, barrier, system, trial, options, arena);
    this.predictor = new Direction(barrier, arena);
    this.direction = new Direction(barrier, arena);
    this.restoration = new InteriorRestoration(barrier, system, trial, this.direction, arena);
    this.crossover = new Crossover(form, barrier, parts, options, arena);
    this.residual = arena.floats(form.m);
    this.d = arena.floats(form.n + form.m);
    this.Hp = arena.floats(form.nonlinearVariables);
  }

  get pi(): Float64Array {
    return this.barrier.pi;
  }

  /** Moves a start to where `run` can begin. */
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

  /** With `needsNewton`, it stops as soon as the Hessian model has fallen back on BFGS. */
  *run(needsNewton: boolean): Work<Ending> {
    if (!this.hasEntered) return undefined;
    const { parts, barrier, system, hessian, predictor, residual, d } = this;
    const { iterate, termination, evaluator } = parts;
    this.begin();
    while (true) {
      this.measure();
      if (evaluator.isRough && (yield* parts.refineGradients())) continue;
      if (parts.log.isWatched) yield this.logLine();
      if (termination.isSettledByRows) return "stationary";
      if (hessian.moveTo) yield* hessian.moveTo(iterate.point, barrier.pi);
      if (needsNewton && !hessian.isNewton) return undefined;
      if (!system.factorize(iterate.point.jacobian, hessian.matrix)) return undefined;
      system.predict(d, residual, predictor);
      const gain = Math.max(
        barrier.complementarity,
        Math.abs(dot(this.form.n, iterate.point.gradient, predictor.p)),
      );
      const verdict = termination.judge(-gain) ?? termination.judgeMinorCount();
      if (verdict === "stationary") {
        const isStrict = this.mayBeStrict && this.hasConvergedFast();
        if (isStrict || !this.mayBeStrict || this.extraSteps++ === MAX_EXTRA_STEPS)
          return yield* this.finish(isStrict);
      } else if (verdict || this.hasStalled()) {
        return verdict;
      }

      const accepted = this.shortSteps < MAX_SHORT_STEPS ? yield* this.findStep() : undefined;
      const ending = accepted ? this.accept(accepted) : yield* this.restore();
      if (ending) return ending === "stalled" ? undefined : ending;
    }
  }

  /** Leaves the active set of the iterate in the working set. */
  readActiveSet(): void {
    if (this.hasEntered) this.crossover.readActiveSet(this.system.scale);
  }

  private begin(): void {
    const { barrier, system, residual } = this;
    const { n, m, nonlinearRows, lower, upper } = this.form;
    const { values, gradient, jacobian } = this.parts.iterate.point;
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
    this.flags = "";
    this.shortSteps = this.idle = this.extraSteps = 0;
    this.leastError = Infinity;
    this.farthest = RUNAWAY * (1 + maxNorm(n + m, barrier.v));
    this.lastLength = 0;
  }

  private measure(): void {
    const { barrier, d } = this;
    const { point, measures } = this.parts.iterate;
    measures.measure(point, barrier.pi);
    if (measures.needsOptimality && maxNorm(this.form.n, point.gradient) > 0)
      d.set(measures.multipliers);
    else for (let j = 0; j < d.length; j++) d[j] = -point.jacobian.columnDot(j, barrier.pi);
    this.parameter.observe(d, this.residual, point.objective);
  }

  private logLine(): MajorRecord {
    const { iterate, log } = this.parts;
    this.readActiveSet();
    const line = log.line(
      iterate,
      iterate.point.objective,
      this.parameter.mu || 0,
      `${this.flags}b`,
      1,
    );
    line.factorNonzeros = this.system.factorNonzeros;
    return line;
  }

  private hasStalled(): boolean {
    const { error } = this.parameter;
    const { point, measures } = this.parts.iterate;
    if (measures.isFeasible) this.farthest = Infinity;
    if (maxNorm(this.form.n, point.values) > this.farthest) return true;
    const { objective } = point;
    const hasFallen = objective < this.lastObjective - REAL_GAIN * Math.abs(objective);
    this.idle = hasFallen || error < 0.5 * this.leastError ? 0 : this.idle + 1;
    if (error < 0.5 * this.leastError) this.leastError = error;
    if (this.idle === 0) this.lastObjective = objective;
    return this.idle > (error < NEAR_END ? PATIENCE_AT_END : PATIENCE);
  }

  /** Mehrotra's corrected direction need not descend, so it gets one trial before the plain one is searched. */
  private *findStep(): Work<Accepted | undefined> {
    const { parameter, barrier, system, search, predictor, direction, residual, d } = this;
    const { iterate, termination } = this.parts;
    const { point } = iterate;
    const { negligibleGain } = termination;
    const mu = parameter.choose(
      predictor,
      Math.min(negligibleGain, POLISHED * Math.abs(point.objective) + TINY),
      !!this.hessian.matrix.shift,
    );
    const { toBoundary, isFree } = parameter;
    search.begin(point, residual, mu, negligibleGain);
    if (isFree && barrier.count > 0) {
      system.solve(d, residual, mu, direction, predictor);
      const accepted = yield* search.tryOnce(point, direction, toBoundary);
      if (accepted) return accepted;
    }
    if (barrier.count > 0) system.solve(d, residual, mu, direction);
    const accepted = yield* search.run(
      point,
      d,
      residual,
      barrier.count > 0 ? direction : predictor,
      toBoundary,
    );
    if (accepted || !isFree || barrier.count === 0) return accepted;
    parameter.fix();
    return yield* this.findStep();
  }

  private accept({ direction, step, share }: Accepted): Ending {
    const { form, barrier, parameter, hessian, Hp } = this;
    const { iterate, termination } = this.parts;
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
    this.lastLength = share * this.lengthOf(p);
    hessian.matrix.multiply(p, Hp);
    const { curvature, flags } = hessian.update({
      from: iterate.point,
      to,
      p,
      Hp,
      length: share,
      pi: barrier.pi,
    });
    this.shortSteps = step < SHORT_STEP && !iterate.measures.isFeasible ? this.shortSteps + 1 : 0;
    const gains = to.objective < iterate.point.objective;
    this.moveToTrial(step, flags + (parameter.isFree ? "" : "F"), curvature);
    return gains ? termination.judgeDistance(share * maxNorm(form.n, p)) : undefined;
  }

  private moveToTrial(step: number, flags: string, curvature = 0): void {
    const { iterate, recovery, qp } = this.parts;
    iterate.point.copyFrom(this.trial.point);
    this.residual.set(this.trial.residual);
    iterate.moveTo(iterate.point, curvature);
    iterate.major++;
    iterate.step = step;
    qp.progress.record(step);
    recovery.noteIterate();
    this.flags = flags;
  }

  private *restore(): Work<Exit | "stalled" | undefined> {
    const { barrier, restoration, residual, parameter, system } = this;
    const { iterate, termination, log, evaluator } = this.parts;
    this.shortSteps = 0;
    if (evaluator.isRough && (yield* evaluator.sharpen(iterate.point))) return undefined;
    if (iterate.measures.isFeasible) return "stalled";
    this.search.bar();
    restoration.begin(residual);
    while (true) {
      const step = yield* restoration.step(iterate.point, residual, this.hessian.matrix);
      if (step === 0) return "stalled";
      this.moveToTrial(step, "i");
      if (restoration.isDone) break;
      if (log.isWatched) yield this.logLine();
      const limit = termination.judgeMajorCount() ?? termination.judgeMinorCount();
      if (limit) return limit;
    }
    barrier.moveDual(this.direction.z, 0, Math.max(parameter.mu, LEAST_RESTART * system.scale), 1);
    barrier.pi.fill(0);
    parameter.restart(system.scale);
    return undefined;
  }

  private *finish(isStrict: boolean): Work<Ending> {
    const { termination } = this.parts;
    yield* this.crossover.land(this.predictor, this.trial.point);
    return isStrict ? yield* termination.confirmStrict() : "stationary";
  }

  /** If the true Hessian needed no shift, the last factors show that it is definite on the tangent space. */
  private get mayBeStrict(): boolean {
    const { hessian } = this;
    return this.form.n > MOST_LOOKED_AT && hessian.isExact && !hessian.matrix.shift;
  }

  /** That is also so on the way to a flat saddle, such as x³ has, but there Newton's steps shrink slowly. */
  private hasConvergedFast(): boolean {
    const { direction } = this;
    const d = this.d.slice();
    this.barrier.subtractMultipliers(d);
    this.system.solve(d, this.residual, 0, direction);
    const length = this.lengthOf(direction.p);
    return length <= Math.min(SETTLED, FAST * this.lastLength);
  }

  /** The largest move of a nonlinear variable, beside its size. */
  private lengthOf(p: Float64Array): number {
    const { v } = this.barrier;
    let length = 0;
    for (let j = 0; j < this.form.nonlinearVariables; j++)
      length = Math.max(length, Math.abs(p[j]) / (1 + Math.abs(v[j])));
    return length;
  }
}
