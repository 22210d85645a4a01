import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";
import type { Analysis } from "./symbolic.js";

/** L D Lᵀ of a positive definite matrix by plain columns, in the order of an analysis, from which parts of the inverse follow. */
export class DefiniteFactor {
  /** The pivots that were below the least allowed, and were raised to it. */
  weakPivots = 0;
  private readonly rows: Int32Array[] = [];
  private readonly columns: Float64Array[] = [];

  /** `values` and `pivots` hold the matrix, in the places of the analysis. */
  constructor(
    private readonly analysis: Analysis,
    private readonly values: Float64Array,
    private readonly pivots: Float64Array,
  ) {}

  /** Left-looking: each column waits in the list of the next row that it has an entry in. */
  *factorize(leastPivot: number): Sliced<void> {
    const { rows, columns, pivots, values } = this;
    const { size, start, index } = this.analysis;
    const waiting = Array.from({ length: size }, (): number[] => []);
    const [next, seenBy, sums] = [
      new Int32Array(size),
      new Int32Array(size).fill(-1),
      new Float64Array(size),
    ];
    for (let j = 0, work = 0; j < size; j++) {
      const pattern: number[] = [];
      const add = (i: number, value: number): void => {
        if (seenBy[i] !== j) sums[pattern[pattern.push(i) - 1]] = 0;
        seenBy[i] = j;
        sums[i] += value;
      };
      for (let k = start[j]; k < start[j + 1]; k++) add(index[k], values[k]);
      for (const c of waiting[j]) {
        const [own, column, at] = [rows[c], columns[c], next[c]++];
        const factor = column[at] * pivots[c];
        pivots[j] -= factor * column[at];
        for (let k = at + 1; k < own.length; k++) add(own[k], -factor * column[k]);
        if (at + 1 < own.length) waiting[own[at + 1]].push(c);
        work += own.length - at;
      }
      if (!(pivots[j] > leastPivot))
        [pivots[j], this.weakPivots] = [leastPivot, this.weakPivots + 1];
      rows[j] = new Int32Array(pattern).sort();
      columns[j] = new Float64Array(rows[j]).map((i) => sums[i] / pivots[j]);
      if (pattern.length > 0) waiting[rows[j][0]].push(j);
      if (work > SLICE) yield ((work = 0), HEARTBEAT);
    }
  }

  get log2Determinant(): number {
    return this.pivots.reduce((sum, pivot) => sum + Math.log2(pivot), 0);
  }

  /** The whole inverse by rows, from Z = D⁻¹L⁻¹ + (I − Lᵀ)Z, last row first. */
  inverse(): Float64Array {
    const { length: n } = this.pivots;
    const Z = new Float64Array(n * n);
    for (let c = n - 1; c >= 0; c--) {
      const [rows, column] = [this.rows[c], this.columns[c]];
      for (let k = 0; k < rows.length; k++)
        for (let j = c + 1, below = n * rows[k]; j < n; j++)
          Z[n * c + j] -= column[k] * Z[below + j];
      for (let j = c + 1; j < n; j++) Z[n * j + c] = Z[n * c + j];
      Z[n * c + c] = 1 / this.pivots[c];
      for (let k = 0; k < rows.length; k++) Z[n * c + c] -= column[k] * Z[n * c + rows[k]];
    }
    return Z;
  }

  /** By Takahashi's equations, which find the inverse on the pattern of L at about the cost of the factorization. */
  *inverseDiagonal(): Sliced<Float64Array> {
    const { rows, columns, pivots } = this;
    const diagonal = new Float64Array(pivots.length);
    const inverse = columns.map(({ length }) => new Float64Array(length));
    for (let j = pivots.length - 1, work = 0; j >= 0; j--) {
      const [own, l, z] = [rows[j], columns[j], inverse[j]];
      for (let a = 0; a < own.length; a++) {
        const [others, entries] = [rows[own[a]], inverse[own[a]]];
        z[a] -= diagonal[own[a]] * l[a];
        for (let b = a + 1, k = 0; b < own.length; b++) {
          while (others[k] < own[b]) k++;
          z[b] -= entries[k] * l[a];
          z[a] -= entries[k] * l[b];
        }
        work += others.length;
      }
      diagonal[j] = z.reduce((sum, entry, a) => sum - entry * l[a], 1 / pivots[j]);
      if (work > SLICE) yield ((work = 0), HEARTBEAT);
    }
    return diagonal;
  }
}
