import type { Graph, LinearForm, Node } from "../graph.js";
import { hasExponent, isUnary, Op } from "../op.js";
import { CallSite } from "./call-site.js";
import { ColumnTotal } from "./column-total.js";
import { OP_BITS, type Tape, type Total } from "./program.js";
import { schedule, UNUSED } from "./schedule.js";

/** Compiles expressions in `n` variables. No root may be a leaf. */
export function recordTape(graph: Graph, roots: readonly Node[], n: number): Tape {
  const { ops, constants, start, operands } = graph;
  const { instructions, head, fused } = schedule(graph, roots);

  const slot = new Int32Array(ops.length);
  const literals: number[] = [];
  instructions.forEach((node, i) => (slot[node] = i));
  ops.forEach((op, node) => {
    if (op !== Op.Constant || head[node] === UNUSED) return;
    slot[node] = instructions.length + literals.push(constants[node]) - 1;
  });
  const firstParameter = instructions.length + literals.length;
  const firstVariable = firstParameter + graph.parameterCount;
  ops.forEach((op, node) => {
    if (op === Op.Variable) slot[node] = firstVariable + constants[node];
    else if (op === Op.Parameter) slot[node] = firstParameter + constants[node];
  });

  const code = new Int32Array(instructions.length);
  const stream: number[] = [];
  // Sized once, since growing lists would take several times the tape's own memory.
  const operand = new Int32Array(countEdges(graph, head, fused));
  const partial = new Float64Array(operand.length);
  const result = new Int32Array(operand.length);
  let edges = 0;
  /** For the head of each block, the block's first edge and its last. */
  const blocks = new Map<number, Run>();
  const totals: Total[] = [];
  let firstEdge = 0;
  instructions.forEach((node, i) => {
    const op = ops[node];
    const addEdge = (source: Node, weight: number): void => {
      operand[edges] = slot[source];
      partial[edges] = weight;
      result[edges++] = i;
    };
    code[i] = op;
    if (op === Op.Sum) {
      const { terms, weights, constant } = flatten(graph, node, fused);
      code[i] |= terms.length << OP_BITS;
      stream.push(constant);
      terms.forEach((term, k) => addEdge(term, weights[k]));
    } else if (isUnary(op)) {
      const argument = operands[start[node]];
      if (fused[argument]) stream.push(graph.weights[start[argument]], constants[argument]);
      else stream.push(1, 0);
      if (hasExponent(op)) stream.push(constants[node]);
      addEdge(fused[argument] ? operands[start[argument]] : argument, 0);
    } else {
      for (let e = start[node]; e < start[node + 1]; e++) addEdge(operands[e], 0);
    }
    if (op === Op.Total) {
      const { graph: inner, root, variables, columns } = graph.totals[constants[node]];
      code[i] |= (start[node + 1] - start[node]) << OP_BITS;
      stream.push(totals.push(new ColumnTotal(recordTape(inner, [root], variables), columns)) - 1);
    } else if (op === Op.Call) {
      const point = operands.slice(start[node], start[node + 1]);
      const slots = point.map((argument) => slot[argument]);
      const varying = point.flatMap((argument, k) => (graph.isFixed(argument) ? [] : [k]));
      code[i] = Op.Total | (point.length << OP_BITS);
      stream.push(totals.push(new CallSite(graph.callees[constants[node]], slots, varying)) - 1);
    }
    if (head[node] === node) {
      blocks.set(i, { first: firstEdge, last: edges - 1 });
      firstEdge = edges;
    }
  });

  const value = new Float64Array(firstVariable + n);
  value.set(literals, instructions.length);
  const outputs = Int32Array.from(roots, (root) => slot[root]);
  return {
    code,
    constants: Float64Array.from(stream),
    operand,
    partial,
    value,
    totals,
    firstParameter,
    firstVariable,
    result,
    adjoint: new Float64Array(value.length),
    outputs,
    ...findDependencies(outputs, blocks, operand, firstVariable, n),
  };
}

/** A fused sum gives its edges to its reader, in place of the edge between the two. */
function countEdges({ ops, start }: Graph, head: Int32Array, fused: Uint8Array): number {
  let edges = 0;
  for (let node = 0; node < ops.length; node++) {
    if (head[node] !== UNUSED) edges += start[node + 1] - start[node] - fused[node];
  }
  return edges;
}

/** A sum's terms, with those of the sums that are fused into it, from left to right. */
function flatten(graph: Graph, sum: Node, fused: Uint8Array): LinearForm {
  const { constants, start, operands, weights } = graph;
  const form: LinearForm = { terms: [], weights: [], constant: 0 };
  const pending: [Node, number][] = [[sum, 1]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, weight] = next;
    if (node === sum || fused[node]) {
      form.constant += weight * constants[node];
      for (let e = start[node + 1] - 1; e >= start[node]; e--) {
        pending.push([operands[e], weight * weights[e]]);
      }
    } else {
      form.terms.push(node);
      form.weights.push(weight);
    }
  }
  return form;
}

interface Run {
  readonly first: number;
  readonly last: number;
}

/** Finds the edges and the variables that each output depends on. */
function findDependencies(
  outputs: Int32Array,
  blocks: ReadonlyMap<number, Run>,
  operand: Int32Array,
  firstVariable: number,
  n: number,
): Pick<Tape, "runStart" | "runs" | "colStart" | "cols"> {
  const runStart = new Int32Array(outputs.length + 1);
  const colStart = new Int32Array(outputs.length + 1);
  const runs: number[] = [];
  const cols: number[] = [];
  const seenBy = new Int32Array(firstVariable + n).fill(-1);
  outputs.forEach((output, r) => {
    const reached: Run[] = [];
    const variables: number[] = [];
    const visit = (slot: number): void => {
      if (seenBy[slot] === r) return;
      seenBy[slot] = r;
      const block = blocks.get(slot);
      if (block) reached.push(block);
      else if (slot >= firstVariable) variables.push(slot - firstVariable);
    };
    visit(output);
    for (const { first, last } of reached) for (let e = first; e <= last; e++) visit(operand[e]);

    for (const { first, last } of reached.sort((a, b) => b.first - a.first)) {
      const adjoins = runs.length > runStart[r] && runs[runs.length - 1] === last + 1;
      if (adjoins) runs[runs.length - 1] = first;
      else runs.push(last, first);
    }
    for (const j of variables.sort((a, b) => a - b)) cols.push(j);
    runStart[r + 1] = runs.length;
    colStart[r + 1] = cols.length;
  });
  return { runStart, runs: Int32Array.from(runs), colStart, cols: Int32Array.from(cols) };
}
