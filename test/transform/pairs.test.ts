import { describe, expect, test } from "vitest";
import { coordinates, readNl, solve, solveAsync, Solver } from "../../src/index.js";
import {
  expectOptimum,
  expectOwnShape,
  filesInMemory,
  iterated,
  written,
} from "../support/formulas.js";
import { draws, forSeeds, times } from "../support/random.js";

const PAIRS = 3;
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

/**
 * Three variables in all kinds of boxes, each the complement of a row that a fourth variable shifts.
 * The rows are strongly monotone, so that each value of the fourth has one solution.
 */
function equilibrium(draw, isNonlinear) {
  const n = PAIRS + 1;
  const matrix = times(PAIRS, (i) =>
    times(n, (j) => (i === j ? 3 : draw.real() * (j < PAIRS ? 1 : 3))),
  );
  const boxes = times(PAIRS, () =>
    draw.pick([
      [0, Infinity],
      [-0.3, 0.4],
      [-Infinity, 0.2],
      [0.1, 1],
      [-Infinity, Infinity],
    ]),
  );
  const all = times(n, (j) => j);
  const problem = {
    n,
    nF: n,
    objRow: PAIRS,
    A: coordinates([...matrix, times(n, () => draw.real(-2, 2))]),
    Q: { rows: all, cols: all, values: all.map(() => 1) },
    xLow: [...boxes.map(([low]) => low), -2],
    xUpp: [...boxes.map(([, upp]) => upp), 2],
    complementary: { rows: all.slice(0, PAIRS), cols: all.slice(0, PAIRS) },
  };
  const evaluate = ({ x, f, G }) => {
    for (let i = 0; i < PAIRS; i++) [f[i], G[i]] = [0.2 * Math.exp(x[i]), 0.2 * Math.exp(x[i])];
  };
  return isNonlinear ? { ...problem, G: problem.complementary, evaluate } : problem;
}

/** The least objective over all choices of sides, within `radius` of a point. */
function bestOfSides(problem, x, radius = Infinity) {
  const objectives = times(3 ** PAIRS, (code) => {
    const xLow = problem.xLow.map((low, j) => Math.max(low, x[j] - radius));
    const xUpp = problem.xUpp.map((upp, j) => Math.min(upp, x[j] + radius));
    const [FLow, FUpp] = [-Infinity, Infinity].map((none) => [...times(PAIRS, () => 0), none]);
    for (let k = 0; k < PAIRS; k++) {
      const side = Math.floor(code / 3 ** k) % 3;
      if (side === 1) [xUpp[k], FUpp[k]] = [problem.xLow[k], Infinity];
      if (side === 2) [xLow[k], FLow[k]] = [problem.xUpp[k], -Infinity];
      if (xLow[k] > xUpp[k] || xUpp[k] === -Infinity || xLow[k] === Infinity) return Infinity;
    }
    const result = solve({ ...problem, complementary: undefined, xLow, xUpp, FLow, FUpp, x0: x });
    return result.success ? result.objective : Infinity;
  });
  return Math.min(...objectives);
}

function expectPairsHold({ x, F }, { xLow, xUpp }) {
  const projected = times(PAIRS, (k) => Math.min(Math.max(x[k] - F[k], xLow[k]), xUpp[k]));
  expect(x.slice(0, PAIRS)).toEqual(near(projected));
}

describe.each([
  ["linear", false],
  ["nonlinear", true],
])("pairs with %s rows", (_, isNonlinear) => {
  test("no side offers a way down from an optimum", () => {
    forSeeds(20, (draw) => {
      const problem = equilibrium(draw, isNonlinear);
      const result = solve(problem);
      expectOptimum(result, bestOfSides(problem, result.x, isNonlinear ? 1e-3 : Infinity));
      expectPairsHold(result, problem);
      expectOwnShape(result, problem);
    });
  });

  test("with no objective, they are solved as equations, whatever the rows' own bounds", () => {
    forSeeds(20, (draw) => {
      const problem = { ...equilibrium(draw, isNonlinear), objRow: undefined, Q: undefined };
      const result = solve({ ...problem, FLow: [7, 7, 7, -Infinity] });
      expect(result.status).toBe("feasible");
      expectPairsHold(result, problem);
    });
  });

  test("maximizing the opposite gives the same point, and opposite multipliers", () => {
    forSeeds(8, (draw) => {
      const problem = equilibrium(draw, isNonlinear);
      const { A, Q } = problem;
      const values = Array.from(A.values, (value, e) => (A.rows[e] === PAIRS ? -value : value));
      const opposite = { A: { ...A, values }, Q: { ...Q, values: Q.values.map((q) => -q) } };
      const [least, most] = [problem, { ...problem, ...opposite, maximize: true }].map((own) =>
        solve(own),
      );
      expectOptimum(most, -least.objective);
      expect(most.FMul.slice(0, PAIRS).map((y) => -y)).toEqual(near(least.FMul.slice(0, PAIRS), 4));
    });
  });

  test("a multiplier is the derivative by its bound", () => {
    forSeeds(8, (draw) => {
      const problem = equilibrium(draw, isNonlinear);
      const at = (shift) =>
        solve({
          ...problem,
          xLow: problem.xLow.with(PAIRS, shift),
          xUpp: problem.xUpp.with(PAIRS, shift),
        });
      const slope = (at(0.701).objective - at(0.699).objective) / 0.002;
      expect(at(0.7).xMul[PAIRS]).toBeCloseTo(slope, 2);
    });
  });

  test("a Solver follows new bounds, and a result or a basis file starts a run", () => {
    forSeeds(8, (draw) => {
      const problem = equilibrium(draw, isNonlinear);
      const { files } = filesInMemory();
      const cold = solve(problem, { options: { "New basis file": "basis" }, files });
      expectOptimum(solve(problem, { start: cold }), cold.objective);
      expectOptimum(
        solve(problem, { options: { "Old basis file": "basis" }, files }),
        cold.objective,
      );
      const solver = new Solver(problem);
      for (const shift of [-1.5, 1.5, 0.2]) {
        const bounds = {
          xLow: problem.xLow.with(PAIRS, shift),
          xUpp: problem.xUpp.with(PAIRS, shift),
        };
        solver.update(bounds);
        const hot = solver.solve();
        expect([hot.status, hot.x[PAIRS]]).toEqual(["optimal", shift]);
        expectPairsHold(hot, problem);
      }
    });
  });
});

test("indexBase 1, iterate and solveAsync change nothing", async () => {
  const problem = equilibrium(draws(3), true);
  const shift = (of) => ({
    ...of,
    rows: Array.from(of.rows, (i) => i + 1),
    cols: Array.from(of.cols, (j) => j + 1),
  });
  const fields = ["A", "Q", "G", "complementary"].map((field) => [field, shift(problem[field])]);
  const result = solve(problem);
  expect(result.status).toBe("optimal");
  expect(
    solve({ ...problem, ...Object.fromEntries(fields), objRow: PAIRS + 1, indexBase: 1 }),
  ).toEqual(result);
  expect(iterated(problem)).toEqual(result);
  expect(await solveAsync(problem)).toEqual(result);
});

test("an .nl file's row keeps its constant when it complements a variable", () => {
  const header = "g3 1 1 0;1 1 0 0 0;0 0 1 0 0 0;0 0;0 0 0;0 0 0 1;0 0 0 0 0;1 0;0 0;0 0 0 0 0";
  const at = (constant) => {
    const text = `${header};C0;n${constant};r;5 3 1;b;0 0 2;J0 1;0 1;`;
    const { status, x } = solve(readNl(text.replaceAll(";", "\n")));
    expect(status).toBe("feasible");
    return x[0];
  };
  expect([1, -1.5, -3].map(at)).toEqual(near([0, 1.5, 2]));
});

describe("a run that is cut short", () => {
  const problem = equilibrium(draws(3), true);
  const whole = solve(problem);

  test.each([
    ["Evaluation limit", "evaluations"],
    ["Major iterations limit", "major"],
  ])("keeps to its %s, and can go on", (option, count) => {
    for (let limit = 0; limit < whole.counts[count]; limit++) {
      const result = solve(problem, { options: { [option]: limit } });
      expect(result.counts[count]).toBeLessThanOrEqual(limit);
      if (result.success) expectOptimum(result, whole.objective);
      else expect(result.message).toContain(`"${option}" = ${limit},`);
      expectOwnShape(result, problem);
      expect(solve(problem, { start: result }).status).toBe("optimal");
    }
  });

  test("stops at the point of the step that asks", () => {
    const points = [];
    solve(problem, { onIteration: (step) => step.kind === "major" && points.push([...step.x]) });
    expect(new Set(points.map(({ length }) => length))).toEqual(new Set([problem.n]));
    points.forEach((point, last) => {
      let seen = 0;
      const onIteration = (step) => step.kind === "major" && seen++ === last && step.stop();
      expect(solve(problem, { onIteration })).toMatchObject({ status: "stopped", x: near(point) });
    });
  });
});

describe("in a Model", () => {
  const either = [["x[0] >= 0", "x[1] >= 0"]];
  const goal = "(x[0] - 1)^2 + (x[1] - 2)^2";

  test.each([
    { pairs: either },
    { pairs: [["0 <= 2 * x[0]", "exp(-x[1]) <= 1"]] },
    { rows: ["x[0] * x[1] == 0"], lower: 0 },
    { rows: ["x[0] * x[1] <= 0"], lower: 0 },
    { rows: ["-3 * x[1] * x[0] >= 0"], lower: 0 },
  ])("%j leaves the corner at which it starts, and holds one side", (form) => {
    const result = solve(written({ n: 2, goal, ...form }));
    expect(result.status).toBe("optimal");
    expect([near([0, 2]), near([1, 0])]).toContainEqual(result.x.slice(0, 2));
  });

  test("a product is a pair beside upper bounds, which keep their meaning", () => {
    const rows = ["x[0] * x[1] == 0"];
    const result = solve(
      written({ n: 2, goal: "-x[0] - 2 * x[1]", rows, lower: 0, upper: [1, 3] }),
    );
    expectOptimum(result, -6);
    expect([result.xMul[1], result.counts.evaluations]).toEqual([expect.closeTo(-2, 6), 0]);
  });

  test("a product is no pair once a bound or its limit says otherwise", () => {
    const solver = new Solver(
      written({ n: 2, goal, rows: ["x[0] * x[1] <= 0"], lower: 0, start: [0, 1] }),
    );
    expectOptimum(solver.solve(), 1);
    solver.update({ FUpp: [5, Infinity] });
    expectOptimum(solver.solve(), 0);
  });

  test("a product of two positive variables cannot be zero", () => {
    const rows = ["x[0] * x[1] == 0", "x[0] >= 1", "x[1] >= 1"];
    expect(solve(written({ n: 2, goal, rows, lower: 0 })).status).toBe("infeasible");
  });

  test("a minimum at a corner need not be strongly stationary", () => {
    const rows = ["x[2] <= 4 * x[0]", "x[2] <= 4 * x[1]"];
    expectOptimum(solve(written({ n: 3, goal: "x[0] + x[1] - x[2]", rows, pairs: either })), 0);
  });

  test.each(["x[0] >= 1", "exp(x[0]) >= 3"])("pairs that cannot hold with %s", (row) => {
    const result = solve(written({ n: 2, goal, rows: [row, "x[1] >= 1"], pairs: either }));
    expect(result).toMatchObject({
      status: "infeasible",
      message: expect.stringContaining("pair"),
    });
    expect(result.feasibility).toBeGreaterThan(0.1);
  });

  test("only a ray on which the pairs hold makes a problem unbounded", () => {
    const model = { n: 2, goal: "-x[0] - x[1]", pairs: either };
    expect(solve(written(model)).status).toBe("unbounded");
    expectOptimum(solve(written({ ...model, rows: ["-1 <= x[0] - x[1] <= 1"] })), -1);
  });
});
