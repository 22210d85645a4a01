import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import { SparseVector } from "../../linalg/sparse-vector.js";
import { fillInts, REAL_ZERO } from "../../linalg/vector.js";
import type { Basis } from "../basis/basis.js";
import { gain } from "../progress.js";
import type { States } from "../working-set.js";

/** A vector this full is multiplied into A by columns rather than by rows. */
const DENSE = 0.3;
/** Rounding must not let an edge seem to have no length. */
const SMALLEST_WEIGHT = 1e-4;

/**
 * The reduced costs of the simplex method, and the choice among them by projected steepest edge
 * (Forrest and Goldfarb): an edge's weight is its squared length in the variables that were
 * nonbasic at the last reset. Only the variables on a list of candidates are searched.
 */
export class Pricing {
  readonly d: Float64Array;
  tolerance = REAL_ZERO;
  private readonly state: States;
  private readonly weight: Float64Array;
  private readonly inReference: Int32Array;
  /** Every variable whose gain exceeds the tolerance is listed, and perhaps others too. */
  private readonly candidates: Int32Array;
  private readonly listed: Int32Array;
  private count = 0;
  /** Where partial pricing goes on. */
  private cursor = 0;
  /** The nonzeros of one vector times the nonbasic columns, and another's products with those. */
  private readonly product: { index: Int32Array; values: Float64Array; count: number };
  private readonly overlap: Float64Array;
  /** Zero between uses. */
  private readonly sums: Float64Array;
  private readonly edge: SparseVector;

  constructor(
    private readonly basis: Basis,
    private readonly segments: number,
    arena: Arena,
  ) {
    const { size, m } = basis.set;
    this.state = basis.set.state;
    this.d = arena.floats(size);
    this.weight = arena.floats(size);
    this.inReference = arena.ints(size);
    this.candidates = arena.ints(size);
    this.listed = arena.ints(size);
    this.product = { index: arena.ints(size + 1), values: arena.floats(size), count: 0 };
    this.overlap = arena.floats(size);
    this.sums = arena.floats(size);
    this.edge = new SparseVector(m, arena);
  }

  /** Superbasics get a head start, so that phase 1 spares the working set where it can. */
  resetWeights(): void {
    const { size, state } = this.basis.set;
    for (let j = 0; j < size; j++) {
      this.weight[j] = state[j] === State.Superbasic ? SMALLEST_WEIGHT : 1;
      this.inReference[j] = state[j] === State.Basic ? 0 : 1;
    }
  }

  /** d = c − (A −I)ᵀπ. */
  recompute(cost: Float64Array): void {
    const { basis, d } = this;
    const { size, state, matrix } = basis.set;
    const pi = basis.computeMultipliers(cost).values;
    fillInts(size, 0, this.listed);
    this.count = 0;
    for (let j = 0; j < size; j++) {
      d[j] = state[j] === State.Basic ? 0 : cost[j] - matrix.columnDot(j, pi);
      this.consider(j);
    }
  }

  /** The best variable of the first segment of the list that has one, or −1. */
  choose(): number {
    const { d, weight, candidates, listed, tolerance } = this;
    const { state } = this.basis.set;
    const segment = Math.ceil(this.count / this.segments);
    let count = this.count;
    let best = -1;
    let bestScore = 0;
    let k = this.cursor;
    for (let left = count, seen = 0; left > 0 && (best < 0 || seen < segment); left--, seen++) {
      if (k >= count) k = 0;
      const j = candidates[k];
      const rate = gain(state[j], d[j]);
      if (rate <= tolerance) {
        listed[j] = 0;
        candidates[k] = candidates[--count];
        continue;
      }
      if (rate * rate > bestScore * weight[j]) {
        best = j;
        bestScore = (rate * rate) / weight[j];
      }
      k++;
    }
    this.count = count;
    this.cursor = this.segments > 1 ? k : 0;
    return best;
  }

  /** Follows the exchange of column r for q. The basis has solved for q, but not yet changed. */
  update(r: number, q: number): void {
    const { basis, d, weight, inReference, product, overlap, edge } = this;
    const pivot = basis.column.values[r];
    const enteringWeight = this.projectEdge(q);
    basis.lu.solveTransposed(edge);
    this.multiplyNonbasics(basis.solveRow(r), edge.values);

    const { index, values, count } = product;
    const dq = d[q];
    const reference = inReference[q];
    const inverse = 1 / pivot;
    for (let k = 0; k < count; k++) {
      const j = index[k];
      const ratio = values[k] * inverse;
      const updated = weight[j] + ratio * (ratio * enteringWeight - 2 * overlap[k]);
      const floor = SMALLEST_WEIGHT + inReference[j] + reference * ratio * ratio;
      weight[j] = updated > floor ? updated : floor;
      d[j] -= ratio * dq;
      this.consider(j);
    }
    const leaving = basis.set.basic[r];
    d[q] = 0;
    d[leaving] = -dq / pivot;
    weight[leaving] = Math.max(enteringWeight / (pivot * pivot), SMALLEST_WEIGHT);
  }

  /** Follows a change in the costs of the basic variables, which it overwrites. */
  changeBasicCosts(change: SparseVector): void {
    const { d, product } = this;
    this.basis.lu.solveTransposed(change);
    this.multiplyNonbasics(change, undefined);
    for (let k = 0; k < product.count; k++) {
      const j = product.index[k];
      d[j] -= product.values[k];
      this.consider(j);
    }
  }

  /** Lists j if its state or reduced cost has made it attractive. */
  consider(j: number): void {
    if (this.listed[j] !== 0 || gain(this.state[j], this.d[j]) <= this.tolerance) return;
    this.listed[j] = 1;
    this.candidates[this.count++] = j;
  }

  /** Sets `edge` to the entering column's part in the reference space, and returns its weight. */
  private projectEdge(q: number): number {
    const { edge, inReference } = this;
    const { column } = this.basis;
    const { basic } = this.basis.set;
    let weight = inReference[q];
    let count = 0;
    edge.clear();
    for (let k = 0; k < column.count; k++) {
      const r = column.index[k];
      const counts = inReference[basic[r]];
      const value = counts * column.values[r];
      edge.values[r] = value;
      edge.index[count] = r;
      count += counts;
      weight += value * value;
    }
    edge.count = count;
    return weight;
  }

  /** Sets `product` to yᵀ times the columns that could enter B, and `overlap` to uᵀ times them. */
  private multiplyNonbasics(y: SparseVector, u: Float64Array | undefined): void {
    if (y.count > DENSE * this.basis.set.m) this.multiplyByColumns(y.values, u ?? y.values);
    else this.multiplyByRows(y, u);
  }

  private multiplyByColumns(y: Float64Array, u: Float64Array): void {
    const { product, overlap } = this;
    const { size, state, matrix } = this.basis.set;
    const { start, index, values } = matrix;
    let count = 0;
    for (let j = 0; j < size; j++) {
      if (state[j] === State.Basic || state[j] === State.Fixed) continue;
      let withY = 0;
      let withU = 0;
      for (let k = start[j], end = start[j + 1]; k < end; k++) {
        const i = index[k];
        const value = values[k];
        withY += value * y[i];
        withU += value * u[i];
      }
      if (withY === 0) continue;
      product.index[count] = j;
      product.values[count] = withY;
      overlap[count++] = withU;
    }
    product.count = count;
  }

  private multiplyByRows(y: SparseVector, u: Float64Array | undefined): void {
    const { product, overlap, sums } = this;
    const { state, matrix, rows } = this.basis.set;
    const { start, index, values } = rows;
    const touched = product.index;
    let found = 0;
    for (let p = 0; p < y.count; p++) {
      const i = y.index[p];
      const factor = y.values[i];
      for (let k = start[i], end = start[i + 1]; k < end; k++) {
        const j = index[k];
        const old = sums[j];
        // Listing without a branch is faster. The tiny term keeps a sum that cancels from being listed twice.
        touched[found] = j;
        found += +(old === 0);
        sums[j] = old + factor * values[k] + 1e-150;
      }
    }
    let count = 0;
    for (let k = 0; k < found; k++) {
      const j = touched[k];
      const sum = sums[j];
      sums[j] = 0;
      if (state[j] === State.Basic || state[j] === State.Fixed || Math.abs(sum) < 1e-100) continue;
      touched[count] = j;
      product.values[count] = sum;
      overlap[count++] = u === undefined ? 0 : matrix.columnDot(j, u);
    }
    product.count = count;
  }
}
