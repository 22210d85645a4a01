import type { Exit, Solution } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { WorkingSet } from "../qp/working-set.js";
import { complementarityGap } from "./complementarity.js";
import { Feasibility } from "./feasibility.js";
import { COMMON_NOISE, OWN_NOISE, OWN_TERMS } from "./tuning.js";

/** How the solution of a scaled LP or QP stands in the user's units. */
export interface Shortfall {
  readonly isFeasible: boolean;
  /** Whether E04VHF's test holds, and the objective is within the tolerance of the dual bound. */
  readonly isOptimal: boolean;
  /** The least reduced gradient, in our units, that is more than rounding and has room to gain. */
  readonly leastSlope: number;
}

export function verdictOnSolution({ isFeasible, isOptimal }: Shortfall): Exit {
  if (!isFeasible) return { reason: "ill-conditioned" };
  return { reason: isOptimal ? "optimal" : "inaccurate" };
}

export function measureSolution(
  form: StandardForm,
  { x, multipliers }: WorkingSet,
  { values, objective }: Pick<Solution, "values" | "objective">,
  options: OptionValues,
): Shortfall {
  const { n, m, lower, upper, scales, objectiveScale, matrix } = form;
  const { minorOptimalityTolerance: tolerance } = options;
  const pi = multipliers.subarray(n);
  const unit = 1 / Math.abs(objectiveScale);
  const noise = COMMON_NOISE * Math.max(1, maxNorm(m, pi));
  const allowedGain = tolerance * Math.max(Math.min(1, unit), Math.abs(objective));
  let isOptimal = true;
  let gap = 0;
  let piSize = unit;
  let dualityGap = 0;
  let leastSlope = Infinity;
  for (let j = 0; j < n + m; j++) {
    const d = multipliers[j];
    if (j >= n) piSize = Math.max(piSize, Math.abs(d) / scales[j]);
    const ownGap = complementarityGap(d, x[j], lower[j], upper[j], 1 / scales[j]);
    if (ownGap === 0) continue;
    const terms = j < n ? termsOf(form, j, x, pi) : 0;
    gap = Math.max(gap, ownGap);
    if (j < n && ownGap > OWN_TERMS * Math.max(unit, terms / scales[j])) isOptimal = false;
    if (Math.abs(d) <= noise + OWN_NOISE * terms) continue;
    dualityGap += complementarityGap(d, x[j], lower[j], upper[j], 1 + Math.abs(x[j]));
    const mayGain = complementarityGap(d, x[j], lower[j], upper[j], Infinity) > allowedGain;
    if (mayGain && Math.abs(d) > tolerance ** 2) leastSlope = Math.min(leastSlope, Math.abs(d));
  }
  isOptimal &&=
    gap <= Math.max(tolerance * piSize, 1e-12 * Math.abs(objective)) && dualityGap <= allowedGain;
  return {
    isFeasible: new Feasibility(form, options).measure(values, matrix.values),
    isOptimal,
    leastSlope,
  };
}

/** The size of the terms that cancel in variable j's reduced gradient. */
function termsOf(
  { matrix, Q, cost }: StandardForm,
  j: number,
  x: Float64Array,
  pi: Float64Array,
): number {
  const curvature = Q && j < Q.cols ? Q.columnMagnitude(j, x) : 0;
  return Math.abs(cost[j]) + curvature + matrix.columnMagnitude(j, pi);
}
