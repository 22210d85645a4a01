import { expect, test } from "vitest";
import { Arena } from "../../src/linalg/arena.js";
import { SparseMatrix } from "../../src/linalg/sparse-matrix.js";
import { SparseLU } from "../../src/lu/lu.js";
import { draws, times } from "../support/random.js";
import { counted } from "../support/slices.js";

test.each([
  ["sparse", 1],
  ["dense", 0],
])("a %s elimination pauses, and may be dropped at a pause", (_, densityTolerance) => {
  // Each column is led by its diagonal, so the rank is full.
  const [n, length] = [400, 20];
  const { integer, real } = draws(1);
  const rowsOf = (j) => times(length, (k) => (j + (k && k * length + integer(0, length - 1))) % n);
  const matrix = new SparseMatrix(
    n,
    n,
    Int32Array.from(times(n + 1, (j) => j * length)),
    Int32Array.from(times(n, rowsOf).flat()),
    Float64Array.from(times(n * length, (k) => (k % length === 0 ? length : real()))),
  );
  const lu = new SparseLU(n, 1, 50, new Arena());
  const rules = { pivoting: "partial", factorTolerance: 4, singularityTolerance: 1e-10 };
  const factorize = () =>
    lu.factorize(matrix, Int32Array.from(times(n, (j) => j)), { ...rules, densityTolerance });

  expect(factorize().next().done).toBe(false);
  const { value: rank, pauses } = counted(factorize());
  expect(pauses).toBeGreaterThan(1);
  expect(rank).toBe(n);
});
