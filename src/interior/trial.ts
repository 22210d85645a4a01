import type { Work } from "../core/events.js";
import { placeOnLinearRows } from "../core/placement.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import { oneNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Barrier } from "./barrier.js";

/** A point that a search tries: v + step · p, with the functions there. */
export class Trial {
  readonly point: Point;
  /** The rows' values less s, and its 1-norm θ. */
  readonly residual: Float64Array;
  violation = NaN;
  /** The barrier term. */
  logarithms = NaN;
  readonly v: Float64Array;
  readonly gap: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly barrier: Barrier,
    private readonly evaluator: Evaluator,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.point = new Point(form, arena);
    this.residual = arena.floats(form.m);
    this.gap = arena.floats(barrier.gap.length);
    this.v = arena.floats(barrier.v.length);
  }

  /** False if the functions are undefined there, or if rounding has led off the linear rows. */
  *evaluate(from: Point, p: Float64Array, step: number): Work<boolean> {
    const { form, barrier, point, evaluator, v, residual } = this;
    barrier.placeAlong(p, step, this);
    if (!placeOnLinearRows(form, v, point.values, this.options.minorFeasibilityTolerance))
      return false;

    yield evaluator.ask(point);
    if (!evaluator.receive(point)) return false;
    barrier.residualAt(v, point.values, from.jacobian, residual);
    barrier.resetSlacks(this, residual);
    this.logarithms = barrier.valueOf(this.gap);
    this.violation = oneNorm(form.m, residual);
    return true;
  }

  /** Completes the derivatives of a trial that is to be accepted. False if they are undefined. */
  *complete(): Work<boolean> {
    return this.point.hasDerivatives || (yield* this.evaluator.differentiate(this.point));
  }
}
