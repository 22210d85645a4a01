import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { coordinates, dot, expectNear } from "../support/dense.js";
import { expectFeasible, expectOptimal, violations } from "../support/first-order.js";
import { planted } from "../support/planted.js";
import { forSeeds, times } from "../support/random.js";

function expectSolved({ problem, optimum }, settings) {
  const result = solve(problem, settings);
  expectOptimal(problem, result);
  expectNear([result.objective], [optimum], 1e-7);
  return result;
}

describe.each([
  ["LPs", 0],
  ["semidefinite QPs", 0.3],
  ["QPs of high rank", 2],
])("%s", (_, rank) => {
  const hard = { rank, degenerate: true, dependent: true };

  test.each([
    ["plain", 100, {}],
    ["degenerate", 100, { degenerate: true }],
    ["repeated and dependent rows", 100, { dependent: true }],
    ["degenerate and dependent", 100, hard],
    ["large", 10, { ...hard, size: 120 }],
  ])("reach the planted optimum: %s", (_, seeds, shape) => {
    forSeeds(seeds, (draw) => expectSolved(planted(draw, { rank, ...shape })));
  });

  test.each([
    "Crash option 0",
    "Scale option 0",
    "Scale option 2",
    "Partial price 4",
    "Factorization frequency 1",
    "Check frequency 1",
    "Expand frequency 5",
    "LU rook pivoting",
    "LU complete pivoting",
  ])("reach it with %s", (options) => {
    forSeeds(10, (draw) => expectSolved(planted(draw, { ...hard, size: 30 }), { options }));
  });

  test("need at most a Newton step on the superbasics from their own solution", () => {
    forSeeds(40, (draw) => {
      const instance = planted(draw, { rank });
      const start = expectSolved(instance);
      const { minor } = expectSolved(instance, { start }).counts;
      expect(minor).toBeLessThanOrEqual(Math.min(1, start.nS));
    });
  });

  test("reach it from any states", () => {
    forSeeds(60, (draw) => {
      const instance = planted(draw, hard);
      const { n, nF } = instance.problem;
      const [xState, FState] = [n, nF].map((length) => times(length, () => draw.integer(0, 3)));
      expectSolved(instance, { start: { xState, FState } });
    });
  });

  test("are infeasible when a row contradicts the sum of two others", () => {
    forSeeds(60, (draw) => {
      const { problem, rows, cost, x } = planted(draw, hard);
      const [a, b] = times(2, () => x.map(() => draw.pick([-2, -1, 1, 3])));
      const sum = a.map((value, j) => value + b[j]);
      const contradictory = {
        ...problem,
        nF: problem.nF + 3,
        A: coordinates([...rows, cost, a, b, sum]),
        FLow: [...problem.FLow, dot(a, x), dot(b, x), -Infinity],
        FUpp: [...problem.FUpp, Infinity, Infinity, dot(sum, x) - 1],
      };
      const result = solve(contradictory);
      expect(result.status).toBe("infeasible");
      // The three new rows are violated by at least 1 in all, and by just that at the planted x.
      const total = violations(contradictory, result.x).reduce((p, q) => p + q);
      expectNear([total, result.sInf], [1, 1], 1e-5);
    });
  });

  test("are unbounded when two new columns cancel and gain", () => {
    forSeeds(60, (draw) => {
      const { problem, rows, cost } = planted(draw, hard);
      const widened = rows.map((row) => [...row, row[0], -row[0]]);
      const open = {
        ...problem,
        n: problem.n + 2,
        A: coordinates([...widened, [...cost, 1, -2]]),
        xLow: [...problem.xLow, 0, 0],
        xUpp: [...problem.xUpp, Infinity, Infinity],
        x0: undefined,
      };
      const result = solve(open);
      expect(result.status).toBe("unbounded");
      expectFeasible(open, result);
    });
  });
});
