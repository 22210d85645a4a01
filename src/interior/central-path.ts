import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Sliced } from "../linalg/slices.js";
import { axpy, dot, oneNorm, scale } from "../linalg/vector.js";
import type { Context } from "../termination/context.js";
import { BarrierParameter } from "./barrier-parameter.js";
import { Barrier, Direction } from "./barrier.js";
import { type Accepted, FilterSearch } from "./filter-search.js";
import { NewtonSystem } from "./newton-system.js";
import type { BarrierObjective } from "./objective.js";
import { Trial } from "./trial.js";

/** The steps along the central path of one barrier problem: the user's, or that of restoration. */
export class CentralPath {
  readonly barrier: Barrier;
  readonly system: NewtonSystem;
  readonly parameter: BarrierParameter;
  readonly trial: Trial;
  readonly search: FilterSearch;
  /** The direction for μ = 0, and room for another. */
  readonly predictor: Direction;
  readonly direction: Direction;
  /** At the iterate: the rows' residuals, the objective's gradient, and the Lagrangian's without z. */
  readonly residual: Float64Array;
  readonly gradient: Float64Array;
  readonly d: Float64Array;
  private readonly form: StandardForm;
  private hasMultipliers = true;

  constructor(context: Context, isElastic: boolean) {
    const { form, options, evaluator, arena } = context;
    const barrier = (this.barrier = new Barrier(form, options, isElastic, arena));
    const system = (this.system = new NewtonSystem(context, barrier));
    const trial = (this.trial = new Trial(form, barrier, evaluator, options, arena));
    this.form = form;
    this.parameter = new BarrierParameter(form, barrier, arena);
    this.search = new FilterSearch(form, barrier, system, trial, options, arena);
    this.predictor = new Direction(barrier, arena);
    this.direction = new Direction(barrier, arena);
    this.residual = arena.floats(form.m);
    this.gradient = arena.floats(barrier.v.length);
    this.d = arena.floats(barrier.v.length);
  }

  /** θ. */
  get violation(): number {
    return oneNorm(this.residual.length, this.residual);
  }

  /** Starts from the barrier as it has been set. `reference` is a θ from which its limits follow. */
  begin({ values, jacobian }: Point, objective: BarrierObjective, reference = 0): void {
    const { barrier } = this;
    barrier.residualAt(barrier.v, values, jacobian, this.residual);
    this.system.scale = objective.scale;
    this.search.restart(Math.max(reference, this.violation));
    this.parameter.restart(objective.scale);
  }

  /** The next step gives π in full, however short it is. A part of it would hide the rows' curvature. */
  forgetMultipliers(): void {
    this.barrier.pi.fill(0);
    this.hasMultipliers = false;
  }

  /** Takes in the iterate. */
  measure(point: Point, objective: BarrierObjective): void {
    const { barrier, gradient, d } = this;
    const { n, m } = this.form;
    const { pi, v } = barrier;
    objective.gradient(point, v, gradient);
    for (let j = 0; j < n + m; j++) d[j] = gradient[j] - point.jacobian.columnDot(j, pi);
    for (let i = 0, j = n + m; j < d.length; i++, j += 2) {
      d[j] = gradient[j] + pi[i];
      d[j + 1] = gradient[j + 1] - pi[i];
    }
    this.parameter.observe(d, this.residual, objective.value(point, v));
  }

  /** Factorizes, and finds the predictor. Returns H as it had to be shifted, or nothing if no shift will do. */
  *linearize(
    point: Point,
    hessian: Hessian,
    objective: BarrierObjective,
  ): Sliced<Hessian | undefined> {
    const H = yield* this.system.factorize(point.jacobian, hessian, objective.diagonal);
    if (H) yield* this.system.predict(this.d, this.residual, this.predictor);
    return H;
  }

  /** About what the objective has left to gain, once the predictor is known. */
  get gainLeft(): number {
    const { barrier, gradient, predictor } = this;
    return Math.max(barrier.complementarity, Math.abs(dot(gradient.length, gradient, predictor.p)));
  }

  /**
   * Mehrotra's corrected direction need not descend, so it gets one trial before the plain one is
   * searched. μ falls no lower than leaves the barrier a part of `leastGain`.
   */
  *findStep(
    point: Point,
    objective: BarrierObjective,
    isShifted: boolean,
    negligibleGain: number,
    leastGain: number,
  ): Work<Accepted | undefined> {
    const { parameter, barrier, system, search, predictor, direction, residual, d } = this;
    const hasBounds = barrier.count > 0;
    while (true) {
      const mu = parameter.choose(predictor, leastGain, isShifted);
      const { toBoundary, isFree } = parameter;
      search.begin(point, objective, this.gradient, residual, mu, negligibleGain);
      if (isFree && hasBounds) {
        yield* system.solve(d, residual, mu, direction, predictor);
        const accepted = yield* search.tryOnce(point, direction, toBoundary);
        if (accepted) return accepted;
      }
      if (hasBounds) yield* system.solve(d, residual, mu, direction);
      const accepted = yield* search.run(
        point,
        d,
        residual,
        hasBounds ? direction : predictor,
        toBoundary,
      );
      if (accepted || !isFree || !hasBounds) return accepted;
      parameter.fix();
    }
  }

  /** Moves the barrier to the trial. The direction then holds the step that the bounds allowed. */
  take({ direction, step, share }: Accepted): void {
    const { barrier, parameter, trial } = this;
    barrier.moveTo(trial);
    barrier.moveDual(
      direction.z,
      Math.min(1, parameter.toBoundary * direction.dualStep),
      parameter.mu,
    );
    axpy(this.form.m, this.hasMultipliers ? step : 1, direction.pi, barrier.pi);
    this.hasMultipliers = true;
    this.residual.set(trial.residual);
    scale(direction.p.length, step / share, direction.p);
  }
}
