import { afterEach, expect, test, vi } from "vitest";
import { Solver, solve } from "../../src/index.js";
import { Basis } from "../../src/qp/basis/basis.js";
import { LinearSolver } from "../../src/qp/linear/linear-solver.js";
import { QpStatus } from "../../src/qp/progress.js";
import { DualSimplex } from "../../src/qp/simplex/dual-simplex.js";
import { PivotRow } from "../../src/qp/simplex/pivot-row.js";
import { expectNear } from "../support/dense.js";
import { expectOptimal } from "../support/first-order.js";
import { randomLp, spoilt } from "../support/linear-programs.js";
import { forSeeds, times } from "../support/random.js";

const SIZE = { n: 60, m: 45 };
const byPrimal = (lp) => solve(lp, { options: "Partial price 2" });
const dualSolve = DualSimplex.prototype.solve;
afterEach(() => vi.restoreAllMocks());

/** Records each run of the dual method, whose program takes these changes. */
function watchDual(changes = {}) {
  const runs = [];
  vi.spyOn(DualSimplex.prototype, "solve").mockImplementation(function* (program, progress) {
    const { minor } = progress;
    const status = yield* dualSolve.call(this, { ...program, ...changes }, progress);
    const { basis, proof } = this;
    const { size, matrix, lower, upper } = basis.set;
    const weights = proof && times(size, (j) => matrix.columnDot(j, proof.values));
    const bounds = { lower: [...lower], upper: [...upper] };
    runs.push({ status, basis, steps: progress.minor - minor, weights, ...bounds });
    return status;
  });
  return runs;
}

function expectVertex(lp, result) {
  expectOptimal(lp, result);
  expect(result.nS).toBe(0);
  expect([...result.xState, ...result.FState].filter((state) => state === 3).length).toBe(lp.nF);
}

test.each([
  ["plain", {}],
  ["degenerate", { whole: true }],
  ["boxed", { boxed: 1 }],
  ["with free variables", { free: 0.03, whole: true }],
])("the dual method solves LPs from the slack basis: %s", (_, shape) => {
  const runs = watchDual();
  forSeeds(8, (draw) => {
    const lp = randomLp(draw, { ...SIZE, ...shape });
    const primal = byPrimal(lp);
    runs.length = 0;
    const result = solve(lp);
    expect(result.status).toBe(primal.status);
    if (!shape.free) expect(runs[0].steps).toBeGreaterThan(0);
    if (primal.status !== "unbounded") expectVertex(lp, result);
  });
});

test("an LP with a ray is unbounded", () => {
  const runs = watchDual();
  forSeeds(4, (draw) => {
    const { n, A, xLow, xUpp, ...lp } = randomLp(draw, SIZE);
    const row = lp.FUpp.indexOf(Infinity);
    const wider = {
      n: n + 1,
      A: {
        rows: [...A.rows, row, lp.objRow],
        cols: [...A.cols, n, n],
        values: [...A.values, 1, -1],
      },
      xLow: [...xLow, 0],
      xUpp: [...xUpp, Infinity],
    };
    expect(solve({ ...lp, ...wider }).status).toBe("unbounded");
  });
  expect(runs.length).toBeGreaterThan(0);
});

test("after a change of bounds, the dual method goes on with the same factors", () => {
  const runs = watchDual();
  const refresh = vi.spyOn(Basis.prototype, "refresh");
  forSeeds(6, (draw) => {
    const lp = randomLp(draw, SIZE);
    const solver = new Solver(lp);
    let result = solver.solve();
    const bases = new Set();
    for (let round = 0; round < 3 && result.success; round++) {
      const j = result.xState.findIndex((state, k) => state === 3 && result.x[k] > 0.1);
      lp.xUpp = lp.xUpp.with(j, result.x[j] - 0.02);
      solver.update({ xUpp: lp.xUpp });
      runs.length = 0;
      refresh.mockClear();
      result = solver.solve();
      bases.add(runs[0].basis);
      if (result.success) {
        expect([runs[0].steps > 0, refresh.mock.calls.length]).toEqual([true, 0]);
        expectVertex(lp, result);
      } else expect([result.status, byPrimal(lp).status]).toEqual(["infeasible", "infeasible"]);
    }
    expect(bases.size).toBe(1);
  });
});

test("the dual method stops at a cutoff below the optimum, and at no other", () => {
  forSeeds(6, (draw) => {
    const lp = randomLp(draw, SIZE);
    const options = "Scale option 0";
    const solver = new Solver(lp, { options });
    const FUpp = lp.FUpp.map(() => Infinity);
    const { objective } = byPrimal(lp);
    const statuses = [0.2 * objective, objective + 1e-6].map((cutoff) => {
      vi.restoreAllMocks();
      solver.update({ FLow: FUpp.map(() => -Infinity), FUpp });
      solver.reset();
      solver.solve();
      solver.update({ FLow: lp.FLow, FUpp: lp.FUpp });
      const runs = watchDual({ cutoff });
      solver.solve();
      return runs[0].status;
    });
    expect(statuses).toEqual([QpStatus.Cutoff, QpStatus.Optimal]);
  });
});

test("an infeasible LP has a proof, and the least sum of violations", () => {
  const runs = watchDual();
  let proofs = 0;
  forSeeds(12, (draw) => {
    const lp = spoilt(draw, randomLp(draw, { ...SIZE, density: 0.2, whole: draw.chance(0.5) }));
    const primal = byPrimal(lp);
    runs.length = 0;
    const { status, sInf } = solve(lp);
    expect(status).toBe(primal.status);
    expectNear([sInf], [primal.sInf], 1e-6);
    for (const { weights, lower, upper } of runs.filter((run) => run.weights)) {
      const least = (sign) =>
        weights.reduce(
          (sum, w, j) =>
            sum + (Math.abs(w) < 1e-9 ? 0 : sign * w * (sign * w > 0 ? lower : upper)[j]),
          0,
        );
      expect(Math.max(least(1), least(-1))).toBeGreaterThan(0);
      proofs++;
    }
  });
  expect(proofs).toBeGreaterThan(5);
});

test.each([false, true])("the interior path ends at a vertex; degenerate: %s", (whole) => {
  const inside = vi.spyOn(LinearSolver.prototype, "solveFromInside");
  vi.spyOn(LinearSolver.prototype, "solveCold").mockImplementation(function (program) {
    return this.solveFromInside(program);
  });
  forSeeds(8, (draw) => {
    const lp = randomLp(draw, { ...SIZE, whole });
    expectVertex(lp, solve(lp));
  });
  expect(inside).toHaveBeenCalledTimes(8);
});

test("the free columns of a grid's equations are basic from the start", () => {
  const side = 14;
  const A = { rows: [], cols: [], values: [] };
  const at = (i, j) => i * (side + 2) + j;
  times(side * side, (row) => {
    const [i, j] = [1 + Math.floor(row / side), 1 + (row % side)];
    A.cols.push(at(i, j), at(i - 1, j), at(i + 1, j), at(i, j - 1), at(i, j + 1));
    A.values.push(4, -1, -1, -1, -1);
    A.rows.push(row, row, row, row, row);
  });
  const ones = times(side * side, () => 1);
  const grid = { n: (side + 2) ** 2, nF: side * side, A, FLow: ones, FUpp: ones };
  const { status, counts, x } = solve(grid);
  expect([status, counts.minor]).toEqual(["feasible", 0]);
  const sums = ones.map(() => 0);
  A.rows.forEach((row, k) => (sums[row] += A.values[k] * x[A.cols[k]]));
  expectNear(sums, ones, 1e-8);
});

/** Every source may ship to every sink. With `far`, all sinks prefer the same few sources. */
function transport(draw, side, supply, far) {
  const n = side * side;
  const A = { rows: [], cols: [], values: [] };
  for (let j = 0; j < n; j++) {
    const [source, sink] = [Math.floor(j / side), j % side];
    A.rows.push(source, side + sink, 2 * side);
    A.cols.push(j, j, j);
    A.values.push(1, 1, draw.real(1, 9) + far * source * (1 + sink / side));
  }
  const rows = (ofSource, ofSink, ofCost) => [
    ...times(side, () => ofSource),
    ...times(side, () => ofSink),
    ofCost,
  ];
  const [FLow, FUpp] = [rows(-Infinity, 10, -Infinity), rows(supply, Infinity, Infinity)];
  return { n, nF: 2 * side + 1, objRow: 2 * side, A, xLow: times(n, () => 0), FLow, FUpp };
}

test.each([
  ["near sources", 11, 0, "optimal"],
  ["sources that only the prices make cheap", 11, 5, "optimal"],
  ["too little supply", 9, 0, "infeasible"],
])("a wide LP is sifted, and has the answer of the whole: %s", (_, supply, far, status) => {
  const { compute } = PivotRow.prototype;
  let leastShare = 1;
  vi.spyOn(PivotRow.prototype, "compute").mockImplementation(function (y, u) {
    const { m, matrix } = this.set;
    if (this.sifted) leastShare = Math.min(leastShare, this.sifted.start[m] / matrix.nonzeros);
    compute.call(this, y, u);
  });
  forSeeds(2, (draw) => {
    const lp = transport(draw, 50, supply, far);
    const result = solve(lp);
    expect(result.status).toBe(status);
    if (status === "optimal") expectVertex(lp, result);
    else expect(result.sInf).toBeCloseTo(50, 6);
  });
  expect(leastShare).toBeLessThan(0.6);
});
