import type { Arena } from "../../linalg/arena.js";
import { SparseVector } from "../../linalg/sparse-vector.js";
import { fillInts, REAL_ZERO } from "../../linalg/vector.js";
import type { Basis } from "../basis/basis.js";
import { SMALLEST_ROW_WEIGHT } from "../tuning.js";

/**
 * The choice of a leaving variable by dual steepest edge (Forrest and Goldfarb): the largest squared
 * violation over the squared length of its row of B⁻¹. Only the rows on a list are searched.
 */
export class DualPricing {
  tolerance = REAL_ZERO;
  /** By variable, since a factorization reorders the rows. They outlast a solve. */
  private readonly weight: Float64Array;
  /** By row: the squared violation over the weight, or zero. */
  private readonly merit: Float64Array;
  /** Every row with a merit is listed, and perhaps others too. */
  private readonly candidates: Int32Array;
  private readonly listed: Int32Array;
  private count = 0;
  /** B⁻¹ times the leaving row of B⁻¹. */
  private readonly tau: SparseVector;

  constructor(
    private readonly basis: Basis,
    arena: Arena,
  ) {
    const { size, m } = basis.set;
    this.weight = arena.floats(size).fill(1);
    this.merit = arena.floats(m);
    this.candidates = arena.ints(m);
    this.listed = arena.ints(m);
    this.tau = new SparseVector(m, arena);
  }

  /** After the basic variables have been computed anew. */
  recompute(): void {
    const { m } = this.basis.set;
    fillInts(m, 0, this.listed);
    this.count = 0;
    for (let r = 0; r < m; r++) this.consider(r);
  }

  /** The best row, or −1 if all hold. */
  choose(): number {
    const { merit, candidates, listed } = this;
    let count = this.count;
    let best = -1;
    let bestMerit = 0;
    for (let k = 0; k < count; k++) {
      const r = candidates[k];
      const value = merit[r];
      if (value > bestMerit) {
        best = r;
        bestMerit = value;
      } else if (value === 0) {
        listed[r] = 0;
        candidates[k--] = candidates[--count];
      }
    }
    this.count = count;
    return best;
  }

  /** Follows the exchange of column r for q. The basis has solved for both, but not yet changed. */
  updateWeights(r: number, q: number): void {
    const { weight, tau } = this;
    const { column, inverseRow, lu, set } = this.basis;
    const { basic } = set;
    const { index, values, count } = column;
    let leaving = 0;
    for (let k = 0; k < inverseRow.count; k++)
      leaving += inverseRow.values[inverseRow.index[k]] ** 2;
    const inverse = 1 / values[r];
    weight[q] = Math.max(leaving * inverse * inverse, SMALLEST_ROW_WEIGHT);
    if (count === 1) return;
    tau.copyFrom(inverseRow);
    lu.solve(tau);
    const overlap = tau.values;
    for (let k = 0; k < count; k++) {
      const i = index[k];
      const ratio = values[i] * inverse;
      const updated = weight[basic[i]] + ratio * (ratio * leaving - 2 * overlap[i]);
      weight[basic[i]] = updated > SMALLEST_ROW_WEIGHT ? updated : SMALLEST_ROW_WEIGHT;
    }
  }

  /** After the basic variables in the pattern of y have moved. */
  follow({ index, count }: SparseVector): void {
    for (let k = 0; k < count; k++) this.consider(index[k]);
  }

  private consider(r: number): void {
    const { x, lower, upper, basic } = this.basis.set;
    const j = basic[r];
    const below = lower[j] - x[j];
    const excess = below > 0 ? below : x[j] - upper[j];
    if (!(excess > this.tolerance)) {
      this.merit[r] = 0;
      return;
    }
    this.merit[r] = (excess * excess) / this.weight[j];
    if (this.listed[r] !== 0) return;
    this.listed[r] = 1;
    this.candidates[this.count++] = r;
  }
}
