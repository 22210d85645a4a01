import { Random } from "../../src/linalg/random.js";

export const times = (length, make) => Array.from({ length }, (_, k) => make(k));

/** Seeded draws. A failure names its seed, and that is enough to repeat it. */
export function draws(seed) {
  const random = new Random(seed);
  const real = (low = -1, high = 1) => low + (high - low) * random.next();
  const integer = (low, high) => Math.floor(real(low, high + 1));
  return {
    real,
    integer,
    nonzero: () => random.irregular(),
    chance: (probability) => random.next() < probability,
    pick: (choices) => choices[integer(0, choices.length - 1)],
    vector: (length) => times(length, () => real()),
    shuffled: (items) =>
      items
        .map((item) => ({ item, key: random.next() }))
        .sort((a, b) => a.key - b.key)
        .map(({ item }) => item),
  };
}

/** Runs a check on seeds 1 to `count`, and reports all those that fail. */
export function forSeeds(count, check) {
  const failures = [];
  for (let seed = 1; seed <= count; seed++) {
    try {
      check(draws(seed));
    } catch (error) {
      failures.push({ seed, error });
    }
  }
  if (failures.length === 0) return;
  const seeds = failures.map(({ seed }) => seed).join(", ");
  throw new Error(`Failed for seeds ${seeds}`, { cause: failures[0].error });
}
