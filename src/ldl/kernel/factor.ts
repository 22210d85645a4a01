import { Front } from "./front.js";
import { copy, dot, type Int, type Ints, ints, type Reals, reals, subtract } from "./primitives.js";

/** A block with at least this many columns gathers its part of a vector, and works on that densely. */
const WIDE_BLOCK = 4;

/**
 * L, in the order in which the pivots were taken: a block for each front. A block lists its rows, pivots
 * first, and holds its columns one after another, each from below its diagonal.
 */
export class Factor {
  nonzeros: Int = 0;
  /** The rows in the order in which they were pivots. */
  order: Ints;
  eliminated: Int = 0;
  private values: Reals;
  private rows: Ints;
  private rowCount: Int = 0;
  private blocks: Int = 0;
  private heights: Ints;
  private widths: Ints;
  private dense: Reals;
  private valueRoom: Int;
  private rowRoom: Int;

  constructor(size: Int, valueRoom: Int, rowRoom: Int) {
    this.valueRoom = valueRoom;
    this.rowRoom = rowRoom;
    this.values = reals(valueRoom);
    this.rows = ints(rowRoom);
    this.order = ints(size);
    this.heights = ints(size);
    this.widths = ints(size);
    this.dense = reals(size);
  }

  clear(): void {
    this.nonzeros = this.rowCount = this.blocks = this.eliminated = 0;
  }

  /** Keeps the eliminated columns of a front. False if there is no room, as delayed pivots can make it. */
  append(front: Front): boolean {
    const size = front.size;
    const pivots = front.pivots;
    if (pivots === 0) return true;
    const entries = pivots * size - ((pivots * (pivots + 1)) >> 1);
    if (entries > this.valueRoom - this.nonzeros || size > this.rowRoom - this.rowCount)
      return false;

    const rows = this.rows;
    const labels = front.labels;
    for (let i = 0, r = this.rowCount; i < size; i++, r++) rows[r] = labels[i];
    for (let k = 0, at = this.nonzeros; k < pivots; k++) {
      copy(size - k - 1, front.entries, k * size + k + 1, this.values, at);
      at += size - k - 1;
      this.order[this.eliminated + k] = labels[k];
    }
    this.heights[this.blocks] = size;
    this.widths[this.blocks] = pivots;
    this.blocks++;
    this.eliminated += pivots;
    this.nonzeros += entries;
    this.rowCount += size;
    return true;
  }

  /** Solves L x = b in place. */
  solveLower(x: Reals): void {
    const values = this.values;
    const rows = this.rows;
    const dense = this.dense;
    for (let b = 0, at = 0, r = 0; b < this.blocks; b++) {
      const height = this.heights[b];
      const width = this.widths[b];
      const isWide = width >= WIDE_BLOCK;
      if (isWide) for (let i = 0; i < height; i++) dense[i] = x[rows[r + i]];
      for (let k = 0; k < width; k++) {
        const below = height - k - 1;
        const value = isWide ? dense[k] : x[rows[r + k]];
        if (value !== 0) {
          if (isWide) subtract(below, value, values, at, dense, k + 1);
          else for (let i = 0; i < below; i++) x[rows[r + k + 1 + i]] -= value * values[at + i];
        }
        at += below;
      }
      if (isWide) for (let i = 1; i < height; i++) x[rows[r + i]] = dense[i];
      r += height;
    }
  }

  /** Solves D x = b in place. */
  solveDiagonal(x: Reals, front: Front): void {
    const order = this.order;
    const inverse = front.inverse;
    const coupling = front.coupling;
    for (let k = 0; k < this.eliminated; k++) {
      const i = order[k];
      const u = x[i];
      x[i] = inverse[i] * u;
      if (coupling[i] === 0) continue;
      const j = order[++k];
      x[i] += coupling[i] * x[j];
      x[j] = coupling[i] * u + inverse[j] * x[j];
    }
  }

  /** Solves Lᵀ x = b in place. */
  solveUpper(x: Reals): void {
    const values = this.values;
    const rows = this.rows;
    const dense = this.dense;
    for (let b = this.blocks - 1, at = this.nonzeros, r = this.rowCount; b >= 0; b--) {
      const height = this.heights[b];
      const width = this.widths[b];
      const isWide = width >= WIDE_BLOCK;
      r -= height;
      if (isWide) for (let i = 0; i < height; i++) dense[i] = x[rows[r + i]];
      for (let k = width - 1; k >= 0; k--) {
        const below = height - k - 1;
        let value = x[rows[r + k]];
        at -= below;
        if (isWide) value -= dot(below, values, at, dense, k + 1);
        else for (let i = 0; i < below; i++) value -= values[at + i] * x[rows[r + k + 1 + i]];
        dense[k] = value;
        x[rows[r + k]] = value;
      }
    }
  }
}
