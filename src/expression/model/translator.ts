import { Graph, type Node } from "../graph.js";
import { type Application, Formula, ModelData, ModelVariable } from "./formula.js";
import { addRows, divide } from "./operators.js";

/** `lower` ≤ `body` ≤ `upper`, where the ends hold no variable. */
export interface BoundedNode {
  body: Node;
  lower?: Node;
  upper?: Node;
}

/** Turns formulas into the nodes of one graph. Each is translated once, however often it is used. */
export class Translator {
  readonly graph = new Graph();
  private readonly nodes = new Map<Formula, Node>();

  /** The node of a formula that has no comparison. */
  value(formula: Formula): Node {
    return this.finite(formula, this.sides(formula)[0]);
  }

  /** The same for a bound, which may be infinite. */
  bound(formula: Formula): Node {
    return this.sides(formula)[0];
  }

  /** A constant side becomes a bound. With variables on both, the body is left minus right. */
  constraint(formula: Formula): BoundedNode {
    const { graph } = this;
    const sides = this.sides(formula);
    const { relation, position } = formula.comparisons[0];
    if (sides.some((side) => graph.rowsOf(side) > 0))
      throw formula.error(
        "A constraint is one row, so its columns must be inside total( )",
        position,
      );
    if (sides.length === 2 && !sides.some((side) => graph.isFixed(side))) {
      sides.splice(0, 2, graph.subtract(sides[0], sides[1]), graph.constant(0));
    }
    const middle = sides.length === 3 || !graph.isFixed(sides[1]) ? 1 : 0;
    const row: BoundedNode = { body: this.finite(formula, sides[middle]) };
    sides.forEach((side, k) => {
      if (k === middle) return;
      if (!graph.isFixed(side)) {
        const beside = formula.comparisons[k === 0 ? 0 : 1].position;
        throw formula.error("The ends of a range must be constant: write two constraints", beside);
      }
      const isLower = k < middle ? relation === "<=" : relation === ">=";
      if (relation === "==" || isLower) row.lower = side;
      if (relation === "==" || !isLower) row.upper = side;
    });
    const lower = this.constantOf(row.lower) ?? -Infinity;
    const upper = this.constantOf(row.upper) ?? Infinity;
    if (lower > upper || lower === Infinity || upper === -Infinity) {
      throw formula.error(`No number lies between the bounds ${lower} and ${upper}`, position);
    }
    return row;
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
      } else if (step instanceof ModelData) {
        stack.push(step.node);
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
    const lengths = graph.hasData
      ? [...new Set(operands.map((operand) => graph.rowsOf(operand)))].filter(Boolean)
      : [];
    if (lengths.length > 1)
      throw formula.error(
        `The columns of a formula need one length, not ${lengths[0]} and ${lengths[1]}`,
        position,
      );
    if (operator === addRows && lengths.length === 0)
      throw formula.error(
        "total adds up the rows of columns, and here are none: for a list, use sum",
        position,
      );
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

  private constantOf(node: Node | undefined): number | undefined {
    return node !== undefined && this.graph.isConstant(node)
      ? this.graph.constants[node]
      : undefined;
  }

  private isInfinite(node: Node): boolean {
    return Math.abs(this.constantOf(node) ?? 0) === Infinity;
  }
}
