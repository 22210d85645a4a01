import type { Arena } from "../linalg/arena.js";
import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";
import { axpyAt, fill, fillInts } from "../linalg/vector.js";
import { type Elimination, NONE, type PivotRules } from "./elimination.js";

/** Dense elimination of what is left of the nucleus, once it is small or nearly full. */
export class DenseFinish {
  /** The block by columns, `height` by `width`. */
  private block: Float64Array;
  private height = 0;
  private width = 0;
  /** The row and column of the matrix behind each of the block's. */
  private readonly rowAt: Int32Array;
  private readonly columnAt: Int32Array;
  private readonly placeOfRow: Int32Array;

  constructor(
    private readonly record: Elimination,
    private readonly arena: Arena,
  ) {
    this.block = arena.floats(Math.min(record.rows * record.cols, 64));
    this.rowAt = arena.ints(record.rows);
    this.columnAt = arena.ints(record.cols);
    this.placeOfRow = arena.ints(record.rows);
  }

  *eliminate(rules: PivotRules): Sliced<void> {
    this.load();
    const { block, height } = this;
    for (let k = 0, work = 0; k < Math.min(height, this.width);) {
      if ((work += (height - k) * (this.width - k)) > SLICE) {
        work = 0;
        yield HEARTBEAT;
      }
      if (rules.pivoting !== "partial") this.swapColumns(k, this.columnOfLargest(k));
      const i = this.largestFrom(k, k);
      const scale = Math.max(1, Math.abs(block[k * height + this.largestFrom(0, k)]));
      if (Math.abs(block[k * height + i]) > rules.singularityTolerance * scale) {
        this.swapRows(k, i);
        this.pivot(k++);
      } else {
        this.swapColumns(k, --this.width);
      }
    }
  }

  private load(): void {
    const { rowAt, columnAt, placeOfRow } = this;
    const { rows, cols, values, count } = this.record.nucleus;
    fillInts(this.record.rows, NONE, placeOfRow);
    let height = 0;
    let width = 0;
    for (let k = 0; k < count; k++) {
      if (placeOfRow[rows[k]] === NONE) rowAt[(placeOfRow[rows[k]] = height++)] = rows[k];
      if (k === 0 || cols[k] !== cols[k - 1]) columnAt[width++] = cols[k];
    }
    if (height * width > this.block.length) this.block = this.arena.floats(2 * height * width);
    const { block } = this;
    fill(height * width, 0, block);
    for (let k = 0, j = 0; k < count; k++) {
      if (cols[k] !== columnAt[j]) j++;
      block[j * height + placeOfRow[rows[k]]] = values[k];
    }
    this.height = height;
    this.width = width;
  }

  private pivot(k: number): void {
    const { block, height, rowAt, columnAt, record } = this;
    const column = k * height;
    const pivot = block[column + k];
    record.pivot(rowAt[k], columnAt[k], pivot);
    for (let i = k + 1; i < height; i++) {
      if (block[column + i] === 0) continue;
      block[column + i] /= pivot;
      record.lower.push(rowAt[i], rowAt[k], block[column + i]);
    }
    for (let j = k + 1; j < this.width; j++) {
      const factor = block[j * height + k];
      if (factor === 0) continue;
      record.upper.push(rowAt[k], columnAt[j], factor);
      axpyAt(height - k - 1, -factor, block, column + k + 1, block, j * height + k + 1);
    }
  }

  /** The row of the largest entry of column j, from row `first` down. */
  private largestFrom(first: number, j: number): number {
    const { block, height } = this;
    let best = j * height + first;
    for (let k = best + 1; k < (j + 1) * height; k++) {
      if (Math.abs(block[k]) > Math.abs(block[best])) best = k;
    }
    return best - j * height;
  }

  private columnOfLargest(k: number): number {
    let best = k;
    let largest = 0;
    for (let j = k; j < this.width; j++) {
      const size = Math.abs(this.block[j * this.height + this.largestFrom(k, j)]);
      if (size <= largest) continue;
      best = j;
      largest = size;
    }
    return best;
  }

  private swapRows(a: number, b: number): void {
    if (a !== b) this.swap(a, b, this.height, this.width);
    exchange(this.rowAt, a, b);
  }

  private swapColumns(a: number, b: number): void {
    if (a !== b) this.swap(a * this.height, b * this.height, 1, this.height);
    exchange(this.columnAt, a, b);
  }

  private swap(a: number, b: number, stride: number, count: number): void {
    const { block } = this;
    for (let k = 0; k < count; k++, a += stride, b += stride) {
      const held = block[a];
      block[a] = block[b];
      block[b] = held;
    }
  }
}

function exchange(list: Int32Array, a: number, b: number): void {
  const held = list[a];
  list[a] = list[b];
  list[b] = held;
}
