import type { Graph } from "./ordering.js";

/** By pivot position: the node, its parent or −1, and the entries below the diagonal in its column of L. */
export interface EliminationTree {
  readonly order: Int32Array;
  readonly parent: Int32Array;
  readonly counts: Int32Array;
  /** The entries of L, and the multiplications that one factorization takes. */
  readonly nonzeros: number;
  readonly work: number;
}

/** What an order of elimination will cost, in time that follows the matrix and not its factor. */
export function eliminationTree(graph: Graph, order: Int32Array): EliminationTree {
  const place = inverseOf(order);
  const parent = parentsOf(graph, order, place);
  const counts = columnCounts(graph, order, place, parent);
  let nonzeros = 0;
  let work = 0;
  for (let j = 0; j < counts.length; j++) {
    nonzeros += counts[j];
    work += 0.5 * counts[j] * (counts[j] + 1);
  }
  return { order, parent, counts, nonzeros, work };
}

export function inverseOf(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let k = 0; k < permutation.length; k++) inverse[permutation[k]] = k;
  return inverse;
}

/** Liu's algorithm, with path compression. */
function parentsOf(
  { size, start, index }: Graph,
  order: Int32Array,
  place: Int32Array,
): Int32Array {
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    for (let k = start[order[i]], end = start[order[i] + 1]; k < end; k++) {
      for (let j = place[index[k]], next; j >= 0 && j < i; j = next) {
        next = ancestor[j];
        ancestor[j] = i;
        if (next < 0) parent[j] = i;
      }
    }
  }
  return parent;
}

/**
 * Gilbert, Ng and Peyton: row i of L is a subtree, which adds 1 at each of its leaves and takes 1 away
 * where two of them meet, and above i. A column's count is the sum of those marks below it.
 */
function columnCounts(
  { size, start, index }: Graph,
  order: Int32Array,
  place: Int32Array,
  parent: Int32Array,
): Int32Array {
  const { visits, firstBelow } = postorder(parent);
  const marks = new Int32Array(size);
  const lastLeaf = new Int32Array(size).fill(-1);
  const lastFirst = new Int32Array(size).fill(-1);
  const root = new Int32Array(size);
  for (let j = 0; j < size; j++) root[j] = j;
  for (let visit = 0; visit < size; visit++) {
    const j = visits[visit];
    if (firstBelow[j] === visit) marks[j]++;
    for (let k = start[order[j]], end = start[order[j] + 1]; k < end; k++) {
      const i = place[index[k]];
      if (i <= j || firstBelow[j] <= lastFirst[i]) continue;
      marks[j]++;
      let meeting = lastLeaf[i];
      if (meeting >= 0) {
        while (root[meeting] !== meeting) meeting = root[meeting] = root[root[meeting]];
        marks[meeting]--;
      }
      lastFirst[i] = firstBelow[j];
      lastLeaf[i] = j;
    }
    if (parent[j] >= 0) marks[(root[j] = parent[j])]--;
  }
  for (let j = 0; j < size; j++) {
    if (parent[j] >= 0) marks[parent[j]] += marks[j];
    marks[j]--;
  }
  return marks;
}

/** The nodes with each subtree together and its root last, and where each node's subtree begins. */
function postorder(parent: Int32Array): { visits: Int32Array; firstBelow: Int32Array } {
  const size = parent.length;
  const span = new Int32Array(size).fill(1);
  for (let j = 0; j < size; j++) if (parent[j] >= 0) span[parent[j]] += span[j];
  const visits = new Int32Array(size);
  // From the roots down, each subtree takes the end of the range that is left to its parent.
  const firstBelow = new Int32Array(size);
  for (let j = size - 1, left = size; j >= 0; j--) {
    const end = parent[j] < 0 ? (left -= span[j]) : (firstBelow[parent[j]] -= span[j]);
    visits[(firstBelow[j] = end + span[j] - 1)] = j;
  }
  return { visits, firstBelow };
}
