import { expect, test } from "vitest";
import { writeSol } from "../../src/formats/nl/sol.js";
import { InputError, solve } from "../../src/index.js";
import { linear, rosenbrock } from "../support/problems.js";

/** Minimizes f on [−10, 10] from 3, given what is said to be its slope. */
const curve = (value, slope) => ({
  n: 1,
  nF: 1,
  objRow: 0,
  x0: [3],
  xLow: [-10],
  xUpp: [10],
  G: "dense",
  evaluate({ x: [x], f, G }) {
    f[0] = value(x);
    G[0] = slope(x);
  },
});
const bowl = curve(Math.cosh, Math.sinh);
const uphill = curve(Math.cosh, (x) => -Math.sinh(x));
const impatient = ["Method GRG", "Objective change tolerance 1e9", "Small changes limit 1"];

test.each([
  // The status, its ifail, success, and its code in a .sol file; then a run that ends with it.
  ["optimal", 0, true, 0, bowl, {}],
  ["feasible", 0, true, 0, bowl, { options: "Feasible point" }],
  ["best-found", 0, true, 100, bowl, { options: ["Method DIRECT", "Evaluation limit 5"] }],
  ["inaccurate", 3, false, 100, rosenbrock(), { options: impatient }],
  ["infeasible", 4, false, 200, linear([1], [[2, [1], 3]], { xUpp: [1] }), {}],
  ["unbounded", 5, false, 300, linear([1]), {}],
  ["limit", 6, false, 400, bowl, { options: "Major iterations limit 0" }],
  ["numerical-difficulty", 7, false, 500, uphill, { options: "Verify level -1" }],
  ["bad-derivatives", 8, false, 500, uphill, { options: "Verify level 3" }],
  ["undefined-function", 9, false, 500, curve(() => NaN, Math.sinh), {}],
  ["stopped", 10, false, 400, bowl, { signal: AbortSignal.abort() }],
])("%s has ifail %i, success %s and the code %i", (status, ifail, success, code, ...run) => {
  const result = solve(...run);
  expect(result).toMatchObject({ status, ifail, success });
  const header = { options: [], constraints: 0, variables: result.x.length };
  expect(writeSol(header, result, ["-"]).split("\n").at(-2)).toBe(`objno 0 ${code}`);
});

test("bad input is an InputError with ifail 2", () => {
  const call = () => solve({ n: -1, nF: 1 });
  expect(call).toThrow(InputError);
  expect(call).toThrow(expect.objectContaining({ name: "InputError", ifail: 2 }));
});
