import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compileRows, withFunctions } from "../../src/expression/compile.js";
import { Graph } from "../../src/expression/graph.js";
import { Op } from "../../src/expression/op.js";
import { expectDerivativesToMatchDifferences, rowsAt } from "./rows.js";

/** Compiles the rows that `write` makes from a graph and two variables. */
function compile(write) {
  const g = new Graph();
  const rows = write(g, g.variable(0), g.variable(1));
  const { nF, A, offsets, functions } = compileRows(g, rows, 2);
  return withFunctions(
    { n: 2, nF, A, offsets: offsets.map((node) => g.constants[node]) },
    functions,
  );
}

const power = (g, base, exponent) => g.binary(Op.Power, base, g.constant(exponent));

test.each([-17, -5, -2, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3, 4, 5, 16, 17])("the power %d", (p) => {
  const problem = compile((g, x) => [power(g, g.sum([x], [2], 0.5), p)]);
  const { F, J } = rowsAt(problem, [0.4, 0]);
  expect((F[0] + problem.offsets[0]) / 1.3 ** p).toBeCloseTo(1, 13);
  expect(J[0][0] / 1.3 ** (p - 1)).toBeCloseTo(2 * p, 12);
});

describe("the linear part", () => {
  test("takes the variables that are only linear, through shared sums and fractions", () => {
    const { A, G } = compile((g, x, y) => {
      const shared = g.sum([g.unary(Op.Sin, x), y], [1, 3]);
      return [g.sum([shared, g.binary(Op.Divide, shared, g.constant(2))])];
    });
    expect([[...A.cols], [...A.values], [...G.cols]]).toEqual([[1], [4.5], [0]]);
  });

  test("is all there is when the rest folds or cancels", () => {
    const problem = compile((g, x, y) => {
      const sine = g.unary(Op.Sin, y);
      const threeX = g.binary(Op.Multiply, g.unary(Op.Sqrt, g.constant(9)), x);
      return [g.sum([threeX, sine, sine], [1, 1, -1], 7)];
    });
    expect([[...problem.A.values], problem.offsets]).toEqual([[3], [7]]);
    expect(problem).not.toHaveProperty("G");
    expect(problem).not.toHaveProperty("evaluate");
  });
});

describe("where the chain rule meets 0 · ∞", () => {
  test.each([
    ["√(x²)", (g, x) => g.unary(Op.Sqrt, power(g, x, 2)), [0, 0]],
    [
      "(x²)^0.75 + y²",
      (g, x, y) => g.sum([power(g, power(g, x, 2), 0.75), power(g, y, 2)]),
      [0, 4],
    ],
    ["x √x", (g, x) => g.binary(Op.Multiply, x, g.unary(Op.Sqrt, x)), [0, 0]],
    ["x^1.5", (g, x) => power(g, x, 1.5), [0, 0]],
    ["x^y", (g, x, y) => g.binary(Op.Power, x, y), [0, 0]],
    ["x^(y − 1)", (g, x, y) => g.binary(Op.Power, x, g.sum([y], [1], -1)), [1, 0]],
  ])("%s has a finite gradient at (0, 2)", (_, write, gradient) => {
    const problem = compile((g, x, y) => [write(g, x, y)]);
    expect(rowsAt(problem, [0, 2]).J[0]).toEqual(gradient);
  });

  test("a slope that is infinite stays so", () => {
    const problem = compile((g, x) => [g.unary(Op.Sqrt, x)]);
    expect(rowsAt(problem, [0, 0]).J[0][0]).toBe(Infinity);
  });
});

test("an undefined branch harms only the rows that take it, and only at that point", () => {
  const problem = compile((g, x, y) => {
    const root = g.unary(Op.Sqrt, x);
    const positive = g.binary(Op.Greater, x, g.constant(0));
    const guard = g.binary(Op.And, positive, g.binary(Op.Greater, root, g.constant(1)));
    const product = g.binary(Op.Multiply, root, y);
    return [product, g.choose(guard, product, power(g, y, 2)), g.choose(root, x, y)];
  });
  const { F, J } = rowsAt(problem, [-1, 3]);
  expect(F).toEqual([NaN, 9, NaN]);
  expect(J[1]).toEqual([0, 6]);
  expect(rowsAt(problem, [4, 3]).J).toEqual([
    [0.75, 2],
    [0.75, 2],
    [1, 0],
  ]);
});

test("a factor is not multiplied into a difference", () => {
  const problem = compile((g, x, y) => [power(g, g.scale(0.1, g.subtract(x, y)), 2)]);
  expect(rowsAt(problem, [1e15 + 1, 1e15]).F[0]).toBe(0.1 * 0.1);
});

test("G is left alone when it is not needed", () => {
  const { evaluate } = compile((g, x, y) => [g.binary(Op.Multiply, x, y)]);
  const [f, G] = [new Float64Array(1), Float64Array.of(7)];
  evaluate({ x: Float64Array.of(2, 3), f, G, needG: false });
  expect([f[0], G[0]]).toEqual([6, 7]);
});

test("a shared node is evaluated once, however many paths lead to it", () => {
  const problem = compile((g, x) => {
    let node = g.unary(Op.Exp, x);
    for (let k = 0; k < 200; k++) node = g.sum([node, node]);
    return [node, g.unary(Op.Abs, node)];
  });
  const { F, J } = rowsAt(problem, [0, 0]);
  expect([...F, J[0][0], J[1][0]]).toEqual(Array(4).fill(2 ** 200));
});

test("random graphs with sharing agree with direct evaluation and with differences", () => {
  const kinds = [
    [(g, a, b) => g.sum([a, b]), (a, b) => a + b],
    [(g, a, b) => g.subtract(a, b), (a, b) => a - b],
    [(g, a, b) => g.sum([a, b], [0.5, -1], 0.25), (a, b) => 0.5 * a - b + 0.25],
    [(g, a) => g.scale(-1, a), (a) => -a],
    [(g, a) => g.scale(0.3, a), (a) => 0.3 * a],
    [(g, a) => g.sum([a], [1], -0.5), (a) => a - 0.5],
    [(g, a) => g.binary(Op.Divide, a, g.constant(3)), (a) => a / 3],
    [(g, a, b) => g.binary(Op.Multiply, a, b), (a, b) => a * b],
    [(g, a) => g.unary(Op.Sin, a), Math.sin],
    [(g, a) => g.unary(Op.Atan, a), Math.atan],
  ];
  const step = fc.tuple(fc.constantFrom(...kinds), fc.nat(3), fc.nat(30));
  const steps = fc.array(step, { maxLength: 25, size: "max" });
  const picks = fc.array(fc.nat(8), { minLength: 1, maxLength: 4 });
  const recent = (list, k) => list.at(-1 - (k % list.length));
  const property = fc.property(steps, picks, (steps, picks) => {
    const values = [0.7, 0.3, -0.6];
    const problem = compile((g, x, y) => {
      const nodes = [g.constant(0.7), x, y];
      for (const [[build, compute], a, b] of steps) {
        nodes.push(build(g, recent(nodes, a), recent(nodes, b)));
        values.push(compute(recent(values, a), recent(values, b)));
      }
      return picks.map((k) => recent(nodes, k));
    });
    rowsAt(problem, [0.3, -0.6]).F.forEach((value, i) => {
      expect(value + problem.offsets[i]).toBeCloseTo(recent(values, picks[i]), 9);
    });
    expectDerivativesToMatchDifferences(problem, [0.3, -0.6]);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
