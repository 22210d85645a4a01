// What the report shows of a fit: the unknowns with their errors, and the residuals.
import type { Problem } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import { checkLength, isArrayLike } from "../../problem/validate-values.js";
import { nameOf } from "../items.js";
import { figure } from "../text.js";
import { count, markup, type Markup } from "./markup.js";
import { scatter } from "./scatter.js";
import { heading, nameCell, table } from "./table.js";

export function fitSections(problem: Problem, result: Result): Markup {
  const { residualRows, n } = problem;
  if (!residualRows || !result.fit) return markup``;
  const { residuals, standardErrors } = result.fit;
  checkLength("result.fit.residuals", residuals, residualRows.length, "residualRows.length");
  if (!isArrayLike(standardErrors) || standardErrors.length > 0)
    checkLength("result.fit.standardErrors", standardErrors, n, "n");
  return markup`${unknownSection(problem, result, standardErrors)}
${residualSection(Array.from(residuals), residualRows, problem)}`;
}

function unknownSection(
  problem: Problem,
  { x, status }: Result,
  errors: readonly number[],
): Markup {
  const hasErrors = errors.length > 0;
  const note = !hasErrors
    ? "The result has no standard errors."
    : status === "optimal"
      ? `The standard errors take the residuals to be independent, and of ${problem.knownErrors ? "the variance 1" : "one variance"}.`
      : "The run did not end at an optimum, so these standard errors do not say how well the data determine the unknowns.";
  const head = markup`<th>Unknown<th class="number">Value
${hasErrors ? markup`<th class="number">Standard error<th class="meaning">` : ""}`;
  const cells = (index: number): Markup =>
    markup`${nameCell(nameOf({ isRow: false, index }, problem))}<td class="number">${figure(x[index], 8)}
${hasErrors ? markup`<td class="number">${figure(errors[index], 3)}<td class="meaning">${remark(errors[index])}` : ""}`;
  return markup`<section>${heading("Unknowns", x.length)}<p class="note">${note}</p>
${table(head, [...x.keys()], cells)}</section>`;
}

/** JSON has null for an infinite error and for NaN, so the words for null fit both. */
function remark(error: number | null): string {
  if (error === Infinity) return "The data do not determine it.";
  if (!Number.isFinite(error)) return "No finite estimate of its error.";
  return error === 0 ? "A limit holds it, or the fit is exact." : "";
}

function residualSection(
  residuals: readonly number[],
  rows: ArrayLike<number>,
  problem: Problem,
): Markup {
  const sizes = residuals.map((value) => (Number.isFinite(value) ? Math.abs(value) : -1));
  const worst = sizes.reduce((best, size, k) => (size > sizes[best] ? k : best), 0);
  const name = nameOf({ isRow: true, index: rows[worst] - (problem.indexBase ?? 0) }, problem);
  const missing = sizes.filter((size) => size < 0).length;
  return markup`<section>${heading("Residuals", residuals.length)}
${sizes[worst] > 0 ? markup`<p class="note">The largest is <bdi>${name}</bdi>, at ${figure(residuals[worst])}.</p>` : ""}
${missing > 0 ? markup`<p class="note">Left out for want of a value: ${count(missing)} of the residuals.</p>` : ""}
<div class="plots"><figure class="card residuals">${scatter(residuals)}</figure></div></section>`;
}
