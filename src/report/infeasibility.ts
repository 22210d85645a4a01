// What the message of an infeasible run says about the cause.
import type { OptionValues } from "../options/values.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { type Item, itemsOf, reachesBound, weight } from "./items.js";
import { label } from "./labels.js";
import { brief, typed } from "./text.js";

/** How many violations a message names, and how many limits in conflict with them. */
const MOST_VIOLATIONS = 3;
const MOST_CONFLICTS = 5;
/** Beside a violated row's multiplier, a smaller one is rounding or the objective's share. */
const NEGLIGIBLE = 1e-8;
const RELATIONS = { "≥": ">=", "≤": "<=", "=": "=" };

/** The sum of violations, the worst of them, and the limits that keep them from being smaller. */
export function describeInfeasibility(
  problem: Problem,
  result: Result,
  options: OptionValues,
  rows: "linear" | "nonlinear",
): string {
  const tolerance =
    rows === "linear" ? options.minorFeasibilityTolerance : options.majorFeasibilityTolerance;
  const items = itemsOf(problem, result, options.infiniteBound);
  const violated = items
    .filter(({ excess }) => excess > tolerance)
    .sort((a, b) => b.excess - a.excess);
  if (violated.length === 0) {
    return `No violation exceeds the tolerance ${brief(tolerance)} until the rows are scaled.`;
  }
  const which = ({ isRow, index }: Item): string =>
    isRow
      ? `row ${label(index, problem.FNames, problem)}`
      : `variable ${label(index, problem.xNames, problem)}`;
  const miss = (item: Item): string => `${which(item)} by ${brief(item.excess)}`;
  const limit = (item: Item): string =>
    `${which(item)} ${RELATIONS[item.relation]} ${typed(item.bound)}`;

  const sum = `The least sum of violations is ${brief(result.sInf)} (tolerance ${brief(tolerance)})`;
  const worst = `${sum}; the worst: ${list(violated, MOST_VIOLATIONS, miss)}.`;
  const held = items.filter(({ excess }) => excess <= tolerance);
  const conflicts = inConflict(violated, held);
  if (conflicts.length === 0) return worst;
  return `${worst} In conflict with this: ${list(conflicts, MOST_CONFLICTS, limit)}.`;
}

/**
 * Where the sum of violations is least, all violated rows have multipliers of one size, and any
 * other limit with a multiplier holds that sum up. Multipliers that lack this mark tell nothing.
 */
function inConflict(violated: readonly Item[], held: readonly Item[]): Item[] {
  const price = weight(violated[0]);
  if (!violated.every((item) => Math.abs(weight(item) - price) < 0.01 * price)) return [];
  return held
    .filter((item) => reachesBound(item) && weight(item) > NEGLIGIBLE * price)
    .sort((a, b) => weight(b) - weight(a));
}

function list(items: readonly Item[], most: number, describe: (item: Item) => string): string {
  const named = items.slice(0, most).map(describe).join(", ");
  return items.length > most ? `${named}, and ${items.length - most} more` : named;
}
