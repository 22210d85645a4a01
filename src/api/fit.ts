import type { Solution } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { spreadOfFit } from "../least-squares/covariance.js";
import { residualVariance, type Spread } from "../least-squares/spread.js";
import type { Sliced } from "../linalg/slices.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { label } from "../report/labels.js";
import { MOST_IN_MATRIX } from "../least-squares/tuning.js";

const MOST_NAMED = 10;

/** A fit's (JᵀJ)⁻¹, or why it has none. */
export type FitSpread = Spread | "unknown" | "too large";

/** In the user's order and units. Where kinks were rewritten, the smooth problem has the rows that hold them. */
export function* spreadOf(outer: StandardForm, given: Solution): Sliced<FitSpread> {
  const { form, solution } = given.smooth ?? { form: outer, solution: given };
  const { columnOf, scales, squares } = form;
  if (!squares || solution.jacobianError === undefined || Number.isNaN(solution.objective))
    return "unknown";
  const spread = yield* spreadOfFit(form, squares, solution, outer.n <= MOST_IN_MATRIX);
  if (!spread) return "too large";
  const { variances, entry } = spread;
  return {
    variances: Float64Array.from(
      columnOf.subarray(0, outer.n),
      (j) => variances[j] * scales[j] ** 2,
    ),
    entry:
      entry &&
      ((i, j) => entry(columnOf[i], columnOf[j]) * scales[columnOf[i]] * scales[columnOf[j]]),
    directions: Math.min(spread.directions, outer.n),
  };
}

/** A result's `fit`. It adds a warning for unknowns that the data do not determine. */
export function describeFit(
  problem: Problem,
  spread: FitSpread,
  { F, warnings, success }: Result,
): NonNullable<Result["fit"]> {
  const { n, residualRows = [], indexBase = 0, loss, knownErrors } = problem;
  const residuals = Array.from(residualRows, (i) => F[i - indexBase]);
  if (typeof spread === "string") {
    const unknown = (length: number): number[] => new Array<number>(length).fill(NaN);
    if (spread === "too large")
      warnings.push("There are no standard errors, since the factors of JᵀJ would be too large.");
    const covariance = n > MOST_IN_MATRIX ? [] : Array.from({ length: n }, () => unknown(n));
    return {
      residuals,
      standardErrors: spread === "unknown" ? unknown(n) : [],
      covariance,
      degreesOfFreedom: residuals.length - n,
    };
  }
  const degreesOfFreedom = residuals.length - spread.directions;
  const variance = knownErrors === true ? 1 : residualVariance(residuals, loss, degreesOfFreedom);
  const scaled = (entry: number): number =>
    entry === Infinity && variance >= 0 ? entry : entry * variance + 0;
  const standardErrors = Array.from(spread.variances, (entry) => Math.sqrt(scaled(entry)));
  const covariance = spread.entry ? standardErrors.map(() => standardErrors.slice()) : [];
  for (let i = 0; spread.entry && i < n; i++)
    for (let j = 0; j <= i; j++) covariance[i][j] = covariance[j][i] = scaled(spread.entry(i, j));
  const loose = [...standardErrors.keys()].filter((j) => standardErrors[j] === Infinity);
  if (loose.length > 0 && success) warnings.push(describeUndetermined(loose, problem));
  return {
    residuals,
    standardErrors,
    covariance,
    degreesOfFreedom,
  };
}

function describeUndetermined(loose: readonly number[], problem: Problem): string {
  const names = loose.slice(0, MOST_NAMED).map((j) => label(j, problem.xNames, problem));
  if (loose.length > MOST_NAMED) names.push(`${loose.length - MOST_NAMED} more`);
  const last = names.pop();
  return names.length === 0
    ? `The data do not determine variable ${last}: other values of it fit as well. Start it elsewhere, fix it with equal bounds, or take it out of the model.`
    : `The data do not determine variables ${names.join(", ")} and ${last}: other values of them fit as well. Fix one with equal bounds, simplify the model, or start elsewhere.`;
}
