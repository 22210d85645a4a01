import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { fill, maxNorm, REAL_ZERO } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { complementarityGap } from "./complementarity.js";
import { Feasibility } from "./feasibility.js";

const TERMS_GROWTH = 1e3;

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
  /**
   * The size from which a gradient counts as large. It is 1 unless every gradient and curvature
   * seen so far is smaller, so that a small objective does not pass for a solved one.
   */
  unit = 1.0;
  /** The largest violation of a nonlinear row, in the user's units or ours. */
  violation = NaN;
  /** The gap of (15) and the largest multiplier, in our units. */
  gap = NaN;
  largestMultiplier = REAL_ZERO;
  /** The same gap for moves as large as each variable, rather than of size 1. */
  relativeMoveGap = NaN;
  /**
   * Far enough out, rounding explains any violation. So until the rows have held once, their terms count
   * only up to a multiple of what they were when the least violation was last halved.
   */
  private largestTerms = REAL_ZERO;
  private leastViolation = Infinity;
  private largestSeen = REAL_ZERO;
  private readonly rows: Feasibility;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.multipliers = arena.floats(form.n + form.m);
    this.pi = arena.view(this.multipliers, form.n, form.m);
    this.rows = new Feasibility(form, options, arena.floats(form.m));
  }

  restart(): void {
    this.largestTerms = 0;
    this.leastViolation = Infinity;
    fill(this.multipliers.length, this.needsOptimality ? NaN : 0, this.multipliers);
  }

  /** Takes in a new point, and the curvature that was met on the way to it. */
  observe({ values, gradient, jacobian }: Point, curvature: number): void {
    this.noteSize(Math.max(maxNorm(this.form.n, gradient), curvature));
    const { rows } = this;
    this.isFeasible = rows.measure(values, jacobian.values, this.largestTerms);
    if (this.largestTerms < Infinity && rows.largestRaw < 0.5 * this.leastViolation) {
      this.leastViolation = rows.largestRaw;
      this.largestTerms = TERMS_GROWTH * (1 + maxNorm(rows.terms.length, rows.terms));
      if (!this.isFeasible)
        this.isFeasible = rows.measure(values, jacobian.values, this.largestTerms);
    }
    if (this.isFeasible) this.largestTerms = Infinity;
    this.feasibility = this.rows.largest;
    this.violation = this.rows.largestInAnyUnits;
  }

  /** Takes in the size of a gradient or a curvature. */
  noteSize(size: number): void {
    this.largestSeen = Math.max(this.largestSeen, size);
    this.unit = this.largestSeen > 0 ? Math.min(1, this.largestSeen) : 1;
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

  get isStationary(): boolean {
    return this.relativeGap <= this.options.majorOptimalityTolerance;
  }

  /** Whether E04VHF's tests hold, in the user's units and in ours. */
  get isAcceptable(): boolean {
    const gap = this.needsOptimality ? Math.max(this.optimality, this.relativeGap) : 0;
    return this.isFeasible && gap <= this.options.majorOptimalityTolerance;
  }
}
