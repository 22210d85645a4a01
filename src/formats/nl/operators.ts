import type { Graph, Node } from "../../expression/graph.js";
import { add, fold, negate, type Operator } from "../../expression/model/operators.js";
import { Op } from "../../expression/op.js";

/** What an `o` item means. */
export interface NlOperator {
  /** The number of operands, or how it follows from the count in the next record. */
  readonly arity: number | ((count: number) => number);
  readonly build: Operator;
}

function unary(op: Op): NlOperator {
  return { arity: 1, build: (graph, [a]) => graph.unary(op, a) };
}

function binary(op: Op): NlOperator {
  return { arity: 2, build: fold(op) };
}

/** AMPL's `a less b`. */
function excess(graph: Graph, [a, b]: readonly Node[]): Node {
  return graph.binary(Op.Max, graph.subtract(a, b), graph.constant(0));
}

/**
 * The operands are slopes sₖ with breakpoints bₖ between them, and then the argument x. The function
 * is zero at zero: s₀ x + Σ (sₖ₊₁ − sₖ)(max(x, bₖ) − max(0, bₖ)).
 */
function piecewiseLinear(graph: Graph, operands: readonly Node[]): Node {
  const x = operands[operands.length - 1];
  const zero = graph.constant(0);
  const terms = [graph.binary(Op.Multiply, operands[0], x)];
  for (let k = 1; k < operands.length - 1; k += 2) {
    const bend = graph.subtract(operands[k + 1], operands[k - 1]);
    const beyond = graph.subtract(
      graph.binary(Op.Max, x, operands[k]),
      graph.binary(Op.Max, zero, operands[k]),
    );
    terms.push(graph.binary(Op.Multiply, bend, beyond));
  }
  return graph.sum(terms);
}

/** The operators, by their codes. */
export const NL_OPERATORS: ReadonlyMap<number, NlOperator> = /* @__PURE__ */ (() =>
  new Map<number, NlOperator>([
    [0, { arity: 2, build: add }],
    [1, { arity: 2, build: (graph, [a, b]) => graph.subtract(a, b) }],
    [2, binary(Op.Multiply)],
    [3, binary(Op.Divide)],
    [4, binary(Op.Remainder)],
    [5, binary(Op.Power)],
    [6, { arity: 2, build: excess }],
    [11, { arity: (count) => count, build: fold(Op.Min) }],
    [12, { arity: (count) => count, build: fold(Op.Max) }],
    [13, unary(Op.Floor)],
    [14, unary(Op.Ceil)],
    [15, unary(Op.Abs)],
    [16, { arity: 1, build: negate }],
    [20, binary(Op.Or)],
    [21, binary(Op.And)],
    [22, binary(Op.Less)],
    [23, binary(Op.LessOrEqual)],
    [24, binary(Op.Equal)],
    [28, binary(Op.GreaterOrEqual)],
    [29, binary(Op.Greater)],
    [30, binary(Op.NotEqual)],
    [34, unary(Op.Not)],
    [35, { arity: 3, build: (graph, [condition, a, b]) => graph.choose(condition, a, b) }],
    [37, unary(Op.Tanh)],
    [38, unary(Op.Tan)],
    [39, unary(Op.Sqrt)],
    [40, unary(Op.Sinh)],
    [41, unary(Op.Sin)],
    [42, unary(Op.Log10)],
    [43, unary(Op.Log)],
    [44, unary(Op.Exp)],
    [45, unary(Op.Cosh)],
    [46, unary(Op.Cos)],
    [47, unary(Op.Atanh)],
    [48, binary(Op.Atan2)],
    [49, unary(Op.Atan)],
    [50, unary(Op.Asinh)],
    [51, unary(Op.Asin)],
    [52, unary(Op.Acosh)],
    [53, unary(Op.Acos)],
    [54, { arity: (count) => count, build: add }],
    [55, binary(Op.Quotient)],
    [56, binary(Op.Precision)],
    [57, binary(Op.Round)],
    [58, binary(Op.Truncate)],
    [64, { arity: (slopes) => 2 * slopes, build: piecewiseLinear }],
    [79, unary(Op.Logistic)],
    [80, binary(Op.SignedPower)],
  ]))();
