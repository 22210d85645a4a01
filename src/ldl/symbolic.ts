import { bucket } from "../linalg/buckets.js";
import { HEARTBEAT, type Sliced } from "../linalg/slices.js";
import { eliminationTree, type EliminationTree } from "./counts.js";
import { nestedDissectionOrder } from "./dissection.js";
import { type Graph, minimumDegreeOrder } from "./ordering.js";
import { amalgamate, type Fronts, listFronts } from "./tree.js";

/** Nested dissection is tried where a factorization would take this many products for each entry. */
const WORTH_DISSECTING = 1500;

/** A pattern with a first order of elimination, from which its cost is known. */
export interface Ordering {
  /** Entry e lies at (`rows[e]`, `cols[e]`) and its mirror image. None is on the diagonal. Repeats add. */
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  readonly graph: Graph;
  readonly tree: EliminationTree;
}

export function* orderByDegree(size: number, rows: Int32Array, cols: Int32Array): Sliced<Ordering> {
  const graph = adjacency(size, rows, cols);
  return { rows, cols, graph, tree: eliminationTree(graph, yield* minimumDegreeOrder(graph)) };
}

export function* analyse(ordering: Ordering): Sliced<Analysis> {
  const { graph, rows, tree } = ordering;
  if (tree.work <= WORTH_DISSECTING * (graph.size + rows.length)) return new Analysis(ordering);
  const dissected = eliminationTree(graph, yield* nestedDissectionOrder(graph));
  yield HEARTBEAT;
  return new Analysis(dissected.work < tree.work ? { ...ordering, tree: dissected } : ordering);
}

/** What follows from the pattern alone: the order of the pivots, and the fronts. */
export class Analysis {
  readonly size: number;
  /** The pivot position of each row. */
  readonly place: Int32Array;
  /** The permuted matrix below its diagonal, by columns, and where each given entry went. */
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly slot: Int32Array;
  readonly fronts: Fronts;
  /** The entries of L, and the multiplications that one factorization takes, if no pivot is delayed. */
  readonly factorNonzeros: number;
  readonly work: number;

  constructor({ rows, cols, graph, tree }: Ordering) {
    const size = (this.size = graph.size);
    const supernodes = amalgamate(tree);
    const place = (this.place = supernodes.place);
    this.work = tree.work;
    this.factorNonzeros = supernodes.nonzeros;

    const early = new Int32Array(rows.length);
    for (let e = 0; e < rows.length; e++) early[e] = Math.min(place[rows[e]], place[cols[e]]);
    ({ start: this.start, items: this.index } = bucket(early, size));
    this.slot = early;
    for (let k = 0; k < rows.length; k++) {
      const e = this.index[k];
      this.slot[e] = k;
      this.index[k] = Math.max(place[rows[e]], place[cols[e]]);
    }
    this.fronts = listFronts(supernodes, graph, this);
  }
}

/** Each neighbour is listed once. */
function adjacency(size: number, rows: Int32Array, cols: Int32Array): Graph {
  const ends = new Int32Array(2 * rows.length);
  ends.set(rows);
  ends.set(cols, rows.length);
  const { start, items: index } = bucket(ends, size);
  const seenBy = new Int32Array(size).fill(-1);
  let kept = 0;
  for (let i = 0, k = 0; i < size; i++) {
    for (const end = start[i + 1]; k < end; k++) {
      const j = index[k] < rows.length ? cols[index[k]] : rows[index[k] - rows.length];
      if (seenBy[j] !== i) index[kept++] = j;
      seenBy[j] = i;
    }
    start[i + 1] = kept;
  }
  return { size, start, index };
}
