import { expect, test } from "vitest";
import { Arena } from "../../src/linalg/arena.js";
import { RowCopy, SparseMatrix } from "../../src/linalg/sparse-matrix.js";
import { SparseVector } from "../../src/linalg/sparse-vector.js";
import { times } from "../support/random.js";

test("an arena's arrays start at zero and never overlap", () => {
  const arena = new Arena();
  const arrays = times(60, (k) => (k % 2 ? arena.ints(37 * k) : arena.floats(31 * k)));
  arrays.forEach((array, k) => {
    expect(array.every((value) => value === 0)).toBe(true);
    array.fill(k);
  });
  expect(arrays.every((array, k) => array.every((value) => value === k))).toBe(true);
});

test("an entry of a sparse vector that cancels is not listed twice", () => {
  const vector = new SparseVector(20, new Arena());
  for (const value of [2, -2, -5]) vector.add(7, value);
  vector.add(3, 4);
  expect([vector.count, vector.largest(), vector.maxNorm()]).toEqual([2, 7, 5]);
  vector.clear();
  expect(vector.values).toEqual(new Float64Array(20));
});

test("a row copy is the transpose, and follows new values", () => {
  // [1 0 3; 2 0 4]
  const [start, index] = [Int32Array.of(0, 2, 2, 4), Int32Array.of(1, 0, 0, 1)];
  const matrix = new SparseMatrix(2, 3, start, index, Float64Array.of(2, 1, 3, 4));
  const rows = new RowCopy(matrix, new Arena());
  const y = new Float64Array(3);
  rows.multiply(2, Float64Array.of(1, 10), y);
  expect([...y]).toEqual([21, 0, 43]);
  matrix.values[0] = 5;
  rows.refresh();
  rows.multiply(2, Float64Array.of(1, 10), y);
  expect([...y]).toEqual([51, 0, 43]);
});
