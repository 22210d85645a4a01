import type { Arena } from "../linalg/arena.js";

// A field that is set only once counts as constant, and its first growth would undo compiled code.
const NO_INTS: Int32Array = new Int32Array(0);
const NO_FLOATS: Float64Array = new Float64Array(0);

/** A growing list of matrix entries. */
export class Triplets {
  rows = NO_INTS;
  cols = NO_INTS;
  values = NO_FLOATS;
  count = 0;

  constructor(
    capacity: number,
    private readonly arena: Arena,
  ) {
    this.rows = arena.ints(capacity);
    this.cols = arena.ints(capacity);
    this.values = arena.floats(capacity);
  }

  push(row: number, col: number, value: number): void {
    if (this.count === this.rows.length) this.grow();
    const k = this.count++;
    this.rows[k] = row;
    this.cols[k] = col;
    this.values[k] = value;
  }

  private grow(): void {
    const { rows, cols, values, arena } = this;
    const capacity = 2 * this.count + 8;
    (this.rows = arena.ints(capacity)).set(rows);
    (this.cols = arena.ints(capacity)).set(cols);
    (this.values = arena.floats(capacity)).set(values);
  }
}

/**
 * The rows or the columns of a sparse matrix that changes. Line r holds entries `start[r]` up to
 * `end[r]`, in any order, and may grow in place up to `limit[r]`. A line that outgrows its room
 * moves to `used`, where the free space begins. Growth replaces `index` and `values`.
 */
export class Lines {
  readonly start: Int32Array;
  readonly end: Int32Array;
  private readonly limit: Int32Array;
  index = NO_INTS;
  values = NO_FLOATS;
  private used = 0;

  constructor(
    readonly count: number,
    capacity: number,
    private readonly arena: Arena,
  ) {
    this.start = arena.ints(count);
    this.end = arena.ints(count);
    this.limit = arena.ints(count);
    this.index = arena.ints(capacity);
    this.values = arena.floats(capacity);
  }

  length(line: number): number {
    return this.end[line] - this.start[line];
  }

  /** Sorts `entries` into lines by `key`, their rows or their columns, leaving `spare` in each. */
  assemble(entries: Triplets, key: Int32Array, spare: number): void {
    const { start, end, limit, count } = this;
    const { values: from, count: total } = entries;
    const other = key === entries.rows ? entries.cols : entries.rows;
    for (let r = 0; r < count; r++) limit[r] = spare;
    for (let k = 0; k < total; k++) limit[key[k]]++;
    let used = 0;
    for (let r = 0; r < count; r++) {
      start[r] = end[r] = used;
      limit[r] = used += limit[r];
    }
    if (used > this.index.length) this.allocate(2 * used);
    this.used = used;
    const { index, values } = this;
    for (let k = 0; k < total; k++) {
      const at = end[key[k]]++;
      index[at] = other[k];
      values[at] = from[k];
    }
  }

  push(line: number, i: number, value: number): void {
    if (this.end[line] === this.limit[line]) this.move(line);
    const at = this.end[line]++;
    this.index[at] = i;
    this.values[at] = value;
  }

  /** Where entry i of a line stands. It must be there. */
  find(line: number, i: number): number {
    const { index } = this;
    let at = this.start[line];
    while (index[at] !== i) at++;
    return at;
  }

  /** Takes entry i out of a line, and returns its value. */
  remove(line: number, i: number): number {
    const { index, values } = this;
    const at = this.find(line, i);
    const value = values[at];
    const last = --this.end[line];
    index[at] = index[last];
    values[at] = values[last];
    return value;
  }

  clear(line: number): void {
    this.end[line] = this.start[line];
  }

  private move(line: number): void {
    const room = 2 * this.length(line) + 4;
    if (this.used + room > this.index.length) this.repack(room);
    this.place(line, this.index, this.values, room);
  }

  /** Copies the lines, without the gaps between them, to arrays with room for `extra` and more. */
  private repack(extra: number): void {
    const { index, values, count } = this;
    let needed = extra;
    for (let r = 0; r < count; r++) needed += this.length(r) + 2;
    this.allocate(Math.max(3 * needed, index.length));
    this.used = 0;
    for (let r = 0; r < count; r++) this.place(r, index, values, this.length(r) + 2);
  }

  private place(line: number, index: Int32Array, values: Float64Array, room: number): void {
    let at = this.used;
    for (let k = this.start[line], end = this.end[line]; k < end; k++, at++) {
      this.index[at] = index[k];
      this.values[at] = values[k];
    }
    this.start[line] = this.used;
    this.end[line] = at;
    this.limit[line] = this.used += room;
  }

  private allocate(capacity: number): void {
    this.index = this.arena.ints(capacity);
    this.values = this.arena.floats(capacity);
  }
}
