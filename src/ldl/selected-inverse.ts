import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";
import { axpyAt } from "../linalg/vector.js";
import type { Analysis } from "./symbolic.js";

/** L D Lᵀ of a positive definite matrix by plain columns, in the order of an analysis, from which parts of the inverse follow. */
export class DefiniteFactor {
  /** The pivots that were below the least allowed, and were raised to it. */
  weakPivots = 0;
  /** L below its diagonal, by columns, each with its rows in order. */
  private readonly start: Int32Array;
  private readonly rows: Int32Array;
  private readonly L: Float64Array;

  /** `values` and `pivots` hold the matrix, in the places of the analysis. */
  constructor(
    private readonly analysis: Analysis,
    private readonly values: Float64Array,
    private readonly pivots: Float64Array,
  ) {
    this.start = new Int32Array(analysis.size + 1);
    this.rows = new Int32Array(analysis.factorNonzeros);
    this.L = new Float64Array(analysis.factorNonzeros);
  }

  /** Left-looking: each column waits in the list of the next row that it has an entry in. */
  *factorize(leastPivot: number): Sliced<void> {
    const { start, rows, L, pivots, values, analysis } = this;
    const { size } = analysis;
    const none = (): Int32Array => new Int32Array(size).fill(-1);
    const [head, link, next, seenBy] = [none(), none(), none(), none()];
    const sums = new Float64Array(size);
    let end = 0;
    const add = (j: number, i: number, value: number): void => {
      if (seenBy[i] !== j) sums[(rows[end++] = i)] = 0;
      seenBy[i] = j;
      sums[i] += value;
    };
    const wait = (c: number, k: number): void => {
      if (k === start[c + 1]) return;
      next[c] = k;
      link[c] = head[rows[k]];
      head[rows[k]] = c;
    };
    for (let j = 0, work = 0; j < size; j++) {
      for (let k = analysis.start[j]; k < analysis.start[j + 1]; k++)
        add(j, analysis.index[k], values[k]);
      for (let c = head[j]; c >= 0; c = head[j]) {
        head[j] = link[c];
        const at = next[c];
        const factor = L[at] * pivots[c];
        pivots[j] -= factor * L[at];
        for (let k = at + 1; k < start[c + 1]; k++) add(j, rows[k], -factor * L[k]);
        wait(c, at + 1);
        work += start[c + 1] - at;
      }
      if (!(pivots[j] > leastPivot)) {
        pivots[j] = leastPivot;
        this.weakPivots++;
      }
      start[j + 1] = end;
      rows.subarray(start[j], end).sort();
      for (let k = start[j]; k < end; k++) L[k] = sums[rows[k]] / pivots[j];
      wait(j, start[j]);
      if (work > SLICE) yield ((work = 0), HEARTBEAT);
    }
  }

  get log2Determinant(): number {
    return this.pivots.reduce((sum, pivot) => sum + Math.log2(pivot), 0);
  }

  /** The whole inverse by rows, from Z = D⁻¹L⁻¹ + (I − Lᵀ)Z, last row first. */
  inverse(): Float64Array {
    const { start, rows, L, pivots } = this;
    const n = pivots.length;
    const Z = new Float64Array(n * n);
    for (let c = n - 1; c >= 0; c--) {
      const own = n * c;
      for (let k = start[c]; k < start[c + 1]; k++)
        axpyAt(n - c - 1, -L[k], Z, n * rows[k] + c + 1, Z, own + c + 1);
      for (let j = c + 1; j < n; j++) Z[n * j + c] = Z[own + j];
      Z[own + c] = 1 / pivots[c];
      for (let k = start[c]; k < start[c + 1]; k++) Z[own + c] -= L[k] * Z[own + rows[k]];
    }
    return Z;
  }

  /** By Takahashi's equations, which find the inverse on the pattern of L at about the cost of the factorization. */
  *inverseDiagonal(): Sliced<Float64Array> {
    const { start, rows, L, pivots } = this;
    const diagonal = new Float64Array(pivots.length);
    const Z = new Float64Array(L.length);
    for (let j = pivots.length - 1, work = 0; j >= 0; j--) {
      const end = start[j + 1];
      diagonal[j] = 1 / pivots[j];
      for (let a = start[j]; a < end; a++) {
        const i = rows[a];
        Z[a] -= diagonal[i] * L[a];
        for (let b = a + 1, k = start[i]; b < end; b++) {
          while (rows[k] < rows[b]) k++;
          Z[b] -= Z[k] * L[a];
          Z[a] -= Z[k] * L[b];
        }
        diagonal[j] -= Z[a] * L[a];
        work += start[i + 1] - start[i];
      }
      if (work > SLICE) yield ((work = 0), HEARTBEAT);
    }
    return diagonal;
  }
}
