import { HEARTBEAT, type Sliced } from "../linalg/slices.js";
import { denseDegree, type Graph, minimumDegreeOrder } from "./ordering.js";

/** A part of this many nodes is left to minimum degree. */
const SMALLEST_PART = 48;
/** Searches that look for a better end to start from. */
const SEARCHES = 3;

/**
 * An elimination order for meshes: George and Liu's automatic nested dissection. A level of a
 * breadth-first search splits each part in two, and is eliminated after both.
 */
export function* nestedDissectionOrder(graph: Graph): Sliced<Int32Array> {
  const { size, start, index } = graph;
  const dissection = new Dissection(graph);
  const isSeparator = yield* dissection.run();

  // The parts that are left share no edge, so one run of minimum degree orders them all.
  const inner = { size, start: new Int32Array(size + 1), index: new Int32Array(start[size]) };
  for (let i = 0, kept = 0; i < size; i++) {
    for (let k = start[i]; !isSeparator[i] && k < start[i + 1]; k++) {
      if (!isSeparator[index[k]]) inner.index[kept++] = index[k];
    }
    inner.start[i + 1] = kept;
  }
  const order = new Int32Array(size);
  order.set((yield* minimumDegreeOrder(inner)).filter((i) => !isSeparator[i]));
  order.set(dissection.separators.reverse(), size - dissection.separators.length);
  return order;
}

class Dissection {
  /** The outermost first. */
  readonly separators: number[] = [];
  private readonly isSeparator: Uint8Array;
  /** From the last search: the nodes in the order reached, and the level of each, which is −1 for others. */
  private readonly queue: Int32Array;
  private reached = 0;
  private readonly level: Int32Array;

  constructor(private readonly graph: Graph) {
    this.isSeparator = new Uint8Array(graph.size);
    this.queue = new Int32Array(graph.size);
    this.level = new Int32Array(graph.size).fill(-1);
  }

  *run(): Sliced<Uint8Array> {
    const { size, start } = this.graph;
    const { isSeparator, queue } = this;
    const isSettled = new Uint8Array(size);
    // A nearly dense node would put everything within two levels.
    for (let i = 0; i < size; i++)
      if (start[i + 1] - start[i] > denseDegree(size)) this.separate(i);
    for (let i = 0; i < size; i++) {
      while (!isSeparator[i] && !isSettled[i]) {
        const separator = this.findSeparator(i);
        for (const node of separator) this.separate(node);
        if (separator.length > 0) yield HEARTBEAT;
        else for (let k = 0; k < this.reached; k++) isSettled[queue[k]] = 1;
      }
    }
    return isSeparator;
  }

  private separate(node: number): void {
    this.isSeparator[node] = 1;
    this.separators.push(node);
  }

  /** The level with the least ratio cut in the part that holds this node, or none if the part is small. */
  private findSeparator(node: number): number[] {
    const { queue, level } = this;
    let best: number[] = [];
    let leastRatio = Infinity;
    this.search(node);
    for (let k = 0; k < SEARCHES && this.reached > SMALLEST_PART; k++) {
      // The far end is on the periphery. The last search starts half way, for a cut in another direction.
      this.search(queue[k < SEARCHES - 1 ? this.reached - 1 : this.reached >> 1]);
      const { reached } = this;
      let cut = [0, 0];
      for (let first = 1, end = 1; first < reached; first = end) {
        while (end < reached && level[queue[end]] === level[queue[first]]) end++;
        const ratio = (end - first) / (first * (reached - end));
        if (ratio < leastRatio) [leastRatio, cut] = [ratio, [first, end]];
      }
      if (cut[1] > 0) best = [...queue.subarray(cut[0], cut[1])].filter((i) => this.leadsOn(i));
    }
    return best;
  }

  /** A node with no neighbour in the next level separates nothing. */
  private leadsOn(i: number): boolean {
    const { start, index } = this.graph;
    for (let k = start[i]; k < start[i + 1]; k++)
      if (this.level[index[k]] > this.level[i]) return true;
    return false;
  }

  private search(root: number): void {
    const { queue, level, isSeparator } = this;
    const { start, index } = this.graph;
    for (let k = 0; k < this.reached; k++) level[queue[k]] = -1;
    let reached = 1;
    level[(queue[0] = root)] = 0;
    for (let q = 0; q < reached; q++) {
      const i = queue[q];
      for (let k = start[i], end = start[i + 1]; k < end; k++) {
        const j = index[k];
        if (level[j] < 0 && !isSeparator[j]) level[(queue[reached++] = j)] = level[i] + 1;
      }
    }
    this.reached = reached;
  }
}
