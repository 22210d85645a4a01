import type { Graph, Node } from "../graph.js";
import { isUnary, Op } from "../op.js";

/**
 * Which nodes become instructions, and in what order.
 *
 * The instructions come in blocks. A block ends in its head, the only one of its nodes that a row
 * or another block reads, and comes after the blocks that it reads. So the reverse sweep of a row
 * can visit just the blocks that the row depends on.
 */
export interface Schedule {
  /** The nodes with an instruction of their own, in the order of execution. */
  readonly instructions: Int32Array;
  /** For each node, the head of its block, or `UNUSED`. */
  readonly head: Int32Array;
  /** For each node, 1 if it is a sum that its one reader works out itself. */
  readonly fused: Uint8Array;
}

export const UNUSED = -1;

/** Schedules the nodes that the roots depend on. */
export function schedule(graph: Graph, roots: readonly Node[]): Schedule {
  const { ops, start, operands } = graph;
  const head = new Int32Array(ops.length).fill(UNUSED);
  for (const root of roots) head[root] = root;
  const fused = findFusedSums(graph, roots);

  const nodes = new Int32Array(ops.length);
  let first = nodes.length;
  for (let node = ops.length - 1; node >= 0; node--) {
    if (head[node] === UNUSED || ops[node] >= Op.Constant) continue;
    if (!fused[node]) nodes[--first] = node;
    for (let e = start[node]; e < start[node + 1]; e++) {
      const operand = operands[e];
      const isPrivate = head[operand] === UNUSED || head[operand] === head[node];
      head[operand] = isPrivate ? head[node] : operand;
    }
  }
  return { instructions: byBlocks(nodes.subarray(first), head), head, fused };
}

/** A stable counting sort by head. */
function byBlocks(nodes: Int32Array, head: Int32Array): Int32Array {
  const next = new Int32Array(head.length + 1);
  for (const node of nodes) next[head[node] + 1]++;
  for (let node = 0; node < head.length; node++) next[node + 1] += next[node];
  const sorted = new Int32Array(nodes.length);
  for (const node of nodes) sorted[next[head[node]]++] = node;
  return sorted;
}

/**
 * A sum with one reader is fused into it if that is a unary function and the sum has one term, or
 * if that is a sum that adds or subtracts it. Multiplying out other weights would turn w(a − b)
 * into the noisier wa − wb.
 */
function findFusedSums(graph: Graph, roots: readonly Node[]): Uint8Array {
  const { ops, start, operands, weights } = graph;
  const readers = new Int32Array(ops.length);
  const fused = new Uint8Array(ops.length).fill(1);
  const added = new Uint8Array(ops.length);
  for (const root of roots) {
    readers[root]++;
    fused[root] = 0;
  }
  for (let node = ops.length - 1; node >= 0; node--) {
    if (readers[node] === 0) continue;
    if (ops[node] !== Op.Sum || readers[node] > 1) fused[node] = 0;
    const isSum = ops[node] === Op.Sum;
    // An instruction has room for one scale and shift, so a sum fused into it absorbs no other.
    const canAbsorb = isSum && (!fused[node] || added[node] === 1);
    for (let e = start[node]; e < start[node + 1]; e++) {
      const operand = operands[e];
      readers[operand]++;
      if (canAbsorb && Math.abs(weights[e]) === 1) added[operand] = 1;
      else if (!isUnary(ops[node]) || start[operand + 1] - start[operand] !== 1) fused[operand] = 0;
    }
  }
  return fused;
}
