import { Graph, type Node } from "../graph.js";
import { Op } from "../op.js";
import type { NonlinearRow } from "../row-functions.js";

/** A formula over columns is written out only while that makes no more nodes than this. */
const MOST_WRITTEN_OUT = 2e6;

/** Nonlinear rows with the graph that they are in. */
export interface Formulas {
  readonly graph: Graph;
  readonly rows: readonly NonlinearRow[];
}

/** The nodes that some roots depend on, themselves included, in order. */
export function reachedFrom(graph: Graph, roots: readonly Node[]): Node[] {
  const { start, operands } = graph;
  // A Set's iterator also visits the members that are added while it runs.
  const reached = new Set(roots);
  for (const node of reached)
    for (let e = start[node]; e < start[node + 1]; e++) reached.add(operands[e]);
  return Array.from(Int32Array.from(reached).sort());
}

/** A node of one graph in another, on these operands. Leaves and totals too. */
export function copyNode(to: Graph, from: Graph, node: Node, operands: readonly Node[]): Node {
  const index = from.constants[node];
  switch (from.ops[node]) {
    case Op.Constant:
      return to.constant(index);
    case Op.Variable:
      return to.variable(index);
    case Op.Parameter:
      to.parameterCount = from.parameterCount;
      return to.append(Op.Parameter, index, []);
    case Op.Column:
      return to.column(from.columns[index]);
    case Op.Total:
      // A graph with no data takes only constants for fixed.
      to.parameterCount ||= 1;
      return to.append(Op.Total, to.totals.push(from.totals[index]) - 1, operands);
    default:
      return to.adopt(from, node, operands);
  }
}

/** A copy in which each total, and each residual over columns, is written out row by row if it has a `wanted` operation. */
export function flatten({ graph: from, rows }: Formulas, wanted: (op: Op) => boolean): Formulas {
  const graph = new Graph();
  const copies = new Map<Node, Node>();
  let room = MOST_WRITTEN_OUT;
  /** Nothing if it is to stay as it is. `leafOf` gives the nodes that are not to be copied. */
  const writeOut = (
    source: Graph,
    root: Node,
    count: number,
    leafOf: (node: Node, k: number) => Node | undefined,
  ): Node[] | undefined => {
    const nodes = reachedFrom(source, [root]).filter(
      (node) => source !== from || from.rowsOf(node) > 0,
    );
    if (count * nodes.length > room || !nodes.some((node) => wanted(source.ops[node])))
      return undefined;
    room -= count * nodes.length;
    const own = new Map<Node, Node>();
    const copyOf = (node: Node): Node => own.get(node) ?? (copies.get(node) as Node);
    return Array.from({ length: count }, (_, k) => {
      for (const node of nodes)
        own.set(
          node,
          leafOf(node, k) ?? copyNode(graph, source, node, source.operandsOf(node).map(copyOf)),
        );
      return copyOf(root);
    });
  };
  const termsOfTotal = (total: Node, operands: readonly Node[]): Node[] | undefined => {
    const { graph: inner, root, variables, columns } = from.totals[from.constants[total]];
    return writeOut(inner, root, columns[0].length, (node, k) => {
      if (inner.ops[node] === Op.Variable) return operands[inner.constants[node]];
      if (inner.ops[node] !== Op.Parameter) return undefined;
      const place = variables + inner.constants[node];
      return operands.at(place) ?? graph.constant(columns[place - operands.length][k]);
    });
  };

  for (const node of reachedFrom(
    from,
    rows.map(({ root }) => root),
  )) {
    const operands = from.operandsOf(node).map((operand) => copies.get(operand) as Node);
    const terms = from.ops[node] === Op.Total ? termsOfTotal(node, operands) : undefined;
    copies.set(node, terms ? graph.sum(terms) : copyNode(graph, from, node, operands));
  }
  const flat = rows.flatMap(({ row, root }) => {
    const entryOf = (node: Node, k: number): Node | undefined =>
      from.ops[node] === Op.Column
        ? graph.constant(from.columns[from.constants[node]][k])
        : undefined;
    const count = from.rowsOf(root);
    const roots = (count > 0 && writeOut(from, root, count, entryOf)) || [copies.get(root) as Node];
    return roots.map((own, k) => ({ row: row + k, root: own }));
  });
  return { graph, rows: flat };
}
