import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { resolveOptions } from "../../src/options/resolve.js";
import { describeExit } from "../../src/report/exit.js";
import { linear, rosenbrock, smooth } from "../support/problems.js";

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
  const result = { status: "feasible", success: true, x: [0], feasibility, optimality: 0 };
  expect(describeExit({ reason: "optimal" }, result, {}, options)).toBe(
    `Found a feasible point: feasibility ${text} (tolerance 1e-4).`,
  );
});

test("an infeasible run names its worst violations, and none that is rounding", () => {
  const problem = { n: 1, nF: 4, xUpp: [0], FUpp: [0, 0, 0, 0], FNames: ["a", "b", "c", "d"] };
  const describe = (F) =>
    describeExit(
      { reason: "infeasible-linear" },
      { x: [2], F, sInf: 9, warnings: [] },
      problem,
      options,
    );
  expect(describe([1e-15, 7, 0, 0])).toContain('worst: row 1 ("b") by 7, variable 0 by 2.');
  expect(describe([1, 3, 2.5, 0.5])).toContain("by 2.5, variable 0 by 2, and 2 more.");
});

test("a run that has no values reports no measures", () => {
  const result = { x: [0], feasibility: NaN, optimality: NaN, warnings: [] };
  expect(describeExit({ reason: "time-limit", limit: 0 }, result, {}, options)).not.toMatch(/NaN/);
});

test.each(["Minimize", "Maximize", "Feasible point"])(
  "an infeasible LP names the limits in conflict, and no other that binds (%s)",
  (options) => {
    const rows = [
      [5, [1, 1, 0], Infinity],
      [-Infinity, [2, 0, 0], 2],
      [1, [0, 0, 1], Infinity],
    ];
    const problem = linear([1, 1, 5], rows, { xLow: [0, 0, 0], xUpp: [9, 2, 9] });
    expect(solve(problem, { options }).message).toContain(
      "the worst: row 1 by 2. In conflict with this: variable 1 <= 2, row 2 <= 2. Check",
    );
  },
);

test("a nonlinear conflict leaves out a bound that only the objective presses on", () => {
  const disc = [-Infinity, ([x, y]) => x * x + y * y, 1];
  const problem = smooth(([x, y, z]) => x + y + 100 * z, [3, 0, 1], [disc], { xLow: [2, -9, 0] });
  expect(solve(problem).message).toContain("by 3. In conflict with this: variable 0 >= 2. Check");
  expect(solve(problem, { options: "Method MINOS" }).message).not.toContain("variable 2");
});

test("a run that fails after a doubtful derivative points to it", () => {
  const evaluate = (request) => {
    rosenbrock().evaluate(request);
    request.G[0] *= 1.05;
  };
  const run = (...options) => solve({ ...rosenbrock(), evaluate }, { options });
  const { warnings, message } = run("Verify level 3", "Major iterations limit 2");
  expect(warnings).toEqual([expect.stringContaining("with respect to variable 0")]);
  expect(message).toContain(`A wrong derivative may be the cause. ${warnings[0]}`);
  expect(run("Major iterations limit 2").message).toContain("may be the cause. The slope of row 0");
  expect(run("Verify level -1", "Major iterations limit 2").message).not.toContain("derivative");
  expect(run("Verify level 3")).toMatchObject({
    warnings,
    message: expect.stringMatching(/^Found an optimum: [^A]*$/),
  });
});
