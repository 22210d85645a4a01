import type { Graph, Node } from "../../expression/graph.js";
import { quote } from "../../problem/text.js";
import { NL_OPERATORS, type NlOperator } from "./operators.js";
import { expectRecord, readIndex, type NlSource } from "./source.js";

const CONSTANT_KINDS = { n: "real", s: "short", l: "long" } as const;

/** The terms of a `J`, `G` or `V` segment. */
export interface LinearTerms {
  readonly indices: number[];
  readonly values: number[];
}

/**
 * An expression in prefix order, as the file has it. It becomes a graph only once the whole file
 * is read, because it may use a subexpression that is defined further on.
 */
export interface NlExpression {
  /** Where its segment starts. */
  readonly position: number;
  readonly items: (NlOperator | "number" | "variable")[];
  /** For each item, its number of operands, its value or its index. */
  readonly values: number[];
}

/** A row or a shared subexpression: the sum of its two parts. */
export interface NlFunction {
  readonly nonlinear: NlExpression;
  readonly linear?: LinearTerms;
}

/** Reads an expression in `symbols` variables and subexpressions. */
export function readExpression(source: NlSource, symbols: number): NlExpression {
  const expression: NlExpression = { position: source.position, items: [], values: [] };
  const { items, values } = expression;
  for (let missing = 1; missing > 0; missing--) {
    expectRecord(source, "the rest of an expression");
    const key = source.key();
    if (key === "n" || key === "s" || key === "l") {
      items.push("number");
      values.push(source.number("a constant", CONSTANT_KINDS[key]));
    } else if (key === "v") {
      items.push("variable");
      values.push(readIndex(source, "variable", symbols));
    } else if (key === "o") {
      const code = source.integer("an operator's code");
      const operator = NL_OPERATORS.get(code);
      if (!operator) throw source.error(`the operator o${code} is not supported`);
      const arity = readArity(source, operator);
      items.push(operator);
      values.push(arity);
      missing += arity;
    } else if (key === "f") {
      throw source.error("imported functions are not supported");
    } else {
      throw source.error(`expected "n", "v" or "o" in an expression, but found ${quote(key)}`);
    }
  }
  return expression;
}

function readArity(source: NlSource, { arity }: NlOperator): number {
  if (typeof arity === "number") return arity;
  expectRecord(source, "the length of a list");
  const count = source.integer("the length of a list");
  if (count === 0) throw source.error("a list needs at least one operand");
  return arity(count);
}

/** Adds the rows to a graph, with the subexpressions that they use, which are numbered from `n`. */
export function buildRows(
  graph: Graph,
  rows: readonly NlFunction[],
  shared: readonly NlFunction[],
  n: number,
  source: NlSource,
): Node[] {
  const built = new Int32Array(shared.length).fill(-1);
  const entered = new Uint8Array(shared.length);
  const symbol = (index: number): Node => (index < n ? graph.variable(index) : built[index - n]);
  const unbuiltUses = ({ nonlinear: { items, values }, linear }: NlFunction): number[] =>
    values
      .filter((_, k) => items[k] === "variable")
      .concat(linear?.indices ?? [])
      .filter((index) => index >= n && built[index - n] < 0)
      .map((index) => index - n);

  return rows.map((row) => {
    // Depth first: a subexpression stays on the stack until those that it uses are built.
    const pending = unbuiltUses(row).reverse();
    while (pending.length > 0) {
      const v = pending[pending.length - 1];
      const uses = built[v] < 0 ? unbuiltUses(shared[v]) : [];
      if (uses.length === 0) {
        if (built[v] < 0) built[v] = build(graph, shared[v], symbol);
        pending.pop();
      } else if (entered[v]) {
        throw source.error(`V${n + v} is defined in terms of itself`, shared[v].nonlinear.position);
      } else {
        entered[v] = 1;
        for (const use of uses.reverse()) pending.push(use);
      }
    }
    return build(graph, row, symbol);
  });
}

function build(graph: Graph, row: NlFunction, symbol: (index: number) => Node): Node {
  const { items, values } = row.nonlinear;
  /** The operators that still lack operands, and where those start in `operands`. */
  const open: { operator: NlOperator; first: number; end: number }[] = [];
  const operands: Node[] = [];
  items.forEach((item, k) => {
    if (item === "number") operands.push(graph.constant(values[k]));
    else if (item === "variable") operands.push(symbol(values[k]));
    else open.push({ operator: item, first: operands.length, end: operands.length + values[k] });
    for (let top = open.at(-1); top?.end === operands.length; top = open.at(-1)) {
      operands.push(top.operator.build(graph, operands.splice(top.first)));
      open.pop();
    }
  });
  if (!row.linear) return operands[0];
  return graph.sum([...row.linear.indices.map(symbol), operands[0]], [...row.linear.values, 1]);
}
