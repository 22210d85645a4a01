import { axpyAt, dotAt, exchange } from "./vector.js";

/**
 * Gaussian elimination with partial pivoting for a small square system, in place. The sparse LU's
 * dense finish cannot stand in: that is rectangular, drops dependent columns, and keeps its factors
 * only in the sparse record.
 */
export class DenseLu {
  /** The caller fills this by rows, `size` entries to a row, before `factorize`. */
  readonly values: Float64Array;
  private readonly swaps: Int32Array;
  private size = 0;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity * capacity);
    this.swaps = new Int32Array(capacity);
  }

  factorize(size: number): void {
    const { values, swaps } = this;
    this.size = size;
    for (let k = 0; k < size; k++) {
      let best = k;
      for (let i = k + 1; i < size; i++) {
        if (Math.abs(values[i * size + k]) > Math.abs(values[best * size + k])) best = i;
      }
      swaps[k] = best;
      for (let j = 0; j < size; j++) exchange(values, k * size + j, best * size + j);
      for (let i = k + 1; i < size; i++) {
        const multiplier = (values[i * size + k] /= values[k * size + k]);
        axpyAt(size - k - 1, -multiplier, values, k * size + k + 1, values, i * size + k + 1);
      }
    }
  }

  solve(x: Float64Array): void {
    const { values, swaps, size } = this;
    for (let i = 0; i < size; i++) exchange(x, i, swaps[i]);
    for (let i = 0; i < size; i++) x[i] -= dotAt(i, values, i * size, x, 0);
    for (let i = size - 1; i >= 0; i--) {
      const at = i * size + i;
      x[i] = (x[i] - dotAt(size - i - 1, values, at + 1, x, i + 1)) / values[at];
    }
  }
}
