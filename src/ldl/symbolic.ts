import { bucket } from "../linalg/buckets.js";
import { type Graph, minimumDegreeOrder } from "./ordering.js";

/** What follows from the pattern alone: the order of the pivots and the shape of L. */
export class Analysis {
  /** The pivot position of each row. */
  readonly place: Int32Array;
  /** The permuted matrix below its diagonal, by columns, and where each given entry went. */
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly slot: Int32Array;
  /** Column j of L, without its diagonal, is entries `factorStart[j]` up to `factorStart[j + 1]`. */
  readonly factorStart: Int32Array;
  /** The multiplications that one factorization takes. */
  readonly work: number;
  private readonly parent: Int32Array;
  /** The same entries by rows. */
  private readonly rows: Graph;

  /** Entry e lies at (`rows[e]`, `cols[e]`) and its mirror image. None is on the diagonal. */
  constructor(
    readonly size: number,
    rows: Int32Array,
    cols: Int32Array,
  ) {
    const join = (a: Int32Array, b: Int32Array): Int32Array => {
      const both = new Int32Array(2 * a.length);
      both.set(a);
      both.set(b, a.length);
      return both;
    };
    const order = minimumDegreeOrder(group(size, join(rows, cols), join(cols, rows)));
    const place = (this.place = new Int32Array(size));
    for (let k = 0; k < size; k++) place[order[k]] = k;

    const early = new Int32Array(rows.length);
    const late = new Int32Array(rows.length);
    for (let e = 0; e < rows.length; e++) {
      early[e] = Math.min(place[rows[e]], place[cols[e]]);
      late[e] = Math.max(place[rows[e]], place[cols[e]]);
    }
    this.slot = new Int32Array(rows.length);
    ({ start: this.start, index: this.index } = group(size, early, late, this.slot));
    this.rows = group(size, late, early);
    this.parent = new Int32Array(size).fill(-1);

    const counts = new Int32Array(size);
    this.traverse(counts);
    this.factorStart = new Int32Array(size + 1);
    this.work = 0;
    for (let j = 0; j < size; j++) {
      this.factorStart[j + 1] = this.factorStart[j] + counts[j];
      this.work += 0.5 * counts[j] * (counts[j] + 1);
    }
  }

  /** The rows of L's entries, ascending within each column. */
  factorPattern(): Int32Array {
    const pattern = new Int32Array(this.factorStart[this.size]);
    this.traverse(this.factorStart.slice(), pattern);
    return pattern;
  }

  /** Row i of L holds what row i of the matrix reaches by going up the elimination tree. */
  private traverse(next: Int32Array, pattern?: Int32Array): void {
    const { size, parent } = this;
    const { start, index } = this.rows;
    const visitedBy = new Int32Array(size);
    for (let i = 0; i < size; i++) {
      visitedBy[i] = i;
      for (let k = start[i]; k < start[i + 1]; k++) {
        for (let j = index[k]; visitedBy[j] !== i; j = parent[j]) {
          if (parent[j] < 0) parent[j] = i;
          visitedBy[j] = i;
          if (pattern) pattern[next[j]] = i;
          next[j]++;
        }
      }
    }
  }
}

/** Lists `values` under their `keys`, noting in `slot` where each went. */
function group(size: number, keys: Int32Array, values: Int32Array, slot?: Int32Array): Graph {
  const { start, items: index } = bucket(keys, size);
  for (let at = 0; at < index.length; at++) {
    if (slot) slot[index[at]] = at;
    index[at] = values[index[at]];
  }
  return { size, start, index };
}
