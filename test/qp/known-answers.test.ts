import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { coordinates, expectNear } from "../support/dense.js";
import { expectOptimal } from "../support/first-order.js";
import { linear } from "../support/problems.js";

function expectAnswer(problem, objective, x, options = []) {
  const result = solve(problem, { options });
  expectOptimal(problem, result);
  expectNear([result.objective, ...result.x], [objective, ...x], 1e-9);
  return result;
}

test("Chvátal's diet problem", () => {
  const needs = [
    [2000, [110, 205, 160, 160, 420, 260], Infinity],
    [55, [4, 32, 13, 8, 4, 14], Infinity],
    [800, [2, 12, 54, 285, 22, 80], Infinity],
  ];
  const bounds = { xLow: [0, 0, 0, 0, 0, 0], xUpp: [4, 3, 2, 8, 2, 2] };
  const diet = linear([3, 24, 13, 9, 20, 19], needs, bounds);
  const result = expectAnswer(diet, 92.5, [4, 0, 0, 4.5, 2, 0]);
  expectNear(result.FMul, [0, 0.05625, 0, 0], 1e-12);
  expect(result).toMatchObject({ xState: [1, 0, 0, 3, 1, 0], FState: [3, 0, 3, 3], nS: 0 });
});

test.each([
  ["the lower triangle", [[4], [2, 4], [2, 0, 2]]],
  [
    "the upper triangle",
    [
      [4, 2, 2],
      [0, 4],
      [0, 0, 2],
    ],
  ],
  [
    "both triangles",
    [
      [4, 2, 2],
      [2, 4],
      [2, 0, 2],
    ],
  ],
])("Beale's QP, given by %s", (_, Q) => {
  const rest = { Q: coordinates(Q), xLow: [0, 0, 0] };
  const problem = linear([-8, -6, -4], [[-Infinity, [1, 1, 2], 3]], rest);
  const result = expectAnswer(problem, -80 / 9, [4 / 3, 7 / 9, 4 / 9]);
  expect(result).toMatchObject({ nS: 2, warnings: [] });
});

test.each([[[]], [["Crash option 0", "Scale option 0"]]])(
  "a cycling LP ends, with %j",
  (options) => {
    const rows = [
      [-Infinity, [0.5, -5.5, -2.5, 9], 0],
      [-Infinity, [0.5, -1.5, -0.5, 1], 0],
      [-Infinity, [1, 0, 0, 0], 1],
    ];
    expectAnswer(linear([-10, 57, 9, 24], rows, { xLow: [0, 0, 0, 0] }), -1, [1, 0, 1, 0], options);
  },
);

test("a free variable is held by a row", () => {
  expectAnswer(linear([1], [[-10, [1], Infinity]]), -10, [-10]);
});

test("an LP may have no rows, and a huge cost", () => {
  expect(expectAnswer(linear([-1e8], [], { xLow: [-1], xUpp: [1] }), -1e8, [1]).x).toEqual([1]);
});

test("a concave QP is maximized", () => {
  const rest = { Q: coordinates([[-2], [0, -2]]), maximize: true, objAdd: 10 };
  const result = expectAnswer(linear([4, 4], [[-Infinity, [1, 1], 2]], rest), 16, [1, 1]);
  expect(result.FMul[1]).toBeCloseTo(2, 9);
});

test("a warm start whose basis is singular puts the dropped variable on its bound", () => {
  const rows = [
    [-1, [-3, -1], -1],
    [0, [0, 0], 3],
    [-1, [-3, -1], -1],
  ];
  const problem = linear([-9, 0], rows, { xLow: [1, -2], xUpp: [Infinity, 1] });
  const result = solve(problem, { start: { xState: [0, 3], FState: [3, 2, 1, 3] } });
  expectOptimal(problem, result);
  expect(result.x).toEqual([1, -2]);
});
