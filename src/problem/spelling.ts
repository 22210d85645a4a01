/** Text past this length adds nothing to a suggestion. */
const LONGEST = 100;

/**
 * The candidates that share anything with what was typed, the likeliest first, by Dice's coefficient
 * on pairs of letters. That copes with words that are dropped or out of order, as well as with slips.
 */
export function suggestions<T>(
  typed: string,
  candidates: readonly T[],
  spellingsOf: (candidate: T) => readonly string[],
): T[] {
  const pairs = letterPairs(typed);
  const likenessTo = (spelling: string): number => {
    const own = letterPairs(spelling);
    return (2 * [...own].filter((pair) => pairs.has(pair)).length) / (own.size + pairs.size);
  };
  return candidates
    .map((candidate) => ({
      candidate,
      likeness: Math.max(...spellingsOf(candidate).map(likenessTo)),
    }))
    .filter(({ likeness }) => likeness > 0)
    .sort((a, b) => b.likeness - a.likeness)
    .map(({ candidate }) => candidate);
}

/**
 * Whether one word is a mistyping of another. A likeness only ranks: this is the stricter test for
 * where any unknown word may be meant, as in the fields that users add to a problem.
 */
export function isSlipFor(typed: string, known: string): boolean {
  const allowed = known.length < 4 ? 0 : known.length < 6 ? 1 : 2;
  if (Math.abs(typed.length - known.length) > allowed) return false;
  return editDistance(typed.toLowerCase(), known.toLowerCase()) <= allowed;
}

function letterPairs(phrase: string): Set<string> {
  const padded = ` ${phrase.slice(0, LONGEST).toLowerCase()} `;
  return new Set(Array.from({ length: padded.length - 1 }, (_, k) => padded.slice(k, k + 2)));
}

/** Levenshtein's distance, a row of the table at a time. */
function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}
