import type { Graph, Node } from "../graph.js";
import { Op } from "../op.js";
import { total } from "../total.js";

/** Adds an operator of a formula, or of an .nl file, to a graph. */
export type Operator = (graph: Graph, operands: readonly Node[]) => Node;

/** A function that a formula can call. */
export interface NamedFunction {
  /** So many single values, a list of values and arrays, or two arrays of one length. */
  readonly takes: number | "list" | "nonempty list" | "two arrays";
  readonly apply: Operator;
}

function unary(op: Op): NamedFunction {
  return { takes: 1, apply: (graph, [a]) => graph.unary(op, a) };
}

/** Applies an operation from left to right. */
export function fold(op: Op): Operator {
  return (graph, operands) => operands.reduce((a, b) => graph.binary(op, a, b));
}

export const add: Operator = (graph, operands) => graph.sum(operands);
export const negate: Operator = (graph, [a]) => graph.scale(-1, a);
export const multiply = /* @__PURE__ */ fold(Op.Multiply);
export const divide = /* @__PURE__ */ fold(Op.Divide);
export const power = /* @__PURE__ */ fold(Op.Power);

const product: Operator = (graph, factors) =>
  factors.length > 0 ? multiply(graph, factors) : graph.constant(1);

const hypot: Operator = (graph, sides) =>
  sides.length > 1 ? fold(Op.Hypot)(graph, sides) : graph.unary(Op.Abs, sides[0]);

export const addRows: Operator = (graph, [body]) => total(graph, body);

/** The operands are the elements of one array, then those of the other. */
const dot: Operator = (graph, operands) => {
  const length = operands.length / 2;
  const left = operands.slice(0, length);
  return graph.sum(left.map((a, k) => graph.binary(Op.Multiply, a, operands[length + k])));
};

// The marks let a bundle that has no formulas leave all this out.
export const FUNCTIONS: ReadonlyMap<string, NamedFunction> = /* @__PURE__ */ (() =>
  new Map<string, NamedFunction>([
    ["abs", unary(Op.Abs)],
    ["sqrt", unary(Op.Sqrt)],
    ["exp", unary(Op.Exp)],
    ["log", unary(Op.Log)],
    ["log10", unary(Op.Log10)],
    ["sin", unary(Op.Sin)],
    ["cos", unary(Op.Cos)],
    ["tan", unary(Op.Tan)],
    ["asin", unary(Op.Asin)],
    ["acos", unary(Op.Acos)],
    ["atan", unary(Op.Atan)],
    ["sinh", unary(Op.Sinh)],
    ["cosh", unary(Op.Cosh)],
    ["tanh", unary(Op.Tanh)],
    ["asinh", unary(Op.Asinh)],
    ["acosh", unary(Op.Acosh)],
    ["atanh", unary(Op.Atanh)],
    ["log1p", unary(Op.Log1p)],
    ["expm1", unary(Op.Expm1)],
    ["erf", unary(Op.Erf)],
    ["lgamma", unary(Op.Lgamma)],
    ["hypot", { takes: "nonempty list", apply: hypot }],
    ["total", { takes: 1, apply: addRows }],
    ["atan2", { takes: 2, apply: fold(Op.Atan2) }],
    ["pow", { takes: 2, apply: power }],
    ["sum", { takes: "list", apply: add }],
    ["prod", { takes: "list", apply: product }],
    ["min", { takes: "nonempty list", apply: fold(Op.Min) }],
    ["max", { takes: "nonempty list", apply: fold(Op.Max) }],
    ["dot", { takes: "two arrays", apply: dot }],
  ]))();
