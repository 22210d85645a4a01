import { expect, test, vi } from "vitest";
import { iterate, solve, Solver } from "../../src/index.js";
import { coverCut } from "../../src/search/cuts/knapsack.js";
import { Separator } from "../../src/search/cuts/separator.js";
import { draws, forSeeds, times } from "../support/random.js";
import { expectBest, fixedAt, wholePoints } from "./enumeration.js";

const EXACT = { options: { "Integer gap": 0 } };

function entries(matrix, base = 0) {
  const all = matrix.flatMap((row, i) => row.map((value, j) => [i + base, j + base, value]));
  const [rows, cols, values] = times(3, (k) => all.filter((e) => e[2] !== 0).map((e) => e[k]));
  return { rows, cols, values };
}

const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** Rows of every kind near a planted point. The integers come first, and `box` holds their values. */
function mixed({ integer, real, chance, pick }, kind) {
  const box = times(integer(1, 3), () => (kind === "big M" ? [0, 1] : [integer(-2, 0), 1]));
  const n = box.length + integer(0, 3);
  const point = times(n, (j) => (box[j] ? integer(...box[j]) : real()));
  const xLow = times(n, (j) => (box[j] ? box[j][0] - pick([0, 0.4]) : pick([-2, -Infinity])));
  const xUpp = times(n, (j) => (box[j] ? box[j][1] + pick([0, 0.7]) : pick([2, Infinity])));
  const divisor = pick([1, 13]);
  const some = () => times(n, () => (chance(0.8) ? integer(-9, 9) / divisor : 0));
  const rows = [[some(), -Infinity, Infinity]];
  times(integer(1, 4), () => {
    const row = some();
    const at = dot(row, point) + pick([0, 0, 0, 0.5]);
    const [low, high] = [at - real(0, 2), at + real(0, 2)];
    rows.push([
      row,
      ...pick([
        [at, at],
        [low, high],
        [low, Infinity],
        [-Infinity, high],
      ]),
    ]);
  });
  if (chance(0.3)) {
    rows.push([times(n, (j) => +(j === 0)), xLow[0], xUpp[0]]);
    [xLow[0], xUpp[0]] = [-Infinity, Infinity];
  }
  for (let k = box.length; kind === "big M" && k < n; k++) {
    const M = 10 ** integer(6, 9);
    rows.push([times(n, (j) => (j === k % box.length ? -M : +(j === k))), -Infinity, 0]);
  }
  const maximize = chance(0.5);
  const factors = times(integer(1, n), () => times(n, () => integer(-2, 2)));
  const square = (i, j) => factors.reduce((sum, b) => sum + (maximize ? -1 : 1) * b[i] * b[j], 0);
  const problem = {
    ...{ n, nF: rows.length, xLow, xUpp, maximize, objAdd: pick([0, 7]) },
    objRow: kind === "linear" && chance(0.1) ? undefined : 0,
    A: entries(rows.map(([row]) => row)),
    Q:
      kind === "quadratic"
        ? entries(times(n, (i) => times(i + 1, (j) => square(i, j))))
        : undefined,
    FLow: rows.map((row) => row[1]),
    FUpp: rows.map((row) => row[2]),
    integer: [...box.keys()],
  };
  return { problem, box };
}

test.each(["linear", "big M", "quadratic"])("agrees with enumeration on %s models", (kind) => {
  const statuses = new Set();
  forSeeds(25, (draw) => {
    const { problem, box } = mixed(draw, kind);
    const result = solve(problem, EXACT);
    statuses.add(result.status);
    expectBest(problem, box, result);
  });
  expect([...statuses]).toEqual(expect.arrayContaining(["optimal", "infeasible"]));
});

test("no cut removes an integer point", ({ onTestFinished }) => {
  const { run } = Separator.prototype;
  const cuts = [];
  const spy = vi.spyOn(Separator.prototype, "run").mockImplementation(function* () {
    const found = yield* run.call(this);
    cuts.push(...found);
    return found;
  });
  onTestFinished(() => spy.mockRestore());
  let checked = 0;
  forSeeds(60, ({ integer, real, pick }) => {
    const box = times(6, () =>
      pick([
        [0, 1],
        [0, 1],
        [-2, 1],
        [1, 3],
      ]),
    );
    const planted = [...box.map((ends) => integer(...ends)), 0];
    const rows = times(4, () => times(7, () => integer(-9, 20) / pick([1, 1, 7])));
    const FUpp = rows.map((row, i) => (i === 0 ? Infinity : dot(row, planted) + real(0, 9)));
    const [xLow, xUpp] = [-1.5, 2.5].map((last, k) => [...box.map((ends) => ends[k]), last]);
    cuts.length = 0;
    solve({
      n: 7,
      nF: 4,
      objRow: 0,
      maximize: true,
      A: entries(rows),
      FUpp,
      xLow,
      xUpp,
      integer: [...box.keys()],
    });
    // With the integers chosen, the last variable has an interval, and a cut is deepest at one of its ends.
    const corners = wholePoints(box).flatMap((whole) =>
      [xLow[6], xUpp[6], ...rows.map((row, i) => (FUpp[i] - dot(whole, row)) / row[6])]
        .filter((y) => y >= xLow[6] && y <= xUpp[6])
        .map((y) => [...whole, y])
        .filter((x) => rows.every((row, i) => dot(row, x) <= FUpp[i] + 1e-10)),
    );
    for (const cut of cuts)
      expect(
        corners.filter((x) => cut.at(x) > cut.upper + 1e-6 || cut.at(x) < cut.lower - 1e-6),
      ).toEqual([]);
    checked += cuts.length;
  });
  expect(checked).toBeGreaterThan(100);
});

test("a cover's lifting counts how many of its members each other weight matches", () => {
  const a = [5, 5, 5, 4, 5, 9, 10, 14, 15];
  const z = a.map((_, k) => (k < 3 ? 0.9 : 0));
  expect(coverCut({ a, z, u: a.map(() => 1), b: 14, s: 0, sNorm: 0 })).toMatchObject({
    coefficients: [1, 1, 1, 0, 1, 1, 2, 2, 3],
    limit: 2,
  });
});

test("a convex QP with a ray and an integer point is unbounded", () => {
  const Q = { rows: [1], cols: [1], values: [2] };
  const A = entries([
    [-1, 0, 0],
    [2, 0, -3],
  ]);
  const problem = { n: 3, nF: 2, objRow: 0, Q, A, FLow: [0, 1], FUpp: [0, 1], integer: [0, 2] };
  expect(solve(problem, { options: { "Node limit": 100 } }).status).toBe("unbounded");
});

/** Its values follow its weights, which makes it hard for its size. */
function knapsack(base = 0) {
  const { integer, real } = draws(3);
  const weights = times(3, () => times(12, () => integer(20, 99)));
  const values = times(12, (j) => weights.reduce((sum, row) => sum + row[j], real(0, 9)));
  return {
    ...{ n: 12, nF: 4, objRow: base, indexBase: base, maximize: true, objAdd: 5 },
    A: entries([values, ...weights], base),
    xLow: times(12, () => 0),
    xUpp: times(12, () => 1),
    FUpp: [Infinity, 340, 340, 340],
    integer: times(12, (j) => j + base),
  };
}

test("every line of progress, and every stop, brackets the optimum", () => {
  const lines = [];
  const onIteration = ({ objective, merit }) => void lines.push([objective, merit]);
  const best = solve(knapsack(), { ...EXACT, onIteration });
  expect(best.search.nodes).toBeGreaterThan(20);
  const stops = [
    solve(knapsack(), { options: { "Node limit": 1 } }),
    solve(knapsack(), { options: { "Node limit": 20 } }),
    solve(knapsack(), { onIteration: (step) => void (step.objective > 0 && step.stop()) }),
  ];
  expect(stops.map(({ status }) => status)).toEqual(["limit", "limit", "stopped"]);
  for (const { x, objective, search, nInf } of stops) {
    expect([x.every(Number.isInteger), nInf]).toEqual([true, 0]);
    expect(search.gap).toBeCloseTo(search.bound / objective - 1, 10);
    lines.push([objective, search.bound]);
  }
  for (const [objective, bound] of lines) {
    expect(objective || 0).toBeLessThanOrEqual(best.objective + 1e-9);
    expect(bound).toBeGreaterThanOrEqual(best.objective - 1e-9);
  }
});

test("with no integer point, x solves the relaxation and nInf counts its fractions", () => {
  const { status, x, nInf, search } = solve(knapsack(), { options: { "Node limit": 0 } });
  const relaxed = solve({ ...knapsack(), integer: undefined });
  expect([status, search.gap]).toEqual(["limit", Infinity]);
  expect(x).toEqual(relaxed.x.map((value) => expect.closeTo(value, 9)));
  expect(nInf).toBe(x.filter((value) => !Number.isInteger(value)).length);
});

test("iterate, indices from 1 and an updated Solver give the answer of solve", () => {
  const run = iterate(knapsack(), EXACT);
  expect(Array.from(run, ({ kind }) => kind)).toContain("major");
  const solver = new Solver({ ...knapsack(), FUpp: [Infinity, 90, 90, 90] }, EXACT);
  solver.solve();
  solver.update({ FUpp: knapsack().FUpp });
  const { x } = solve(knapsack(), EXACT);
  for (const other of [run.result, solver.solve(), solve(knapsack(1), EXACT)])
    expect(other.x).toEqual(x);
});

test("the multipliers are those with the integers fixed", () => {
  const problem = { ...knapsack(), integer: times(9, (j) => j) };
  const { x, FMul, xMul } = solve(problem);
  const fixed = solve(fixedAt(problem, x.slice(0, 9)));
  expect([...FMul, ...xMul]).toEqual(
    [...fixed.FMul, ...fixed.xMul].map((value) => expect.closeTo(value, 7)),
  );
});
