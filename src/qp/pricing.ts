import type { Arena } from "../linalg/arena.js";
import { SparseVector } from "../linalg/sparse-vector.js";
import { fillInts } from "../linalg/vector.js";
import { State } from "../problem/events.js";
import type { Basis } from "./basis.js";
import { gain } from "./progress.js";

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
  tolerance = 0.0;
  private readonly weight: Float64Array;
  private readonly inReference: Int32Array;
  /** Every variable whose gain exceeds the tolerance is listed, and perhaps others too. */
  private readonly candidates: Int32Array;
  private readonly listed: Int32Array;
  private count = 0;
  /** Where partial pricing goes on. */
  private cursor = 0;
  /** A vector times the nonbasic columns. */
  private readonly product: SparseVector;
  private readonly edge: SparseVector;

  constructor(
    private readonly basis: Basis,
    private readonly segments: number,
    arena: Arena,
  ) {
    const { size, m } = basis;
    this.d = arena.floats(size);
    this.weight = arena.floats(size);
    this.inReference = arena.ints(size);
    this.candidates = arena.ints(size);
    this.listed = arena.ints(size);
    this.product = new SparseVector(size, arena);
    this.edge = new SparseVector(m, arena);
  }

  /** Superbasics get a head start, so that phase 1 spares the working set where it can. */
  resetWeights(): void {
    const { size, state } = this.basis;
    for (let j = 0; j < size; j++) {
      this.weight[j] = state[j] === State.Superbasic ? SMALLEST_WEIGHT : 1;
      this.inReference[j] = state[j] === State.Basic ? 0 : 1;
    }
  }

  /** d = c − (A −I)ᵀπ. */
  recompute(cost: Float64Array): void {
    const { basis, d } = this;
    const { size, state, matrix } = basis;
    const pi = basis.computeMultipliers(cost);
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
    const { state } = this.basis;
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

  /** Makes q a last resort, as its pivot is poor. */
  discourage(q: number): void {
    this.weight[q] *= 1e8;
  }

  /** Follows the exchange of column r for q. The basis has solved for both, but not yet changed. */
  update(r: number, q: number): void {
    const { basis, d, weight, inReference, product, edge } = this;
    const { matrix, column } = basis;
    const pivot = column.values[r];
    const enteringWeight = this.projectEdge(q);
    basis.lu.solveTransposed(edge);
    this.multiplyNonbasics(basis.solveRow(r));

    const { index, values, count } = product;
    const dq = d[q];
    for (let k = 0; k < count; k++) {
      const j = index[k];
      const ratio = values[j] / pivot;
      d[j] -= ratio * dq;
      const updated =
        weight[j] + ratio * (ratio * enteringWeight - 2 * matrix.columnDot(j, edge.values));
      const floor = SMALLEST_WEIGHT + inReference[j] + inReference[q] * ratio * ratio;
      weight[j] = updated > floor ? updated : floor;
      this.consider(j);
    }
    const leaving = basis.basic[r];
    d[q] = 0;
    d[leaving] = -dq / pivot;
    weight[leaving] = Math.max(enteringWeight / (pivot * pivot), SMALLEST_WEIGHT);
  }

  /** Follows a change in the costs of the basic variables, which it overwrites. */
  changeBasicCosts(change: SparseVector): void {
    const { d, product } = this;
    this.basis.lu.solveTransposed(change);
    this.multiplyNonbasics(change);
    for (let k = 0; k < product.count; k++) {
      const j = product.index[k];
      d[j] -= product.values[j];
      this.consider(j);
    }
  }

  /** Lists j if its state or reduced cost has made it attractive. */
  consider(j: number): void {
    if (this.listed[j] !== 0 || gain(this.basis.state[j], this.d[j]) <= this.tolerance) return;
    this.listed[j] = 1;
    this.candidates[this.count++] = j;
  }

  /** Sets `edge` to the entering column's part in the reference space, and returns its weight. */
  private projectEdge(q: number): number {
    const { edge, inReference } = this;
    const { basic, column } = this.basis;
    let weight = inReference[q];
    edge.clear();
    for (let k = 0; k < column.count; k++) {
      const r = column.index[k];
      if (inReference[basic[r]] === 0) continue;
      const value = column.values[r];
      edge.values[(edge.index[edge.count++] = r)] = value;
      weight += value * value;
    }
    return weight;
  }

  /** Sets `product` to yᵀ times the columns that could enter B. */
  private multiplyNonbasics(y: SparseVector): void {
    const { basis, product } = this;
    const { size, state, matrix } = basis;
    const { index, values } = product;
    product.clear();
    let kept = 0;
    if (y.count > DENSE * basis.m) {
      for (let j = 0; j < size; j++) {
        if (state[j] === State.Basic || state[j] === State.Fixed) continue;
        const value = matrix.columnDot(j, y.values);
        if (value !== 0) values[(index[kept++] = j)] = value;
      }
    } else {
      const { rows } = basis;
      for (let k = 0; k < y.count; k++)
        rows.scatterColumn(y.index[k], y.values[y.index[k]], product);
      for (let k = 0; k < product.count; k++) {
        const j = index[k];
        if (state[j] === State.Basic || state[j] === State.Fixed) values[j] = 0;
        else index[kept++] = j;
      }
    }
    product.count = kept;
  }
}
