import type { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { fill, maxNorm, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { complementarityGap } from "../problem/optimality.js";
import type { StandardForm } from "../problem/standard-form.js";

/** Iterations spent on the stricter tests once E04VHF's own have been passed. One that
 * still lowers the objective counts a tenth. */
const PATIENCE = 10;

/** A relative fall in the objective that is worth another iteration. */
const STILL_FALLING = 1e-6;
/** Beside the objective itself, a gap may be this many times the tolerance. */
const LENIENCE = 3;
/** The objective's error goes with the square of that in x, so x needs this times √tolerance. */
const SETTLED = 0.1;
/** An objective that has shrunk by this factor counts as zero. */
const VANISHED = 1e-18;

/** Measures how near a point is to a first-order solution, in our units and in the user's. */
export class Convergence {
  /** E04VHF's (13) and (14), on the user's problem. */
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
  private largestMultiplier = 0.0;
  /** The same gap for moves as large as each variable, rather than of size 1. */
  private wideGap = NaN;
  private objective = 0.0;
  private largestSeen = 0.0;
  private firstGradient = NaN;
  private firstObjective = 0.0;
  private passes = 0;
  private lastPass = NaN;
  private lastSlope = NaN;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.multipliers = arena.floats(form.n + form.m);
  }

  restart(): void {
    this.passes = 0;
    this.lastPass = this.lastSlope = NaN;
    fill(this.multipliers.length, 0, this.multipliers);
  }

  /** Takes in a new point, and the curvature that was met on the way to it. */
  observe({ values, gradient, objective }: Point, curvature: number): void {
    const { n, m, nonlinearRows, lower, upper, scales } = this.form;
    this.largestSeen = Math.max(this.largestSeen, maxNorm(n, gradient), curvature);
    if (Number.isNaN(this.firstGradient)) {
      this.firstGradient = this.largestSeen;
      this.firstObjective = Math.abs(objective);
    }
    this.unit = this.largestSeen > 0 ? Math.min(1, this.largestSeen) : 1;
    this.objective = objective;
    let size = 1;
    for (let j = 0; j < n; j++) size = Math.max(size, Math.abs(values[j]) * scales[j]);
    let worst = 0;
    this.violation = 0;
    for (let j = n; j < n + m; j++) {
      const excess = violation(values[j], lower[j], upper[j]);
      // The steps keep the linear rows within their own tolerance, unless rounding has defeated them.
      if (j >= n + nonlinearRows && excess * scales[j] <= this.options.minorFeasibilityTolerance)
        continue;
      worst = Math.max(worst, excess * scales[j]);
      this.violation = Math.max(this.violation, excess, worst);
    }
    this.feasibility = worst / size;
  }

  /** Measures optimality for these multipliers of the rows. */
  measure({ values, gradient, jacobian }: Point, pi: Float64Array): void {
    const { n, m, lower, upper, scales, objectiveScale } = this.form;
    const { multipliers } = this;
    let gap = 0;
    let userGap = 0;
    let wideGap = 0;
    let largest = 0;
    let userLargest = 0;
    for (let j = 0; j < n + m; j++) {
      const d = gradient[j] - jacobian.columnDot(j, pi);
      const v = values[j];
      multipliers[j] = this.needsOptimality ? d : 0;
      gap = Math.max(gap, complementarityGap(d, v, lower[j], upper[j]));
      userGap = Math.max(userGap, complementarityGap(d, v, lower[j], upper[j], 1 / scales[j]));
      wideGap = Math.max(wideGap, complementarityGap(d, v, lower[j], upper[j], 1 + Math.abs(v)));
      if (j < n) continue;
      largest = Math.max(largest, Math.abs(d));
      userLargest = Math.max(userLargest, Math.abs(d) / scales[j]);
    }
    this.gap = gap;
    this.wideGap = wideGap;
    this.largestMultiplier = largest;
    this.optimality = userGap / Math.max(1 / Math.abs(objectiveScale), userLargest);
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
    const gap = this.form.objective < 0 ? 0 : Math.max(this.optimality, this.relativeGap);
    return this.isFeasible && gap <= this.options.majorOptimalityTolerance;
  }

  /**
   * E04VHF's tests divide by ‖x‖ and ‖π‖, and take 1 for a small gradient whatever the objective's
   * size. So they only open the way to tests that do neither, which are pursued while the objective
   * keeps falling. Call it once for each iteration, with the step p and the merit's slope along it.
   */
  isOptimal({ values }: Point, p: Float64Array, slope: number): boolean {
    if (!this.isAcceptable) return false;
    const { majorFeasibilityTolerance, majorOptimalityTolerance: tolerance } = this.options;
    const size = Math.abs(this.objective);
    const isFalling = this.lastPass - this.objective > STILL_FALLING * size;
    const isGathering = slope < 2 * this.lastSlope;
    this.lastPass = this.objective;
    this.lastSlope = slope;
    this.passes += isFalling || isGathering ? 0.1 : 1;
    if (this.passes > PATIENCE) return true;
    if (this.violation > majorFeasibilityTolerance) return false;
    if (!this.needsOptimality) return true;
    // The slope counts too: on a fine mesh, many small gradients add up to a large gain.
    if (Math.max(this.gap, -slope) > tolerance * Math.max(this.unit, size)) return false;
    const gap = size < 1 ? this.wideGap : this.gap;
    if (gap <= LENIENCE * tolerance * size || size <= VANISHED * this.firstObjective) return true;

    // No gap is small beside a minimum of zero. There, it is x that must have settled.
    let move = 0;
    for (let j = 0; j < this.form.n; j++)
      move = Math.max(move, Math.abs(p[j]) / (1 + Math.abs(values[j])));
    return !isGathering && move <= SETTLED * Math.sqrt(tolerance) && -slope >= 1e-2 * size;
  }

  /**
   * The test for a warm start, where nothing has been learnt of the curvature. E04VHF's tests will
   * do, unless the objective is so small all round that they would pass any point.
   */
  confirmsStart(): boolean {
    const { majorFeasibilityTolerance, majorOptimalityTolerance } = this.options;
    if (this.violation > majorFeasibilityTolerance) return false;
    if (!this.needsOptimality) return true;
    const size = Math.abs(this.objective);
    const isTelling =
      this.gap <= 1e-3 * Math.max(size, this.largestMultiplier) ||
      size <= Math.max(1e-3 * this.wideGap, majorOptimalityTolerance ** 2);
    return this.optimality <= majorOptimalityTolerance && isTelling;
  }

  /**
   * The gap at a point that cannot be improved, as a multiple of the tolerance. Rounding keeps the
   * gradient of a large objective from getting small, so here its size is allowed for.
   */
  finalGap(): number {
    const size = Math.max(Math.abs(this.objective), 1e-7 * this.firstGradient, this.unit);
    return Math.min(this.optimality, this.wideGap / size) / this.options.majorOptimalityTolerance;
  }
}
