// What the message of an unbounded run says about the cause.
import type { OptionValues } from "../options/values.js";
import { objectiveRow } from "../problem/objective-row.js";
import { NO_ENTRIES, type Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { describeMembers, type Entry, gather, listEntries } from "./gather.js";
import { type Item, itemsOf, weight } from "./items.js";

const MOST_NAMED = 3;
/** A variable this large has run away, and so have those within `COMPANY` of the largest. */
const FAR = 1e6;
const COMPANY = 1e-3;
/** Beside the largest multiplier, a smaller one is rounding. */
const NEGLIGIBLE = 1e-8;

/** A sentence with a space before it, or nothing if the result shows no culprit. */
export function describeRunaway(
  problem: Problem,
  result: Result,
  options: OptionValues,
  isLinearRay: boolean,
): string {
  const items = itemsOf(problem, result, options.infiniteBound);
  const variables = items.slice(0, problem.n);
  const isMaximized = options.sense === undefined ? problem.maximize : options.sense === "maximize";
  const sense = isMaximized ? 1 : -1;
  const list = (
    found: Item[],
    way: (item: Item) => number,
    score: (item: Item) => number,
  ): string => {
    const moves = found.map((item): Item => ({
      ...item,
      relation: way(item) > 0 ? "≥" : "≤",
      bound: 0,
    }));
    const describe = (entry: Entry): string =>
      `${describeMembers(entry, problem)} ${entry.members[0].relation === "≥" ? "upwards" : "downwards"}`;
    return listEntries(gather(moves, problem, score), MOST_NAMED, describe);
  };

  const gains = unopposedGains(problem, items, sense);
  const gain = ({ index }: Item): number => gains[index];
  const free = variables.filter((item) => isOpen(item, gain(item)));
  if (free.length > 0)
    return ` What runs away: ${list(free, gain, (item) => Math.abs(gain(item)))}.`;

  const size = ({ value }: Item): number => Math.abs(value);
  const pull = ({ multiplier }: Item): number => sense * multiplier;
  const floor = NEGLIGIBLE * items.reduce((most, item) => Math.max(most, weight(item)), 0);
  // One that the objective pulls back was only carried along by a long step.
  const isCarried = (item: Item): boolean => weight(item) > floor && pull(item) * item.value < 0;
  const open = variables.filter((item) => isOpen(item, item.value) && !isCarried(item));
  const largest = open.reduce((most, item) => Math.max(most, size(item)), 0);
  // An LP's or a QP's ray starts from x, whose size says nothing.
  if (!isLinearRay && largest >= FAR) {
    const far = open.filter((item) => size(item) >= COMPANY * largest);
    return ` What runs away: ${list(far, ({ value }) => value, size)}.`;
  }

  // The ray begins along one of these, but a row may block the others.
  const pulled = items.filter((item) => weight(item) > floor && isOpen(item, pull(item)));
  return pulled.length > 0 ? ` Likely to run away: ${list(pulled, pull, weight)}.` : "";
}

function isOpen({ lower, upper }: Item, way: number): boolean {
  return way > 0 ? upper === Infinity : way < 0 && lower === -Infinity;
}

/** The gain by each linear variable that can move alone without nearing a row's limit, or else 0. */
function unopposedGains(problem: Problem, items: readonly Item[], sense: number): Float64Array {
  const { n, G, A = NO_ENTRIES, Q = NO_ENTRIES, indexBase: base = 0 } = problem;
  const gains = new Float64Array(n);
  if (problem.residualRows || problem.complementary) return gains;
  if (typeof G !== "object" && (G || problem.evaluate)) return gains;
  const objective = objectiveRow(problem);
  for (let e = 0; e < A.rows.length; e++) {
    if (A.rows[e] - base === objective) gains[A.cols[e] - base] += sense * A.values[e];
  }
  for (let e = 0; e < A.rows.length; e++) {
    const j = A.cols[e] - base;
    const way = gains[j] * A.values[e];
    if (way !== 0 && !isOpen(items[n + A.rows[e] - base], way)) gains[j] = 0;
  }
  for (const nonlinear of [Q.rows, Q.cols, typeof G === "object" ? G.cols : []]) {
    for (let e = 0; e < nonlinear.length; e++) gains[nonlinear[e] - base] = 0;
  }
  return gains;
}
