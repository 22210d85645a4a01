import type { Point } from "../core/point.js";
import type { Arena } from "../linalg/arena.js";
import { copy, maxNorm, REAL_ZERO, ROUNDINGS } from "../linalg/vector.js";
import { TERMS_GROWTH } from "./tuning.js";

/** The sizes that a run has seen, against which the points of all its methods are judged. */
export class History {
  /**
   * The size from which a gradient counts as large. It is 1 unless every gradient and curvature
   * seen so far is smaller, so that a small objective does not pass for a solved one.
   */
  unit = 1.0;
  /** The variables and the objective at the first point. */
  readonly firstValues: Float64Array;
  firstObjective = NaN;
  /**
   * Until the rows have held once, their terms count only up to a multiple of what they were when
   * the least violation was last halved.
   */
  largestTerms: Float64Array | undefined;
  private leastViolation = Infinity;
  private largestSeen = REAL_ZERO;

  constructor(
    { n, m }: { readonly n: number; readonly m: number },
    readonly isWarm: boolean,
    arena: Arena,
  ) {
    this.firstValues = arena.floats(n);
    this.largestTerms = arena.floats(m);
  }

  get hasBeenFeasible(): boolean {
    return !this.largestTerms;
  }

  begin({ values, objective }: Point): void {
    copy(this.firstValues.length, values, this.firstValues);
    this.firstObjective = objective;
  }

  /** Takes in the size of a gradient or a curvature. */
  noteSize(size: number): void {
    this.largestSeen = Math.max(this.largestSeen, size);
    this.unit = this.largestSeen > 0 ? Math.min(1, this.largestSeen) : 1;
  }

  /** Returns whether that has changed `largestTerms`. */
  noteViolation(violation: number, terms: Float64Array): boolean {
    if (Number.isNaN(this.leastViolation)) this.leastViolation = violation;
    if (!this.largestTerms) return false;
    const largest = maxNorm(terms.length, terms);
    // A fall that rounding could explain earns nothing.
    if (!(violation + ROUNDINGS * largest < 0.5 * this.leastViolation)) return false;
    this.leastViolation = violation;
    this.largestTerms.fill(TERMS_GROWTH * (1 + largest));
    return true;
  }

  /** After the rows' scales have been multiplied by `factors`. */
  rescaleRows(factors: Float64Array): void {
    this.largestTerms = this.largestTerms?.map((terms, i) => terms / factors[i]);
    this.leastViolation = NaN;
  }

  noteFeasible(): void {
    this.largestTerms = undefined;
  }
}
