import { expect, test } from "vitest";
import { expr, solve, Solver } from "../../src/index.js";
import { expectOptimal, recompute } from "../support/first-order.js";
import { modelled, oscillator } from "../support/models.js";
import { watched } from "../support/problems.js";

/** The result, and the method of each major iteration. */
function traced(problem, settings = {}) {
  const methods = [];
  const onIteration = ({ kind, flags }) =>
    kind === "major" && methods.push(flags.includes("b") ? "Interior" : "SQP");
  return { result: solve(problem, { ...settings, onIteration }), methods: [...new Set(methods)] };
}

const large = oscillator(100);
const bySqp = solve(large, { options: "Method SQP" });

test.each(["exact", "partitioned", "limited memory", "full memory"])(
  "with Hessian %s, it reaches SQP's optimum",
  (kind) => {
    const options = ["Method Interior", `Hessian ${kind}`];
    const { result, methods } = traced(oscillator(30), { options });
    expect(methods[0]).toBe("Interior");
    expectOptimal(oscillator(30), result);
    expect(result.objective).toBeCloseTo(solve(oscillator(30)).objective, 5);
  },
);

test("the size chooses the method, unless an option does", () => {
  expect(traced(large).methods).toEqual(["Interior"]);
  expect(traced(large, { options: "Method Automatic" }).methods).toEqual(["Interior"]);
  expect(traced(oscillator(10)).methods).toEqual(["SQP"]);
  for (const options of ["Method SQP", "Superbasics limit 500", "Hessian limited memory"])
    expect(traced(large, { options }).methods).toEqual(["SQP"]);
});

test("the log names the method", () => {
  let log = "";
  const files = {
    read: () => undefined,
    write: (_, text) => (log = text),
    append: (_, text) => (log += text),
  };
  solve(large, { options: "Print file 9", files });
  expect(log).toMatch(/Method: Interior/);
});

test("its states are a basis, with the nonbasic variables on their bounds", () => {
  const { x, xState, FState, objective } = solve(large);
  expect(objective).toBeCloseTo(bySqp.objective, 6);
  expect([...xState, ...FState].filter((state) => state === 3)).toHaveLength(large.nF);
  const atLower = x.filter((_, j) => xState[j] === 0);
  expect(atLower.length).toBeGreaterThan(0);
  expect(new Set(atLower)).toEqual(new Set([-0.3]));
});

test("its result is a warm start for SQP, and a Solver goes on from it", () => {
  const { result, methods } = traced(large, { start: solve(large) });
  expect([result.status, methods]).toEqual(["optimal", ["SQP"]]);
  expect(result.counts.major).toBeLessThanOrEqual(1);

  const solver = new Solver(large);
  solver.solve();
  const xLow = Array.from(large.xLow, (bound) => (bound === -0.3 ? -0.29 : bound));
  solver.update({ xLow });
  const again = solver.solve();
  expectOptimal({ ...large, xLow }, again);
  expect(again.counts.major).toBeLessThanOrEqual(4);
});

test("it evaluates only within the bounds and on the linear rows", () => {
  const { problem, points } = watched(large);
  solve(problem, { options: "Verify level -1" });
  const nonlinear = new Set(large.G.rows);
  for (const x of points.slice()) {
    expect(x.every((value, j) => value >= large.xLow[j] && value <= large.xUpp[j])).toBe(true);
    const errors = recompute(large, x).F.map((F, i) => (nonlinear.has(i) ? 0 : F - large.FLow[i]));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-6);
  }
});

test("it copes with repeated rows, a fixed variable and bounds that leave no interior", () => {
  const problem = modelled((model) => {
    const [a, b, x, y] = model.variables("x", 4, { lower: 0, start: 1 });
    const fixed = model.variable("fixed", { lower: 2, upper: 2 });
    model.constraint("pinned", expr`${a} + ${b} <= 0`);
    for (const name of ["circle", "again"])
      model.constraint(name, expr`${x}^2 + ${y}^2 == ${fixed}`);
    model.minimize(expr`-${x} - ${y} - exp(${a}) + ${b}^2`);
  });
  const { result, methods } = traced(problem, { options: "Method Interior" });
  expect([result.status, methods[0]]).toEqual(["optimal", "Interior"]);
  expect(result.objective).toBeCloseTo(-3, 6);
});

test("restoration frees it where Newton steps jam, in Wächter and Biegler's example", () => {
  const problem = modelled((model) => {
    const x = model.variable("x", { start: -2 });
    const [s, t] = model.variables("s", 2, { lower: 0, start: 1 });
    model.constraint("curve", expr`${x}^2 - ${s} == 1`);
    model.constraint("line", expr`${x} + 1e-9 * sin(${x}) - ${t} == 0.5`);
    model.minimize(expr`${x}`);
  });
  const { status, objective } = solve(problem, { options: "Method Interior" });
  expect([status, objective]).toEqual(["optimal", expect.closeTo(1, 5)]);
});

test("one flat saddle among many variables is no minimum", () => {
  const problem = modelled((model) => {
    const x = model.variables("x", 300, { start: 2 });
    const z = model.variable("z", { start: 1 });
    model.minimize(expr`sum(${x.map((v) => expr`(${v} - 1)^2`)}) + ${z}^3 + ${z}^4`);
  });
  expect(solve(problem).objective).toBeCloseTo(-27 / 256, 6);
});

test("it keeps to the limits", () => {
  const { status, counts } = solve(large, { options: "Major iterations limit 3" });
  expect([status, counts.major]).toEqual(["limit", 3]);
  expect(solve(large, { options: "Iterations limit 2" }).status).toBe("limit");
});

test("a square system whose start is spoilt by moving it inside is solved from that start", () => {
  const problem = modelled((model) => {
    model.variables("x", 120, { lower: 0, start: 1e-13 }).forEach((x, j) => {
      model.constraint(`trace${j}`, expr`log(${x} + 1e-12) == ${Math.log(1e-12)}`);
    });
  });
  const { status, x } = solve(problem);
  expect([status, Math.max(...x)]).toEqual(["feasible", expect.closeTo(0, 15)]);
});
