import { describe, expect, test, vi } from "vitest";
import { afterChange, dataOf } from "../../src/api/kept.js";
import { ConstantHessian } from "../../src/hessian/constant.js";
import { expr, InputError, solve, Solver } from "../../src/index.js";
import { expectNear } from "../support/dense.js";
import { modelled } from "../support/models.js";
import { hs74, linear, rosenbrock, watched } from "../support/problems.js";

describe("afterChange", () => {
  const diagonal = (...values) => ({ rows: [0, 1], cols: [0, 1], values });
  const problem = {
    n: 2,
    nF: 2,
    xLow: [0, -1],
    xUpp: [2, 1],
    A: diagonal(1, -3),
    Q: { values: [2] },
    parameters: { rate: 1, costs: [4, 5] },
  };
  const kept = {
    analyses: {},
    hasPattern: true,
    isScaled: true,
    isVerified: true,
    isAnswer: true,
    learnt: {},
    start: { x: [1, 1], samples: [] },
  };
  const withRate = (rate) => ({ parameters: { ...problem.parameters, rate } });

  function voided(old, data, how = {}) {
    const left = afterChange(kept, old, data, {
      detectsPattern: false,
      hasNewStart: false,
      ...how,
    });
    const { analyses, hasPattern, isScaled, isVerified, isAnswer, learnt, start } = left;
    const parts = { analyses, hasPattern, isScaled, isVerified, isAnswer, learnt };
    return Object.entries({ ...parts, x: start.x, samples: start.samples })
      .filter(([, value]) => !value)
      .map(([name]) => name);
  }
  const voidedBy = (change, how) => voided(dataOf(problem), dataOf({ ...problem, ...change }), how);

  test.each([
    [{}, []],
    [{ xUpp: [3, 1] }, []],
    [{ xLow: [1, -1], xUpp: [1, 1] }, []],
    [{ xLow: [0, 0], xUpp: [2, 0] }, []],
    [{ xUpp: [1e-6, 1] }, ["isScaled", "learnt"]],
    [withRate(1 + 1e-9), ["samples"]],
    [withRate(99), ["samples"]],
    [withRate(101), ["isScaled", "learnt", "samples"]],
    [withRate(1e-9), ["isScaled", "learnt", "samples"]],
    [{ A: diagonal(2, -3) }, ["samples"]],
    [{ A: diagonal(1, -3e9) }, ["isScaled", "learnt", "samples"]],
    [{ A: diagonal(1e-9, -3) }, ["isScaled", "learnt", "samples"]],
    [{ Q: { values: [2e-9] } }, ["isScaled", "learnt", "samples"]],
  ])("%j voids %j", (change, expected) => {
    expect(voidedBy(change)).toEqual(expected);
  });

  test.each([
    [withRate(2), true],
    [{ xUpp: [3, 1] }, true],
    [{ xUpp: [1, 1] }, true],
    [{ xLow: undefined }, true],
    [{ A: diagonal(2, -3) }, false],
    [{}, false],
  ])("%j voids a detected pattern: %s", (change, expected) => {
    expect(voidedBy(change, { detectsPattern: true }).includes("hasPattern")).toBe(expected);
  });

  test("a new start voids the last answer, and the scales that came from the old start", () => {
    expect(voidedBy({}, { hasNewStart: true })).toEqual(["isScaled", "isAnswer", "learnt", "x"]);
  });

  test("a new start voids a detected pattern", () => {
    expect(voidedBy({}, { hasNewStart: true, detectsPattern: true })).toContain("hasPattern");
  });

  test("an edit in place is seen", () => {
    const own = structuredClone(problem);
    const old = dataOf(own);
    own.parameters.costs[0] = 1e9;
    expect(voided(old, dataOf(own))).toEqual(["isScaled", "learnt", "samples"]);
  });
});

describe("a Solver", () => {
  test("shows the problem as the updates have left it, and leaves the caller's alone", () => {
    const problem = hs74();
    const solver = new Solver(problem);
    solver.update({ xUpp: [0.5, 0.5, 1100, 1100] });
    solver.update({ objAdd: 7 });
    expect(() => solver.update({ xUpp: [1] })).toThrow(InputError);
    expect([[...solver.problem.xUpp], solver.problem.objAdd]).toEqual([[0.5, 0.5, 1100, 1100], 7]);
    expect([problem.xUpp, problem.objAdd]).toEqual([hs74().xUpp, undefined]);
  });

  test.each([
    ["given", hs74()],
    ["detected", { ...hs74(), G: "detect" }],
  ])("runs like a new one after a reset, with a %s pattern", (_, problem) => {
    const solver = new Solver(problem);
    solver.solve();
    const change = { xUpp: [0.55, 0.55, 650, 1200] };
    solver.update(change);
    solver.solve();
    solver.reset();
    expect(() => solver.reducedHessian()).toThrow("no reduced Hessian yet");
    expect(solver.solve()).toEqual(solve({ ...problem, ...change }));
  });

  test.each([
    ["Major iterations limit", 2],
    ["Iterations limit", 2],
    ["Evaluation limit", 3],
    ["Time limit", 1e-9],
  ])("takes a %s for one run alone", async (keyword, limit) => {
    const solver = new Solver(rosenbrock());
    const run = { options: { [keyword]: limit } };
    expect(solver.solve(run).message).toContain(`Reached "${keyword}"`);
    expect((await solver.solveAsync(run)).status).toBe("limit");
    expect(solver.solve().objective).toBeCloseTo(0, 8);
  });

  test.each([1e-9, 1e9])("solves an LP again after one row's units change by %d", (unit) => {
    // The two rows meet at the optimum, which is (2, 1) for a limit of 4 and (1.6, 2.2) for 6.
    const program = (unit, limit) =>
      linear(
        [-1, -1],
        [
          [-Infinity, [unit, 2 * unit], limit * unit],
          [-Infinity, [3, 1], 7],
        ],
        { xLow: [0, 0] },
      );
    const solver = new Solver(program(1, 4));
    expectNear(solver.solve().x, [2, 1], 1e-9);
    const { A, FUpp } = program(unit, 6);
    solver.update({ A: { values: A.values }, FUpp });
    const { status, x, FMul } = solver.solve();
    expect(status).toBe("optimal");
    expectNear(x, [1.6, 2.2], 1e-9);
    expectNear([FMul[1] * unit, FMul[2]], [-0.4, -0.2], 1e-9);

    // Now the row cuts off the last answer, by less than the tolerance in the smaller units.
    solver.update({ FUpp: program(unit, 1).FUpp });
    expectNear(solver.solve().x, [1, 0], 1e-9);
  });

  test("detects the pattern again after a new x0", () => {
    // The second row's term in y is asleep near the first start.
    const solver = new Solver({
      n: 2,
      nF: 2,
      objRow: 0,
      G: "detect",
      x0: [0, 0],
      FUpp: [Infinity, 1],
      evaluate({ x: [x, y], f }) {
        f[0] = (x - 0.5) ** 2 + (y < 50 ? y : y - 104) ** 2;
        f[1] = x + Math.max(0, y - 100) ** 2 / 4;
      },
    });
    expectNear(solver.solve().x, [0.5, 0], 1e-5);
    solver.update({ x0: [0, 103] });
    const { status, x, F, FMul } = solver.solve();
    const [multiplier, y] = [FMul[1], x[1]];
    expect([status, multiplier < 0]).toEqual(["optimal", true]);
    expect(F[1]).toBeCloseTo(1, 5);
    expectNear([2 * (x[0] - 0.5), 2 * (y - 104)], [multiplier, (multiplier * (y - 100)) / 2], 1e-3);
  });

  test("refuses any other option for one run", () => {
    const solver = new Solver(rosenbrock());
    expect(() => solver.iterate({ options: "Method GRG" })).toThrow("cannot be set for one run");
  });

  test("starts from x0 when the last answer has left the domain", () => {
    // x − 2√(x − edge) is least at edge + 1.
    const { problem, points } = watched(
      modelled((model) => {
        const x = model.variable("x", { start: 20 });
        model.minimize(expr`${x} - 2 * sqrt(${x} - ${model.parameter("edge", 0)})`);
      }),
    );
    const solver = new Solver(problem);
    expect(solver.solve().x[0]).toBeCloseTo(1, 4);
    points.length = 0;
    solver.update({ parameters: { edge: 8 } });
    const { status, x, warnings } = solver.solve();
    expect([status, warnings]).toEqual(["optimal", []]);
    expect(x[0]).toBeCloseTo(9, 4);
    expect(points.find(([value]) => value > 8)).toEqual([20]);

    solver.update({ parameters: { edge: 30 } });
    expect(solver.solve().status).toBe("undefined-function");
  });
});

test("a QP's convexity is found once, and again after Q has changed", () => {
  const factorizations = vi.spyOn(ConstantHessian.prototype, "hasCholeskyFactor");
  const withCoupling = (q) => ({ rows: [0, 1, 1], cols: [0, 0, 1], values: [1, q, 5] });
  const box = { xLow: [1, -3], xUpp: [3, 3] };
  const solver = new Solver({ n: 2, nF: 1, objRow: 0, Q: withCoupling(2), ...box });
  expectNear(solver.solve().x, [1, -0.4], 1e-9);
  solver.update({ xLow: [2, -3] });
  expectNear(solver.solve().x, [2, -0.8], 1e-9);
  expect(factorizations).toHaveBeenCalledTimes(1);
  solver.update({ Q: withCoupling(3) });
  expectNear(solver.solve().x, [3, -1.8], 1e-9);
  expect(factorizations).toHaveBeenCalledTimes(2);
  factorizations.mockRestore();
});
