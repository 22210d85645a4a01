import { expect, test } from "vitest";
import { updateDense, updateDiagonal } from "../../src/hessian/element-updates.js";
import { expr, solve, Solver } from "../../src/index.js";
import { expectOptimal } from "../support/first-order.js";
import { modelled, oscillator, withoutHessian } from "../support/models.js";
import { withoutDerivatives } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";

const problem = withoutHessian(oscillator(100));
const newton = solve(oscillator(100));

test("a dense update meets the secant equation, for an indefinite row too", () => {
  forSeeds(30, (draw) => {
    const [s, y] = times(2, () => times(3, () => draw.pick([-2, -1, 0.5, 3])));
    const B = Float64Array.from(times(7, () => draw.pick([-1, 0, 2])));
    updateDense(3, Float64Array.from(s), Float64Array.from(y), 0, B, 1);
    const entry = (a, b) => B[1 + (Math.max(a, b) * (Math.max(a, b) + 1)) / 2 + Math.min(a, b)];
    y.forEach((value, a) =>
      expect(s.reduce((sum, step, b) => sum + entry(a, b) * step, 0)).toBeCloseTo(value, 9),
    );
  });
});

test("a variable that did not move keeps its curvature", () => {
  const B = Float64Array.of(5, 7);
  updateDiagonal(2, Float64Array.of(2, 0), Float64Array.of(6, 0), 0, B, 0);
  expect([...B]).toEqual([3, 7]);
});

test.each(["Automatic", "SQP"])(
  "by default, Method %s needs few more steps than Newton",
  (method) => {
    const result = solve(problem, { options: `Method ${method}` });
    expectOptimal(problem, result);
    expect(result.objective).toBeCloseTo(newton.objective, 6);
    expect(result.counts.major).toBeLessThanOrEqual(newton.counts.major + 6);
  },
);

test.each([
  ["differences", withoutDerivatives(problem)],
  ["a detected pattern", { ...withoutDerivatives(problem), G: "detect" }],
])("it works with %s", (_, estimated) => {
  const { status, objective } = solve(estimated, { options: "Hessian partitioned" });
  expect([status, objective]).toEqual(["optimal", expect.closeTo(newton.objective, 5)]);
});

test("BFGS takes over from a long row that no diagonal describes", () => {
  const coupled = modelled((model) => {
    const x = model.variables("x", 40);
    const rises = times(39, (j) => expr`10 * (${x[j + 1]} - ${x[j]})^2`);
    model.minimize(expr`sum(${rises}) + (${x[0]} - 1)^2 + (${x[39]} - 1)^2`);
  });
  const { status, x } = solve(coupled, { options: "Hessian partitioned" });
  expect([status, x[20]]).toEqual(["optimal", expect.closeTo(1, 3)]);
});

test("a Solver keeps what the rows have learnt", () => {
  const settings = { options: ["Method SQP", "Hessian partitioned"] };
  const solver = new Solver(problem, settings);
  const start = solver.solve();
  const FLow = Array.from(problem.FLow).with(0, 1.6);
  const FUpp = Array.from(problem.FUpp).with(0, 1.6);
  solver.update({ FLow, FUpp });
  const forgetful = new Solver({ ...problem, FLow, FUpp }, { ...settings, start });
  const errorAfterOneStep = (from) => {
    for (const step of from.iterate()) {
      if (step.kind === "evaluate") problem.evaluate(step);
      else if (step.kind === "major" && step.major === 1) return step.optimality;
    }
  };
  expect(errorAfterOneStep(solver)).toBeLessThan(errorAfterOneStep(forgetful));
});
