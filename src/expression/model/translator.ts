import { type Application, Formula, ModelVariable } from "./formula.js";
import { Graph, type Node } from "../graph.js";
import { divide } from "./operators.js";

/** `lower` ≤ `body` ≤ `upper`. */
export interface BoundedNode {
  body: Node;
  lower: number;
  upper: number;
}

/** Turns formulas into the nodes of one graph. Each is translated once, however often it is used. */
export class Translator {
  readonly graph = new Graph();
  private readonly nodes = new Map<Formula, Node>();

  /** The node of a formula that has no comparison. */
  value(formula: Formula): Node {
    return this.finite(formula, this.sides(formula)[0]);
  }

  /** A constant side becomes a bound. With variables on both, the body is left minus right. */
  constraint(formula: Formula): BoundedNode {
    const { graph } = this;
    const sides = this.sides(formula);
    const { relation, position } = formula.comparisons[0];
    if (sides.length === 2 && !sides.some((side) => graph.isConstant(side))) {
      sides.splice(0, 2, graph.subtract(sides[0], sides[1]), graph.constant(0));
    }
    const middle = sides.length === 3 || !graph.isConstant(sides[1]) ? 1 : 0;
    let lower = -Infinity;
    let upper = Infinity;
    sides.forEach((side, k) => {
      if (k === middle) return;
      if (!graph.isConstant(side)) {
        const beside = formula.comparisons[k === 0 ? 0 : 1].position;
        throw formula.error("The ends of a range must be constant: write two constraints", beside);
      }
      const isLower = k < middle ? relation === "<=" : relation === ">=";
      if (relation === "==" || isLower) lower = graph.constants[side];
      if (relation === "==" || !isLower) upper = graph.constants[side];
    });
    if (lower > upper || lower === Infinity || upper === -Infinity) {
      throw formula.error(`No number lies between the bounds ${lower} and ${upper}`, position);
    }
    return { body: this.finite(formula, sides[middle]), lower, upper };
  }

  /** Keeps a stack of its own, as a chain of formulas may be deeper than the call stack. */
  private sides(root: Formula): Node[] {
    const { graph, nodes } = this;
    const stack: Node[] = [];
    const frames = [{ formula: root, next: 0 }];
    while (frames.length > 0) {
      const frame = frames[frames.length - 1];
      const step = frame.formula.steps.at(frame.next++);
      if (step === undefined) {
        frames.pop();
        if (frames.length > 0) nodes.set(frame.formula, stack[stack.length - 1]);
      } else if (typeof step === "number") {
        stack.push(graph.constant(step));
      } else if (step instanceof ModelVariable) {
        stack.push(graph.variable(step.index));
      } else if (step instanceof Formula) {
        const known = nodes.get(step);
        if (known === undefined) frames.push({ formula: step, next: 0 });
        else stack.push(known);
      } else {
        stack.push(this.apply(frame.formula, step, stack.splice(stack.length - step.count)));
      }
    }
    return stack;
  }

  /** Catches the likes of x / 0 and log(−1) while there is still a position to blame. */
  private apply(formula: Formula, { operator, position }: Application, operands: Node[]): Node {
    const { graph } = this;
    if (operator === divide && this.constantOf(operands[1]) === 0) {
      throw formula.error("Division by zero", position);
    }
    const node = operator(graph, operands);
    const constant = this.constantOf(node);
    const hasInfinite = operands.some((operand) => this.isInfinite(operand));
    if (constant === undefined && hasInfinite) {
      throw formula.error("An infinite number can only be a bound", position);
    }
    if (Number.isNaN(constant) || (this.isInfinite(node) && !hasInfinite)) {
      throw formula.error(`This comes to ${constant}`, position);
    }
    return node;
  }

  private finite(formula: Formula, node: Node): Node {
    if (this.isInfinite(node)) throw formula.error("An infinite number can only be a bound", 0);
    return node;
  }

  private constantOf(node: Node): number | undefined {
    return this.graph.isConstant(node) ? this.graph.constants[node] : undefined;
  }

  private isInfinite(node: Node): boolean {
    return Math.abs(this.constantOf(node) ?? 0) === Infinity;
  }
}
