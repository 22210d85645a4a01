// What the message of an infeasible run says about the cause.
import type { OptionValues } from "../options/values.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { describeLimits, describeMembers, type Entry, gather, listEntries } from "./gather.js";
import { type Item, itemsOf, reachesBound, weight } from "./items.js";
import { brief } from "./text.js";

/** How many violations a message names, and how many limits in conflict with them. */
const MOST_VIOLATIONS = 3;
const MOST_CONFLICTS = 5;
/** Beside a violated row's multiplier, a smaller one is rounding or the objective's share. */
const NEGLIGIBLE = 1e-8;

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
  const miss = (entry: Entry): string =>
    `${describeMembers(entry, problem)} by ${entry.members.length > 1 ? "up to " : ""}${brief(entry.score)}`;
  const misses = gather(violated, problem, ({ excess }) => excess);
  // The result's sum leaves out what may be rounding, which can be all that is listed here.
  const total = Math.max(
    result.sInf,
    violated.reduce((sum, { excess }) => sum + excess, 0),
  );
  const sum = `The least sum of violations is ${brief(total)} (tolerance ${brief(tolerance)})`;
  const worst = `${sum}; the worst: ${listEntries(misses, MOST_VIOLATIONS, miss)}.`;

  const held = items.filter(({ excess }) => excess <= tolerance);
  // A mistyped limit has its neighbours' multiplier, but stands out in the product.
  const share = (item: Item): number => weight(item) * Math.abs(item.bound);
  const conflicts = gather(inConflict(violated, held), problem, share);
  if (conflicts.length === 0) return worst;
  const limits = listEntries(conflicts, MOST_CONFLICTS, (entry) => describeLimits(entry, problem));
  return `${worst} In conflict with this: ${limits}.`;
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
