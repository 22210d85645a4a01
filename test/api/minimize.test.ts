import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { coordinates, fromFunctions, InputError, minimize, solveAsync } from "../../src/index.js";
import { expectNear } from "../support/dense.js";

/** Problem 71 of Hock and Schittkowski, with a slack linear row. Bit k of `given` adds gradient k. */
function hs71(given = 0, wrap = (f) => f) {
  const [objective, product, sphere] = [
    ([a, b, c, d]) => [d * (2 * a + b + c), a * d, a * d + 1, a * (a + b + c)],
    ([a, b, c, d]) => [b * c * d, a * c * d, a * b * d, a * b * c],
    (x) => x.map((v) => 2 * v),
  ].map((gradient, k) => (given & (1 << k) ? wrap(gradient) : undefined));
  return {
    objective: wrap(([a, b, c, d]) => a * d * (a + b + c) + c),
    gradient: objective,
    x0: [1, 5, 5, 1],
    lower: 1,
    upper: [5, 5, 5, 5],
    constraints: [
      { value: wrap(([a, b, c, d]) => a * b * c * d), gradient: product, lower: 25 },
      { coefficients: [1, 1, 0, 0], upper: 7 },
      { value: wrap((x) => x.reduce((sum, v) => sum + v * v, 0)), gradient: sphere, equals: 40 },
    ],
  };
}

test.each([0, 1, 2, 3, 4, 5, 6, 7])("HS71 is solved with gradient set %i", async (given) => {
  const result = minimize(hs71(given));
  expect([result.status, result.warnings]).toEqual(["optimal", []]);
  expectNear(result.x, [1, 4.743, 3.82115, 1.37941], 1e-4);
  expectNear(result.F, [25, 5.743, 40, 17.01402], 1e-4);
  expectNear(result.FMul, [0.55229, 0, -0.16147, 0], 1e-4);

  const waiting = hs71(given, (f) => async (x) => f(x));
  expect(await solveAsync(fromFunctions(waiting), { concurrency: 3 })).toEqual(result);
});

test("gradients save evaluations", () => {
  expect(minimize(hs71(7)).counts.evaluations).toBeLessThan(
    minimize(hs71()).counts.evaluations / 2,
  );
});

test("a function that changes x does not mislead the others", () => {
  const spoiling = (f) => (x) => [f(x), x.fill(0)][0];
  expect(minimize(hs71(7, spoiling))).toEqual(minimize(hs71(7)));
});

test("rows keep their names", () => {
  const constraints = [
    { name: "cap", coefficients: [1], upper: 1 },
    { value: () => 0, lower: 0 },
  ];
  const { FNames } = fromFunctions({ objective: () => 0, x0: [0], constraints });
  expect(FNames).toEqual(["cap", "constraint 1", "objective"]);
});

const value = ([a]) => a;
const row = (constraint) => ({ constraints: [constraint] });

test.each([
  [{ objective: undefined }, "objective is undefined, but must be a function"],
  [{ bounds: [] }, 'has "bounds", but its fields are objective,'],
  [{ maximize: true }, '{ options: "Maximize" }'],
  [{ options: [] }, "belong in the settings"],
  [{ x0: 1 }, "x0 is 1, but must be an array"],
  [{ x0: [] }, "x0.length is 0"],
  [{ x0: [0, NaN] }, "x0[1] is NaN"],
  [{ lower: [0] }, "lower.length is 1, but must be x0.length = 2"],
  [{ upper: [1, null] }, "upper[1] is null"],
  [{ lower: 2, upper: [3, 1] }, "lower is 2, but must be at most upper[1] = 1"],
  [{ constraints: { value } }, "constraints is an object, but must be an array"],
  [row(value), "constraints[0] is a function"],
  [row({ type: "ineq", fun: value }), 'constraints[0] has "type"'],
  [row({ value }), "either equals, or"],
  [row({ value, equals: 1, lower: 0 }), "either equals, or"],
  [row({ value, equals: "1" }), 'constraints[0].equals is "1"'],
  [row({ value, coefficients: [1, 1], lower: 0 }), "either value or"],
  [row({ coefficients: [1], lower: 0 }), "constraints[0].coefficients.length is 1"],
  [row({ value: () => [1, 2], lower: 0 }), "constraints[0].value(x) is an array"],
  [{ objective: () => {} }, "objective(x) is undefined, but must be a number"],
  [{ gradient: () => [1] }, "gradient(x).length is 1"],
  [{ gradient: () => [1, "2"] }, 'gradient(x)[1] is "2"'],
  [{ objective: () => Promise.reject(new Error("late")) }, "solveAsync(fromFunctions("],
])("mistake %# is named", (change, message) => {
  const run = () => minimize({ objective: value, x0: [0, 0], ...change });
  expect(run).toThrow(InputError);
  expect(run).toThrow(message);
});

test("coordinates lists the nonzeros of rows, or of a Matrix", () => {
  const rows = [[0, 2, 0], Float64Array.of(-1, -0, 3)];
  const expected = { rows: [0, 1, 1], cols: [1, 0, 2], values: [2, -1, 3] };
  expect(coordinates(rows)).toEqual(expected);
  expect(coordinates(new Matrix(rows))).toEqual(expected);
  expect(coordinates([])).toEqual({ rows: [], cols: [], values: [] });
});

test.each([
  [null, "matrix is null"],
  [[1, 2], "matrix[0] is 1"],
  [[[1, 2], [3]], "matrix[1].length is 1"],
  [[[1, NaN]], "matrix[0][1] is NaN"],
])("coordinates refuses %j", (matrix, message) => {
  expect(() => coordinates(matrix)).toThrow(message);
});
