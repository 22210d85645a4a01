import { expect, test } from "vitest";
import { expr, iterate, solve, solveAsync, Solver } from "../../src/index.js";
import { iterated } from "../support/formulas.js";
import { modelled } from "../support/models.js";

const valley = modelled((model) => {
  const [x, y] = model.variables("x", 2, { start: [-1.2, 1] });
  model.minimize(expr`100 * (${y} - ${x}^2)^2 + (1 - ${x})^2`);
});

/** The valley, with its Hessian changed after it has been answered. */
function spoilt(spoil) {
  function evaluate(request) {
    valley.evaluate(request);
    if (request.hessian) spoil(request.hessian.values, request.x);
  }
  return { ...valley, evaluate };
}

test("solve, solveAsync and iterate take the same Newton steps", async () => {
  const result = solve(valley);
  expect(result.x).toEqual([expect.closeTo(1, 6), expect.closeTo(1, 6)]);
  expect(result.counts.hessians).toBeGreaterThan(0);
  expect(await solveAsync(valley)).toEqual(result);
  const run = iterate(valley);
  for (const step of run) if (step.kind === "evaluate") valley.evaluate(step);
  expect(run.result).toEqual(result);
});

test.each([
  ["an option asks for BFGS", valley, "Hessian full memory"],
  ["evaluate knows nothing of it", spoilt((values) => values.fill(NaN)), []],
])("H is unused, with no warning, if %s", (_, problem, options) => {
  const { status, counts, warnings } = solve(problem, { options });
  expect([status, counts.hessians, warnings]).toEqual(["optimal", undefined, []]);
});

test("a Hessian that is not finite at some points does not end the run", () => {
  const { status, x } = solve(spoilt((values, [x]) => x < 0 && (values[0] = Infinity)));
  expect([status, x[0]]).toEqual(["optimal", expect.closeTo(1, 4)]);
});

test.each([0, 3])("a wrong Hessian is dropped with a warning at Verify level %d", (level) => {
  const wrong = spoilt((values) => values.forEach((value, k) => (values[k] = 50 * value)));
  const { x, warnings } = solve(wrong, { options: `Verify level ${level}` });
  expect(x[0]).toBeCloseTo(1, 4);
  expect(warnings).toEqual([expect.stringMatching(level ? /Hessian.*x\[/ : /Hessian/)]);
});

test.each(["yes", "no"])("the reduced Hessian is exact, with Second look %s", (look) => {
  const solver = new Solver(valley, { options: `Second look ${look}` });
  solver.solve();
  const rounded = solver.reducedHessian().to2DArray().flat().map(Math.round);
  expect(rounded).toEqual([802, -400, -400, 200]);
});

test("a model's Hessian that is dropped at a kink is not called wrong", () => {
  const problem = modelled((model) => {
    const x = model.variable("x", { lower: 0 });
    model.minimize(expr`max(0, ${x} - 1e-14)^2 + exp(-${x})`);
  });
  const { x, warnings } = iterated(problem, { options: "Verify level 3" });
  expect(2 * x[0]).toBeCloseTo(Math.exp(-x[0]), 5);
  expect(warnings).toEqual([expect.stringMatching(/^The exact second derivatives .*"x".* kink/)]);
});
