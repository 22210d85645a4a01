import { describe, expect, test } from "vitest";
import { Solver, solve } from "../../src/index.js";
import { coordinates, dot, expectNear } from "../support/dense.js";
import { expectConsistent, expectFeasible, expectOptimal } from "../support/first-order.js";
import { planted } from "../support/planted.js";
import { draws, forSeeds, times } from "../support/random.js";

const COPIES = 60;

/** An LP of dense rows `[low, entries, upp]`, repeated until it is large enough to presolve. */
function repeated({ cost, xLow, xUpp, rows }) {
  const tile = (values) => times(COPIES, () => values).flat();
  const blank = tile(cost).map(() => 0);
  const placed = times(COPIES, (copy) =>
    rows.map(([, entries]) => blank.toSpliced(copy * cost.length, cost.length, ...entries)),
  ).flat();
  return {
    n: blank.length,
    nF: placed.length + 1,
    objRow: placed.length,
    A: coordinates([...placed, tile(cost)]),
    xLow: tile(xLow),
    xUpp: tile(xUpp),
    FLow: [...tile(rows.map(([low]) => low)), -Infinity],
    FUpp: [...tile(rows.map(([, , upp]) => upp)), Infinity],
  };
}

function large(draw, shape = {}) {
  while (true) {
    const instance = planted(draw, { size: 110, ...shape });
    if (instance.rows.length >= 60) return instance;
  }
}

describe("leaves the simplex method nothing to do with", () => {
  const inf = Infinity;
  // prettier-ignore
  test.each([
    ["a row that forces its variables", -7,
      { cost: [-1, -2, -3], xLow: [1, 0, 2], xUpp: [9, 9, 9], rows: [[-inf, [1, 1, 1], 3]] }],
    ["a variable that its row keeps within bounds", 13,
      { cost: [3, 1, 2], xLow: [0, 0, 0], xUpp: [inf, inf, inf], rows: [[13, [-1, 1, -1], 13]] }],
    ["two variables that an equation ties, with the tighter bound on either", -17,
      { cost: [-1, -2, -1, -2], xLow: [0, 0, 0, 0], xUpp: [3, 9, 9, 2],
        rows: [[1, [1, -1, 0, 0], 1], [4, [0, 0, 1, -1], 4]] }],
  ])("%s", (_, optimum, lp) => {
    const problem = repeated(lp);
    const result = solve(problem);
    expectOptimal(problem, result);
    expectNear([result.objective], [COPIES * optimum], 1e-12);
    expect(result.counts.minor).toBe(0);
    expect(solve(problem, { options: "Crash option 0" }).counts.minor).toBeGreaterThan(0);
  });
});

test.each([
  ["plain", {}],
  ["degenerate and dependent", { degenerate: true, dependent: true }],
])("reaches the planted optimum of %s LPs, with a basis that is a warm start", (_, shape) => {
  forSeeds(40, (draw) => {
    const { problem, optimum } = large(draw, shape);
    const result = solve(problem);
    expectOptimal(problem, result);
    expectNear([result.objective], [optimum], 1e-7);
    const again = solve(problem, { start: result });
    expectNear([again.objective], [optimum], 1e-7);
  });
});

test("leaves the verdict on infeasible and unbounded LPs to the whole one", () => {
  forSeeds(20, (draw) => {
    const { problem, rows, cost, x } = large(draw, { degenerate: true });
    const row = x.map((_, j) => (j < 2 ? 1 : 0));
    const torn = solve({
      ...problem,
      nF: problem.nF + 2,
      A: coordinates([...rows, cost, row, row]),
      FLow: [...problem.FLow, dot(row, x), -Infinity],
      FUpp: [...problem.FUpp, Infinity, dot(row, x) - 1],
    });
    expect(torn.status).toBe("infeasible");
    expectNear([torn.sInf], [1], 1e-5);

    const open = {
      ...problem,
      n: problem.n + 1,
      A: coordinates([...rows.map((entries) => [...entries, 0]), [...cost, -1]]),
      xLow: [...problem.xLow, 0],
      xUpp: [...problem.xUpp, Infinity],
      x0: undefined,
    };
    const result = solve(open);
    expect(result.status).toBe("unbounded");
    expectFeasible(open, result);
  });
});

test("does not send a variable to a distant bound for nothing", () => {
  const problem = repeated({
    cost: [0, 1],
    xLow: [-1e12, 0.1],
    xUpp: [1e12, 1],
    rows: [
      [-Infinity, [1, 1], 1e13],
      [-Infinity, [1, -1], 1e13],
    ],
  });
  const result = solve(problem);
  expectOptimal(problem, result);
  expect(result.x).toEqual(times(COPIES, () => [0, 0.1]).flat());
});

test("does not follow a chain of equations until it overflows", () => {
  // xₖ = 8 xₖ₊₁, so the sum is 8/7 of x₀, which is at most 7.
  const n = 400;
  const links = times(n - 1, (k) => times(n, (j) => (j === k ? 1 : j === k + 1 ? -8 : 0)));
  const problem = {
    n,
    nF: n,
    objRow: n - 1,
    A: coordinates([...links, times(n, () => -1)]),
    xLow: times(n, () => 0),
    xUpp: times(n, () => 7),
    FLow: times(n, () => 0),
    FUpp: times(n, () => 0),
  };
  const result = solve(problem, { options: "Scale option 0" });
  expect(result.status).toBe("optimal");
  expectNear([result.objective], [-8], 1e-7);
});

describe("in the middle of a presolved LP", () => {
  const { problem, optimum } = large(draws(5));

  test("a stop gives a point of the whole LP, and the run can go on", () => {
    let stops = 1;
    const onIteration = (step) => {
      if (step.minor === 3 && stops-- > 0) step.stop();
    };
    const solver = new Solver(problem, { options: "Print frequency 1", onIteration });
    const stopped = solver.solve();
    expect([stopped.status, stopped.counts.minor]).toEqual(["stopped", 3]);
    expectConsistent(problem, stopped);
    expectNear([solve(problem, { start: stopped }).objective], [optimum], 1e-7);
    expectNear([solver.solve().objective], [optimum], 1e-7);
  });

  test("the steps count up to the result, and watching changes nothing", () => {
    const steps = [];
    const onIteration = (step) => steps.push(step);
    const result = solve(problem, { options: "Print frequency 1", onIteration });
    expect(steps.map(({ minor }) => minor)).toEqual(times(result.counts.minor, (k) => k + 1));
    expectNear([steps.at(-1).objective], [optimum], 1e-7);
    expect(result).toEqual(solve(problem));
  });

  test("the iteration limit holds", () => {
    const result = solve(problem, { options: "Iterations limit 3" });
    expect([result.status, result.counts.minor]).toEqual(["limit", 3]);
    expectConsistent(problem, result);
  });
});
