// The first release's rule for shortening keywords, apart from the parser so that it cannot follow
// a change there.

const squash = (phrase) => phrase.toLowerCase().replaceAll(" ", "");

/** A code such as MAXHES is never shortened. */
export const isCode = (spelling) => spelling === spelling.toUpperCase();

/** Every way to cut the words short and, if allowed, to drop the last ones. */
function cut([word, ...rest], mayDrop) {
  const heads = Array.from(word, (_, k) => word.slice(0, k + 1));
  if (rest.length === 0) return heads;
  const longer = cut(rest, mayDrop).flatMap((tail) => heads.map((head) => `${head} ${tail}`));
  return mayDrop ? heads.concat(longer) : longer;
}

/** Each phrase that fits just one of the keywords, and that keyword. An exact spelling wins. */
export function shortenings(keywords, mayDrop) {
  const exact = new Map();
  const fits = new Map();
  for (const keyword of keywords) {
    for (const spelling of keyword.spellings) {
      exact.set(squash(spelling), keyword);
      if (isCode(spelling)) continue;
      for (const phrase of cut(spelling.toLowerCase().split(" "), mayDrop)) {
        const isShared = fits.has(phrase) && fits.get(phrase) !== keyword;
        fits.set(phrase, isShared ? undefined : keyword);
      }
    }
  }
  return [...fits]
    .map(([phrase, keyword]) => [phrase, exact.get(squash(phrase)) ?? keyword])
    .filter(([, keyword]) => keyword);
}
