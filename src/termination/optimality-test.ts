import type { Point } from "../core/point.js";
import { maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Measures } from "./measures.js";

/** Iterations spent on the stricter tests. One that still makes progress counts a tenth. */
const MAX_EXTRA_ITERATIONS = 10;
/** A relative fall in the objective that is progress. */
const STILL_FALLING = 1e-6;
/** Beside the objective itself, a gap may be this many times the tolerance. */
const RELATIVE_GAP_FACTOR = 3;
/** No gap is small beside a minimum of zero. An objective that has shrunk by this factor is one. */
const VANISHED = 1e-18;
/** A gap this small beside the objective, or the reverse, stays small under any likely rescaling of the objective. */
const WELL_SEPARATED = 1e-3;
/** Rounding keeps a gradient from falling much below this part of the first one. */
const GRADIENT_NOISE = 1e-7;

/**
 * Decides when a point may be called optimal. E04VHF's tests divide by ‖x‖ and ‖π‖, and take 1 for a
 * small gradient whatever the objective's size. So they only open the way to tests that do neither.
 */
export class OptimalityTest {
  /** The sizes at the very first point, which a hot run keeps. */
  private firstGradient = NaN;
  private firstObjective = NaN;
  /** The iterations that have passed E04VHF's tests, and the objective and slope at the last. */
  private passes = 0;
  private lastObjective = NaN;
  private lastSlope = NaN;

  constructor(
    private readonly n: number,
    private readonly measures: Measures,
    private readonly options: OptionValues,
  ) {}

  restart({ objective, gradient }: Point, isHot: boolean): void {
    this.passes = 0;
    this.lastObjective = this.lastSlope = NaN;
    if (isHot) return;
    this.firstGradient = maxNorm(this.n, gradient);
    this.firstObjective = Math.abs(objective);
  }

  /** Call it once for each iteration, with the slope along the step that would come next. */
  isOptimal({ objective }: Point, slope: number): boolean {
    const { isAcceptable, needsOptimality, violation, gap, relativeMoveGap, unit } = this.measures;
    const { majorFeasibilityTolerance, majorOptimalityTolerance: tolerance } = this.options;
    if (!isAcceptable) return false;
    const size = Math.abs(objective);
    const isFalling = this.lastObjective - objective > STILL_FALLING * size;
    // Gains grow like this while the Hessian unlearns a curvature that was far too high.
    const isAccelerating = slope < 2 * this.lastSlope;
    this.lastObjective = objective;
    this.lastSlope = slope;
    this.passes += isFalling || isAccelerating ? 0.1 : 1;
    if (this.passes > MAX_EXTRA_ITERATIONS) return true;

    if (violation > majorFeasibilityTolerance) return false;
    if (!needsOptimality) return true;
    // The slope counts too: on a fine mesh, many small gradients add up to a large gain.
    if (Math.max(gap, -slope) > tolerance * Math.max(unit, size)) return false;
    const isSmall = (size < 1 ? relativeMoveGap : gap) <= RELATIVE_GAP_FACTOR * tolerance * size;
    return isSmall || size <= VANISHED * this.firstObjective;
  }

  /**
   * The test for a warm start, where nothing has been learnt of the curvature. E04VHF's tests will
   * do, unless the objective is so small all round that they would pass any point.
   */
  confirmsStart({ objective }: Point): boolean {
    const { needsOptimality, violation, optimality, gap, relativeMoveGap, largestMultiplier } =
      this.measures;
    const { majorFeasibilityTolerance, majorOptimalityTolerance: tolerance } = this.options;
    if (violation > majorFeasibilityTolerance) return false;
    const size = Math.abs(objective);
    const isScaleFree =
      gap <= WELL_SEPARATED * Math.max(size, largestMultiplier) ||
      size <= Math.max(WELL_SEPARATED * relativeMoveGap, tolerance ** 2);
    return !needsOptimality || (optimality <= tolerance && isScaleFree);
  }

  /** The gap at a point that cannot be improved, as a multiple of the tolerance, allowing for rounding. */
  finalGap({ objective }: Point): number {
    const { optimality, relativeMoveGap, unit } = this.measures;
    const size = Math.max(Math.abs(objective), GRADIENT_NOISE * this.firstGradient, unit);
    return Math.min(optimality, relativeMoveGap / size) / this.options.majorOptimalityTolerance;
  }
}
