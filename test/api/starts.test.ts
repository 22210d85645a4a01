import { describe, expect, test } from "vitest";
import { InputError, iterate, solve, Solver } from "../../src/index.js";
import { expectOptimal } from "../support/first-order.js";
import { hs74, rosenbrock, withoutDerivatives } from "../support/problems.js";

/** Rosenbrock's function inside a ball that cuts off its minimum. */
function ball(n) {
  const { evaluate, x0, G: pattern } = rosenbrock(n);
  const cols = [...Array(n).keys()];
  const G = pattern === "dense" ? { rows: cols.map(() => 0), cols } : pattern;
  return {
    n,
    nF: 2,
    objRow: 0,
    x0,
    FUpp: [Infinity, n / 2],
    G: { rows: [...G.rows, ...cols.map(() => 1)], cols: [...G.cols, ...cols] },
    evaluate(request) {
      evaluate({ ...request, G: request.G.subarray(0, G.rows.length) });
      request.x.forEach((x, j) => {
        request.f[1] += x * x;
        request.G[G.rows.length + j] = 2 * x;
      });
    },
  };
}

test.each([hs74(), rosenbrock(10), ball(10)])(
  "from its own solution, through JSON, a warm start needs at most two major iterations (%#)",
  (problem) => {
    const result = solve(problem, { start: JSON.parse(JSON.stringify(solve(problem))) });
    expectOptimal(problem, result);
    expect(result.counts.major).toBeLessThanOrEqual(2);
  },
);

const scaled = (bounds, row, factor) => bounds.map((b, i) => (i === row ? b * factor : b));

test.each([
  [hs74(), ({ FLow, FUpp }, t) => ({ FLow: scaled(FLow, 2, t), FUpp: scaled(FUpp, 2, t) })],
  [ball(10), ({ FUpp }, t) => ({ FUpp: scaled(FUpp, 1, t) })],
])("over 1% changes to a bound, hot restarts need under half the evaluations", (problem, vary) => {
  const solver = new Solver(problem);
  solver.solve();
  let [hot, cold] = [0, 0];
  for (let k = 1; k <= 10; k++) {
    const changes = vary(problem, 1.01 ** k);
    solver.update(changes);
    const result = solver.solve();
    expectOptimal({ ...problem, ...changes }, result);
    hot += result.counts.evaluations;
    cold += solve({ ...problem, ...changes }).counts.evaluations;
  }
  expect(hot).toBeLessThan(cold / 2);
});

describe("a Solver", () => {
  const lp = {
    n: 2,
    nF: 2,
    objRow: 0,
    maximize: true,
    A: { rows: [0, 0, 1, 1, 1], cols: [0, 1, 0, 1, 1], values: [3, 2, 1, 1, 1] },
    xLow: [0, 0],
    FUpp: [Infinity, 4],
  };

  test("first gives the result of solve", () => {
    expect(new Solver(hs74()).solve()).toEqual(solve(hs74()));
  });

  test("takes new values of A, and warns of a repeated entry once in each run", () => {
    const solver = new Solver(lp);
    expect(solver.solve().objective).toBe(12);
    solver.update({ A: { values: [3, 2, 8, 1, 1] } });
    expect(solver.solve()).toMatchObject({ objective: 8, x: [0, 4], warnings: solve(lp).warnings });
  });

  test.each([
    [{ n: 3 }, 'cannot change "n"'],
    [{ xUpp: [-1, 1] }, "xLow[0] is 0"],
    [{ A: { ...lp.A, rows: [0, 0, 1, 1, 0] } }, "A.rows[4] is 0"],
    [{ A: { values: [1] } }, "A.values.length"],
    [{ A: { values: [3, 2, 1, 1, 5] }, FUpp: [0, 1] }, "A.values[4]"],
  ])("refuses the update %j and stays as it was", (changes, cause) => {
    const solver = new Solver(lp);
    expect(() => solver.update(changes)).toThrow(InputError);
    expect(() => solver.update(changes)).toThrow(cause);
    expect(solver.solve().objective).toBe(12);
  });

  test("starts at the last x, even if the caller has changed the result, or at a new x0", () => {
    const solver = new Solver(rosenbrock());
    const last = solver.solve().x.splice(0);
    const firstPoint = () => [...solver.iterate().next().value.x];
    expect(firstPoint()).toEqual(last);
    solver.update({ x0: [0.5, 0.25] });
    expect(firstPoint()).toEqual([0.5, 0.25]);
  });

  test.each([hs74(), withoutDerivatives(hs74()), { ...hs74(), G: "detect" }])(
    "recovers from a run that is abandoned at any step (%#)",
    (problem) => {
      const serve = (step) =>
        step.kind === "evaluate" && problem.evaluate({ ...step, G: step.needG ? step.G : [] });
      for (let steps = 0; steps < 40; steps++) {
        const solver = new Solver(
          { ...problem, evaluate: serve },
          { options: "Print frequency 1" },
        );
        const run = solver.iterate();
        for (let k = 0; k < steps; k++) serve(run.next().value);
        run.next();
        expectOptimal(hs74(), solver.solve());
        expect(run.next().done).toBe(true);
      }
    },
  );

  test.each([1, -1])("gives the reduced Hessian in the user's terms (sense %i)", (sense) => {
    // The row ties x₀, which is linear, to the others, and invites scaling.
    const Q = { rows: [1, 1, 2], cols: [1, 2, 2], values: [2e4, 30, 4].map((q) => sense * q) };
    const A = { rows: [1, 1, 1], cols: [0, 1, 2], values: [1, 1000, 0.5] };
    const bounds = { FLow: [0, 5], FUpp: [0, 5], x0: [1, 1, 1] };
    const problem = { n: 3, nF: 2, objRow: 0, maximize: sense < 0, A, Q, ...bounds };
    const solver = new Solver(problem, { options: "Scale option 2" });
    expect(() => solver.reducedHessian()).toThrow("Finish a solve first");
    const { xState } = solver.solve();
    const basic = xState.indexOf(3);
    const Z = [0, 1, 2]
      .filter((j) => xState[j] === 2)
      .map((j) => [0, 1, 2].map((k) => (k === basic ? -A.values[j] / A.values[k] : +(k === j))));
    const form = (u, v) => 2e4 * u[1] * v[1] + 30 * (u[1] * v[2] + u[2] * v[1]) + 4 * u[2] * v[2];
    expect(Z).toHaveLength(2);
    expect(solver.reducedHessian().to2DArray()).toEqual(
      Z.map((u) => Z.map((v) => expect.closeTo(sense * form(u, v), 6))),
    );
  });
});

describe("while the pattern is detected", () => {
  const problem = {
    n: 3,
    nF: 2,
    objRow: 0,
    x0: [1, 2, 3],
    FLow: [0, 7],
    A: { rows: [1], cols: [2], values: [1] },
    evaluate: ({ x, f }) => f.set([(x[0] - 4) ** 2 + x[1] ** 2 + x[2] ** 2, 0]),
  };

  test("evaluations count, and iterate agrees with solve", () => {
    let calls = 0;
    const run = iterate({ ...problem, G: "detect" });
    for (const step of run) {
      if (step.kind !== "evaluate") continue;
      calls++;
      problem.evaluate(step);
    }
    expect(run.result).toEqual(solve(problem));
    expect(run.result.counts.evaluations).toBe(calls);
    expect(run.result.objective).toBeCloseTo(49, 6);
  });

  test("a row that is a constant keeps its value", () => {
    const constant = { ...problem, evaluate: ({ f }) => f.set([5, 2]), xUpp: [9, 9, 5] };
    expect(solve(constant)).toMatchObject({ status: "optimal", objective: 5, F: [5, 7] });
  });

  test.each([
    ["limit", {}, "Evaluation limit 1"],
    ["stopped", { evaluate: ({ stop }) => stop() }, []],
    ["undefined-function", { evaluate: ({ reject }) => reject() }, []],
  ])("the run may end as %s, with a result that is a start", (status, changes, options) => {
    const result = solve({ ...problem, ...changes }, { options });
    expect(result).toMatchObject({ status, x: [1, 2, 3], F: [NaN, NaN], objective: NaN });
    expect(solve(problem, { start: result }).objective).toBeCloseTo(49, 6);
  });

  test("nothing is evaluated if the input is invalid", () => {
    const A = { rows: [1, 1], cols: [2, 2], values: [1, 2] };
    expect(() => iterate({ ...problem, A })).toThrow(InputError);
  });
});

test.each([
  ["of zero, at the origin", ([x, y]) => x ** 4 + (x + y) ** 2],
  ["in a narrow valley", ([x, y]) => 5 + (x - y) ** 2 + 1e-7 * (x + y - 3) ** 2],
])("a warm start confirms a minimum %s at once", (_, objective) => {
  const problem = {
    n: 2,
    nF: 1,
    objRow: 0,
    G: "dense",
    x0: [1, 2],
    evaluate: ({ x, f }) => (f[0] = objective(x)),
  };
  const start = solve(problem);
  const again = solve(problem, { start });
  expect([start.status, again.status]).toEqual(["optimal", "optimal"]);
  expect(again.counts.major).toBeLessThanOrEqual(2);
});

test("a Solver detects the pattern again when an update frees a fixed variable", () => {
  const evaluate = ({ x, f }) => (f[0] = (x[0] - 1) ** 2 + (x[1] - 2) ** 2);
  const solver = new Solver({ n: 2, nF: 1, objRow: 0, xLow: [-9, 0], xUpp: [9, 0], evaluate });
  expect(solver.solve().objective).toBeCloseTo(4, 8);
  solver.update({ xUpp: [9, 9] });
  expect(solver.solve().x[1]).toBeCloseTo(2, 5);
});

test("a fixed variable with no derivatives draws a warning about its multiplier", () => {
  const evaluate = ({ x, f }) => (f[0] = (x[0] - x[1]) ** 2);
  const { warnings } = solve({
    n: 2,
    nF: 1,
    objRow: 0,
    G: "dense",
    xLow: [-9, 1],
    xUpp: [9, 1],
    evaluate,
  });
  expect(warnings).toEqual([expect.stringMatching(/fixed variable, such as 1,.*xMul/)]);
});
