import type { Work } from "../core/events.js";
import { type Domain } from "./domain.js";
import { type Relaxation, Solved } from "./relaxation.js";
import { LEAST_GAIN, LOOKAHEAD, RELIABLE, STRONG_SHARE, WHOLE } from "./tuning.js";

export function isFractional(value: number): boolean {
  return Math.abs(value - Math.round(value)) > WHOLE;
}

/** The variable to branch on, and the side that strong branching has shown to be empty, if any: 0 is down. */
export interface Choice {
  readonly variable: number;
  readonly emptySide?: number;
}

/** Achterberg, Koch and Martin's reliability branching. */
export class Branching {
  /** For each variable, down and then up: the sum of the gains for a unit of change, and their number. */
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;
  private totalGain = 0;
  private totalCount = 0;
  private spent = 0;

  /** Strong branching may take `allowance` iterations beyond its share. */
  constructor(
    private readonly relaxation: Relaxation,
    private readonly domain: Domain,
    private readonly allowance: number,
  ) {
    this.sums = new Float64Array(2 * domain.lower.length);
    this.counts = new Int32Array(this.sums.length);
  }

  learn(j: number, side: number, distance: number, gain: number): void {
    if (!(distance > WHOLE && Number.isFinite(gain))) return;
    const rate = Math.max(0, gain) / distance;
    this.sums[2 * j + side] += rate;
    this.counts[2 * j + side]++;
    this.totalGain += rate;
    this.totalCount++;
  }

  /** The gain to expect from rounding a value down, or up. */
  estimate(j: number, side: number, value: number): number {
    const count = this.counts[2 * j + side];
    const rate =
      count > 0 ? this.sums[2 * j + side] / count : this.totalGain / this.totalCount || 1;
    return rate * Math.abs(Math.floor(value) + side - value);
  }

  /** Among the fractional variables of x. It leaves the relaxation at some other solution. */
  *choose(
    candidates: number[],
    x: Float64Array,
    objective: number,
    cutoff: number,
    restore: () => void,
  ): Work<Choice> {
    const { relaxation, domain, counts } = this;
    const least = LEAST_GAIN * (this.totalGain / this.totalCount || 1);
    const score = (down: number, up: number): number => Math.max(down, least) * Math.max(up, least);
    const ranked = candidates
      .map((j) => ({ j, score: score(this.estimate(j, 0, x[j]), this.estimate(j, 1, x[j])) }))
      .sort((a, b) => b.score - a.score);
    let best = { j: ranked[0].j, score: -1 };
    for (let k = 0, idle = 0; k < ranked.length && idle < LOOKAHEAD; k++, idle++) {
      const candidate = ranked[k];
      const { j } = candidate;
      const isAffordable = this.spent < this.allowance + STRONG_SHARE * relaxation.iterations;
      if (
        ranked.length > 1 &&
        isAffordable &&
        Math.min(counts[2 * j], counts[2 * j + 1]) < RELIABLE
      ) {
        const gains = [0, 0];
        for (const side of [0, 1]) {
          const [{ mark }, { iterations }] = [domain, relaxation];
          branch(domain, j, side, x[j]);
          const solved = domain.propagate()
            ? yield* relaxation.solve(domain, cutoff, true)
            : Solved.Empty;
          domain.undoTo(mark);
          restore();
          this.spent += relaxation.iterations - iterations;
          if (solved === Solved.Empty) return { variable: j, emptySide: side };
          gains[side] = relaxation.objective - objective || 0;
          this.learn(j, side, Math.abs(Math.floor(x[j]) + side - x[j]), gains[side]);
        }
        candidate.score = score(gains[0], gains[1]);
      }
      if (candidate.score > best.score) [best, idle] = [candidate, 0];
    }
    return { variable: best.j };
  }
}

/** Keeps variable j below a value that is not whole, or above it. */
export function branch(domain: Domain, j: number, side: number, value: number): void {
  domain.tighten(j, side ? Math.floor(value) + 1 : -Infinity, side ? Infinity : Math.floor(value));
}
