import type { Exit, Solution } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { WorkingSet } from "../qp/working-set.js";
import { complementarityGap } from "./complementarity.js";

/** However large the multipliers elsewhere, a reduced gradient must be this small beside its own terms. */
const OWN_TERMS = 1e-3;

/** Whether the solution of a scaled LP or QP passes E04VHF's tests in the user's units. */
export function verdictOnSolution(
  form: StandardForm,
  set: WorkingSet,
  { values, objective }: Pick<Solution, "values" | "objective">,
  options: OptionValues,
): Exit {
  const { n, m, lower, upper, scales, objectiveScale } = form;
  const { x, multipliers } = set;
  const pi = multipliers.subarray(n);
  const unit = 1 / Math.abs(objectiveScale);
  let excess = 0;
  let gap = 0;
  let xSize = 1;
  let piSize = unit;
  for (let j = 0; j < n + m; j++) {
    const rounding = 1e-14 * Math.abs(values[j]);
    excess = Math.max(excess, (violation(values[j], lower[j], upper[j]) - rounding) * scales[j]);
    const ownGap = complementarityGap(multipliers[j], x[j], lower[j], upper[j], 1 / scales[j]);
    if (j < n && ownGap > OWN_TERMS * unit && ownGap > OWN_TERMS * termsOf(form, j, x, pi))
      return { reason: "inaccurate" };
    gap = Math.max(gap, ownGap);
    if (j < n) xSize = Math.max(xSize, Math.abs(values[j]) * scales[j]);
    else piSize = Math.max(piSize, Math.abs(multipliers[j]) / scales[j]);
  }
  const tolerance = Math.max(options.majorOptimalityTolerance, options.minorOptimalityTolerance);
  const allowedGap = Math.max(tolerance * piSize, 1e-12 * Math.abs(objective));
  const holds = excess <= options.minorFeasibilityTolerance * xSize && gap <= allowedGap;
  return { reason: holds ? "optimal" : "inaccurate" };
}

/** The size of the terms that cancel in variable j's reduced gradient. */
function termsOf(form: StandardForm, j: number, x: Float64Array, pi: Float64Array): number {
  const { matrix, Q, cost, scales } = form;
  const curvature = Q && j < Q.cols ? Q.columnMagnitude(j, x) : 0;
  return (Math.abs(cost[j]) + curvature + matrix.columnMagnitude(j, pi)) / scales[j];
}
