// What the caller found out after the run: a conflict, or an LP's ranges.
import { objectiveRow } from "../../problem/objective-row.js";
import { NO_ENTRIES, type Problem } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import { checkLength, isIntegerIn, isRecord, refuse } from "../../problem/validate-values.js";
import { conflictEntries, describeMinimality, otherSide, type Side } from "../conflict.js";
import { type Entry, familyName, spanOf } from "../gather.js";
import { type Item, itemsOf, nameOf } from "../items.js";
import { figure } from "../text.js";
import { counted, markup, type Markup } from "./markup.js";
import { heading, nameCell, table } from "./table.js";

/** What {@link formatReport} shows beside the result. Indices start at 0. */
export interface Explanation {
  /** The limits that cannot all hold, as `findConflict` gives them. */
  conflict?: {
    /** The rows whose limits take part. */
    rows: readonly number[];
    /** The variables whose bounds take part. */
    variables: readonly number[];
    /** Whether each of them is needed. */
    isMinimal: boolean;
    /** The conflict in words. The report has a table in its place. */
    message?: string;
  };
  /** An LP's ranges, as `Solver.ranges` gives them. */
  ranges?: {
    /** For each variable, the costs over which the basis stays optimal. */
    costs: readonly (readonly [number, number])[];
    /** For each row, the limits over which the basis stays feasible. */
    rows: readonly (readonly [number, number])[];
  };
}

export function checkExplanation(explanation: Explanation, problem: Problem): void {
  if (!isRecord(explanation)) refuse("explanation", explanation, "an object { conflict, ranges }");
  const { conflict, ranges } = explanation;
  for (const [field, size] of [
    ["rows", "nF"],
    ["variables", "n"],
  ] as const) {
    if (!conflict) break;
    const [indices, last] = [conflict[field], problem[size] - 1];
    if (!Array.isArray(indices)) refuse(`conflict.${field}`, indices, "an array of indices");
    const k = indices.findIndex((index) => !isIntegerIn(index, 0, last));
    if (k >= 0) refuse(`conflict.${field}[${k}]`, indices[k], `an index from 0 to ${last}`);
  }
  for (const [field, size] of [
    ["costs", "n"],
    ["rows", "nF"],
  ] as const) {
    if (!ranges) break;
    checkLength(`ranges.${field}`, ranges[field], problem[size], size);
    const isEnd = (end: unknown): boolean => end === null || typeof end === "number";
    const k = ranges[field].findIndex(
      (ends) => !Array.isArray(ends) || ends.length !== 2 || !ends.every(isEnd),
    );
    if (k >= 0) refuse(`ranges.${field}[${k}]`, ranges[field][k], "an interval [low, high]");
  }
}

export function conflictSection(problem: Problem, { conflict }: Explanation): Markup {
  if (!conflict) return markup``;
  const { rows, variables, isMinimal } = conflict;
  const cells = (entry: Entry<Side>): Markup => {
    const { members } = entry;
    const [first] = members;
    const upper = otherSide(entry);
    return markup`${nameCell(members.length > 1 ? familyName(members, problem) : nameOf(first, problem))}
<td class="limit">${first.relation} ${spanOf(members)}${upper && ` and ≤ ${upper}`}
<td class="meaning">${counted(members.length, first.isRow ? "constraint" : "variable")}`;
  };
  return markup`<section class="bad">${heading("Conflict", rows.length + variables.length)}
<p class="note">These limits cannot all hold. ${describeMinimality(isMinimal)} Those that stand out from any family come first.</p>
${table(markup`<th>Name<th>Limit<th class="meaning">Stands for`, conflictEntries(problem, rows, variables), cells)}</section>`;
}

export function rangeSections(problem: Problem, result: Result, { ranges }: Explanation): Markup {
  if (!ranges) return markup``;
  const { n, A = NO_ENTRIES, indexBase: base = 0 } = problem;
  const objective = objectiveRow(problem);
  const costs = new Float64Array(n);
  for (let e = 0; e < A.rows.length; e++) {
    if (A.rows[e] - base === objective) costs[A.cols[e] - base] += A.values[e];
  }
  const items = itemsOf(problem, result);
  const rows = items.slice(n).filter(({ bound }) => Number.isFinite(bound));
  const head = (noun: string, what: string): Markup =>
    markup`<th>${noun}<th class="number">Value<th class="number">${what}<th class="number">From<th class="number">To`;
  // JSON has null for an infinite end.
  const cells = (item: Item, now: string, [low, high]: readonly [number, number]): Markup =>
    markup`${nameCell(nameOf(item, problem))}${[figure(item.value), now, figure(low ?? -Infinity), figure(high ?? Infinity)].map((text) => markup`<td class="number">${text}`)}`;
  const costCells = (item: Item): Markup =>
    cells(item, figure(costs[item.index]), ranges.costs[item.index]);
  const rowCells = (item: Item): Markup =>
    cells(item, `${item.relation} ${figure(item.bound)}`, ranges.rows[item.index]);
  return markup`<section>${heading("Ranges of the costs", n)}
<p class="note">While one cost stays in its range, and the rest as they are, this solution stays optimal.</p>
${table(head("Variable", "Cost"), items.slice(0, n), costCells)}</section>
<section>${heading("Ranges of the limits", rows.length)}
${
  rows.length > 0
    ? markup`<p class="note">While one limit stays in its range, and the rest as they are, the multipliers hold.</p>
${table(head("Constraint", "Limit"), rows, rowCells)}`
    : ""
}</section>`;
}
