import { expect, test } from "vitest";
import { compileRows, withFunctions } from "../../src/expression/compile.js";
import { External } from "../../src/expression/external/external.js";
import { Graph } from "../../src/expression/graph.js";
import { Op } from "../../src/expression/op.js";
import { total } from "../../src/expression/total.js";
import { rowsAt } from "./rows.js";

const gap = new External((a, b) => a - 2 * b, undefined);
const [x, y] = [1.5, 4];

test.each([
  ["a sum", (g, a, b) => g.sum([a, b], [2, -3], 1), 2 * x - 3 * y + 1],
  ["a whole power", (g, a) => g.binary(Op.Power, a, g.constant(5)), x ** 5],
  ["a fixed power", (g, a) => g.binary(Op.Power, a, g.constant(-1.5)), x ** -1.5],
  ["a function", (g, a) => g.unary(Op.Log, a), Math.log(x)],
  ["a quotient", (g, a, b) => g.binary(Op.Divide, a, b), x / y],
  ["a choice", (g, a, b) => g.choose(a, b, a), y],
  ["a call", (g, a, b) => g.call(gap, [a, b]), x - 2 * y],
])("another graph adopts %s, and folds it on constants", (_, make, value) => {
  const from = new Graph();
  const node = make(from, from.variable(0), from.variable(1));
  const indices = from.operands
    .slice(from.start[node], from.start[node + 1])
    .map((operand) => from.constants[operand]);
  const graph = new Graph([new External(Math.hypot, undefined)]);

  const folded = graph.adopt(
    from,
    node,
    indices.map((j) => graph.constant([x, y][j])),
  );
  expect(graph.isConstant(folded)).toBe(true);
  expect(graph.constants[folded]).toBeCloseTo(value, 13);

  const swapped = graph.adopt(
    from,
    node,
    indices.map((j) => graph.variable(1 - j)),
  );
  const { nF, A, offsets, functions } = compileRows(graph, [swapped], 2);
  const { F } = rowsAt(withFunctions({ n: 2, nF, A }, functions), [y, x]);
  expect(F[0] + graph.constants[offsets[0]]).toBeCloseTo(value, 13);
});

test("a leaf or a total is not adopted", () => {
  const graph = new Graph();
  const column = graph.column(Float64Array.of(1, 2));
  for (const node of [column, total(graph, column)])
    expect(() => graph.adopt(graph, node, [])).toThrow(/cannot be adopted/);
});
