import { describe, expect, test } from "vitest";
import { solve, solveAsync, Solver } from "../../src/index.js";
import {
  expectOptimum,
  expectOwnShape,
  filesInMemory,
  iterated,
  written,
} from "../support/formulas.js";
import { forSeeds, times } from "../support/random.js";

const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));
const affine = (draw) =>
  `(${times(3, (j) => `(${draw.real()}) * x[${j}]`).join(" + ")} + (${draw.real()}))`;
const bowl = (draw) => times(3, (j) => `(x[${j}] - (${draw.real()}))^2`).join(" + ");
const box = (n) => ({
  n,
  lower: times(n, (j) => (j < 3 ? -2 : -Infinity)),
  upper: times(n, (j) => (j < 3 ? 2 : Infinity)),
});

/** A convex model with nested kinks, and the same with a variable by hand for each. */
function convexPair(draw, smooth) {
  const [a, b, c, d, e] = times(5, () => affine(draw));
  const row = (kink, limit) => `${kink} + x[0] <= ${limit}`;
  const kinked = (limit = 0.5) => ({
    ...box(3),
    goal: `${smooth} + 2 * abs(${a}) + max(abs(${b}), ${c}, 0.1) - min(${d}, x[1])`,
    rows: [row(`abs(${e})`, limit)],
  });
  const above = [
    [a, `-${a}`],
    [b, `-${b}`, c, "0.1"],
    [`-${d}`, "-x[1]"],
  ];
  const byHand = (limit = 0.5) => ({
    ...box(6),
    goal: `${smooth} + 2 * x[3] + x[4] + x[5]`,
    rows: [
      row(e, limit),
      row(`-${e}`, limit),
      ...above.flatMap((sides, k) => sides.map((side) => `x[${3 + k}] >= ${side}`)),
    ],
  });
  return { kinked, byHand };
}

const CORNER = { n: 2, goal: "abs(x[1] - x[0]^2) + (x[0] - 1)^2 + x[1]^2", start: [2, -1] };
/** Its minimum is on the parabola, where 2x³ + x = 1. */
const ROOT = 0.5897545123;

describe("convex kinks", () => {
  test.each(["linear", "SQP", "Interior", "MINOS", "GRG"])(
    "%s: as if rewritten by hand",
    (kind) => {
      forSeeds(12, (draw) => {
        const isLinear = kind === "linear";
        const { kinked, byHand } = convexPair(draw, isLinear ? affine(draw) : bowl(draw));
        const problem = written(kinked());
        const { texts, files } = filesInMemory();
        const options = isLinear ? {} : { Method: kind, "Summary file": "log" };
        const result = solve(problem, { options, files });
        expectOptimum(result, solve(written(byHand())).objective, 4);
        expectOwnShape(result, problem);
        if (isLinear) expect(result.counts).toMatchObject({ evaluations: 0, major: 0 });
        else expect(texts.log).toMatch(new RegExp(`Method: .*${kind}`, "i"));
      });
    },
  );

  test("a multiplier is the derivative by its limit, in either sense", () => {
    forSeeds(12, (draw) => {
      const { kinked, byHand } = convexPair(draw, bowl(draw));
      const [less, more] = [-0.501, -0.499].map((limit) =>
        solve(written(byHand(limit)), { options: "Major optimality tolerance 1e-9" }),
      );
      const own = kinked(-0.5);
      const negated = { ...own, goal: `-(${own.goal})`, sense: "maximize" };
      const results = [own, negated].map((model) => solve(written(model)));
      expect(results.map(({ status }) => status)).toEqual([less.status, less.status]);
      if (!less.success) return;
      const slope = (more.objective - less.objective) / 0.002;
      expect(results.map(({ FMul }) => FMul[0])).toEqual(near([slope, -slope], 2));
    });
  });

  test("a row that is slack has the value of its own formula", () => {
    const { F } = solve(written({ n: 1, goal: "(x[0] + 1)^2", rows: ["abs(x[0]) <= 5"] }));
    expect(F[0]).toBeCloseTo(1, 5);
  });

  test("a norm is minimized at the origin", () => {
    const result = solve(written({ n: 2, goal: "2 * hypot(x) + x[0] + x[1]^2", start: [1, 2] }));
    expectOptimum(result, 0);
    expect(result.x).toEqual(near([0, 0], 4));
  });

  test("least absolute deviations over a column give the median, as an LP", () => {
    forSeeds(5, (draw) => {
      const readings = draw.vector(21);
      const data = (model) => ({ y: model.column(readings) });
      const { status, x, counts } = solve(written({ n: 1, goal: "total(abs(x[0] - y))", data }));
      expect([status, counts.evaluations]).toEqual(["optimal", 0]);
      expect(x).toEqual(near([readings.toSorted((a, b) => a - b)[10]], 9));
    });
  });

  test("infeasible and unbounded models are called so", () => {
    expect(solve(written({ n: 1, rows: ["abs(x[0] - 3) <= 1"], upper: 1 })).status).toBe(
      "infeasible",
    );
    expect(solve(written({ n: 1, goal: "abs(x[0]) - 2 * x[0]" })).status).toBe("unbounded");
    expect(solve(written({ n: 1, goal: "-abs(x[0])" })).status).toBe("unbounded");
  });
});

describe("kinks that are not convex", () => {
  test.each(["minimize", "maximize"])("%s ends where no piece offers a way on", (sense) => {
    forSeeds(25, (draw) => {
      const smooth = draw.chance(0.5) ? bowl(draw) : affine(draw);
      const [a, b, c] = times(3, () => affine(draw));
      const [u, v] = [draw.real(-2, 2), draw.real(0, 3)];
      const goal = (absA, absB, absC) =>
        `${smooth} + (${u}) * ${absA} + ${v} * ${absC(`(${absB} + ${c})`)}`;
      const kinked = goal(`abs(${a})`, `abs(${b})`, (inner) => `abs(${inner})`);
      const sign = sense === "minimize" ? 1 : -1;
      const problem = written({ ...box(3), goal: `${sign} * (${kinked})`, sense });
      const result = solve(problem);
      expect(result.status).toBe("optimal");
      expectOwnShape(result, problem);

      const around = {
        n: 3,
        start: result.x,
        lower: result.x.map((x) => Math.max(x - 1e-3, -2)),
        upper: result.x.map((x) => Math.min(x + 1e-3, 2)),
      };
      const pieces = times(8, (bits) => {
        const [p, q, r] = times(3, (k) => (bits & (1 << k) ? "(-1)" : "1"));
        const rows = [`${p} * ${a} >= 0`, `${q} * ${b} >= 0`, `${r} * (${q} * ${b} + ${c}) >= 0`];
        return solve(
          written({
            ...around,
            rows,
            goal: goal(`${p} * ${a}`, `${q} * ${b}`, (inner) => `${r} * ${inner}`),
          }),
        );
      });
      const least = Math.min(
        ...pieces.filter(({ success }) => success).map(({ objective }) => objective),
      );
      expect(sign * result.objective).toBeCloseTo(least, 5);
    });
  });

  test.each([
    ["a start on a ridge", { goal: "x[0]^2 - abs(x[0])" }, -0.25],
    ["an equation", { goal: "(x[0] - 0.5)^2", rows: ["abs(x[0]) == 2"], start: 1 }, 2.25],
    ["a hole, from its middle", { goal: "x[0]^2", rows: ["abs(x[0]) >= 1"] }, 1],
    [
      "a function that is not monotone",
      { goal: "(abs(x[0]) - 1)^2 + (x[0] - 0.2)^2", start: 1 },
      0.32,
    ],
  ])("%s", (_, model, objective) => {
    expectOptimum(solve(written({ n: 1, ...model })), objective);
  });

  test("the option Maximize changes which kinks are convex", () => {
    const problem = written({ n: 1, goal: "abs(x[0] - 1)", lower: 0, upper: 4, start: 2 });
    expectOptimum(solve(problem), 0);
    expectOptimum(solve(problem, { options: "Maximize" }), 3);
  });
});

describe("fits", () => {
  test("under a limit on the sum of sizes, the unknowns are shrunk alike", () => {
    const goal = ["x[0] - 3", "x[1] + 2", "x[2] - 0.5", "0 * x[0] + 1"];
    const rows = ["abs(x[0]) + abs(x[1]) + abs(x[2]) <= 3"];
    const result = solve(written({ n: 3, goal, sense: "minimizeSquares", rows }));
    expectOptimum(result, 3.25);
    expect(result.x).toEqual(near([2, -1, 0]));
    expect(result.fit.residuals).toEqual(near([-1, 1, -0.5, 1]));
    expect(result.fit.standardErrors[2]).toBe(0);
  });

  test("a residual may have its least square at a kink", () => {
    const goal = ["abs(x[0]) + 1", "x[0] - 0.3"];
    expectOptimum(solve(written({ n: 1, goal, sense: "minimizeSquares", start: 2 })), 1.09);
  });
});

describe("repeated solves", () => {
  test("a parameter may change the sign of a kink", () => {
    const data = (model) => ({ w: model.parameter("w", 1), c: model.parameter("c", 0) });
    const solver = new Solver(written({ n: 1, goal: "(x[0] - c)^2 + w * abs(x[0])", data }));
    forSeeds(30, (draw) => {
      const [w, c] = [draw.real(-2, 2), draw.real()];
      solver.update({ parameters: { w, c } });
      const { status, x } = solver.solve();
      const sides = [Math.max(c - w / 2, 0), Math.min(c + w / 2, 0)].filter((at) => at !== 0);
      expect(status).toBe("optimal");
      expect(sides.length > 0 ? sides : [0]).toContainEqual(expect.closeTo(x[0], 5));
    });
  });

  test("new limits may change which side of a kink is wanted", () => {
    const solver = new Solver(written({ n: 1, goal: "(x[0] - 2)^2", rows: ["abs(x[0]) <= 1"] }));
    expectOptimum(solver.solve(), 1);
    solver.update({ FLow: [4, -Infinity], FUpp: [Infinity, Infinity] });
    expectOptimum(solver.solve(), 4);
    solver.update({ xUpp: [-1] });
    expectOptimum(solver.solve(), 36);
    solver.update({ xUpp: [9], FLow: [-Infinity, -Infinity], FUpp: [0.5, Infinity] });
    expectOptimum(solver.solve(), 2.25);
  });

  test.each([
    ["New basis file", "Old basis file"],
    ["Punch file", "Insert file"],
    ["Dump file", "Load file"],
  ])("a result, or its %s, starts a run at the answer", (save, load) => {
    forSeeds(6, (draw) => {
      const problem = written(convexPair(draw, bowl(draw)).kinked());
      const { files } = filesInMemory();
      const cold = solve(problem, { options: { [save]: "basis" }, files });
      const warm = solve(problem, { start: cold });
      expectOptimum(warm, cold.objective);
      expect(warm.counts.major).toBeLessThanOrEqual(1);
      expectOptimum(solve(problem, { options: { [load]: "basis" }, files }), cold.objective);
    });
  });
});

describe("what the user sees", () => {
  test("the steps and the logs have only the model's variables", () => {
    const { texts, files } = filesInMemory();
    const points = [];
    const onIteration = (step) => step.kind === "major" && points.push([...step.x]);
    const options = { "Print file": "log", "Major print level": 111111 };
    const { x } = solve(written(CORNER), { onIteration, options, files });
    expect(x).toEqual(near([ROOT, ROOT ** 2]));
    expect(new Set(points.map(({ length }) => length))).toEqual(new Set([2]));
    expect(points.at(-1)).toEqual(near(x));
    expect(texts.log).toContain("n = 2, nF = 1");
    expect(texts.log).not.toMatch(/undefined|NaN|x\[2\]/);
  });

  test("solveAsync equals solve, and iterate takes the functions as they are", async () => {
    const problem = written(CORNER);
    expect(await solveAsync(problem)).toEqual(solve(problem));
    const linear = written({ n: 1, goal: "abs(x[0] - 1)" });
    const wrapped = { ...linear, evaluate: (request) => linear.evaluate(request) };
    expect(solve(linear).counts.evaluations).toBe(0);
    expect(iterated(linear).counts.evaluations).toBeGreaterThan(0);
    expect(solve(wrapped).counts.evaluations).toBeGreaterThan(0);
  });

  test.each([
    ["limit", { options: "Major iterations limit 1" }],
    ["limit", { options: "Evaluation limit 2" }],
    ["stopped", { onIteration: (step) => step.major === 1 && step.stop() }],
  ])("a run that ends early (%s, case %#) has the objective of its own x", (status, settings) => {
    const problem = written(CORNER);
    const result = solve(problem, settings);
    const [x, y] = result.x;
    expect(result.status).toBe(status);
    expect(result.objective).toBeCloseTo(Math.abs(y - x * x) + (x - 1) ** 2 + y * y, 9);
    expectOwnShape(result, problem);
    expect(solve(problem, { start: result }).x[0]).toBeCloseTo(ROOT, 5);
  });
});
