import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { coordinates, dot, expectNear } from "../support/dense.js";
import { expectConsistent, expectFeasible, expectOptimal } from "../support/first-order.js";
import { planted } from "../support/planted.js";
import { hs74, linear, rosenbrock, smooth, watched } from "../support/problems.js";
import { draws } from "../support/random.js";

const squares = (x) => dot(x, x);

function expectExit(result, status, ifail, message) {
  expect(result).toMatchObject({
    status,
    ifail,
    success: ifail === 0,
    message: expect.stringMatching(message),
  });
}

describe("feasible", () => {
  test.each([
    ["no objRow", { ...hs74(), objRow: undefined }, []],
    ["the option Feasible point", hs74(), ["Feasible point"]],
    ["linear rows alone", linear([1, 1], [[3, [1, 2], 4]], { objRow: undefined }), []],
    [
      "Feasible point on a QP",
      linear([1, 1], [[3, [1, 2], 4]], { Q: coordinates([[-2]]) }),
      ["Feasible point"],
    ],
  ])("with %s", (_, problem, options) => {
    const result = solve(problem, { options });
    expectExit(result, "feasible", 0, /feasible point/);
    expectFeasible(problem, result);
  });
});

describe("infeasible", () => {
  test("linear rows are named, and nothing is evaluated", () => {
    const { problem, points } = watched({
      ...linear(
        [0, 0],
        [
          [1, [1, 1], 1],
          [2, [1, 0], Infinity],
        ],
      ),
      FNames: ["cost", "total", "floor"],
      xLow: [0, 0],
      G: { rows: [0, 0], cols: [0, 1] },
      evaluate: smooth(squares, [0, 0]).evaluate,
    });
    const result = solve(problem);
    expectExit(result, "infeasible", 4, /"total"|"floor"/);
    expect(result).toMatchObject({ objective: NaN, sInf: expect.closeTo(1, 6) });
    expect(points).toEqual([]);
  });

  test("a nonlinear row that the bounds rule out", () => {
    const result = solve(
      smooth(([x]) => x, [0.5], [[0, ([x]) => x + 10, 1]], { xLow: [0], xUpp: [1] }),
    );
    expectExit(result, "infeasible", 4, /row 1/);
    expect(result).toMatchObject({ x: [0], nInf: 1, sInf: 9 });
  });

  test("x minimizes the violation of two discs that lie apart", () => {
    const disc = (centre) => [-Infinity, ([x, y]) => (x - centre) ** 2 + y * y, 1];
    const problem = smooth(([x, y]) => x + y, [3, 4], [disc(-2), disc(2)]);
    const result = solve(problem);
    expectExit(result, "infeasible", 4, /nonlinear rows/);
    expectConsistent(problem, result);
    expectNear([result.sInf, ...result.x], [6, 0, 0], 1e-3);
  });
});

test.each([
  ["an LP", linear([-1, 0], [[0, [1, -1], 1]])],
  ["a semidefinite QP", linear([0, -1], [], { Q: coordinates([[2]]) })],
  ["a concave objective", smooth(([x, y]) => -x - y * y, [0, 0], [], { xLow: [0, 0] })],
  ["a maximum", smooth(([x]) => x * x, [1], [], { maximize: true })],
  ["a curved feasible set", smooth(([, y]) => -y, [1, 2], [[0, ([x, y]) => y - x * x, Infinity]])],
])("unbounded: %s", (_, problem) => {
  expectExit(solve(problem), "unbounded", 5, /missing bound/);
});

describe("limit", () => {
  test.each([
    ["Major iterations limit", 3, "major", rosenbrock()],
    ["Major iterations limit", 0, "major", hs74()],
    ["Evaluation limit", 7, "evaluations", rosenbrock()],
    ["Iterations limit", 5, "minor", rosenbrock(10)],
    ["Iterations limit", 2, "minor", planted(draws(1), { size: 60 }).problem],
  ])("%s = %i leaves a start for the next run", (keyword, limit, count, problem) => {
    const start = solve(problem, { options: `${keyword} ${limit}` });
    expectExit(start, "limit", 6, `"${keyword}" = ${limit}`);
    expect(start.counts[count]).toBe(limit);
    expectConsistent(problem, start);
    expectOptimal(problem, solve(problem, { start }));
  });

  test("Superbasics limit", () => {
    const problem = { ...rosenbrock(6), xLow: [0, 0, 0, 0, 0, 0], x0: undefined };
    const result = solve(problem, { options: "Superbasics limit 2" });
    expectExit(result, "limit", 6, /"Superbasics limit" = 2/);
    expect(result.nS).toBeLessThanOrEqual(2);
  });

  test("Time limit", () => {
    expectExit(solve(hs74(), { options: "Time limit 0" }), "limit", 6, /"Time limit" = 0/);
  });
});

/** A parabola with a kink at its minimum, so that no slope is smaller than `slope`. */
const kink = (slope) => ({
  n: 1,
  nF: 1,
  objRow: 0,
  x0: [3],
  G: "dense",
  evaluate({ x: [x], f, G }) {
    f[0] = (x - 1) ** 2 + slope * Math.abs(x - 1);
    G[0] = 2 * (x - 1) + (x < 1 ? -slope : slope);
  },
});

test("optimal: gradients on both sides of a kink enclose zero", () => {
  const result = solve(kink(1));
  expectExit(result, "optimal", 0, /as nearly as rounding allows/);
  expectNear(result.x, [1], 1e-7);
});

test("inaccurate: the gradient stays just above the tolerance", () => {
  const result = solve(kink(2e-5), { options: "Second look no" });
  expectExit(result, "inaccurate", 3, /Major optimality tolerance/);
  expectNear(result.x, [1], 1e-4);
});

test("numerical-difficulty: the gradient stays far above it", () => {
  const result = solve(kink(1), { options: "Second look no" });
  expectExit(result, "numerical-difficulty", 7, /Could not improve/);
  expectNear(result.x, [1], 1e-4);
});
