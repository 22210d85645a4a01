import { describe, expect, test } from "vitest";
import { control, smoothing } from "../../bench/models.js";
import { ConstantHessian } from "../../src/hessian/constant.js";
import { iterate, solve } from "../../src/index.js";
import { Analyses } from "../../src/kkt/analyses.js";
import { KktSystem } from "../../src/kkt/system.js";
import { atOnce } from "../../src/linalg/slices.js";
import { KktEnd, KktSolver } from "../../src/qp/sparse-kkt/kkt-solver.js";
import { Arena } from "../../src/linalg/arena.js";
import { WorkingSet } from "../../src/qp/working-set.js";
import { StandardForm } from "../../src/core/standard-form.js";
import { expectNear } from "../support/dense.js";
import { expectOptimal, recompute } from "../support/first-order.js";
import { planted } from "../support/planted.js";
import { forSeeds, times } from "../support/random.js";

/** Solves by the sparse path alone, which `solve` would not choose for so small a problem. */
function solveSparsely(problem) {
  const form = new StandardForm(
    problem,
    { rows: [], cols: [] },
    { infiniteBound: 1e20 },
    new Arena(),
  );
  const { matrix, lower, upper, cost } = form;
  const hessian = new ConstantHessian(form.Q);
  const set = new WorkingSet(matrix, new Arena());
  for (let j = 0; j < set.size; j++) set.free(j);
  const counter = { kind: "minor", exhausted: false, record() {} };
  const tolerances = {
    optimalityTolerance: 1e-8,
    feasibilityTolerance: 1e-8,
    acceptableViolation: 1e-6,
  };
  const analysis = atOnce(new Analyses(matrix).of(hessian.sparseForm));
  const solver = new KktSolver(
    set,
    new KktSystem(set.matrix, hessian.sparseForm, analysis),
    counter,
  );
  const work = solver.solve({ lower, upper, cost, hessian, ...tolerances }, false);
  let next = work.next();
  while (!next.done) next = work.next();
  const x = [];
  form.toUser(set.x, x);
  return { verdict: next.value, x };
}

describe.each([
  ["definite", { rank: 3 }],
  ["rank-deficient", { rank: 0.3 }],
  ["degenerate", { rank: 3, degenerate: true }],
  [
    "degenerate and rank-deficient, with dependent rows",
    { rank: 0.3, degenerate: true, dependent: true },
  ],
])("on %s QPs", (_, shape) => {
  test("the sparse and the dense path reach the same solution", () => {
    forSeeds(80, (draw) => {
      const { problem, optimum, Q } = planted(draw, { size: 14, ...shape });
      const dense = solve(problem);
      const { verdict, x } = solveSparsely(problem);
      expect(verdict).toBe(KktEnd.Solved);
      expectNear(
        [recompute(problem, x).F[problem.objRow], dense.objective],
        [optimum, optimum],
        1e-6,
      );
      // All solutions of a convex QP share Qx.
      const timesQ = (z) => Q.map((row) => row.reduce((sum, q, j) => sum + q * z[j], 0));
      expectNear(timesQ(x), timesQ(dense.x), 1e-4);
    });
  });
});

/** A QP with many degrees of freedom: the nearest point to a wave whose neighbours differ little. */
function slopeLimited(n) {
  const rows = times(2 * (n - 1), (k) => k >> 1);
  return {
    n,
    nF: n,
    objRow: n - 1,
    A: {
      rows: [...rows, ...times(n, () => n - 1)],
      cols: [...rows.map((i, k) => i + (k % 2)), ...times(n, (j) => j)],
      values: [...rows.map((_, k) => (k % 2 ? 1 : -1)), ...times(n, (j) => -Math.sin(j / 9))],
    },
    Q: { rows: times(n, (j) => j), cols: times(n, (j) => j), values: times(n, () => 1) },
    FLow: times(n, () => -0.1),
    FUpp: times(n, () => 0.1),
  };
}

describe.each([
  ["a QP", slopeLimited(3000)],
  ["a control problem", control(3000)],
  ["a problem with only bounds", smoothing(3000)],
])("%s with a thousand degrees of freedom", (_, problem) => {
  const result = solve(problem, { options: "Method SQP" });

  test("is solved in far fewer minor iterations than that, with a whole basis", () => {
    expectOptimal(problem, result);
    expect(result.nS).toBeGreaterThan(800);
    expect(result.counts.minor).toBeLessThan(200);
    expect([...result.xState, ...result.FState].filter((state) => state === 3)).toHaveLength(
      problem.nF,
    );
  });

  test("starts warm from its own solution", () => {
    const again = solve(problem, { start: result });
    expect(again.status).toBe("optimal");
    expect(again.counts.major).toBeLessThanOrEqual(2);
    expect(again.counts.minor).toBeLessThanOrEqual(4);
  });

  test("stops inside a QP", () => {
    const run = iterate(problem, { options: ["Method SQP", "Print frequency 1"] });
    for (const step of run) {
      if (step.kind === "evaluate") problem.evaluate(step);
      if (step.kind === "minor") step.stop();
    }
    expect(run.result).toMatchObject({ status: "stopped", counts: { major: 0, minor: 1 } });
  });
});

test("a large QP with contradictory rows is infeasible, and one with a ray is unbounded", () => {
  const problem = slopeLimited(600);
  const pinned = (j, value, rest) => times(600, (k) => (k === j ? value : rest));
  const apart = { ...problem, xUpp: pinned(0, 0, Infinity), xLow: pinned(599, 100, -Infinity) };
  expect(solve(apart).status).toBe("infeasible");
  const loose = { ...problem, Q: { ...problem.Q, values: pinned(599, 0, 1) } };
  const unbounded = {
    ...loose,
    FLow: pinned(598, -Infinity, -0.1),
    FUpp: pinned(598, Infinity, 0.1),
  };
  expect(solve(unbounded).status).toBe("unbounded");
});

test("an option that the sparse path cannot honour draws a warning", () => {
  const problem = smoothing(1000);
  expect(solve(problem).warnings).toEqual([]);
  const { status, warnings } = solve(problem, { options: "Minor iterations limit 5" });
  expect([status, ...warnings]).toEqual(["optimal", expect.stringMatching(/had no effect/)]);
});
