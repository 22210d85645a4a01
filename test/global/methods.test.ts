import { describe, expect, test } from "vitest";
import { boxProblem, FUNCTIONS } from "../../bench/global-functions.js";
import { InputError, iterate, multistart, solve, solveAsync } from "../../src/index.js";
import { smooth, watched } from "../support/problems.js";

const of = (name) => boxProblem(FUNCTIONS[name].f, FUNCTIONS[name].box);
const [branin, camel] = [of("Branin"), of("Six-hump camel")];
const square = { xLow: [-2, -2], xUpp: [2, 2] };

describe.each([
  ["RBF", 70],
  ["DIRECT", 900],
])("%s", (method, budget) => {
  const options = [`Method ${method}`, `Evaluation limit ${budget}`];

  test("spends its budget inside the box, and claims no more than the best found", () => {
    const { problem, points } = watched(branin);
    const result = solve(problem, { options });
    expect(result).toMatchObject({
      status: "best-found",
      success: true,
      warnings: [],
      optimality: NaN,
    });
    expect(result.objective).toBeCloseTo(0.397887, 3);
    expect(new Set(points.map(String)).size).toBe(budget);
    expect(points.every(([x, y]) => x >= -5 && x <= 10 && y >= 0 && y <= 15)).toBe(true);
  });

  test("gives one result through solve, iterate and concurrent evaluations", async () => {
    const run = iterate(camel, { options });
    for (const step of run) if (step.kind === "evaluate") camel.evaluate(step);
    let [flying, most] = [0, 0];
    const evaluate = async (request) => {
      most = Math.max(most, ++flying);
      await Promise.resolve();
      flying--;
      camel.evaluate(request);
    };
    expect(run.result).toEqual(solve(camel, { options }));
    expect(await solveAsync({ ...camel, evaluate }, { options, concurrency: 4 })).toEqual(
      run.result,
    );
    expect(most).toBe(4);
  });

  test("maximizes, with a fixed variable and a linear term", () => {
    const problem = {
      ...boxProblem(
        ([x, y]) => -((x - y) ** 2),
        [
          [-3, 4],
          [1, 1],
        ],
      ),
      maximize: true,
    };
    const result = solve({ ...problem, A: { rows: [0], cols: [0], values: [2] } }, { options });
    expect(result.objective).toBeCloseTo(3, 3);
  });

  test("survives and avoids a region where f is undefined", () => {
    const f = ([x, y]) => (x + y > 0 ? NaN : (x + 1) ** 2 + (y + 0.5) ** 2);
    const { problem, points } = watched(
      boxProblem(f, [
        [-2, 3],
        [-2, 3],
      ]),
    );
    expect(solve(problem, { options }).objective).toBeLessThan(1e-3);
    expect(points.filter((x) => Number.isNaN(f(x))).length).toBeLessThan(0.4 * budget);
    expect(
      solve(
        boxProblem(() => NaN, [[0, 1]]),
        { options },
      ).status,
    ).toBe("undefined-function");
  });

  test("returns the best feasible sample, or says that there is none", () => {
    const disc = (limit) =>
      smooth(([x, y]) => x + y, [0, 0], [[-Infinity, ([x, y]) => x * x + y * y, limit]], square);
    const result = solve(disc(1), { options });
    expect(result).toMatchObject({ status: "best-found", nInf: 0 });
    expect(result.objective).toBeLessThan(-1.4);
    expect(solve(disc(-1), { options }).status).toBe("infeasible");
  });

  test("names a variable that lacks a bound", () => {
    const open = { ...branin, xUpp: [10, Infinity], xNames: ["a", "depth"] };
    expect(() => solve(open, { options })).toThrow(InputError);
    expect(() => solve(open, { options })).toThrow(/"depth".*no upper bound/);
  });
});

describe("RBF", () => {
  const limited = (limit, ...more) => ({
    options: ["Method RBF", `Evaluation limit ${limit}`, ...more],
  });

  test.each(["RBF strategy 2", "RBF kernel thin plate", "RBF design corners", "Random seed 5"])(
    "finds the minimum by another path with %s",
    (option) => {
      const result = solve(camel, limited(70, option));
      expect(result.objective).toBeCloseTo(-1.0316, 2);
      expect(result.samples).not.toEqual(solve(camel, limited(70)).samples);
    },
  );

  test("starts at x0, and meets an equality", () => {
    const problem = smooth(
      ([x, y]) => x + y,
      [0.5, 0.25],
      [[1, ([x, y]) => x * x + y * y, 1]],
      square,
    );
    const result = solve(problem, limited(60));
    expect(result.samples[0]).toEqual({ x: [0.5, 0.25], F: [0.75, 0.3125] });
    expect(result.status).toBe("best-found");
    expect(result.objective).toBeCloseTo(-Math.SQRT2, 2);
  });

  test.each([1, 3, 20])(
    "goes on from a run that was stopped after %i samples, and repeats none",
    (count) => {
      const { problem, points } = watched(branin);
      const onIteration = (step) => step.samples.length >= count && step.stop();
      const first = solve(problem, { ...limited(99), onIteration });
      expect(first.status).toBe("stopped");
      expect(first.samples).toHaveLength(count);
      const second = solve(problem, { ...limited(50), start: JSON.parse(JSON.stringify(first)) });
      expect(second.counts.evaluations).toBe(50);
      expect(second.samples.map(({ x }) => x)).toEqual(points);
      expect(new Set(points.map(String)).size).toBe(count + 50);
      expect(second.objective).toBeCloseTo(0.397887, 2);
    },
  );

  test("refuses damaged samples", () => {
    const start = {
      samples: [
        { x: [0, 0], F: [1] },
        { x: [1], F: null },
      ],
    };
    expect(() => solve(branin, { ...limited(9), start })).toThrow(/start\.samples\[1\]\.x/);
  });
});

test("RBF's first sample is x0, to the last digit", () => {
  const problem = smooth(([x, y]) => x + y, [-1.5, 1], [], { xLow: [-2, -1], xUpp: [2, 2.3] });
  const { samples } = solve(problem, { options: ["Method RBF", "Evaluation limit 1"] });
  expect(samples[0].x).toEqual([-1.5, 1]);
});

test("the tolerance for nonlinear rows does not loosen linear ones", () => {
  const problem = {
    n: 1,
    nF: 2,
    objRow: 0,
    A: { rows: [0, 1], cols: [0, 0], values: [-1, 1] },
    xLow: [0],
    xUpp: [1],
    FUpp: [Infinity, 0.6],
  };
  const { x, nInf } = solve(problem, {
    options: ["Method DIRECT", "Major feasibility tolerance 0.1"],
  });
  expect([x[0], nInf]).toEqual([expect.closeTo(0.6, 2), 0]);
});

describe("multistart", () => {
  test.each(["Print file run.out", "Old basis file 11"])("refuses %s", async (options) => {
    await expect(multistart(camel, { options })).rejects.toThrow(/cannot share a file/);
  });

  const minima = [-1.0316, -1.0316, -0.2155, -0.2155, 2.1043, 2.1043];

  test.each(["SQP", "MINOS", "GRG"])(
    "finds the six minima of the camel with %s",
    async (method) => {
      for (const seed of [1, 2, 3, 4]) {
        const options = [`Method ${method}`, "Starting points 100", `Random seed ${seed}`];
        const optima = await multistart(camel, { options });
        expect(optima.map(({ objective }) => Number(objective.toFixed(4)))).toEqual(minima);
        expect(optima[0].warnings).toEqual([]);
      }
    },
  );

  test("gives the same list for the same seed, whatever the concurrency", async () => {
    expect(await multistart(camel, { concurrency: 5 })).toEqual(await multistart(camel));
    expect(await multistart(camel, { options: "Random seed 2" })).not.toEqual(
      await multistart(camel),
    );
  });

  test("passes on an exception, and refuses a global method", async () => {
    const failure = new Error("no licence");
    await expect(
      multistart({ ...camel, evaluate: () => Promise.reject(failure) }, { concurrency: 3 }),
    ).rejects.toBe(failure);
    await expect(multistart(camel, { options: "Method RBF" })).rejects.toThrow(InputError);
  });
});
