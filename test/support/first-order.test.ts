import { expect, test } from "vitest";
import { expectOptimal } from "./first-order.js";
import { linear } from "./problems.js";

// Minimize x, with x ≥ 0 and the row 1 ≤ x ≤ 2.
const problem = linear([1], [[1, [1], 2]], { xLow: [0] });
const at = (x) => ({ x: [x], F: [x, x], objective: x });
const right = { status: "optimal", success: true, ifail: 0, ...at(1), xMul: [0], FMul: [0, 1] };

test("the checker accepts an optimum", () => expectOptimal(problem, right));

test.each([
  ["a wrong F", { F: [1, 1.1] }, /less than or equal/],
  ["an infeasible x", at(0.5), /violation/],
  ["a wrong multiplier", { FMul: [0, 2] }, /stationarity/],
  ["NaN", { xMul: [NaN] }, /stationarity/],
  ["a multiplier on an inactive bound", { xMul: [1], FMul: [0, 0] }, /complementarity/],
  ["the maximum", at(2), /complementarity/],
])("the checker refuses %s", (_, change, message) => {
  expect(() => expectOptimal(problem, { ...right, ...change })).toThrow(message);
});
