// A set of limits that cannot all hold, in words.
import type { Problem } from "../problem/problem.js";
import {
  describeLimits,
  type Entry,
  gather,
  type Limit,
  listEntries,
  oddFirst,
  spanOf,
} from "./gather.js";
import { boundsIn } from "./items.js";

const MOST_ENTRIES = 12;

/** A conflict does not say which side of a range takes part, so a range has both. */
export interface Side extends Limit {
  readonly lower: number;
  readonly upper: number;
}

/** The message of a conflict among these rows and variables, which are counted from 0. */
export function describeConflict(
  problem: Problem,
  rows: readonly number[],
  variables: readonly number[],
  isMinimal: boolean,
): string {
  const entries = conflictEntries(problem, rows, variables);
  if (entries.length === 0) return "The problem is infeasible, but no limit was singled out.";
  const describe = (entry: Entry<Side>): string => {
    const upper = otherSide(entry);
    return describeLimits(entry, problem) + (upper ? ` and <= ${upper}` : "");
  };
  const list = listEntries(entries, MOST_ENTRIES, describe);
  const count = rows.length + variables.length;
  if (count === 1) return `This limit cannot hold: ${list}.`;
  return `These ${count} limits cannot all hold: ${list}. ${describeMinimality(isMinimal)}`;
}

export function describeMinimality(isMinimal: boolean): string {
  return isMinimal
    ? "Without any one of them, the rest can."
    : "The search ended early, so some of them may play no part.";
}

/** The odd ones first. With no multipliers to go by, the larger limit leads. */
export function conflictEntries(
  problem: Problem,
  rows: readonly number[],
  variables: readonly number[],
): Entry<Side>[] {
  const boundsOf = boundsIn(problem);
  const side = (isRow: boolean, index: number): Side => {
    const [lower, upper] = boundsOf(isRow, index);
    const relation = lower === upper ? "=" : lower > -Infinity ? "≥" : "≤";
    return { isRow, index, lower, upper, relation, bound: relation === "≤" ? upper : lower };
  };
  const sides = [...rows.map((i) => side(true, i)), ...variables.map((j) => side(false, j))];
  const size = ({ lower, upper }: Side): number =>
    Math.max(0, ...[lower, upper].filter(Number.isFinite).map(Math.abs));
  // The members of a family of ranges may differ on either side.
  const entries = gather(sides, problem, size).flatMap((entry) => {
    if (!otherSide(entry)) return [entry];
    const uppers = entry.members.map((member) => ({ ...member, bound: member.upper }));
    return gather(uppers, problem, size).map(({ members, score }) => ({
      members: members.map((member) => ({ ...member, bound: member.lower })),
      score,
    }));
  });
  return oddFirst(entries);
}

/** The upper limits of an entry of ranges, or nothing if it has one side only. */
export function otherSide({ members }: Entry<Side>): string {
  if (members[0].relation !== "≥" || members.every(({ upper }) => upper === Infinity)) return "";
  return spanOf(members.map((member) => ({ ...member, bound: member.upper })));
}
