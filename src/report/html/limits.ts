// The report's tables of the rows and variables that are at a limit, or beyond one.
import { State } from "../../core/method.js";
import type { Problem } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import { type Item, itemsOf, nameOf, reachesBound, weight } from "../items.js";
import { figure } from "../text.js";
import { count, markup, type Markup } from "./markup.js";
import { heading, nameCell, table } from "./table.js";

/** A row or a variable that has a bound. */
interface Limit extends Item {
  readonly name: string;
}

/** Nearer to a limit than this is on it, whatever the state. */
const ROUNDING = 1e-12;

export function limitSections(
  problem: Problem,
  result: Result,
): { violated: Markup; binding: Markup } {
  const items = itemsOf(problem, result);
  const limits = [...items.slice(problem.n), ...items.slice(0, problem.n)]
    .filter(({ bound }) => Number.isFinite(bound))
    .map((item): Limit => ({ ...item, name: nameOf(item, problem) }));

  // The result does not hold the tolerances, only how many violations were beyond them.
  const violated = new Set(
    limits
      .filter(({ excess }) => excess > 0)
      .sort((a, b) => b.excess - a.excess)
      .slice(0, result.nInf),
  );
  const arePrices = result.status === "optimal";
  const binding = limits
    .filter((limit) => binds(limit, result))
    .filter((limit) => !violated.has(limit))
    .sort((a, b) => weight(b) - weight(a));
  const unknown = limits.filter(({ value }) => Number.isNaN(value)).length;
  const [constraints, bounds] = [true, false].map((isRow) =>
    binding.filter((limit) => limit.isRow === isRow),
  );

  return {
    violated: violated.size > 0 ? violations([...violated], result.sInf) : markup``,
    binding: markup`${unknown > 0 ? markup`<p class="note">Left out for want of a value: ${count(unknown)} of the constraints.</p>` : ""}
${bindings("Binding constraints", "Constraint", constraints, arePrices)}
${bindings("Variables at a bound", "Variable", bounds, arePrices)}`,
  };
}

/** Nearness alone does not tell, since a value may be tiny in its own units. The state does. */
function binds(limit: Limit, { status, fit }: Result): boolean {
  const { isRow, index, bound, excess, state, relation } = limit;
  if (-excess <= ROUNDING * Math.abs(bound)) return true;
  if (relation === "=") return reachesBound(limit);
  if (!isRow && (fit?.standardErrors[index] ?? 0) > 0) return false;
  if (state === State.Superbasic) return isRow && -excess <= ROUNDING;
  if (state === State.Basic) return -excess <= ROUNDING;
  // Loose tolerances leave some slack in a binding row, but less of it than of the multiplier.
  return reachesBound(limit) || (status === "optimal" && -excess <= weight(limit));
}

function violations(limits: readonly Limit[], sum: number): Markup {
  const head = markup`<th>Name<th>Limit<th class="number">Value<th class="number">Off by<th class="bar">`;
  const cells = (limit: Limit): Markup =>
    markup`${nameAndLimit(limit)}<td class="number">${figure(limit.value)}
<td class="number">${figure(limit.excess, 4)}${bar(limit.excess / limits[0].excess)}`;
  return markup`<section class="bad">${heading("Violated", limits.length)}
<p class="note">Largest first. The violations add up to ${figure(sum)}.</p>
${table(head, limits, cells)}</section>`;
}

function bindings(
  title: string,
  noun: string,
  limits: readonly Limit[],
  arePrices: boolean,
): Markup {
  if (limits.length === 0) return markup`<section>${heading(title, 0)}</section>`;
  const note = arePrices
    ? "Largest multiplier first. Each is a rate, which holds for small changes of the limit."
    : "The run did not end at an optimum, so these multipliers do not say what a limit costs.";
  const head = markup`<th>${noun}<th>Limit<th class="number">Multiplier<th class="bar">
${arePrices ? markup`<th class="meaning">What it means` : ""}`;
  const cells = (limit: Limit): Markup =>
    markup`${nameAndLimit(limit)}<td class="number">${figure(limit.multiplier)}
${bar(weight(limit) / weight(limits[0]))}
${arePrices ? markup`<td class="meaning">${meaning(limit)}` : ""}`;
  return markup`<section>${heading(title, limits.length)}<p class="note">${note}</p>
${table(head, limits, cells)}</section>`;
}

/** What follows from easing the limit. It is true whichever the sense of the objective. */
function meaning({ relation, multiplier }: Limit): string {
  if (Number.isNaN(multiplier)) return "";
  if (multiplier === 0) return "Costs nothing, to first order.";
  const [move, change] = relation === "≥" ? ["Lowering", -multiplier] : ["Raising", multiplier];
  const effect = change > 0 ? "raises" : "lowers";
  return `${move} the limit ${effect} the objective by ${figure(Math.abs(change), 3)} per unit.`;
}

function nameAndLimit({ name, relation, bound }: Limit): Markup {
  return markup`${nameCell(name)}<td class="limit">${relation} ${figure(bound)}`;
}

function bar(share: number): Markup {
  return markup`<td class="bar"><div style="width:${Math.round(100 * share) || 0}%"></div>`;
}
