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

/**
 * Hands over each linear term, whose coefficient is a number or else a `formula` of parameters.
 * Returns the rest.
 */
export function takeLinearTerms(
  graph: Graph,
  root: Node,
  take: (variable: number, weight: number, formula?: Node) => void,
): Node {
  const { ops, constants } = graph;
  const { terms, weights, constant } = expand(graph, root);
  const isLinear = terms.map((term) => graph.isAffine(term));
  const restWeights = weights.map((weight, k) => (isLinear[k] ? 0 : weight));
  if (terms.every((term, k) => !isLinear[k] || ops[term] === Op.Variable)) {
    terms.forEach((term, k) => isLinear[k] && take(constants[term], weights[k]));
    return graph.sum(terms, restWeights, constant);
  }
  const linear = graph.sum(
    terms,
    weights.map((weight, k) => weight - restWeights[k]),
  );
  const offset = expandWithParameters(graph, linear, (variable, coefficient) => {
    if (graph.isConstant(coefficient)) take(variable, constants[coefficient]);
    else take(variable, NaN, coefficient);
  });
  return graph.sum([...terms, offset], [...restWeights, 1], constant);
}

/** `expand` for an affine expression, with formulas for weights. Returns the part that has no variable. */
function expandWithParameters(
  graph: Graph,
  root: Node,
  take: (variable: number, coefficient: Node) => void,
): Node {
  const { ops, constants, start, operands, weights } = graph;
  const shares = new Map<Node, Node[]>([[root, [graph.constant(1)]]]);
  for (const node of shares.keys()) {
    for (let e = start[node]; e < start[node + 1]; e++)
      if (!graph.isFixed(operands[e])) shares.set(operands[e], []);
  }
  const offsets: Node[] = [];
  const pass = (node: Node, share: Node): unknown =>
    shares.get(node)?.push(share) ?? offsets.push(graph.binary(Op.Multiply, share, node));
  for (const node of Int32Array.from(shares.keys()).sort().reverse()) {
    const weight = graph.sum(shares.get(node) ?? []);
    const [a, b] = [operands[start[node]], operands[start[node] + 1]];
    if (ops[node] === Op.Variable) {
      take(constants[node], weight);
    } else if (ops[node] === Op.Sum) {
      offsets.push(graph.scale(constants[node], weight));
      for (let e = start[node]; e < start[node + 1]; e++)
        pass(operands[e], graph.scale(weights[e], weight));
    } else if (graph.isFixed(b)) {
      pass(a, graph.binary(ops[node], weight, b));
    } else {
      pass(b, graph.binary(Op.Multiply, weight, a));
    }
  }
  return graph.sum(offsets);
}
