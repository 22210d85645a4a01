import type { Arena } from "../linalg/arena.js";
import { grown } from "../linalg/vector.js";
import type { Front } from "./front.js";

/**
 * L and D⁻¹, in the order in which the pivots were taken. Column k of L has its entries at
 * `values[start[k]]` up to `start[k + 1]`. Its pivot's row is `rows[rowsAt[k]]`, and the rows of
 * those entries follow it there, so the columns of one front share one list.
 */
export class Factor {
  private values: Float64Array;
  private rows: Int32Array;
  private readonly start: Int32Array;
  private readonly rowsAt: Int32Array;
  private columns = 0;
  private rowCount = 0;

  constructor(
    private readonly size: number,
    entries: number,
    rows: number,
    private readonly front: Front,
    arena: Arena,
  ) {
    this.values = arena.floats(entries);
    this.rows = arena.ints(rows);
    this.start = arena.ints(size + 1);
    this.rowsAt = arena.ints(size);
  }

  get nonzeros(): number {
    return this.start[this.columns];
  }

  clear(): void {
    this.columns = this.rowCount = 0;
  }

  /** Keeps the first `pivots` columns of a front. */
  append(a: Float64Array, size: number, pivots: number): void {
    if (pivots === 0) return;
    const { start, rowsAt, rowCount } = this;
    const { labels } = this.front;
    let at = start[this.columns];
    // Delayed pivots make L larger than the analysis foresaw.
    const end = at + pivots * size - ((pivots * (pivots + 1)) >>> 1);
    if (end > this.values.length) this.values = grown(this.values, end);
    if (rowCount + size > this.rows.length) this.rows = grown(this.rows, rowCount + size);
    const { values, rows } = this;
    for (let i = 0; i < size; i++) rows[rowCount + i] = labels[i];
    for (let k = 0; k < pivots; k++) {
      for (let from = k * size + k + 1, last = k * size + size; from < last; from++)
        values[at++] = a[from];
      rowsAt[this.columns] = rowCount + k;
      start[++this.columns] = at;
    }
    this.rowCount += size;
  }

  /** Solves L x = b in place. */
  solveLower(x: Float64Array): void {
    const { size, values, rows, start, rowsAt } = this;
    for (let k = 0; k < size; k++) {
      let r = rowsAt[k];
      const value = x[rows[r++]];
      if (value === 0) continue;
      for (let at = start[k], end = start[k + 1]; at < end; at++)
        x[rows[r++]] -= value * values[at];
    }
  }

  /** Solves D x = b in place. */
  solveDiagonal(x: Float64Array): void {
    const { size, rows, rowsAt } = this;
    const { inverse, coupling } = this.front;
    for (let k = 0; k < size; k++) {
      const i = rows[rowsAt[k]];
      const u = x[i];
      x[i] = inverse[i] * u;
      if (coupling[i] === 0) continue;
      const j = rows[rowsAt[++k]];
      x[i] += coupling[i] * x[j];
      x[j] = coupling[i] * u + inverse[j] * x[j];
    }
  }

  /** Solves Lᵀ x = b in place. */
  solveUpper(x: Float64Array): void {
    const { size, values, rows, start, rowsAt } = this;
    for (let k = size - 1; k >= 0; k--) {
      let r = rowsAt[k];
      const i = rows[r++];
      let value = x[i];
      for (let at = start[k], end = start[k + 1]; at < end; at++)
        value -= values[at] * x[rows[r++]];
      x[i] = value;
    }
  }
}
