// From an order of elimination to a tree of fronts.
import { type EliminationTree, inverseOf } from "./counts.js";
import type { Graph } from "./ordering.js";

/** A child joins its parent if that stores this few more zeros, or leaves zeros this part of the whole. */
const FEW_ZEROS = 6;
const ZERO_SHARE = 0.08;

/** Runs of pivots that share a front, children before parents. */
export interface Supernodes {
  /** The final position of each node, and the first position of each supernode. */
  readonly place: Int32Array;
  readonly firstPivot: Int32Array;
  readonly parent: Int32Array;
  /** Where the list of each one's other rows starts. */
  readonly rowStart: Int32Array;
  readonly nonzeros: number;
}

export interface Fronts extends Pick<Supernodes, "firstPivot" | "rowStart"> {
  readonly count: number;
  readonly children: Int32Array;
  /** With no delayed pivot: the rows of the largest front, and the most entries that wait for their parents. */
  readonly largest: number;
  readonly largestStack: number;
  /** The rows below each front's pivots, ascending, and where each is among the parent's pivots and rows. */
  readonly rows: Int32Array;
  readonly placeInParent: Int32Array;
  /** The same for the row of each entry of the matrix, in the front of its column. */
  readonly placeOfEntry: Int32Array;
}

/** Ashcraft and Grimes's relaxed supernodes, numbered in postorder so that one stack serves all fronts. */
export function amalgamate({ order, parent, counts }: EliminationTree): Supernodes {
  const size = order.length;
  const pivots = new Int32Array(size).fill(1);
  const zeros = new Float64Array(size);
  const isMerged = new Uint8Array(size);
  /** The positions and the supernodes in each node's subtree, and later where the next of each goes. */
  const span = new Int32Array(size + 1).fill(1);
  const within = new Int32Array(size + 1);
  let nonzeros = 0;
  for (let j = 0; j < size; j++) {
    const p = parent[j];
    if (p >= 0) {
      const added = pivots[j] * (pivots[p] + counts[p] - counts[j]);
      const width = pivots[j] + pivots[p];
      const all = zeros[j] + zeros[p] + added;
      if (added <= FEW_ZEROS || all <= ZERO_SHARE * width * (0.5 * width + counts[p])) {
        isMerged[j] = 1;
        pivots[p] = width;
        zeros[p] = all;
      }
    }
    if (!isMerged[j]) {
      within[j]++;
      nonzeros += pivots[j] * (0.5 * (pivots[j] - 1) + counts[j]);
    }
    span[p < 0 ? size : p] += span[j];
    within[p < 0 ? size : p] += within[j];
  }

  // From the roots down, each supernode takes the end of the range that is left to its parent.
  const count = within[size];
  const place = new Int32Array(size);
  const firstPivot = new Int32Array(count + 1).fill(size);
  const parentOf = new Int32Array(count);
  const rowStart = new Int32Array(count + 1);
  const head = new Int32Array(size);
  const number = new Int32Array(size + 1).fill(-1);
  const nextPivot = new Int32Array(size);
  span[size] = size;
  for (let j = size - 1; j >= 0; j--) {
    const above = parent[j] < 0 ? size : head[parent[j]];
    head[j] = isMerged[j] ? above : j;
    if (!isMerged[j]) {
      const end = (nextPivot[j] = span[above]);
      const f = (number[j] = within[above] - 1);
      span[above] -= span[j];
      within[above] -= within[j];
      span[j] = firstPivot[f] = end - pivots[j];
      within[j] = f;
      parentOf[f] = number[above];
      rowStart[f + 1] = counts[j];
    }
    place[order[j]] = --nextPivot[head[j]];
  }
  for (let f = 0; f < count; f++) rowStart[f + 1] += rowStart[f];
  return { place, firstPivot, parent: parentOf, rowStart, nonzeros };
}

/** `lower` is the permuted matrix below its diagonal, by columns. */
export function listFronts(
  { place, firstPivot, parent, rowStart }: Supernodes,
  graph: Graph,
  lower: Graph,
): Fronts {
  const { size, start, index } = graph;
  const count = parent.length;
  const order = inverseOf(place);
  const frontOf = new Int32Array(size);
  const children = new Int32Array(count);
  for (let f = 0; f < count; f++) {
    for (let j = firstPivot[f]; j < firstPivot[f + 1]; j++) frontOf[j] = f;
    if (parent[f] >= 0) children[parent[f]]++;
  }

  const rows = new Int32Array(rowStart[count]);
  const placeInParent = new Int32Array(rows.length);
  const next = rowStart.slice();
  const holds = (f: number, i: number): boolean => next[f] > rowStart[f] && rows[next[f] - 1] === i;
  for (let i = 0; i < size; i++) {
    const own = frontOf[i];
    for (let k = start[order[i]], end = start[order[i] + 1]; k < end; k++) {
      for (let f = frontOf[place[index[k]]]; f < own && !holds(f, i); f = parent[f]) {
        const p = parent[f];
        const amongRows = firstPivot[p + 1] + next[p] - rowStart[p] - (holds(p, i) ? 1 : 0);
        placeInParent[next[f]] = (p === own ? i : amongRows) - firstPivot[p];
        rows[next[f]++] = i;
      }
    }
  }

  const placeOfEntry = new Int32Array(lower.start[size]);
  const local = frontOf;
  for (let f = 0; f < count; f++) {
    let at = 0;
    for (let j = firstPivot[f]; j < firstPivot[f + 1]; j++) local[j] = at++;
    for (let r = rowStart[f]; r < rowStart[f + 1]; r++) local[rows[r]] = at++;
    for (let k = lower.start[firstPivot[f]], end = lower.start[firstPivot[f + 1]]; k < end; k++)
      placeOfEntry[k] = local[lower.index[k]];
  }
  const waiting = new Float64Array(count);
  let [largest, largestStack, stack] = [0, 0, 0];
  for (let f = 0; f < count; f++) {
    const below = rowStart[f + 1] - rowStart[f];
    const left = 0.5 * below * (below + 1);
    if (parent[f] >= 0) waiting[parent[f]] += left;
    largest = Math.max(largest, below + firstPivot[f + 1] - firstPivot[f]);
    largestStack = Math.max(largestStack, (stack += left - waiting[f]));
  }
  return {
    count,
    largest,
    largestStack,
    firstPivot,
    rowStart,
    children,
    rows,
    placeInParent,
    placeOfEntry,
  };
}
