import { Matrix, solve as solveDense } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { InertiaCorrection } from "../../src/hessian/shifted.js";
import { SparseHessian } from "../../src/hessian/sparse.js";
import { Analyses } from "../../src/kkt/analyses.js";
import { KktSystem } from "../../src/kkt/system.js";
import { Arena } from "../../src/linalg/arena.js";
import { atOnce } from "../../src/linalg/slices.js";
import { expectNear, withSlacks } from "../support/dense.js";

const pairs = (row, col) => ({ rows: Int32Array.of(row), cols: Int32Array.of(col) });

/** Factorizes for the Hessian [a b; b c] and the rows A. */
function factorized([a, b, c], A, metric = [1, 1]) {
  const { rows, cols } = pairs(1, 0);
  const own = new SparseHessian(2, rows, cols, new Arena());
  own.diagonal.set([a, c]);
  own.sparseForm.values[0] = b;
  own.metric.set(metric);
  own.renew(1);
  const correction = new InertiaCorrection();
  const H = correction.of(own);
  const matrix = withSlacks(A);
  const system = new KktSystem(matrix, H.sparseForm, atOnce(new Analyses(matrix).of(H.sparseForm)));
  const before = structuredClone(own);
  const isRight = atOnce(system.factorize(H, 0, 1e-10));
  return { own, before, correction, H, system, isRight };
}

describe("inertia correction", () => {
  // The row x + y = 0 leaves the direction (1, −1), along which the curvature is a − 2b + c.
  const A = [[1, 1]];

  test("leaves an indefinite H that is positive along the rows", () => {
    const { H, system, isRight } = factorized([-1, 0, 3], A);
    expect([isRight, H.shift, atOnce(system.provesDefinite(H))]).toEqual([true, 0, true]);
  });

  test.each([[[1, 1]], [[1, 0.01]]])(
    "adds enough of the metric %j, and solves with that",
    (metric) => {
      const { H, system, isRight } = factorized([1, 4, 1], A, metric);
      const needed = 6 / (metric[0] + metric[1]);
      expect(isRight).toBe(true);
      expect(H.shift).toBeGreaterThan(needed);
      expect(H.shift).toBeLessThan(8 * needed);
      const K = new Matrix([
        [1 + H.shift * metric[0], 4, 1],
        [4, 1 + H.shift * metric[1], 1],
        [1, 1, 0],
      ]);
      const r = Float64Array.of(1, -2, 3);
      system.solve(r, 1e-14);
      expectNear(r, solveDense(K, Matrix.columnVector([1, -2, 3])).to1DArray(), 1e-10);
    },
  );

  test("does not change the caller's Hessian, nor pass its shift to the next use", () => {
    const { own, before, correction, H, system } = factorized([1, 4, 1], A);
    expect(H.shift).toBeGreaterThan(0);
    expect(structuredClone(own)).toEqual(before);
    const again = correction.of(own);
    expect([...again.sparseForm.diagonal]).toEqual([1, 1]);
    expect(atOnce(system.provesDefinite(again))).toBe(false);
  });

  test("regularizes rows that repeat, and not H", () => {
    const { H, system, isRight } = factorized([1, 0, 1], [...A, ...A]);
    expect([isRight, system.hasDependentRows, H.shift]).toEqual([true, true, 0]);
    const r = Float64Array.of(0, 0, 2, 2);
    system.solve(r);
    expectNear(r.subarray(0, 2), [1, 1], 1e-6);
  });
});

describe("analyses", () => {
  const fresh = () => new Analyses(withSlacks([[1, 1, 1]]));

  test("are shared by equal patterns, and by no others", () => {
    const analyses = fresh();
    const first = atOnce(analyses.of(pairs(1, 0)));
    expect(atOnce(analyses.of(pairs(1, 0)))).toBe(first);
    expect(analyses.known(pairs(2, 0))).toBeUndefined();
    expect(atOnce(analyses.of(pairs(2, 0)))).not.toBe(first);
    expect(analyses.known(pairs(1, 0))).toBe(first);
  });

  test("give a cost without being made", () => {
    // A triangle with one more edge has no fill: its columns have 1, 2, 1 and 0 entries.
    const analyses = fresh();
    expect(atOnce(analyses.estimate(pairs(1, 0)))).toMatchObject({ nonzeros: 4, work: 5 });
    expect(analyses.known(pairs(1, 0))).toBeUndefined();
  });
});
