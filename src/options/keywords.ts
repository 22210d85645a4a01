import { isSlipFor, suggestions } from "../problem/spelling.js";
import { type Argument, means, squash, type Value } from "./argument.js";
import type { Entry, Reader } from "./entry.js";
import { FOREIGN_KEYWORDS } from "./foreign.js";
import { TABLE } from "./table.js";

/** One keyword, with all its spellings. */
export interface Keyword {
  /** The spelling that messages use. */
  readonly name: string;
  readonly spellings: readonly string[];
  /** The words of each spelling that may be shortened, in lower case. */
  readonly words: readonly (readonly string[])[];
  readonly argument: Argument;
  /** What it sets. Keywords with one field override each other. */
  readonly field: string;
  readonly initial: Value;
  /** A foreign keyword has none. */
  readonly readers: readonly Reader[];
}

function keyword(synonyms: string, argument: Argument, field = synonyms, entry?: Entry): Keyword {
  const spellings = synonyms.replaceAll("!", "").split(" | ");
  const words = synonyms
    .split(" | ")
    .filter((spelling) => !spelling.endsWith("!"))
    .map((spelling) => spelling.toLowerCase().split(" "));
  const { initial, readers = [] } = entry ?? {};
  return { name: spellings[0], spellings, words, argument, field, initial, readers };
}

/** The keyword that undoes all before it. */
export const RESET = keyword("Defaults", means(true));

export const KEYWORDS: readonly Keyword[] = [
  ...Object.entries<Entry>(TABLE).flatMap(([field, entry]) =>
    Object.entries(entry.keywords).map(([names, argument]) =>
      keyword(names, argument, field, entry),
    ),
  ),
  ...Object.entries(FOREIGN_KEYWORDS).map(([names, argument]) => keyword(names, argument)),
  RESET,
];

// Each spelling is also here as the manual prints it, so that the usual phrase needs no squashing.
const BY_SPELLING: ReadonlyMap<string, Keyword> = new Map(
  KEYWORDS.flatMap((keyword) =>
    keyword.spellings.flatMap((spelling) => [
      [spelling, keyword] as const,
      [squash(spelling), keyword] as const,
    ]),
  ),
);

/** The keyword that a phrase spells in full, in any case and spacing. */
export function spelledBy(phrase: string): Keyword | undefined {
  return BY_SPELLING.get(phrase) ?? BY_SPELLING.get(squash(phrase));
}

/** Whether `words` shorten the keyword's words, of which the last may be dropped if allowed. */
export function shortens(words: readonly string[], keyword: Keyword, mayDrop: boolean): boolean {
  return keyword.words.some(
    (full) =>
      (mayDrop || words.length === full.length) &&
      words.every((word, k) => full.at(k)?.startsWith(word)),
  );
}

/**
 * What other solvers call the things that people most often set, and so the likeliest meaning of
 * these words.
 */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^([fgx]|opt(imality)?|rel|abs)?tol(erance)?$/, "Major optimality tolerance"],
  [/^constr.*tol/, "Major feasibility tolerance"],
  [/^max(imum)?iter/, "Major iterations limit"],
  [/^max(imum)?n?(f|fun)?ev/, "Evaluation limit"],
  [/^max.*time$/, "Time limit"],
  [/^(verbos|disp)/, "Summary file"],
];

/** The three keywords most like a phrase. One that has no effect is offered only for its own misspelling. */
export function nearest(phrase: string): Keyword[] {
  const typed = squash(phrase);
  const habit = spelledBy(HABITS.find(([pattern]) => pattern.test(typed))?.[1] ?? "");
  const candidates = KEYWORDS.filter(
    (keyword) =>
      keyword.readers.length > 0 ||
      keyword.spellings
        .map(squash)
        .some((known) => isSlipFor(typed, known) && !known.endsWith(typed)),
  );
  const similar = suggestions(phrase, candidates, ({ spellings }) => spellings);
  return [...new Set(habit ? [habit, ...similar] : similar)].slice(0, 3);
}
