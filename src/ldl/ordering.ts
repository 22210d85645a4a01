import { Arena } from "../linalg/arena.js";
import { CountLists } from "../linalg/count-lists.js";
import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";

/** The graph of a symmetric matrix: the neighbours of i are `index[start[i]]` up to `start[i + 1]`. */
export interface Graph {
  readonly size: number;
  readonly start: Int32Array;
  readonly index: Int32Array;
}

/** An elimination order with little fill: Amestoy, Davis and Duff's approximate minimum degree. */
export function* minimumDegreeOrder(graph: Graph): Sliced<Int32Array> {
  const quotient = new QuotientGraph(graph);
  while (!quotient.eliminateSome()) yield HEARTBEAT;
  return quotient.order;
}

/** A node with more neighbours than this counts as dense. */
export function denseDegree(size: number): number {
  return Math.max(16, 10 * Math.sqrt(size));
}

const NONE = -1;

/**
 * Stands for a partly eliminated graph in no more space than the original. An eliminated node
 * becomes an *element*: the clique of the nodes that it touched. Each remaining node lists its
 * elements and then the nodes that it still meets directly. Nodes with the same lists are merged.
 */
class QuotientGraph {
  private pool: Int32Array;
  private used: number;
  private readonly first: Int32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** How many original nodes a node stands for; zero once it is merged or eliminated. */
  private readonly weight: Int32Array;
  /** A bound on a node's degree, or the total weight of an element; `NONE` once that is absorbed. */
  private readonly degree: Int32Array;
  /** The weight of an element outside the current pivot's. */
  private readonly outside: Int32Array;
  private readonly mark: Int32Array;
  private stamp = 0;
  /** Circular lists of the nodes that were merged together. */
  private readonly twin: Int32Array;
  private readonly hash: Int32Array;
  private readonly bucket: Int32Array;
  private readonly nextInBucket: Int32Array;
  private readonly lists: CountLists;
  readonly order: Int32Array;
  private ordered = 0;
  private lowestDegree = 0;
  /** Where the nearly dense nodes begin in `order`. They go last, and would only slow the search. */
  private end: number;

  constructor({ size, start, index }: Graph) {
    const arena = new Arena();
    this.used = start[size];
    this.pool = new Int32Array(2 * this.used + size);
    this.pool.set(index.subarray(0, this.used));
    this.first = start.slice(0, size);
    this.length = arena.ints(size);
    this.degree = arena.ints(size);
    this.twin = arena.ints(size);
    this.elementCount = arena.ints(size);
    this.weight = arena.ints(size);
    this.outside = arena.ints(size);
    this.mark = arena.ints(size);
    this.hash = arena.ints(size);
    this.bucket = arena.ints(size).fill(NONE);
    this.nextInBucket = arena.ints(size);
    this.order = arena.ints(size);
    this.lists = new CountLists(size, size, arena);
    this.lists.reset();
    this.end = size;
    const dense = denseDegree(size);
    for (let i = size - 1; i >= 0; i--) {
      this.degree[i] = this.length[i] = start[i + 1] - start[i];
      this.twin[i] = i;
      if (this.degree[i] > dense) {
        this.order[--this.end] = i;
      } else {
        this.weight[i] = 1;
        this.lists.insert(i, this.degree[i]);
      }
    }
  }

  /** Does one slice of the work, and returns whether that was the last. */
  eliminateSome(): boolean {
    const { lists } = this;
    for (let work = 0; this.ordered < this.end && work < SLICE;) {
      while (lists.first[this.lowestDegree] < 0) this.lowestDegree++;
      const pivot = lists.first[this.lowestDegree];
      lists.remove(pivot);
      this.emit(pivot);
      this.formElement(pivot);
      work += this.length[pivot] + this.measureOverlaps(pivot);
      this.pruneNeighbours(pivot);
      this.mergeTwins(pivot);
      this.settleDegrees(pivot);
    }
    return this.ordered === this.end;
  }

  private emit(node: number): void {
    this.weight[node] = 0;
    let i = node;
    do this.order[this.ordered++] = i = this.twin[i];
    while (i !== node);
  }

  /** Lists the pivot's neighbours, direct or through its elements, which it absorbs. */
  private formElement(pivot: number): void {
    if (this.used + this.order.length > this.pool.length) {
      const old = this.pool;
      (this.pool = new Int32Array(2 * old.length)).set(old);
    }
    const { pool, first, length, degree } = this;
    const begin = this.used;
    const nodes = first[pivot] + this.elementCount[pivot];
    this.stamp++;
    for (let k = first[pivot]; k < nodes; k++) {
      const element = pool[k];
      if (degree[element] !== NONE) this.gather(first[element], first[element] + length[element]);
      degree[element] = NONE;
    }
    this.gather(nodes, first[pivot] + length[pivot]);
    first[pivot] = begin;
    length[pivot] = this.used - begin;
  }

  private gather(begin: number, end: number): void {
    const { pool, weight, mark, stamp } = this;
    for (let k = begin; k < end; k++) {
      const i = pool[k];
      if (weight[i] === 0 || mark[i] === stamp) continue;
      mark[i] = stamp;
      pool[this.used++] = i;
      this.lists.remove(i);
    }
  }

  /** Returns the length of the lists that it has met. */
  private measureOverlaps(pivot: number): number {
    const { pool, first, length, elementCount, weight, degree, outside, mark, stamp } = this;
    let met = 0;
    for (let p = first[pivot]; p < this.used; p++) {
      const i = pool[p];
      met += length[i];
      for (let k = first[i], end = k + elementCount[i]; k < end; k++) {
        const element = pool[k];
        if (degree[element] === NONE) continue;
        if (mark[element] !== stamp) outside[element] = degree[element];
        mark[element] = stamp;
        outside[element] -= weight[i];
      }
    }
    return met;
  }

  /** Drops what the new element covers from each neighbour's lists, and adds the element. */
  private pruneNeighbours(pivot: number): void {
    const { pool, first, length, elementCount, weight, degree, outside, mark, stamp, hash } = this;
    for (let p = first[pivot]; p < this.used; p++) {
      const i = pool[p];
      const begin = first[i];
      let kept = begin;
      let beyond = 0;
      let sum = 0;
      for (let k = begin, end = begin + elementCount[i]; k < end; k++) {
        const element = pool[k];
        if (outside[element] === 0) degree[element] = NONE;
        if (degree[element] === NONE) continue;
        beyond += outside[element];
        sum = (sum + (pool[kept++] = element)) | 0;
      }
      const nodes = kept;
      for (let k = begin + elementCount[i], end = begin + length[i]; k < end; k++) {
        const j = pool[k];
        if (weight[j] === 0 || mark[j] === stamp) continue;
        beyond += weight[j];
        sum = (sum + (pool[kept++] = j)) | 0;
      }
      if (beyond === 0) {
        this.emit(i);
        continue;
      }
      // The pivot, or an element that it absorbed, was on these lists, so there is room.
      pool[kept++] = pool[nodes];
      pool[nodes] = pivot;
      elementCount[i] = nodes + 1 - begin;
      length[i] = kept - begin;
      degree[i] = Math.min(degree[i], beyond);
      hash[i] = (sum >>> 0) % hash.length;
      this.nextInBucket[i] = this.bucket[hash[i]];
      this.bucket[hash[i]] = i;
    }
  }

  private mergeTwins(pivot: number): void {
    const { pool, first, weight, hash, bucket, nextInBucket, twin } = this;
    for (let p = first[pivot]; p < this.used; p++) {
      if (weight[pool[p]] === 0) continue;
      const key = hash[pool[p]];
      for (let i = bucket[key]; i !== NONE; i = nextInBucket[i]) {
        for (let j = nextInBucket[i]; j !== NONE && weight[i] > 0; j = nextInBucket[j]) {
          if (weight[j] === 0 || !this.areTwins(i, j)) continue;
          weight[i] += weight[j];
          weight[j] = 0;
          const after = twin[i];
          twin[i] = twin[j];
          twin[j] = after;
        }
      }
      bucket[key] = NONE;
    }
  }

  private areTwins(i: number, j: number): boolean {
    const { pool, first, length, mark } = this;
    if (length[i] !== length[j] || this.elementCount[i] !== this.elementCount[j]) return false;
    const stamp = ++this.stamp;
    for (let k = 0; k < length[i]; k++) mark[pool[first[i] + k]] = stamp;
    for (let k = 0; k < length[j]; k++) if (mark[pool[first[j] + k]] !== stamp) return false;
    return true;
  }

  private settleDegrees(pivot: number): void {
    const { pool, first, weight, degree } = this;
    let kept = first[pivot];
    let total = 0;
    for (let p = kept; p < this.used; p++) {
      if (weight[pool[p]] > 0) total += weight[(pool[kept++] = pool[p])];
    }
    this.used = kept;
    this.length[pivot] = kept - first[pivot];
    degree[pivot] = total;
    for (let p = first[pivot]; p < kept; p++) {
      const i = pool[p];
      degree[i] = Math.min(degree[i] + total, this.end - this.ordered) - weight[i];
      this.lists.insert(i, degree[i]);
      this.lowestDegree = Math.min(this.lowestDegree, degree[i]);
    }
  }
}
