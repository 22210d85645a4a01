import { type Argument, means, squash, type Value } from "./argument.js";
import { type Entry, inactive } from "./entry.js";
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
  readonly active: boolean;
}

function keyword(field: string, entry: Entry, synonyms: string, argument: Argument): Keyword {
  const spellings = synonyms.split(" | ");
  // A code such as MAXHES matches only in full, so that "Max" still means Maximize.
  const words = spellings
    .filter((spelling) => spelling !== spelling.toUpperCase())
    .map((spelling) => spelling.toLowerCase().split(" "));
  const { initial, active } = entry;
  return { name: spellings[0], spellings, words, argument, field, initial, active };
}

/** The keyword that undoes all before it. */
export const RESET = keyword("", inactive({}), "Defaults", means(true));

export const KEYWORDS: readonly Keyword[] = [
  ...Object.entries<Entry>(TABLE).flatMap(([field, entry]) =>
    Object.entries(entry.keywords).map(([names, argument]) =>
      keyword(field, entry, names, argument),
    ),
  ),
  ...Object.entries<Argument>(FOREIGN_KEYWORDS).map(([names, argument]) =>
    keyword(names, inactive({}), names, argument),
  ),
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
