import { Matrix } from "ml-matrix";
import { expect } from "vitest";
import { SparseMatrix } from "../../src/linalg/sparse-matrix.js";

export const dot = (x, y) => x.reduce((sum, value, k) => sum + value * y[k], 0);
export const maxNorm = (x) => x.reduce((size, value) => Math.max(size, Math.abs(value)), 0);
export const product = (matrix, x) => matrix.mmul(Matrix.columnVector([...x])).to1DArray();

/** Expects two vectors to agree, relative to the size of the expected one. NaN never agrees. */
export function expectNear(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  const error = maxNorm(Array.from(actual, (value, k) => value - expected[k]));
  expect(error).toBeLessThanOrEqual(tolerance * Math.max(1, maxNorm(expected)));
}

/** The nonzeros of an array of rows. */
export function coordinates(matrix) {
  const entries = matrix.flatMap((row, i) => row.flatMap((v, j) => (v === 0 ? [] : [[i, j, v]])));
  const [rows, cols, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  return { rows, cols, values };
}

/** (A −I), for an array of the rows of A. */
export function withSlacks(A) {
  const rows = A.map((row, i) => [...row, ...A.map((_, k) => (k === i ? -1 : 0))]);
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  const { rows: owner, cols: index, values } = coordinates(columns);
  const start = new Int32Array(columns.length + 1).map((_, j) => owner.filter((k) => k < j).length);
  const entries = [Int32Array.from(index), Float64Array.from(values)];
  return new SparseMatrix(A.length, columns.length, start, ...entries);
}
