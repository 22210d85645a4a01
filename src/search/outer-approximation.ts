import type { Work } from "../core/events.js";
import { meetsLinearRows } from "../core/placement.js";
import { Point } from "../core/point.js";
import { powerOfTwo } from "../core/scaling/geometric.js";
import type { StandardForm } from "../core/standard-form.js";
import { Evaluator } from "../evaluation/evaluator.js";
import { Arena } from "../linalg/arena.js";
import { RowCopy } from "../linalg/sparse-matrix.js";
import { clamp, dot, maxNorm } from "../linalg/vector.js";
import { NO_HOST } from "../qp/basis/at-solution.js";
import type { Trial } from "../transform/hot-solver.js";
import type { Task } from "../transform/task.js";
import { Row } from "./row.js";
import { MISSED, NEARLY_ACTIVE, SMALLEST_ENTRY } from "./tuning.js";

/**
 * Tangents to a convex problem's nonlinear rows and objective, for Quesada and Grossmann's single tree.
 * Variable n of the LP stands for the nonlinear part of the objective.
 */
export class OuterApproximation {
  /** What one unit of variable n is worth. Were it tiny beside the slopes, the LP would take its pivots for zero. */
  readonly unit: number;
  private readonly form: StandardForm;
  private readonly evaluator: Evaluator;
  private readonly point: Point;
  private readonly jacobian: RowCopy;
  /** 1 for a row that is convex below its upper limit, and −1 for the reverse. With two limits, a multiplier shows which. */
  private readonly sides: Int8Array;

  constructor(
    private readonly task: Task,
    root: Trial,
  ) {
    const { form, options, host } = task;
    const { n, lower, upper } = (this.form = form);
    const slopes = form.cost
      .subarray(0, n)
      .map((c, j) => root.jacobian[form.matrix.nonzeros + j] - c);
    this.unit = powerOfTwo(Math.max(1, maxNorm(n, slopes)));
    const arena = new Arena();
    this.evaluator = new Evaluator(form, options, { ...NO_HOST, width: host.width }, arena);
    this.point = new Point(form, arena);
    this.jacobian = new RowCopy(this.point.jacobian, arena);
    this.sides = new Int8Array(form.nonlinearRows).map(
      (_, i) => +(upper[n + i] < Infinity) - +(lower[n + i] > -Infinity),
    );
  }

  /** Whether the objective needs that variable. */
  get hasEpigraph(): boolean {
    const { nonlinearObjective, Q, squares, objective } = this.form;
    return nonlinearObjective || squares !== undefined || (Q !== undefined && objective >= 0);
  }

  /** At the solution of a nonlinear problem, or where its violations are least. */
  *tangentsAt({ values, multipliers, exit }: Trial): Work<Row[]> {
    const { n, userIndex, objectiveScale, lower, upper } = this.form;
    this.sides.forEach((side, i) => {
      const pi = multipliers[n + userIndex[n + i]] * objectiveScale;
      const isFree = lower[n + i] === -Infinity && upper[n + i] === Infinity;
      if (side === 0 && !isFree && exit.reason === "optimal" && Math.abs(pi) > 1e-6)
        this.sides[i] = -Math.sign(pi);
    });
    const x = Float64Array.from(userIndex.subarray(0, n), (k) => values[k]);
    return yield* this.tangents(x, -NEARLY_ACTIVE, -Infinity);
  }

  /** Those that a solution of the LP violates. */
  separate(x: Float64Array, tolerance = MISSED): Work<Row[]> {
    return this.tangents(x, tolerance, this.unit * x[this.form.n]);
  }

  private *tangents(x: Float64Array, tolerance: number, epigraph: number): Work<Row[]> {
    const { form, point, jacobian, evaluator } = this;
    const { n, lower, upper, cost } = form;
    const { values, gradient } = point;
    for (let j = 0; j < n; j++) values[j] = clamp(x[j], lower[j], upper[j]);
    const isOnRows = meetsLinearRows(
      form,
      values,
      10 * this.task.options.minorFeasibilityTolerance,
    );
    if (!isOnRows || !(yield* evaluator.evaluate(point))) return [];
    if (evaluator.isRough && !(yield* evaluator.sharpen(point))) return [];
    jacobian.refresh();
    const cuts: (Row | undefined)[] = [];
    this.sides.forEach((side, i) => {
      const limit = side > 0 ? upper[n + i] : lower[n + i];
      const excess = side * (values[n + i] - limit);
      const [first, end] = [jacobian.start[i], jacobian.start[i + 1] - 1];
      if (side === 0) return;
      const slopes = jacobian.values.slice(first, end).map((slope) => side * slope);
      if (
        excess >
        tolerance *
          Math.max(1, tolerance < 0 ? Math.abs(limit) : 0, maxNorm(slopes.length, slopes) * 1e-2)
      )
        cuts.push(
          this.tangent(Array.from(jacobian.index.subarray(first, end)), Array.from(slopes), excess),
        );
    });
    const value = point.objective - dot(n, cost, values);
    if (
      this.hasEpigraph &&
      value - epigraph > Math.max(0, tolerance) * Math.max(1e-3, Math.abs(point.objective))
    ) {
      const slopes = Array.from(
        { length: form.nonlinearVariables },
        (_, j) => gradient[j] - cost[j],
      );
      cuts.push(this.tangent([...slopes.keys(), n], [...slopes, -this.unit], value));
    }
    return cuts.filter((cut) => cut !== undefined);
  }

  /** value + Σ slopes · (x − point) ≤ 0. */
  private tangent(index: number[], slopes: number[], value: number): Row | undefined {
    const { n, lower, upper } = this.form;
    const largest = slopes.reduce((size, slope) => Math.max(size, Math.abs(slope)), 0);
    let limit = -value;
    const kept = [...index.keys()].filter((k) => {
      const [j, slope] = [index[k], slopes[k]];
      if (j === n || slope === 0) return slope !== 0;
      const least = slope * (slope > 0 ? lower[j] : upper[j]);
      const isDropped = Math.abs(slope) < SMALLEST_ENTRY * largest && least > -Infinity;
      limit += slope * this.point.values[j] - (isDropped ? least : 0);
      return !isDropped;
    });
    if (kept.length === 0 || !(largest < 1 / SMALLEST_ENTRY) || !Number.isFinite(limit))
      return undefined;
    return new Row(
      Int32Array.from(kept, (k) => index[k]),
      Float64Array.from(kept, (k) => slopes[k]),
      -Infinity,
      limit,
      true,
    );
  }
}
