import type { Graph, LinearForm, Node } from "./graph.js";
import { Op } from "./op.js";

/**
 * Multiplies out the sums at the top of an expression, shared ones too. Each term of the result
 * is a variable or a nonlinear node, and appears once.
 */
export function expand(graph: Graph, root: Node): LinearForm {
  const { ops, constants, start, operands, weights } = graph;
  const isFraction = (node: Node): boolean =>
    ops[node] === Op.Divide && graph.isConstant(operands[start[node] + 1]);

  // A Map's iterator also visits the keys that are added while it runs.
  const weightOf = new Map<Node, number>([[root, 1]]);
  for (const node of weightOf.keys()) {
    if (isFraction(node)) weightOf.set(operands[start[node]], 0);
    if (ops[node] !== Op.Sum) continue;
    for (let e = start[node]; e < start[node + 1]; e++) weightOf.set(operands[e], 0);
  }
  const add = (node: Node, weight: number): void => {
    weightOf.set(node, (weightOf.get(node) ?? 0) + weight);
  };

  // From the top down, so that a node has all of its weight before it passes it on.
  const form: LinearForm = { terms: [], weights: [], constant: 0 };
  for (const node of Int32Array.from(weightOf.keys()).sort().reverse()) {
    const weight = weightOf.get(node) ?? 0;
    if (weight === 0) continue;
    if (ops[node] === Op.Sum || ops[node] === Op.Constant) {
      form.constant += weight * constants[node];
      for (let e = start[node]; e < start[node + 1]; e++) add(operands[e], weight * weights[e]);
    } else if (isFraction(node)) {
      add(operands[start[node]], weight / constants[operands[start[node] + 1]]);
    } else {
      form.terms.push(node);
      form.weights.push(weight);
    }
  }
  form.terms.reverse();
  form.weights.reverse();
  return form;
}
