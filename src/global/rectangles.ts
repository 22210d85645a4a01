import { DEEPEST, LEAST_PROMISE } from "./tuning.js";

/**
 * The partition of the unit cube that DIRECT refines (Jones, Perttunen and Stuckman), in Gablonsky's
 * locally biased form. The caller alternates: evaluate the points of `propose`, then `divide`. It
 * scores the centres by their place in `centres`, and may change its mind between rounds.
 */
export class Rectangles {
  readonly centres: Float64Array[];
  /** Side j of a rectangle is 3 to the minus `levels[j]` long. Its depth is that of the longest. */
  private readonly levels: Uint8Array[];
  private readonly depths = [0];
  /** The rectangles being divided, each with its longest sides and its first new centre. */
  private chosen: { parent: number; sides: number[]; first: number }[] = [];

  constructor(dimension: number) {
    this.centres = [new Float64Array(dimension).fill(0.5)];
    this.levels = [new Uint8Array(dimension)];
  }

  /**
   * Adds centres a third of the way along the longest sides of the promising rectangles, and
   * returns them.
   */
  propose(scores: ArrayLike<number>): Float64Array[] {
    const { centres, levels, depths } = this;
    const known = centres.length;
    this.chosen = this.potentiallyOptimal(scores).map((parent) => {
      const sides = [...levels[parent].keys()].filter((j) => levels[parent][j] === depths[parent]);
      const first = centres.length;
      for (const j of sides) {
        for (const sign of [-1, 1]) {
          const centre = centres[parent].slice();
          centre[j] += sign / 3 ** (depths[parent] + 1);
          centres.push(centre);
        }
      }
      return { parent, sides, first };
    });
    return centres.slice(known);
  }

  /** Cuts the sides with the best scores first, so that those centres get the largest rectangles. */
  divide(scores: ArrayLike<number>): void {
    const { levels, depths } = this;
    for (const { parent, sides, first } of this.chosen) {
      const score = (k: number): number =>
        Math.min(scores[first + 2 * k], scores[first + 2 * k + 1]);
      const order = [...sides.keys()].sort((a, b) => score(a) - score(b) || a - b);
      for (const k of order) {
        levels[parent][sides[k]]++;
        if (k === order.at(-1)) depths[parent]++;
        for (const child of [first + 2 * k, first + 2 * k + 1]) {
          levels[child] = levels[parent].slice();
          depths[child] = depths[parent];
        }
      }
    }
  }

  /** Those that would hold the lowest value for some Lipschitz constant: the lower convex hull. */
  private potentiallyOptimal(scores: ArrayLike<number>): number[] {
    const bestAt: number[] = [];
    let lowest = Infinity;
    this.depths.forEach((depth, k) => {
      if (depth < DEEPEST && !(scores[bestAt[depth]] <= scores[k])) bestAt[depth] = k;
      lowest = Math.min(lowest, scores[k]);
    });
    const candidates = bestAt.filter((k) => k !== undefined);
    const size = (k: number): number => 3 ** -this.depths[k];
    const slope = (a: number, b: number): number => (scores[a] - scores[b]) / (size(a) - size(b));
    return candidates.filter((k, place) => {
      if (place === 0) return true;
      const most = Math.min(...candidates.slice(0, place).map((larger) => slope(larger, k)));
      const least = Math.max(0, ...candidates.slice(place + 1).map((smaller) => slope(k, smaller)));
      return (
        most > 0 &&
        least <= most &&
        scores[k] - most * size(k) <= lowest - LEAST_PROMISE * Math.abs(lowest)
      );
    });
  }
}

/** The best point of the unit cube that DIRECT finds for a cheap function in about `budget` calls. */
export function minimizeOnCube(
  f: (u: Float64Array) => number,
  dimension: number,
  budget: number,
): Float64Array {
  const rectangles = new Rectangles(dimension);
  const scores = [f(rectangles.centres[0])];
  while (scores.length < budget) {
    for (const centre of rectangles.propose(scores)) scores.push(f(centre));
    rectangles.divide(scores);
  }
  return rectangles.centres[
    scores.reduce((best, score, k) => (score < scores[best] ? k : best), 0)
  ];
}
