// Gathers limits into families, such as demand[k], so that the odd one out is seen.
import type { Problem } from "../problem/problem.js";
import type { Item } from "./items.js";
import { label } from "./labels.js";
import { typed } from "./text.js";

/** One side of a row or a variable. */
export type Limit = Pick<Item, "isRow" | "index" | "relation" | "bound">;

/** A family, or one limit by itself. */
export interface Entry<Member extends Limit = Limit> {
  readonly members: readonly Member[];
  /** The greatest of its members' scores. */
  readonly score: number;
}

const INDEXED_NAME = /^([^[(]+)([[(]).+([\])])$/;
const RELATIONS = { "≥": ">=", "≤": "<=", "=": "=" };
const SMALLEST_FAMILY = 3;
/** How many members may stand out at each end of a family's limits. */
const MOST_ODD = 2;
/** A list that is cut keeps this many places for families. */
const KEPT_FAMILIES = 2;

/** The entries, with the highest score first. */
export function gather<Member extends Limit>(
  limits: readonly Member[],
  problem: Problem,
  scoreOf: (limit: Member) => number,
): Entry<Member>[] {
  const groups = new Map<string | Member, Member[]>();
  for (const limit of limits) {
    const family = familyOf(limit, problem);
    const key = family ? `${limit.isRow} ${limit.relation} ${stemOf(family)}` : limit;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(limit);
  }
  return [...groups.values()]
    .flatMap(split)
    .map((members) => ({
      members,
      score: members.reduce((most, member) => Math.max(most, scoreOf(member)), 0),
    }))
    .sort((a, b) => b.score - a.score);
}

/** The limits that stand alone, and then the families. */
export function oddFirst<Member extends Limit>(entries: readonly Entry<Member>[]): Entry<Member>[] {
  return [...entries.filter(isAlone), ...entries.filter((entry) => !isAlone(entry))];
}

/** At most `most` entries in their order, and a count of the other limits. Families are cut first. */
export function listEntries<Member extends Limit>(
  entries: readonly Entry<Member>[],
  most: number,
  describe: (entry: Entry<Member>) => string,
): string {
  const families = entries.filter((entry) => !isAlone(entry));
  const reserved = families.slice(0, Math.min(KEPT_FAMILIES, (most - 1) >> 1));
  const kept = new Set([...new Set([...reserved, ...oddFirst(entries)])].slice(0, most));
  const named = entries.filter((entry) => kept.has(entry)).map(describe);
  const rest = entries.reduce(
    (sum, entry) => sum + (kept.has(entry) ? 0 : entry.members.length),
    0,
  );
  return rest > 0 ? `${named.join(", ")}, and ${rest} more` : named.join(", ");
}

/** As `row 3 ("cap")`, or `12 rows "demand[*]"`. */
export function describeMembers({ members }: Entry, problem: Problem): string {
  const [{ isRow, index }] = members;
  const noun = isRow ? "row" : "variable";
  return members.length === 1
    ? `${noun} ${label(index, isRow ? problem.FNames : problem.xNames, problem)}`
    : `${members.length} ${noun}s ${JSON.stringify(familyName(members, problem))}`;
}

/** The same with the limit, or the span of the limits. */
export function describeLimits(entry: Entry, problem: Problem): string {
  const { members } = entry;
  return `${describeMembers(entry, problem)} ${RELATIONS[members[0].relation]} ${spanOf(members)}`;
}

export function spanOf(members: readonly Limit[]): string {
  const bounds = Float64Array.from(members, ({ bound }) => bound).sort();
  const [least, most] = [typed(bounds[0]), typed(bounds[bounds.length - 1])];
  return least === most ? least : `${least} to ${most}`;
}

/** The members' name, with a star for what varies. */
export function familyName(members: readonly Limit[], problem: Problem): string {
  const first = familyOf(members[0], problem) ?? "";
  return members.every((member) => familyOf(member, problem) === first) ? first : stemOf(first);
}

function familyOf({ isRow, index }: Limit, { FNames, xNames }: Problem): string | undefined {
  const [, name, open, close] = INDEXED_NAME.exec((isRow ? FNames : xNames)?.[index] ?? "") ?? [];
  return name && `${name}${open}*${close}`;
}

/** A number in a name is one more index, as in stock3[t]. */
function stemOf(family: string): string {
  return family.replace(/\d+/g, "*");
}

function isAlone({ members }: Entry): boolean {
  return members.length === 1;
}

/** Sets apart the members whose limits are beyond Tukey's far fences, or have lost a digit. */
function split<Member extends Limit>(group: Member[]): Member[][] {
  if (group.length < SMALLEST_FAMILY) return group.map((member) => [member]);
  const sorted = [...group].sort((a, b) => a.bound - b.bound);
  const quarter = Math.ceil((sorted.length - 1) / 4);
  const [low, high] = [sorted[quarter].bound, sorted[sorted.length - 1 - quarter].bound];
  const reach = 3 * (high - low);
  const isOdd = ({ bound }: Member): boolean =>
    bound < low - reach || bound > high + reach || (low > 0 && bound < low / 5);
  const odd = new Set([...sorted.slice(0, MOST_ODD), ...sorted.slice(-MOST_ODD)].filter(isOdd));
  const rest = group.filter((member) => !odd.has(member));
  return rest.length < SMALLEST_FAMILY
    ? group.map((member) => [member])
    : [...[...odd].map((member) => [member]), rest];
}
