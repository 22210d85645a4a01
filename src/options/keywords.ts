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

/** The three keywords most like a phrase, by Dice's coefficient on pairs of letters. */
export function nearest(phrase: string): Keyword[] {
  const typed = letterPairs(phrase);
  const likeness = (spelling: string): number => {
    const pairs = letterPairs(spelling);
    return [...pairs].filter((pair) => typed.has(pair)).length / (pairs.size + typed.size);
  };
  return KEYWORDS.map((keyword) => ({
    keyword,
    score: Math.max(...keyword.spellings.map(likeness)),
  }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, 3)
    .map(({ keyword }) => keyword);
}

function letterPairs(phrase: string): Set<string> {
  const padded = ` ${phrase.slice(0, 100).toLowerCase()} `;
  return new Set(Array.from({ length: padded.length - 1 }, (_, k) => padded.slice(k, k + 2)));
}
