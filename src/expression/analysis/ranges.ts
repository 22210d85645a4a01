import { Graph, type Node } from "../graph.js";
import { isUnary, Op } from "../op.js";

/** The functions that rise over their whole domain. */
const RISING: ReadonlySet<Op> = /* @__PURE__ */ new Set([
  Op.Cube,
  Op.Sqrt,
  Op.Exp,
  Op.Log,
  Op.Log10,
  Op.Sinh,
  Op.Tanh,
  Op.Asin,
  Op.Atan,
  Op.Asinh,
  Op.Acosh,
  Op.Atanh,
  Op.Log1p,
  Op.Expm1,
  Op.Erf,
]);

/** 1 or −1 for what is never of the other sign, and 0 if that is not known. */
export type Sign = 1 | 0 | -1;

/** An interval for each node of a graph, from the variables' bounds and the parameters' values. */
export class Ranges {
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** Folds constants for us, so that each operation is defined in one place. */
  private readonly folder = new Graph();

  constructor(
    private readonly graph: Graph,
    { xLow, xUpp }: { xLow: ArrayLike<number>; xUpp: ArrayLike<number> },
    parameters: ArrayLike<number>,
  ) {
    const { ops, constants } = graph;
    this.low = new Float64Array(ops.length);
    this.high = new Float64Array(ops.length);
    ops.forEach((op, node) => {
      const index = constants[node];
      if (op === Op.Constant) this.set(node, index, index);
      else if (op === Op.Variable) this.set(node, xLow[index], xUpp[index]);
      else if (op === Op.Parameter) this.set(node, parameters[index], parameters[index]);
      else if (op === Op.Sum) this.add(node);
      else if (op < Op.Total) this.apply(node);
      else this.set(node, NaN, NaN);
    });
  }

  sign(node: Node): Sign {
    return this.low[node] >= 0 ? 1 : this.high[node] <= 0 ? -1 : 0;
  }

  /** The sign of a node's derivative by its operand number k. */
  slope(node: Node, k: number): number {
    const { ops, constants, start, operands, weights } = this.graph;
    const op = ops[node];
    const [a, b] = [operands[start[node]], operands[start[node] + 1]];
    switch (op) {
      case Op.Sum:
        return weights[start[node] + k] < 0 ? -1 : 1;
      case Op.Min:
      case Op.Max:
        return 1;
      case Op.Square:
      case Op.Abs:
      case Op.Cosh:
      case Op.Hypot:
        return this.sign(k === 0 ? a : b);
      case Op.WholePower:
        return constants[node] % 2 === 0 ? this.sign(a) : 1;
      case Op.FixedPower:
        return Number.isInteger(constants[node]) && this.sign(a) < 1
          ? 0
          : Math.sign(constants[node]);
      case Op.Reciprocal:
        return -Math.abs(this.sign(a));
      case Op.Multiply:
        return this.sign(k === 0 ? b : a);
      case Op.Divide:
        return k === 0 ? this.sign(b) : -this.sign(a) * Math.abs(this.sign(b));
      case Op.Power:
        return k === 0 && this.sign(a) > 0 ? this.sign(b) : 0;
      default:
        return RISING.has(op) ? 1 : 0;
    }
  }

  private add(node: Node): void {
    const { constants, start, operands, weights } = this.graph;
    let [low, high] = [constants[node], constants[node]];
    for (let e = start[node]; e < start[node + 1]; e++) {
      const [weight, term] = [weights[e], operands[e]];
      low += times(weight, weight > 0 ? this.low[term] : this.high[term]);
      high += times(weight, weight > 0 ? this.high[term] : this.low[term]);
    }
    this.set(node, low, high);
  }

  private apply(node: Node): void {
    const { graph, low, high } = this;
    const op = graph.ops[node];
    const operands = graph.operandsOf(node);
    const [a, b] = operands;
    if (operands.every((operand) => low[operand] === high[operand])) {
      const value = this.fold(
        node,
        operands.map((operand) => low[operand]),
      );
      return this.set(node, value, value);
    }
    if (op === Op.Multiply || (op === Op.Divide && this.sign(b) !== 0)) {
      const ends = [low[b], high[b]].map((end) =>
        op === Op.Divide ? 1 / (end || this.sign(b) * 0) : end,
      );
      const corners = ends.flatMap((end) => [times(low[a], end), times(high[a], end)]);
      return this.set(node, Math.min(...corners), Math.max(...corners));
    }
    if (op === Op.Max) return this.set(node, Math.max(low[a], low[b]), Math.max(high[a], high[b]));
    if (op === Op.Min) return this.set(node, Math.min(low[a], low[b]), Math.min(high[a], high[b]));
    if (op === Op.Hypot) return this.set(node, 0, Infinity);
    if (!isUnary(op)) return this.set(node, op === Op.Power && low[a] >= 0 ? 0 : NaN, NaN);
    const slope = this.slope(node, 0);
    const [first, last] = [this.fold(node, [low[a] + 0]), this.fold(node, [high[a] || -0])];
    const isEven = op === Op.Square || op === Op.Abs || op === Op.WholePower || op === Op.Cosh;
    if (slope === 0)
      return isEven ? this.set(node, 0, Math.max(first, last)) : this.set(node, NaN, NaN);
    const least = slope > 0 ? first : last;
    this.set(
      node,
      op === Op.Sqrt || op === Op.FixedPower ? least || 0 : least,
      slope > 0 ? last : first,
    );
  }

  private fold(node: Node, values: readonly number[]): number {
    const { folder } = this;
    const folded = folder.adopt(
      this.graph,
      node,
      values.map((value) => folder.constant(value)),
    );
    return folder.isConstant(folded) ? folder.constants[folded] : NaN;
  }

  /** What is not a number is no limit. */
  private set(node: Node, low: number, high: number): void {
    this.low[node] = low < Infinity ? low : -Infinity;
    this.high[node] = high > -Infinity ? high : Infinity;
  }
}

/** Zero times infinity is zero, since the infinity is never reached. */
function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}
