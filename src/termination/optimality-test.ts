import type { StandardForm } from "../core/standard-form.js";
import { clamp, REAL_ZERO, ROUNDINGS, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { History } from "./history.js";
import type { Iterate } from "./iterate.js";
import {
  ON_BOUND,
  GAIN_SHARE,
  SMALLEST_SCALE,
  MAX_POLISHING,
  POLISHED_OBJECTIVE,
  POLISHED_GAP,
  POLISHED_ROW,
  VANISHED,
  WELL_SEPARATED,
  NEARLY,
  BOUGHT,
} from "./tuning.js";

/**
 * Decides when a point is ready for a second look. E04VHF's tests only bound each gradient, and many
 * small ones can add up to a large gain, so the gain that the method foresees must be small too.
 */
export class OptimalityTest {
  private polishing = REAL_ZERO;
  private lastObjective = NaN;
  private lastViolation = NaN;
  private lastSlope = NaN;

  constructor(
    private readonly form: StandardForm,
    private readonly iterate: Iterate,
    private readonly options: OptionValues,
    private readonly history: History,
  ) {}

  /** The error to expect in the Lagrangian, from those in f, in the rows and in x itself. */
  rounding(): number {
    const { n, nonlinearRows, lower, upper, scales } = this.form;
    const { objective, values, gradient } = this.iterate.point;
    const { multipliers, unit, rowTerms, moderateMultiplier } = this.iterate.measures;
    let computed = (this.form.isSumOfSquares ? 0 : unit) + Math.abs(objective);
    // Steps cannot put the rows on their bounds exactly, and the objective is only known as well as they are.
    const reach = ON_BOUND * this.options.majorFeasibilityTolerance;
    let residual = 0;
    for (let j = n; j < n + nonlinearRows; j++) {
      computed += Math.abs(multipliers[j] * values[j]);
      residual +=
        Math.min(Math.abs(multipliers[j]), moderateMultiplier) *
        Math.min(violation(values[j], lower[j], upper[j]), reach / scales[j]);
    }
    let moved = 0;
    for (let j = 0; j < n; j++) moved += Math.abs(gradient[j] * values[j]);
    const ofSquares = this.form.squares?.noise(values, rowTerms, ROUNDINGS).total ?? 0;
    return this.options.functionPrecision * computed + ROUNDINGS * moved + residual + ofSquares;
  }

  /**
   * The gain that may be left at an optimum. It is relative to the objective's size, but to no more
   * than the objective is seen to vary by, so that adding a constant does not loosen it.
   */
  negligibleGain(): number {
    const { objective, values, gradient } = this.iterate.point;
    const { unit } = this.iterate.measures;
    let variation = 0;
    for (let j = 0; j < this.form.n; j++) variation += Math.abs(gradient[j] * values[j]);
    variation = Math.max(variation, unit, this.history.firstObjective - objective);
    const scale = this.form.isSumOfSquares
      ? objective
      : clamp(Math.abs(objective), SMALLEST_SCALE * unit, variation);
    return Math.max(GAIN_SHARE * this.options.majorOptimalityTolerance * scale, this.rounding());
  }

  /** Call it once for each iteration, with the slope along the step that would come next. */
  passes(slope: number): boolean {
    const { point, measures } = this.iterate;
    if (!measures.isAcceptable) return false;
    const isFalling =
      this.lastObjective - point.objective > POLISHED_OBJECTIVE * Math.abs(point.objective);
    this.lastObjective = point.objective;
    // The slope grows like this while the Hessian unlearns a curvature that was far too high.
    const isAccelerating = slope < 2 * this.lastSlope;
    this.polishing +=
      isFalling || isAccelerating || measures.violation < 0.5 * this.lastViolation ? 0.1 : 1;
    this.lastSlope = slope;
    this.lastViolation = measures.violation;
    if (this.polishing <= MAX_POLISHING && !this.isPolished(slope)) return false;
    if (!measures.needsOptimality) return true;
    return -slope <= this.negligibleGain() && !this.isBoughtByViolations;
  }

  /** Whether the objective is low only because large multipliers make much of the rows' tolerance. */
  get isBoughtByViolations(): boolean {
    const { point, measures } = this.iterate;
    return measures.priceOfViolations(point) > BOUGHT * this.negligibleGain();
  }

  /** Whether the gap is nearly within the tolerance, as it is or beside the objective's size. */
  hasNearlyNoGap(): boolean {
    const { point, measures } = this.iterate;
    const size = Math.max(Math.abs(point.objective), measures.unit);
    const gap = Math.min(measures.optimality, measures.relativeMoveGap / size);
    return !measures.leansOnMultipliers && gap <= NEARLY * this.options.majorOptimalityTolerance;
  }

  /**
   * The test for a warm start, where nothing has been learnt of the curvature. E04VHF's tests will
   * do, unless the objective is so small all round that they would pass any point.
   */
  passesAtWarmStart(): boolean {
    const { point, measures } = this.iterate;
    const { violation, optimality, gap, relativeMoveGap, largestMultiplier } = measures;
    const { majorFeasibilityTolerance, majorOptimalityTolerance: tolerance } = this.options;
    if (
      !measures.isFeasible ||
      measures.leansOnMultipliers ||
      violation > majorFeasibilityTolerance
    )
      return false;
    const size = Math.abs(point.objective);
    const isScaleFree =
      gap <= WELL_SEPARATED * Math.max(size, largestMultiplier) ||
      size <= Math.max(WELL_SEPARATED * relativeMoveGap, tolerance ** 2);
    return !measures.needsOptimality || (optimality <= tolerance && isScaleFree);
  }

  /** The tolerances take 1 for a typical size. A smaller row or objective deserves a few more steps. */
  private isPolished(slope: number): boolean {
    const { n, nonlinearRows, lower, upper } = this.form;
    const { point, measures } = this.iterate;
    if (measures.violation > this.options.majorFeasibilityTolerance) return false;
    for (let j = n; j < n + nonlinearRows; j++) {
      const bound = clamp(point.values[j], lower[j], upper[j]);
      const size = Math.abs(bound) + measures.rowTerms[j - n];
      if (bound !== 0 && Math.abs(point.values[j] - bound) > POLISHED_ROW * size) return false;
    }
    const size = Math.abs(point.objective);
    if (!measures.needsOptimality || size <= VANISHED * Math.abs(this.history.firstObjective))
      return true;
    const gap = size < 1 ? measures.relativeMoveGap : measures.gap;
    return -slope <= POLISHED_OBJECTIVE * size && gap <= POLISHED_GAP * size;
  }
}
