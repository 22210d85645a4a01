import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { fill, maxNorm, REAL_ZERO, ROUNDINGS, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { complementarityGap } from "./complementarity.js";
import type { Context } from "./context.js";
import { Feasibility } from "./feasibility.js";
import type { History } from "./history.js";
import { MODERATE_MULTIPLIER } from "./tuning.js";

/** Measures how near a point is to a first-order solution, in our units and in the user's. */
export class Measures {
  /** Whether the rows hold, and their largest violation beyond rounding, in the user's units. */
  isFeasible = false;
  feasibility = NaN;
  /** E04VHF's (14), on the user's problem. */
  optimality = NaN;
  /** The reduced gradients at the point. Those of the rows are their multipliers. */
  readonly multipliers: Float64Array;
  readonly pi: Float64Array;

  /** The largest violation of a nonlinear row, in the user's units or ours. */
  violation = NaN;
  /** The gap of (15) and the largest multiplier, in our units. */
  gap = NaN;
  largestMultiplier = REAL_ZERO;
  /** Whether some gap is small only beside multipliers that are huge, and have no part in it. */
  leansOnMultipliers = false;
  /** The size up to which a multiplier is not huge. */
  moderateMultiplier = Infinity;
  /** The same gap for moves as large as each variable, rather than of size 1. */
  relativeMoveGap = NaN;
  private readonly rows: Feasibility;
  private readonly form: StandardForm;
  private readonly options: OptionValues;
  private readonly history: History;

  constructor({ form, options, history, arena }: Context) {
    this.form = form;
    this.options = options;
    this.history = history;
    this.multipliers = arena.floats(form.n + form.m);
    this.pi = arena.view(this.multipliers, form.n, form.m);
    this.rows = new Feasibility(form, options, arena.floats(form.m));
    if (this.needsOptimality) fill(this.multipliers.length, NaN, this.multipliers);
  }

  /** The size from which a gradient counts as large. */
  get unit(): number {
    return this.history.unit;
  }

  /** Takes in a new point, and the curvature that was met on the way to it. */
  observe({ values, gradient, jacobian }: Point, curvature: number): void {
    const { rows, history } = this;
    history.noteSize(Math.max(maxNorm(this.form.n, gradient), curvature));
    this.isFeasible = rows.measure(values, jacobian.values, history.largestTerms);
    if (history.noteViolation(rows.largestRaw, rows.terms) && !this.isFeasible)
      this.isFeasible = rows.measure(values, jacobian.values, history.largestTerms);
    if (this.isFeasible) history.noteFeasible();
    this.feasibility = this.rows.largest;
    this.violation = this.rows.largestInAnyUnits;
  }

  /** |Fᵢ| + Σ|Jᵢⱼxⱼ|. */
  get rowTerms(): Float64Array {
    return this.rows.terms;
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
    const cap = (this.moderateMultiplier =
      MODERATE_MULTIPLIER * Math.max(this.unit, maxNorm(n, gradient)));
    this.leansOnMultipliers = largest > cap && !this.hasSmallGaps(values, jacobian, cap);
  }

  /** Each beside `cap`, or beside the terms that cancel in it. */
  private hasSmallGaps(values: Float64Array, jacobian: SparseMatrix, cap: number): boolean {
    const { n, lower, upper } = this.form;
    const { multipliers, pi } = this;
    const tolerance = this.options.majorOptimalityTolerance;
    for (let j = 0; j < values.length; j++) {
      const gap = complementarityGap(multipliers[j], values[j], lower[j], upper[j]);
      if (
        gap > tolerance * cap &&
        gap > tolerance * (j < n ? jacobian.columnMagnitude(j, pi) : Math.abs(multipliers[j]))
      )
        return false;
    }
    return true;
  }

  /** Whether some row holds the objective back only by a huge multiplier of next to no gradient. */
  restsOnFlatRow({ jacobian }: Point): boolean {
    const { n, nonlinearRows } = this.form;
    const { pi, moderateMultiplier } = this;
    if (!(this.largestMultiplier > moderateMultiplier)) return false;
    const sizes = new Float64Array(pi.length);
    jacobian.sumTerms(n, new Float64Array(n).fill(1), sizes);
    const isFlat = (size: number, i: number): boolean =>
      i < nonlinearRows && Math.abs(pi[i]) > moderateMultiplier && size * MODERATE_MULTIPLIER < 1;
    return sizes.some(isFlat);
  }

  /** What the objective owes to the violations that the tolerance allows, to first order. */
  priceOfViolations({ values }: Point): number {
    const { n, nonlinearRows, lower, upper } = this.form;
    let price = 0;
    for (let j = n; j < n + nonlinearRows; j++) {
      const excess = violation(values[j], lower[j], upper[j]) - ROUNDINGS * this.rows.terms[j - n];
      if (excess > 0) price += Math.abs(this.multipliers[j]) * excess;
    }
    return price;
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
    return this.form.hasObjective;
  }

  /** The gap beside the multipliers, in our units. */
  get relativeGap(): number {
    return this.gap / this.gradientSize;
  }

  /** What a gap is measured against. */
  get gradientSize(): number {
    return Math.max(this.unit, this.largestMultiplier);
  }

  /** Whether some multiplier is not a finite number, so that no test of optimality can be believed. */
  get hasOverflowed(): boolean {
    return !this.multipliers.every(Number.isFinite);
  }

  get isStationary(): boolean {
    return this.relativeGap <= this.options.majorOptimalityTolerance;
  }

  /** Whether E04VHF's tests hold, in the user's units and in ours. */
  get isAcceptable(): boolean {
    const gap = this.needsOptimality ? Math.max(this.optimality, this.relativeGap) : 0;
    return (
      this.isFeasible && !this.leansOnMultipliers && gap <= this.options.majorOptimalityTolerance
    );
  }
}
