import type { Coordinates } from "../../problem/problem.js";

/** A sparse matrix that grows an entry at a time, in typed arrays that double when they are full. */
export class Entries {
  count = 0;
  rows = new Int32Array(64);
  cols = new Int32Array(64);
  values = new Float64Array(64);

  add(row: number, col: number, value: number): void {
    if (this.count === this.values.length) {
      this.rows = copyInto(new Int32Array(2 * this.count), this.rows);
      this.cols = copyInto(new Int32Array(2 * this.count), this.cols);
      this.values = copyInto(new Float64Array(2 * this.count), this.values);
    }
    this.rows[this.count] = row;
    this.cols[this.count] = col;
    this.values[this.count++] = value;
  }

  /** The entries that are not zero, in arrays of their own. */
  nonzeros(): Coordinates {
    let size = 0;
    for (let e = 0; e < this.count; e++) if (this.values[e] !== 0) size++;
    const rows = new Int32Array(size);
    const cols = new Int32Array(size);
    const values = new Float64Array(size);
    for (let e = 0, k = 0; k < size; e++) {
      if (this.values[e] === 0) continue;
      rows[k] = this.rows[e];
      cols[k] = this.cols[e];
      values[k++] = this.values[e];
    }
    return { rows, cols, values };
  }
}

function copyInto<T extends Int32Array | Float64Array>(target: T, source: T): T {
  target.set(source);
  return target;
}
