import { expect, test } from "vitest";
import { resolveOptions } from "../../src/options/resolve.js";
import { describeExit } from "../../src/report/exit.js";

const { values: options } = resolveOptions("Minor feasibility tolerance 1e-4");

test.each([
  [1, "1"],
  [0.0251, "0.025"],
  [9.97, "10"],
  [5126, "5100"],
  [9.96e-7, "1e-6"],
  [9.94e-7, "9.9e-7"],
  [3.14e12, "3.1e12"],
])("%d reads as %s, beside an LP's own tolerance", (feasibility, text) => {
  const result = { status: "feasible", feasibility, optimality: 0 };
  expect(describeExit({ reason: "optimal" }, result, {}, options)).toBe(
    `Found a feasible point: feasibility ${text} (tolerance 1e-4).`,
  );
});

test("an infeasible run names its worst violations, and none that is rounding", () => {
  const problem = { n: 1, xUpp: [0], FUpp: [0, 0, 0, 0], FNames: ["a", "b", "c", "d"] };
  const describe = (F) =>
    describeExit({ reason: "infeasible-linear" }, { x: [2], F, sInf: 9 }, problem, options);
  expect(describe([1e-15, 7, 0, 0])).toContain('worst: row 1 ("b") by 7, variable 0 by 2.');
  expect(describe([1, 3, 2.5, 0.5])).toContain("by 2.5, variable 0 by 2, and 2 more.");
});

test("a run that has no values reports no measures", () => {
  const result = { feasibility: NaN, optimality: NaN };
  expect(describeExit({ reason: "time-limit", limit: 0 }, result, {}, options)).not.toMatch(/NaN/);
});
