import type { StandardForm } from "../../core/standard-form.js";
import { Arena } from "../../linalg/arena.js";
import { RowCopy } from "../../linalg/sparse-matrix.js";
import { clamp, REAL_ZERO, violation } from "../../linalg/vector.js";
import { Aliases } from "./aliases.js";
import { CANCELLATION, LARGEST_OFFSET, LARGEST_SPREAD, MAX_PASSES, TOLERANCE } from "../tuning.js";

/** A row that was removed, with all that is needed to give it a multiplier and a state afterwards. */
export interface Removal {
  readonly row: number;
  /** The root that is left, with its coefficient. It is −1 if the row held by itself. */
  readonly kept: number;
  readonly coefficient: number;
  /** The root that became its alias, with its coefficient, or −1 if the row was only a bound. */
  readonly tied: number;
  readonly tiedCoefficient: number;
  /** Whether this tightened the lower and the upper bound of `kept`. */
  readonly setsLower: boolean;
  readonly setsUpper: boolean;
}

/**
 * The reductions that need no formulas, since they are all in the linear rows: a row in one variable is
 * a bound, which may fix it, and an equation in two makes one the alias of the other.
 */
export class Reducer {
  readonly aliases: Aliases;
  readonly removals: Removal[] = [];
  readonly isRemoved: Uint8Array;
  /** The bounds of the roots. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows: RowCopy;
  /** The row in hand: its first two roots that are not fixed, their coefficients, and its constant. */
  private readonly roots = new Int32Array(2);
  private readonly coefficients = new Float64Array(2);
  private constant = REAL_ZERO;
  private terms = REAL_ZERO;

  constructor(
    private readonly form: StandardForm,
    private readonly start: Float64Array,
  ) {
    const { n, m, lower, upper, matrix } = form;
    this.aliases = new Aliases(n);
    this.isRemoved = new Uint8Array(m);
    this.lower = lower.slice(0, n);
    this.upper = upper.slice(0, n);
    this.rows = new RowCopy(matrix, new Arena());
  }

  /** False if the rows and bounds seem to conflict, which only the whole problem can show. */
  run(): boolean {
    const { m, nonlinearRows } = this.form;
    const { removals, isRemoved } = this;
    for (let pass = 0, before = -1; pass < MAX_PASSES && removals.length > before; pass++) {
      before = removals.length;
      for (let i = nonlinearRows; i < m; i++) if (!isRemoved[i] && !this.reduce(i)) return false;
    }
    return true;
  }

  private reduce(i: number): boolean {
    const { n, lower, upper } = this.form;
    const { roots, coefficients } = this;
    const count = this.gather(i);
    const low = lower[n + i] - this.constant;
    const upp = upper[n + i] - this.constant;
    if (count === 0) {
      this.remove({
        row: i,
        kept: -1,
        coefficient: 0,
        tied: -1,
        tiedCoefficient: 0,
        setsLower: false,
        setsUpper: false,
      });
      return violation(0, low, upp) <= TOLERANCE * Math.max(1, this.terms);
    }
    if (count === 1) return this.restrict(i, 0, -1, low, upp);
    if (count > 2 || low !== upp) return true;

    const { aliases } = this;
    const keep = aliases.members[roots[1]] > aliases.members[roots[0]] ? 1 : 0;
    const [j, k] = [roots[keep], roots[1 - keep]];
    const b = coefficients[1 - keep];
    const [factor, offset] = [-coefficients[keep] / b, low / b];
    const isSound =
      aliases.spread(k, j, factor) <= LARGEST_SPREAD &&
      Math.abs(offset) <= LARGEST_OFFSET * (1 + Math.abs(this.start[k]));
    if (!isSound) return true;
    aliases.link(k, j, factor, offset);
    const [least, most] = b > 0 ? [this.lower[k], this.upper[k]] : [this.upper[k], this.lower[k]];
    return this.restrict(i, keep, 1 - keep, low - b * most, low - b * least);
  }

  /** Removes the row, which holds the term at `place` between `low` and `upp`. */
  private restrict(
    row: number,
    place: number,
    tiedPlace: number,
    low: number,
    upp: number,
  ): boolean {
    const { lower, upper, roots, coefficients } = this;
    const [j, a] = [roots[place], coefficients[place]];
    const [least, most] = a > 0 ? [low / a, upp / a] : [upp / a, low / a];
    const [setsLower, setsUpper] = [
      least >= lower[j] && least > -Infinity,
      most <= upper[j] && most < Infinity,
    ];
    const [tied, tiedCoefficient] =
      tiedPlace < 0 ? [-1, 0] : [roots[tiedPlace], coefficients[tiedPlace]];
    this.remove({ row, kept: j, coefficient: a, tied, tiedCoefficient, setsLower, setsUpper });
    const miss = Math.max(least - upper[j], lower[j] - most);
    [lower[j], upper[j]] = [clamp(least, lower[j], upper[j]), clamp(most, lower[j], upper[j])];
    return miss * Math.abs(a) <= TOLERANCE * Math.max(1, this.terms);
  }

  private remove(removal: Removal): void {
    this.removals.push(removal);
    this.isRemoved[removal.row] = 1;
  }

  /** Returns how many roots that are not fixed the row has, or 3 for more than two. */
  private gather(i: number): number {
    const { aliases, lower, upper, roots, coefficients } = this;
    const { start, index, values } = this.rows;
    let count = 0;
    this.constant = this.terms = 0;
    // The last entry is the slack's.
    for (let k = start[i], end = start[i + 1] - 1; k < end; k++) {
      if (values[k] === 0) continue;
      const root = aliases.find(index[k]);
      const isFixed = lower[root] === upper[root];
      const term = values[k] * (aliases.shift + (isFixed ? aliases.slope * lower[root] : 0));
      this.constant += term;
      this.terms += Math.abs(term);
      if (isFixed) continue;
      const a = values[k] * aliases.slope;
      const place = count > 0 && roots[0] === root ? 0 : count > 1 && roots[1] === root ? 1 : count;
      if (place === 2) return 3;
      if (place === count) coefficients[count++] = 0;
      roots[place] = root;
      coefficients[place] += a;
      if (Math.abs(coefficients[place]) > CANCELLATION * Math.abs(a)) continue;
      roots[place] = roots[--count];
      coefficients[place] = coefficients[count];
    }
    return count;
  }
}
