import type { Solution } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { covariance } from "../least-squares/covariance.js";
import type { Sliced } from "../linalg/slices.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { label } from "../report/labels.js";

/** The covariance is dense, and its time grows with the cube of this. */
const MOST_PARAMETERS = 200;
const MOST_NAMED = 10;

/** The covariance in the standard form's terms, for a fit that is small enough to have one. */
export function covarianceOf(
  form: StandardForm,
  solution: Solution,
): Sliced<number[][] | undefined> | undefined {
  return form.squares && form.n <= MOST_PARAMETERS
    ? covariance(form, form.squares, solution)
    : undefined;
}

/** A result's `fit`. It adds a warning for parameters that the data do not determine. */
export function describeFit(
  form: StandardForm,
  residualRows: ArrayLike<number>,
  ours: number[][] | undefined,
  { F, warnings, success }: Result,
): NonNullable<Result["fit"]> {
  const { n, columnOf, scales, problem } = form;
  const residuals = Array.from(residualRows, (i) => F[i - (problem.indexBase ?? 0)]);
  if (n > MOST_PARAMETERS) return { residuals, standardErrors: [], covariance: [] };

  const matrix = Array.from(columnOf, (i) =>
    Array.from(columnOf, (j) => (ours ? ours[i][j] * scales[i] * scales[j] : NaN)),
  );
  const standardErrors = matrix.map((row, j) => Math.sqrt(row[j]));
  const loose = [...standardErrors.keys()].filter((j) => standardErrors[j] === Infinity);
  if (loose.length > 0 && success) warnings.push(describeUndetermined(loose, problem));
  return { residuals, standardErrors, covariance: matrix };
}

function describeUndetermined(loose: readonly number[], problem: Problem): string {
  const names = loose.slice(0, MOST_NAMED).map((j) => label(j, problem.xNames, problem));
  if (loose.length > MOST_NAMED) names.push(`${loose.length - MOST_NAMED} more`);
  const last = names.pop();
  return names.length === 0
    ? `The data do not determine parameter ${last}: other values of it fit as well. Start it elsewhere, fix it with equal bounds, or take it out of the model.`
    : `The data do not determine parameters ${names.join(", ")} and ${last}: other values of them fit as well. Fix one with equal bounds, simplify the model, or start elsewhere.`;
}
