import type { Work } from "../core/events.js";
import { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import { UpperTriangle } from "../linalg/upper-triangle.js";
import { dot, violation } from "../linalg/vector.js";
import { ABOVE_ROUNDING, DEFINITE, LONGEST, PROBE } from "./tuning.js";

/**
 * The second look at a fit without derivatives, by values alone: n(n + 1)/2 evaluations, where the general
 * look needs 2n². It measures the Hessian in the coordinates u = Tp, in which the model's is I.
 */
export class FitLook {
  private readonly trial: Point;
  private readonly p: Float64Array;
  private readonly u: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly U: UpperTriangle;

  constructor(
    private readonly form: StandardForm,
    private readonly squares: Squares,
    private readonly evaluator: Evaluator,
    arena: Arena,
  ) {
    this.trial = new Point(form, arena);
    this.p = arena.floats(form.n + form.m);
    this.u = arena.floats(form.n);
    this.diagonal = arena.floats(form.n);
    this.U = new UpperTriangle(form.n, arena);
  }

  /**
   * If the Hessian proves definite, sets `step` to Newton's and returns its gain. Else it returns
   * Infinity.
   */
  *run(point: Point, T: UpperTriangle, rounding: number, step: Float64Array): Work<number> {
    const { u, diagonal, U } = this;
    const { n } = this.form;
    const length = Math.sqrt(Math.max(PROBE * point.objective, ABOVE_ROUNDING * rounding));
    U.size = 0;
    for (let b = 0; b < n; b++) {
      diagonal[b] = yield* this.curvature(point, T, length, b, b);
      for (let a = 0; a < b; a++)
        u[a] = 0.5 * ((yield* this.curvature(point, T, length, a, b)) - diagonal[a] - diagonal[b]);
      if (!U.extendCholesky(u, diagonal[b]) || U.diagonal(b) ** 2 < DEFINITE) return Infinity;
    }
    for (let j = 0; j < n; j++) step[j] = -point.gradient[j];
    T.solveTransposed(step);
    U.solveTransposed(step);
    const gain = 0.5 * dot(n, step, step);
    U.solve(step);
    T.solve(step);
    return gain;
  }

  /** Along coordinate a, or the sum of two. NaN if the probe cannot be made. */
  private *curvature(
    point: Point,
    T: UpperTriangle,
    length: number,
    a: number,
    b: number,
  ): Work<number> {
    const { form, squares, trial, p, evaluator } = this;
    const { n, m, lower, upper } = form;
    const { values } = point;
    p.fill(0);
    p[a] = p[b] = length;
    T.solve(p);
    for (let j = 0; j < n; j++) {
      if (!(Math.abs(p[j]) <= LONGEST * (1 + Math.abs(values[j])))) return NaN;
      p[j] = (trial.values[j] = values[j] + p[j]) - values[j];
    }
    point.jacobian.multiply(n, p, p.subarray(n));
    for (let j = 0; j < n + m; j++)
      if (violation(values[j] + p[j], lower[j], upper[j]) > 0) return NaN;
    yield evaluator.ask(trial);
    if (!evaluator.receive(trial)) return NaN;
    // Row by row, since the objective itself would add the square of each row's bend.
    let sum = 0;
    for (const i of squares.rows) {
      const bend = trial.values[n + i] - values[n + i] - p[n + i];
      sum += squares.curvature(i, values) * p[n + i] ** 2 + 2 * squares.slope(i, values) * bend;
    }
    return sum / length ** 2;
  }
}
