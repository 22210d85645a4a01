import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { iterate, solve, Solver } from "../../src/index.js";
import { NonlinearPresolve } from "../../src/transform/presolve/presolve.js";
import { coordinates, dot, expectNear } from "../support/dense.js";
import { expectConsistent, expectOptimal, recompute, violations } from "../support/first-order.js";
import { draws, forSeeds, times } from "../support/random.js";

let attempts;
beforeEach(() => void (attempts = vi.spyOn(NonlinearPresolve, "attempt")));
afterEach(() => vi.restoreAllMocks());

/** The result of a run, and the smaller problem that it solved, if any. */
function observed(run) {
  attempts.mockClear();
  const result = run();
  return { result, smaller: attempts.mock.results[0]?.value?.problem };
}

function presolved(run) {
  const { result, smaller } = observed(run);
  expect(smaller?.n, "the variables left by presolve").toBeLessThan(result.x.length);
  return result;
}

/**
 * A strictly convex problem around a feasible `point`. Its rows are the objective, three balls, and
 * then linear ones: equations in two variables that form trees and chains, rows in one, and longer rows.
 */
function reducible(draw, { maximize = draw.chance(0.5), hasH = draw.chance(0.5), n = 50 } = {}) {
  const point = draw.vector(n);
  const order = draw.shuffled(times(n, (j) => j));
  const [fixed, pinned, tied] = [order.slice(0, 4), order.slice(4, 6), order.slice(6, 28)];
  const coefficient = () => draw.pick([-1, 1]) * draw.real(0.5, 2);
  const around = (value) =>
    [-1, 1].map((side) => value + side * (draw.chance(0.4) ? Infinity : draw.real(0.05, 0.6)));
  const box = point.map((value, j) => (fixed.includes(j) ? [value, value] : around(value)));

  function row(columns, isEquation) {
    const a = times(n, (j) => (columns.includes(j) ? coefficient() : 0));
    const value = dot(a, point);
    return { a, limits: isEquation ? [value, value] : around(value) };
  }
  const linear = draw.shuffled([
    row([pinned[0]], true),
    row([pinned[1], fixed[0]], true),
    ...tied.flatMap((j, k) =>
      k % 6 === 0 ? [] : [row([j, tied[k - (draw.chance(0.7) ? 1 : k % 6)]], true)],
    ),
    ...times(6, () => row([draw.pick(order)], false)),
    // These two come down to one and to two variables only after other rows have gone.
    row([tied[0], tied[1], pinned[0]], false),
    row([order[28], order[29], pinned[1]], true),
    ...times(3, (k) => row([order[30 + k], ...times(4, () => draw.pick(order))], k === 0)),
  ]);

  const balls = times(3, () => draw.shuffled(order).slice(0, 4));
  const target = point.map((value) => value + draw.real());
  const sign = maximize ? -1 : 1;
  const cost = draw.vector(n);
  const all = times(n, (j) => j);
  const bounds = [
    [-Infinity, Infinity],
    ...balls.map((ball) => [-Infinity, ball.reduce((sum, j) => sum + point[j] ** 2, 0.1)]),
    ...linear.map(({ limits }) => limits),
  ];
  // Two variables of one tree meet in the objective.
  const [p, q] = [Math.max(tied[0], tied[1]), Math.min(tied[0], tied[1])];
  const problem = {
    n,
    nF: bounds.length,
    objRow: 0,
    objAdd: 3,
    maximize,
    x0: draw.vector(n),
    xLow: box.map(([lower]) => lower),
    xUpp: box.map(([, upper]) => upper),
    FLow: bounds.map(([lower]) => lower),
    FUpp: bounds.map(([, upper]) => upper),
    A: coordinates([cost, ...balls.map(() => []), ...linear.map(({ a }) => a)]),
    G: {
      rows: [all, ...balls].flatMap((columns, i) => columns.map(() => i)),
      cols: [all, ...balls].flat(),
    },
    ...(hasH && { H: { rows: [...all, p], cols: [...all, q] } }),
    evaluate({ x, f, G, hessian }) {
      if (hessian) {
        const { weights, values } = hessian;
        all.forEach((j) => (values[j] = sign * weights[0] * Math.cosh(x[j] - target[j])));
        balls.forEach((ball, i) => ball.forEach((j) => (values[j] += 2 * weights[1 + i])));
        values[n] = (sign * weights[0]) / 2;
        return;
      }
      f[0] = sign * all.reduce((sum, j) => sum + Math.cosh(x[j] - target[j]), (x[p] * x[q]) / 2);
      all.forEach((j) => (G[j] = sign * Math.sinh(x[j] - target[j])));
      G[p] += (sign * x[q]) / 2;
      G[q] += (sign * x[p]) / 2;
      balls.forEach((ball, i) => {
        f[1 + i] = ball.reduce((sum, j) => sum + x[j] ** 2, 0);
        ball.forEach((j, k) => (G[n + 4 * i + k] = 2 * x[j]));
      });
    },
  };
  return { problem, point, fixed, tied };
}

/** Expects nF independent basic columns with no multipliers, and all that is held to be on its bound. */
function expectBasis(problem, { x, F, xState, FState, xMul, FMul, nS }) {
  const { n, nF } = problem;
  const [states, values, multipliers] = [
    [...xState, ...FState],
    [...x, ...F],
    [...xMul, ...FMul],
  ];
  const having = (state) => [...states.keys()].filter((k) => states[k] === state);
  expect([having(3).length, having(2).length]).toEqual([nF, nS]);

  const matrix = Matrix.zeros(nF, n + nF);
  for (const [i, j, value] of recompute(problem, x).jacobian)
    matrix.set(i, j, matrix.get(i, j) + value);
  times(nF, (i) => matrix.set(i, n + i, -1));
  const { condition } = new SingularValueDecomposition(matrix.subMatrixColumn(having(3)), {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  });
  expect(condition).toBeLessThan(1e9);

  const limits = [
    [...problem.xLow, ...problem.FLow],
    [...problem.xUpp, ...problem.FUpp],
  ];
  limits.forEach((bounds, state) =>
    having(state).forEach((k) => expect(values[k], `held ${k}`).toBeCloseTo(bounds[k], 5)),
  );
  having(3).forEach((k) => expect(multipliers[k], `basic ${k}`).toBeCloseTo(0, 4));
}

test.each(["SQP", "Interior", "MINOS", "GRG"])(
  "with %s, the whole result is optimal, its states are a basis, and it is a warm start",
  (method) => {
    forSeeds(method === "SQP" ? 8 : 2, (draw) => {
      const { problem } = reducible(draw);
      const result = presolved(() => solve(problem, { options: `Method ${method}` }));
      expectOptimal(problem, result);
      expectBasis(problem, result);

      const again = presolved(() => solve(problem, { start: result }));
      expectOptimal(problem, again);
      expect(again.counts.major).toBeLessThanOrEqual(2);

      // Checking each derivative keeps the problem whole, so that the states are used as they stand.
      const whole = observed(() => solve(problem, { start: result, options: "Verify level 1" }));
      expect(whole.smaller).toBeUndefined();
      expectNear(whole.result.x, result.x, 1e-4);
      expect(whole.result.counts.major).toBeLessThanOrEqual(2);
      expect(whole.result.counts.minor).toBeLessThanOrEqual(3);
    });
  },
);

test("it removes the fixed and the tied variables, and the rows that have done their work", () => {
  const { problem } = reducible(draws(1));
  const { smaller } = observed(() => solve(problem));
  // Four are fixed by bounds and two by rows, and 19 are aliases. Three balls and three long rows stay.
  expect([smaller.n, smaller.nF]).toEqual([50 - 4 - 2 - 19, 1 + 3 + 3]);
});

/** x[k + 1] = −x[k], so that the last variable's lower bound holds the first from above. */
function zigzag(n, maximize) {
  const sign = maximize ? -1 : 1;
  return {
    n,
    nF: n,
    objRow: 0,
    maximize,
    A: coordinates(times(n, (i) => times(n, (j) => +(i > 0 && (j === i || j === i - 1))))),
    G: { rows: [0], cols: [0] },
    xLow: times(n, (j) => (j === n - 1 ? -1 : -Infinity)),
    FLow: times(n, (i) => (i ? 0 : -Infinity)),
    FUpp: times(n, (i) => (i ? 0 : Infinity)),
    evaluate({ x, f, G }) {
      f[0] = sign * (x[0] - 3) ** 2;
      G[0] = sign * 2 * (x[0] - 3);
    },
  };
}

test.each([false, true])(
  "a bound that comes through negative slopes keeps its multiplier, with maximize %s",
  (maximize) => {
    const n = 50;
    const sign = maximize ? -1 : 1;
    const problem = zigzag(n, maximize);
    const { x, xMul, FMul, xState } = presolved(() => solve(problem));
    const alternating = times(n, (j) => (-1) ** j);
    expectNear(x, alternating, 1e-9);
    expectNear(xMul, [...Array(n - 1).fill(0), 4 * sign], 1e-7);
    expectNear(FMul, [0, ...alternating.slice(1).map((side) => 4 * sign * side)], 1e-7);
    expect([...xState]).toEqual([...Array(n - 1).fill(3), 0]);
  },
);

// A known fault: postsolve goes by the state alone, and leaves this multiplier on a free variable.
test("an inherited bound keeps its multiplier when its variable ends superbasic on it", () => {
  const problem = zigzag(50, false);
  const first = solve(problem);
  const start = { ...first, xState: first.xState.with(49, 2) };
  expectOptimal(
    problem,
    presolved(() => solve(problem, { start })),
  );
});

test("iterate equals solve, and shows the user's own variables", () => {
  forSeeds(4, (draw) => {
    const { problem } = reducible(draw);
    let last;
    const result = presolved(() => {
      const run = iterate(problem);
      for (const step of run) {
        if (step.kind === "evaluate") problem.evaluate(step);
        if (step.kind === "major") last = [...step.x];
      }
      return run.result;
    });
    expect(result).toEqual(solve(problem));
    expectNear(last, result.x, 1e-6);
  });
});

test("a Solver's updates take effect", () => {
  forSeeds(4, (draw) => {
    const { problem, point, fixed, tied } = reducible(draw);
    const solver = new Solver(problem);
    let current = problem;
    function expectAfter(change) {
      solver.update(change);
      current = { ...current, ...change };
      const result = presolved(() => solver.solve());
      expectOptimal(current, result);
      expectBasis(current, result);
      return result;
    }
    const withBox = (j, lower, upper) => ({
      xLow: current.xLow.with(j, lower),
      xUpp: current.xUpp.with(j, upper),
    });

    expectAfter({ objAdd: 3 });
    expectAfter(withBox(tied[2], point[tied[2]] - 0.01, point[tied[2]] + 0.01));
    const freed = expectAfter(withBox(fixed[0], -Infinity, Infinity));
    expect(Math.abs(freed.x[fixed[0]] - point[fixed[0]])).toBeGreaterThan(1e-6);
    expectAfter(withBox(tied[7], point[tied[7]], point[tied[7]]));

    // Other slopes in every linear row, with limits that keep the point feasible.
    const { A } = current;
    const values = A.values.map((value) => value * draw.real(0.8, 1.2));
    const [before, after] = [A, { ...A, values }].map((A) => recompute({ ...current, A }, point).F);
    const moved = (limits) => limits.map((limit, i) => after[i] + (limit - before[i]));
    expectAfter({ A: { ...A, values }, FLow: moved(current.FLow), FUpp: moved(current.FUpp) });
  });
});

describe("an infeasible problem", () => {
  const { problem, point, tied } = reducible(draws(1));

  function expectInfeasible(problem, result) {
    expect(result.status).toBe("infeasible");
    const total = violations(problem, result.x).reduce((sum, excess) => sum + excess);
    expect(total).toBeGreaterThan(0.1);
    expect(result.sInf).toBeCloseTo(total, 5);
  }

  test("is found so through presolve, if a nonlinear row cannot hold", () => {
    const hopeless = { ...problem, FUpp: problem.FUpp.with(1, -1) };
    const result = presolved(() => solve(hopeless));
    expectConsistent(hopeless, result);
    expectInfeasible(hopeless, result);
  });

  test("is left whole, if the bounds of two aliases conflict", () => {
    const [j, k] = tied;
    const conflicting = {
      ...problem,
      xLow: problem.xLow.with(j, point[j]).with(k, point[k] + 2),
      FUpp: problem.FUpp.map((limit, i) => (i <= 3 ? Infinity : limit)),
      xUpp: problem.xUpp.with(j, point[j]).with(k, Infinity),
    };
    const { result, smaller } = observed(() => solve(conflicting));
    expect([attempts.mock.calls.length, smaller]).toEqual([1, undefined]);
    expectInfeasible(conflicting, result);
  });

  test("is solved again whole, if the linear rows that are left conflict", () => {
    // Two new rows hold the sum of all the variables below 0 and above 1.
    const { n, nF, A, FLow, FUpp } = problem;
    const conflicting = {
      ...problem,
      nF: nF + 2,
      A: {
        rows: [...A.rows, ...times(2 * n, (k) => nF + (k % 2))],
        cols: [...A.cols, ...times(2 * n, (k) => k >> 1)],
        values: [...A.values, ...times(2 * n, () => 1)],
      },
      FLow: [...FLow, -Infinity, 1],
      FUpp: [...FUpp, 0, Infinity],
    };
    const result = presolved(() => solve(conflicting));
    const whole = solve(conflicting, { options: "Verify level 1" });
    expect(result.status).toBe("infeasible");
    expect(result.sInf).toBeCloseTo(1, 6);
    expect(result.x).toEqual(whole.x);
  });
});

test.each([
  ["fewer than 50 variables", 49, {}, []],
  ["a detected pattern", 50, { G: "detect" }, []],
  ["Derivative option 0", 50, {}, ["Derivative option 0"]],
])("it does not run with %s", (_, n, change, options) => {
  const { problem } = reducible(draws(1), { n, hasH: false });
  const { result, smaller } = observed(() => solve({ ...problem, ...change }, { options }));
  expect([result.status, attempts.mock.calls.length, smaller]).toEqual(["optimal", 1, undefined]);
});
