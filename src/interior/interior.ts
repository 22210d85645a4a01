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
import { Strictness } from "./strictness.js";
import { Trial } from "./trial.js";
import { Watch } from "./watch.js";

/** The objective is measured in units that make its first gradient no larger than this. */
const LARGEST_GRADIENT = 100;
/** After restoration μ is at least this, beside the objective's scale. */
const LEAST_RESTART = 1e-3;
/** An objective near zero is polished until the barrier costs this part of it, or next to nothing. */
const POLISHED = 1e-6;
const TINY = 1e-24;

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
    this.strictness = new Strictness(form, barrier, system, hessian);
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

  /**
   * With `needsNewton`, it stops as soon as the Hessian model has fallen back on BFGS. Without
   * `mayRestore`, where it would restore. `pi` has first multipliers for the rows.
   */
  *run(needsNewton: boolean, mayRestore: boolean, pi?: Float64Array): Work<Ending> {
    if (!this.hasEntered) return undefined;
    const { parts, barrier, system, hessian, predictor, residual, d } = this;
    const { iterate, termination, evaluator } = parts;
    this.begin();
    if (pi) barrier.pi.set(pi);
    const watch = new Watch(this.form.n, iterate, oneNorm(residual.length, residual));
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
        const kind = this.strictness.test(d, residual, this.direction);
        const mayGoOn = kind === "not yet" && !termination.judgeMajorCount();
        if (!mayGoOn) return yield* this.finish(kind === "strict");
      } else if (verdict || watch.hasStalled(this.parameter.error)) {
        return verdict;
      }

      const accepted = watch.isJammed ? undefined : yield* this.findStep();
      if (!accepted && !mayRestore) return undefined;
      const ending = accepted ? this.accept(accepted) : yield* this.restore(watch);
      if (accepted) watch.noteStep(accepted.step, this.trial.violation);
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
    this.strictness.restart();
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

  /**
   * Mehrotra's corrected direction need not descend, so it gets one trial before the plain one is
   * searched.
   */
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
    this.strictness.noteStep(p, share);
    hessian.matrix.multiply(p, Hp);
    const { curvature, flags } = hessian.update({
      from: iterate.point,
      to,
      p,
      Hp,
      length: share,
      pi: barrier.pi,
    });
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

  private *restore(watch: Watch): Work<Exit | "stalled" | undefined> {
    const { barrier, restoration, residual, parameter, system } = this;
    const { iterate, termination, log, evaluator } = this.parts;
    watch.forgetJam();
    if (evaluator.isRough && (yield* evaluator.sharpen(iterate.point))) return undefined;
    if (iterate.measures.isFeasible) return "stalled";
    this.search.bar();
    restoration.begin(residual);
    while (true) {
      const step = yield* restoration.step(iterate.point, residual, this.hessian.matrix);
      if (step === 0) return yield* this.goBack(watch.wayBack());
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

  /** Bold steps may have led to a local minimum of the violations, so it starts afresh near the rows. */
  private *goBack(anchor: Float64Array | undefined): Work<"stalled" | undefined> {
    if (!anchor) return "stalled";
    yield* this.parts.recovery.revisit(anchor);
    this.begin();
    return undefined;
  }

  private *finish(isStrict: boolean): Work<Ending> {
    const { termination } = this.parts;
    yield* this.crossover.land(this.predictor, this.trial.point);
    return isStrict ? yield* termination.confirmStrict() : "stationary";
  }
}
