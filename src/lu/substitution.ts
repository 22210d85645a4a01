import type { Arena } from "../linalg/arena.js";
import type { SparseVector } from "../linalg/sparse-vector.js";
import type { Lines } from "./storage.js";

/**
 * Solves a triangular system in place by visiting `order[first]` onwards, in either direction, and
 * stopping short of `order[stop]`. Each nonzero is divided by its diagonal, and its line subtracted.
 */
export function sweep(
  { start, end, index, values }: Lines,
  diagonal: Float64Array,
  order: Int32Array,
  first: number,
  stop: number,
  x: SparseVector,
  tiny: number,
): void {
  const { values: dense, index: pattern } = x;
  const step = first < stop ? 1 : -1;
  let count = 0;
  for (let p = first; p !== stop; p = (p + step) | 0) {
    const r = order[p];
    if (r < 0 || dense[r] === 0) continue;
    if (Math.abs(dense[r]) <= tiny) {
      dense[r] = 0;
      continue;
    }
    const value = (dense[r] /= diagonal[r]);
    pattern[count++] = r;
    for (let k = start[r], last = end[r]; k < last; k++) dense[index[k]] -= value * values[k];
  }
  x.count = count;
}

/** The same with a unit diagonal. The first `count` entries of the pattern of x are kept. */
export function sweepUnit(
  { start, end, index, values }: Lines,
  order: Int32Array,
  first: number,
  stop: number,
  x: SparseVector,
  count: number,
  tiny: number,
): void {
  const { values: dense, index: pattern } = x;
  const step = first < stop ? 1 : -1;
  for (let p = first; p !== stop; p = (p + step) | 0) {
    const r = order[p];
    const value = dense[r];
    if (value === 0) continue;
    if (Math.abs(value) <= tiny) {
      dense[r] = 0;
      continue;
    }
    pattern[count++] = r;
    for (let k = start[r], last = end[r]; k < last; k++) dense[index[k]] -= value * values[k];
  }
  x.count = count;
}

/** Finds where the solution of a triangular system is nonzero, at a cost in proportion to that. */
export class Reach {
  /** The nodes found, each after all those that it reaches. */
  readonly nodes: Int32Array;
  private readonly visited: Int32Array;
  private readonly path: Int32Array;
  private readonly resume: Int32Array;

  constructor(size: number, arena: Arena) {
    this.nodes = arena.ints(size);
    this.visited = arena.ints(size);
    this.path = arena.ints(size);
    this.resume = arena.ints(size);
  }

  /** Gilbert and Peierls' depth-first search from the nonzeros of x. Returns the node count. */
  search({ start, end, index }: Lines, x: SparseVector): number {
    const { nodes, visited, path, resume } = this;
    let count = 0;
    for (let p = 0; p < x.count; p++) {
      let node = x.index[p];
      if (visited[node] !== 0) continue;
      visited[node] = 1;
      let k = start[node];
      let depth = 0;
      while (true) {
        const stop = end[node];
        while (k < stop && visited[index[k]] !== 0) k++;
        if (k < stop) {
          path[depth] = node;
          resume[depth++] = k + 1;
          node = index[k];
          visited[node] = 1;
          k = start[node];
        } else {
          nodes[count++] = node;
          if (depth === 0) break;
          node = path[--depth];
          k = resume[depth];
        }
      }
    }
    for (let p = 0; p < count; p++) visited[nodes[p]] = 0;
    return count;
  }
}
