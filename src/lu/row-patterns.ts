import type { Arena } from "../linalg/arena.js";
import { Lines } from "./storage.js";
import { DENSE_SHARE, LONG } from "./tuning.js";

/**
 * The columns in each row. Every pivot takes one out of a dense row, so such a row remembers where
 * they are.
 */
export class RowPatterns extends Lines {
  private readonly places = new Map<number, Int32Array>();

  constructor(
    rows: number,
    private readonly cols: number,
    arena: Arena,
  ) {
    super(rows, 0, arena);
  }

  drop(row: number, col: number): void {
    const length = this.length(row);
    if (length < LONG || length < DENSE_SHARE * this.cols) return void this.remove(row, col);
    const { index } = this;
    const first = this.start[row];
    const places = this.places.get(row) ?? new Int32Array(this.cols);
    this.places.set(row, places);
    if (places[col] >= length || index[first + places[col]] !== col) {
      for (let k = 0; k < length; k++) places[index[first + k]] = k;
    }
    const last = index[--this.end[row]];
    index[first + places[col]] = last;
    places[last] = places[col];
  }
}
