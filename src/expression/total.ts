import { Graph, type Node } from "./graph.js";
import { Op } from "./op.js";

/**
 * The sum of a formula over the rows of its columns. The part that varies from row to row is copied into a
 * graph of its own. The rest, which is the same for every row, stays where it is and becomes the operands.
 */
export function total(graph: Graph, body: Node): Node {
  const { ops, constants, start, operands, weights } = graph;
  // A Set's iterator also visits the members that are added while it runs.
  const reached = new Set([body]);
  for (const node of reached) {
    for (let e = start[node]; graph.rowsOf(node) > 0 && e < start[node + 1]; e++)
      reached.add(operands[e]);
  }
  const nodes = [...reached].sort((a, b) => a - b);
  const shared = nodes.filter((node) => graph.rowsOf(node) === 0 && !graph.isConstant(node));
  const varying = shared.filter((node) => !graph.isFixed(node));
  const fixed = shared.filter((node) => graph.isFixed(node));
  const columns = nodes.filter((node) => ops[node] === Op.Column);

  const inner = new Graph(graph.callees);
  const copies = new Map(varying.map((node, k) => [node, inner.variable(k)]));
  for (const node of [...fixed, ...columns]) copies.set(node, inner.parameter());
  for (const node of nodes) {
    if (copies.has(node)) continue;
    const [first, end] = [start[node], start[node + 1]];
    const own = operands.slice(first, end).map((operand) => copies.get(operand) as Node);
    copies.set(node, inner.append(ops[node], constants[node], own, weights.slice(first, end)));
  }
  graph.totals.push({
    graph: inner,
    root: inner.computed(copies.get(body) as Node),
    variables: varying.length,
    columns: columns.map((node) => graph.columns[constants[node]]),
  });
  return graph.append(Op.Total, graph.totals.length - 1, [...varying, ...fixed]);
}
