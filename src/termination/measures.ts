import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { fill, maxNorm, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { complementarityGap } from "./complementarity.js";

/** Measures how near a point is to a first-order solution, in our units and in the user's. */
export class Measures {
  /** E04VHF's (13) and (14), on the user's problem. In (13), each row has only its own variables in ‖x‖. */
  feasibility = NaN;
  optimality = NaN;
  /** The reduced gradients at the point. Those of the rows are their multipliers. */
  readonly multipliers: Float64Array;
  /**
   * The size from which a gradient counts as large. It is 1 unless every gradient and curvature
   * seen so far is smaller, so that a small objective does not pass for a solved one.
   */
  unit = 1.0;
  /** The largest violation of a nonlinear row, in the user's units or ours. */
  violation = NaN;
  /** The gap of (15) and the largest multiplier, in our units. */
  gap = NaN;
  largestMultiplier = 0.0;
  /** The same gap for moves as large as each variable, rather than of size 1. */
  relativeMoveGap = NaN;
  private largestSeen = 0.0;
  private readonly rowSizes: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.multipliers = arena.floats(form.n + form.m);
    this.rowSizes = arena.floats(form.m);
  }

  restart(): void {
    fill(this.multipliers.length, this.needsOptimality ? NaN : 0, this.multipliers);
  }

  /** Takes in a new point, and the curvature that was met on the way to it. */
  observe({ values, gradient }: Point, curvature: number): void {
    const { n, m, nonlinearRows, lower, upper, scales } = this.form;
    this.largestSeen = Math.max(this.largestSeen, maxNorm(n, gradient), curvature);
    this.unit = this.largestSeen > 0 ? Math.min(1, this.largestSeen) : 1;
    this.sizeRows(values);
    this.feasibility = this.violation = 0;
    for (let j = n; j < n + m; j++) {
      const excess = violation(values[j], lower[j], upper[j]);
      // The steps keep the linear rows within their own tolerance, unless rounding has defeated them.
      if (j >= n + nonlinearRows && excess * scales[j] <= this.options.minorFeasibilityTolerance)
        continue;
      this.feasibility = Math.max(this.feasibility, (excess * scales[j]) / this.rowSizes[j - n]);
      this.violation = Math.max(this.violation, excess, excess * scales[j]);
    }
  }

  /** The largest variable in each row, so that a huge one elsewhere cannot excuse a violation. */
  private sizeRows(values: Float64Array): void {
    const { n, m, matrix, scales } = this.form;
    const { start, index } = matrix;
    const { rowSizes } = this;
    fill(m, 1, rowSizes);
    for (let j = 0; j < n; j++) {
      const size = Math.abs(values[j]) * scales[j];
      for (let k = start[j]; size > 1 && k < start[j + 1]; k++)
        rowSizes[index[k]] = Math.max(rowSizes[index[k]], size);
    }
  }

  /** Measures optimality for these multipliers of the rows. */
  measure({ values, gradient, jacobian }: Point, pi: Float64Array): void {
    const { n, m, lower, upper, scales, objectiveScale } = this.form;
    const { multipliers } = this;
    // At a feasible point where the objective is level, π = 0 will do, whatever the subproblem found.
    const hasNoGradient = this.isFeasible && maxNorm(n, gradient) === 0;
    let gap = 0;
    let userGap = 0;
    let relativeMoveGap = 0;
    let largest = 0;
    let userLargest = 0;
    for (let j = 0; j < n + m; j++) {
      const d = hasNoGradient ? 0 : gradient[j] - jacobian.columnDot(j, pi);
      const v = values[j];
      multipliers[j] = this.needsOptimality ? d : 0;
      gap = Math.max(gap, complementarityGap(d, v, lower[j], upper[j]));
      userGap = Math.max(userGap, complementarityGap(d, v, lower[j], upper[j], 1 / scales[j]));
      relativeMoveGap = Math.max(
        relativeMoveGap,
        complementarityGap(d, v, lower[j], upper[j], 1 + Math.abs(v)),
      );
      if (j < n) continue;
      largest = Math.max(largest, Math.abs(d));
      userLargest = Math.max(userLargest, Math.abs(d) / scales[j]);
    }
    this.gap = gap;
    this.relativeMoveGap = relativeMoveGap;
    this.largestMultiplier = largest;
    this.optimality = userGap / Math.max(1 / Math.abs(objectiveScale), userLargest);
  }

  /** An infeasible run ends with the multipliers of the violations, which show what conflicts. */
  adoptMultipliers(multipliers: Float64Array): void {
    this.multipliers.set(multipliers);
  }

  /** The size of reduced gradient that a subproblem may pass over. */
  get negligibleGradient(): number {
    const { majorOptimalityTolerance, minorOptimalityTolerance } = this.options;
    return 0.01 * this.unit * Math.min(majorOptimalityTolerance, minorOptimalityTolerance);
  }

  get needsOptimality(): boolean {
    return this.form.objective >= 0;
  }

  get isFeasible(): boolean {
    return this.feasibility <= this.options.majorFeasibilityTolerance;
  }

  /** The gap beside the multipliers, in our units. */
  get relativeGap(): number {
    return this.gap / this.gradientSize;
  }

  /** What a gap is measured against. */
  get gradientSize(): number {
    return Math.max(this.unit, this.largestMultiplier);
  }

  isUnbounded(objective: number): boolean {
    return objective * Math.abs(this.form.objectiveScale) < -this.options.unboundedObjective;
  }

  get isStationary(): boolean {
    return this.relativeGap <= this.options.majorOptimalityTolerance;
  }

  /** Whether E04VHF's tests hold, in the user's units and in ours. */
  get isAcceptable(): boolean {
    const gap = this.needsOptimality ? Math.max(this.optimality, this.relativeGap) : 0;
    return this.isFeasible && gap <= this.options.majorOptimalityTolerance;
  }
}
