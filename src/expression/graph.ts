import type { Callee } from "./callee.js";
import { hasExponent, isUnary, MAX_WHOLE_POWER, Op } from "./op.js";
import { sweepForward } from "./tape/forward.js";
import { singleInstruction } from "./tape/program.js";

/** An expression: the number of a node in its graph. */
export type Node = number;

/** `constant` + Σ `weights[k]` · `terms[k]`. */
export interface LinearForm {
  terms: Node[];
  weights: number[];
  constant: number;
}

/** What a total adds up. The graph's parameters are the total's last operands, and then the columns. */
export interface InnerFormula {
  readonly graph: Graph;
  readonly root: Node;
  readonly variables: number;
  readonly columns: readonly Float64Array[];
}

/** How an expression depends on the variables. */
const enum Degree {
  Fixed,
  Affine,
  Nonlinear,
}

/**
 * Expressions under construction, simplified as they are made. Using a node twice shares it, and
 * it is then evaluated once.
 *
 * A node's operands have smaller numbers than the node, so counting up or down visits the graph in
 * order without recursion. Node v owns the entries `start[v]` to `start[v + 1] − 1` of `operands`
 * and `weights`. No operand of a sum is a constant.
 */
export class Graph {
  readonly ops: Op[] = [];
  /**
   * A constant's value, a sum's constant term, a power's exponent, or the index of another leaf, a
   * total or a callee.
   */
  readonly constants: number[] = [];
  readonly start: number[] = [0];
  readonly operands: Node[] = [];
  /** Those of a sum's terms; 1 for other operands. */
  readonly weights: number[] = [];

  readonly columns: Float64Array[] = [];
  readonly totals: InnerFormula[] = [];
  parameterCount = 0;
  private readonly variables = new Map<number, Node>();
  /** One instruction. Folding runs it, so that each operation is defined in one place. */
  private readonly folder = singleInstruction();
  /** Each node's `Degree` and number of rows, as far as anyone has asked. */
  private readonly degrees: Degree[] = [];
  private readonly lengths: number[] = [];

  /** A total's graph shares the callees of the one around it, so a call's constant holds in both. */
  constructor(readonly callees: Callee[] = []) {}

  get hasData(): boolean {
    return this.parameterCount > 0 || this.columns.length > 0;
  }

  constant(value: number): Node {
    return this.append(Op.Constant, value, []);
  }

  variable(index: number): Node {
    let node = this.variables.get(index);
    if (node === undefined) this.variables.set(index, (node = this.append(Op.Variable, index, [])));
    return node;
  }

  parameter(): Node {
    return this.append(Op.Parameter, this.parameterCount++, []);
  }

  column(values: Float64Array): Node {
    return this.append(Op.Column, this.columns.push(values) - 1, []);
  }

  /** Whether it holds no variable. */
  isFixed(node: Node): boolean {
    return this.hasData ? this.survey(node).degrees[node] === Degree.Fixed : this.isConstant(node);
  }

  /** Whether a term that is no sum is linear in its variables, with coefficients that may hold parameters. */
  isAffine(term: Node): boolean {
    return this.hasData
      ? this.survey(term).degrees[term] === Degree.Affine
      : this.ops[term] === Op.Variable;
  }

  /** The length of the columns that it holds outside any total, or 0. */
  rowsOf(node: Node): number {
    return this.columns.length > 0 ? this.survey(node).lengths[node] : 0;
  }

  operandsOf(node: Node): Node[] {
    return this.operands.slice(this.start[node], this.start[node + 1]);
  }

  isConstant(node: Node): boolean {
    return this.ops[node] === Op.Constant;
  }

  /** `constant` + Σ `weights[k]` · `terms[k]`, with weights of 1 by default. */
  sum(terms: readonly Node[], weights?: readonly number[], constant = 0): Node {
    const kept: Node[] = [];
    const keptWeights: number[] = [];
    terms.forEach((term, k) => {
      const weight = weights ? weights[k] : 1;
      if (weight === 0) return;
      if (this.isConstant(term)) {
        constant += weight * this.constants[term];
      } else {
        kept.push(this.unscaled(term));
        keptWeights.push(weight * this.factor(term));
      }
    });
    if (kept.length === 0) return this.constant(constant);
    if (kept.length === 1 && keptWeights[0] === 1 && constant === 0) return kept[0];
    return this.append(Op.Sum, constant, kept, keptWeights);
  }

  scale(factor: number, a: Node): Node {
    return this.sum([a], [factor]);
  }

  subtract(a: Node, b: Node): Node {
    return this.sum([a, b], [1, -1]);
  }

  /** A function of one operand. For powers, use `binary` with `Op.Power`. */
  unary(op: Op, a: Node): Node {
    return this.operation(op, [a]);
  }

  /** A function of two operands. */
  binary(op: Op, a: Node, b: Node): Node {
    if (this.isConstant(a) && this.isConstant(b)) return this.operation(op, [a, b]);
    if (op === Op.Multiply) return this.product(a, b);
    if (op === Op.Power && this.isConstant(b)) return this.fixedPower(a, this.constants[b]);
    return this.operation(op, [a, b]);
  }

  /** `whenTrue` where the condition holds, else `whenFalse`. The other one may be undefined. */
  choose(condition: Node, whenTrue: Node, whenFalse: Node): Node {
    if (!this.isConstant(condition)) return this.append(Op.If, 0, [condition, whenTrue, whenFalse]);
    const truth = this.constants[condition];
    if (Number.isNaN(truth)) return condition;
    return truth !== 0 ? whenTrue : whenFalse;
  }

  /** A spline or an external function at these arguments. */
  call(callee: Callee, operands: readonly Node[]): Node {
    if (operands.every((node) => this.isConstant(node)))
      return this.constant(
        callee.value(Float64Array.from(operands, (node) => this.constants[node])),
      );
    const known = this.callees.lastIndexOf(callee);
    return this.append(Op.Call, known >= 0 ? known : this.callees.push(callee) - 1, operands);
  }

  /** The operation of a node of any graph, simplified on operands of this one. It is no leaf or total. */
  adopt(from: Graph, node: Node, operands: readonly Node[]): Node {
    const op = from.ops[node];
    const constant = from.constants[node];
    const [a, b, c] = operands;
    if (op === Op.Total || op >= Op.Constant)
      throw new Error("A leaf or a total cannot be adopted.");
    if (op === Op.Sum)
      return this.sum(
        operands,
        from.weights.slice(from.start[node], from.start[node + 1]),
        constant,
      );
    if (op === Op.Call) return this.call(from.callees[constant], operands);
    if (op === Op.If) return this.choose(a, b, c);
    if (hasExponent(op)) return this.binary(Op.Power, a, this.constant(constant));
    return isUnary(op) ? this.unary(op, a) : this.binary(op, a, b);
  }

  /** The same value from a node that has an instruction, as a tape's output must. */
  computed(node: Node): Node {
    if (this.isConstant(node)) return this.append(Op.Sum, this.constants[node], []);
    return this.ops[node] > Op.Constant ? this.append(Op.Sum, 0, [node]) : node;
  }

  private survey(last: Node): this {
    const { ops, start, operands, degrees, lengths } = this;
    for (let node = degrees.length; node <= last; node++) {
      const op = ops[node];
      let [highest, sum, length] = [Degree.Fixed, 0, 0];
      for (let e = start[node]; e < start[node + 1]; e++) {
        highest = Math.max(highest, degrees[operands[e]]);
        sum += degrees[operands[e]];
        length ||= lengths[operands[e]];
      }
      const isScaling =
        sum === 1 &&
        (op === Op.Multiply ||
          (op === Op.Divide && degrees[operands[start[node]]] === Degree.Affine));
      const keepsDegree = op === Op.Sum || isScaling || sum === 0;
      degrees.push(op === Op.Variable ? Degree.Affine : keepsDegree ? highest : Degree.Nonlinear);
      lengths.push(op === Op.Column ? this.columns[this.constants[node]].length : length);
    }
    return this;
  }

  /** Factors move outwards, where a sum or a unary function absorbs them at no cost. */
  private product(a: Node, b: Node): Node {
    if (this.isConstant(a)) return this.scale(this.constants[a], b);
    if (this.isConstant(b)) return this.scale(this.constants[b], a);
    const u = this.unscaled(a);
    const v = this.unscaled(b);
    const product = u === v ? this.unary(Op.Square, u) : this.operation(Op.Multiply, [u, v]);
    return this.scale(this.factor(a) * this.factor(b), product);
  }

  private fixedPower(base: Node, exponent: number): Node {
    if (exponent === 0) return this.constant(1);
    if (exponent === 1) return base;
    if (exponent === 2) return this.unary(Op.Square, base);
    if (exponent === 3) return this.unary(Op.Cube, base);
    if (exponent === 0.5) return this.unary(Op.Sqrt, base);
    if (!Number.isInteger(exponent) || Math.abs(exponent) > MAX_WHOLE_POWER) {
      return this.append(Op.FixedPower, exponent, [base]);
    }
    if (exponent < 0) return this.fixedPower(this.unary(Op.Reciprocal, base), -exponent);
    return this.append(Op.WholePower, exponent, [base]);
  }

  private operation(op: Op, operands: readonly Node[]): Node {
    if (!operands.every((node) => this.isConstant(node))) return this.append(op, 0, operands);
    const { code, value } = this.folder;
    code[0] = op;
    value[1] = this.constants[operands[0]];
    if (!isUnary(op)) value[2] = this.constants[operands[1]];
    sweepForward(this.folder, false);
    return this.constant(value[0]);
  }

  private isMultiple(node: Node): boolean {
    const count = this.start[node + 1] - this.start[node];
    return this.ops[node] === Op.Sum && count === 1 && this.constants[node] === 0;
  }

  /** With `unscaled`, writes any node as a factor times another node. */
  private factor(node: Node): number {
    return this.isMultiple(node) ? this.weights[this.start[node]] : 1;
  }

  private unscaled(node: Node): Node {
    return this.isMultiple(node) ? this.operands[this.start[node]] : node;
  }

  /** A node as it is, with no simplification. */
  append(op: Op, constant: number, operands: readonly Node[], weights?: readonly number[]): Node {
    for (let k = 0; k < operands.length; k++) {
      this.operands.push(operands[k]);
      this.weights.push(weights ? weights[k] : 1);
    }
    this.start.push(this.operands.length);
    this.constants.push(constant);
    return this.ops.push(op) - 1;
  }
}
