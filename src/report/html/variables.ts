// What the report shows of the solution itself: plots of the families, and a table of the values.
import type { Problem } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import { type Item, itemsOf, nameOf } from "../items.js";
import { figure } from "../text.js";
import { type Family, familyByPlace, membersOf, namedFamilies } from "./families.js";
import { familyPlot } from "./family-plot.js";
import { markup, type Markup } from "./markup.js";
import { heading, MOST_LINES, nameCell, OPEN_LINES, table } from "./table.js";

const MOST_FAMILIES = 24;
/** The plots share these, which bounds the size of the page. */
const MOST_POINTS = 16_000;

export function variableSection(problem: Problem, result: Result): Markup {
  const variables = itemsOf(problem, result).slice(0, problem.n);
  const isFit = Boolean(problem.residualRows && result.fit);
  // The order of a few unnamed variables, or of a curve's parameters, seldom means anything.
  const isListOnly = (isFit || !problem.xNames) && variables.length <= OPEN_LINES;
  const families = isListOnly ? [] : familiesOf(variables, problem);

  const plotted = new Set(families.flatMap(membersOf).map(({ index }) => index));
  const [inPlots, others] = [true, false].map((isPlotted) =>
    variables.filter(({ index }) => plotted.has(index) === isPlotted),
  );
  if (others.length > MOST_LINES)
    families.push(familyByPlace("Other variables", others, problem.indexBase));
  // A fit has its own table, with the standard errors.
  if (isFit && families.length === 0) return markup``;

  const plots = families.map((family) => familyPlot(family, MOST_POINTS / families.length));
  return markup`<section>${heading(result.success ? "Solution" : "Last point", variables.length)}
${plots.length > 0 ? markup`<div class="plots families">${plots}</div>` : ""}
${isFit ? "" : valueTable([...others, ...inPlots], problem)}</section>`;
}

function familiesOf(variables: readonly Item[], problem: Problem): Family[] {
  if (!problem.xNames) return [familyByPlace("x", variables, problem.indexBase)];
  return namedFamilies(variables, problem).slice(0, MOST_FAMILIES);
}

function valueTable(variables: readonly Item[], problem: Problem): Markup {
  const head = markup`<th>Variable<th class="number">Value<th class="number">Lower<th class="number">Upper`;
  const cells = (item: Item): Markup =>
    markup`${nameCell(nameOf(item, problem))}<td class="number">${figure(item.value, 8)}${[item.lower, item.upper].map((bound) => markup`<td class="number">${figure(bound)}`)}`;
  return table(head, variables, cells);
}
