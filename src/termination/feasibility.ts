import type { StandardForm } from "../core/standard-form.js";
import { REAL_ZERO, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { LINEAR_PRECISION } from "../core/tuning.js";

/**
 * The one test of feasibility. A row holds if its violation, in the user's units, is within the
 * tolerance plus what rounding explains: the precision times |Fᵢ| + Σ|Jᵢⱼxⱼ|. E04VHF divides by ‖x‖
 * instead, which lets one large variable hide any row's violation.
 */
export class Feasibility {
  /** The violations that the last `measure` found: how many count, and the sum of those. */
  count = 0;
  sum = REAL_ZERO;
  /** The largest violation beyond rounding, in the user's units, and in those or ours. */
  largest = NaN;
  largestInAnyUnits = NaN;
  /** The largest violation of a nonlinear row, with no allowance. */
  largestRaw = NaN;
  /** |Fᵢ| + Σ|Jᵢⱼxⱼ| for each row, in our units. */
  readonly terms: Float64Array;

  constructor(
    private readonly form: Pick<
      StandardForm,
      "n" | "m" | "nonlinearRows" | "scales" | "matrix" | "lower" | "upper"
    >,
    private readonly options: OptionValues,
    terms: Float64Array = new Float64Array(form.m),
  ) {
    this.terms = terms;
  }

  /** Whether all bounds and rows hold. `jacobian` has the values of (J −I), here or near by. */
  measure(values: Float64Array, jacobian: Float64Array, largestTerms?: Float64Array): boolean {
    const { n, m, nonlinearRows, lower, upper, scales } = this.form;
    const { majorFeasibilityTolerance: major, minorFeasibilityTolerance: minor } = this.options;
    if (m > 0) this.form.matrix.sumTerms(n + m, values, this.terms, jacobian);
    this.count = this.sum = this.largestRaw = this.largest = this.largestInAnyUnits = 0;
    for (let j = 0; j < n + m; j++) {
      const excess = violation(values[j], lower[j], upper[j]);
      if (excess === 0) continue;
      const isNonlinear = j >= n && j < n + nonlinearRows;
      const precision = isNonlinear ? this.options.functionPrecision : LINEAR_PRECISION;
      const terms = j < n ? 0 : this.terms[j - n];
      const beyond =
        excess -
        precision * (isNonlinear && largestTerms ? Math.min(terms, largestTerms[j - n]) : terms);
      if (isNonlinear) this.largestRaw = Math.max(this.largestRaw, excess);
      const holds = !(beyond * scales[j] > (isNonlinear ? major : minor));
      // The steps keep the linear rows within their own tolerance, unless rounding has defeated them.
      if (holds && !isNonlinear) continue;
      this.largest = Math.max(this.largest, beyond * scales[j]);
      this.largestInAnyUnits = Math.max(this.largestInAnyUnits, this.largest, beyond);
      if (holds) continue;
      this.count++;
      this.sum += excess * scales[j];
    }
    return this.count === 0;
  }
}
