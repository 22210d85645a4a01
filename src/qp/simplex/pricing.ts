import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import { SparseVector } from "../../linalg/sparse-vector.js";
import { fillInts, REAL_ZERO } from "../../linalg/vector.js";
import type { Basis } from "../basis/basis.js";
import { gain } from "../progress.js";
import type { States } from "../working-set.js";
import { PivotRow } from "./pivot-row.js";
import { SMALLEST_WEIGHT } from "../tuning.js";
import { ElasticPieces } from "../active-set/elastic-pieces.js";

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
  private readonly product: PivotRow;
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
    this.product = new PivotRow(basis.set, arena);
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

  /** The better of q and the best variable to take over the end of its piece, which it then does. */
  chooseAcross(pieces: ElasticPieces, q: number): number {
    const { d, weight, state, tolerance } = this;
    const { weights } = pieces;
    let best = q;
    let bestScore = q < 0 ? 0 : (d[q] * d[q]) / weight[q];
    let way = 0;
    for (let j = 0; j < d.length; j++) {
      if (weights[j] === 0 || Math.abs(d[j]) <= weights[j] || state[j] > State.AtUpper) continue;
      const direction = state[j] === State.AtUpper ? 1 : -1;
      const rate = -direction * d[j] - (1 + 1e-9) * pieces.rise(j, direction);
      if (rate <= tolerance || rate * rate <= bestScore * weight[j]) continue;
      [best, bestScore, way] = [j, (rate * rate) / weight[j], direction];
    }
    if (way !== 0) d[best] += pieces.advance(best, way);
    if (way !== 0) this.consider(best);
    return best;
  }

  /** Follows the exchange of column r for q. The basis has solved for q, but not yet changed. */
  update(r: number, q: number): void {
    const { basis, d, weight, inReference, product, edge } = this;
    const pivot = basis.column.values[r];
    const enteringWeight = this.projectEdge(q);
    basis.lu.solveTransposed(edge);
    product.compute(basis.solveRow(r), edge.values);

    const { index, values, overlap, count } = product;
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
    product.compute(change);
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
}
