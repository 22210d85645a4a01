/** A part of the search: its parent's, with one variable below or above a value. */
export interface Node {
  readonly parent: Node | undefined;
  /** It is −1 at a root. */
  readonly variable: number;
  readonly side: number;
  readonly value: number;
  readonly depth: number;
  /** No point in it has a lower objective. */
  readonly bound: number;
  /** Starts the relaxation from its parent's solution. */
  restore: (() => void) | undefined;
}

/** The nodes that wait, as a binary heap with the least bound on top. */
export class OpenNodes {
  private readonly heap: Node[] = [];

  get size(): number {
    return this.heap.length;
  }

  get bound(): number {
    return this.heap.at(0)?.bound ?? Infinity;
  }

  push(node: Node): void {
    const { heap } = this;
    let k = heap.length;
    for (; k > 0 && precedes(node, heap[(k - 1) >> 1]); k = (k - 1) >> 1)
      heap[k] = heap[(k - 1) >> 1];
    heap[k] = node;
  }

  pop(): Node | undefined {
    const { heap } = this;
    const [top, last] = [heap.at(0), heap.pop()];
    if (!last || heap.length === 0) return top;
    let k = 0;
    for (let child = 1; child < heap.length; k = child, child = 2 * k + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[k] = heap[child];
    }
    heap[k] = last;
    return top;
  }
}

function precedes(a: Node, b: Node): boolean {
  return a.bound < b.bound || (a.bound === b.bound && a.depth > b.depth);
}
