import { expect, test } from "vitest";
import { State } from "../../src/core/method.js";
import { Arena } from "../../src/linalg/arena.js";
import { matchRows } from "../../src/qp/basis/matching.js";
import { WorkingSet } from "../../src/qp/working-set.js";
import { withSlacks } from "../support/dense.js";
import { forSeeds, times } from "../support/random.js";

/** Matches the rows of A, of which the listed variables and slacks are free. */
function matched(A, free = [...A[0].keys()]) {
  const matrix = withSlacks(A);
  const set = new WorkingSet(matrix, new Arena());
  const all = (value) => new Float64Array(matrix.cols).fill(value);
  set.load(matrix.values, { lower: all(0), upper: all(1) }, all(0));
  set.adoptActiveSet(
    times(matrix.cols, (j) => (free.includes(j) ? State.Superbasic : State.AtLower)),
  );
  return [...matchRows(set)];
}

test("a row takes its slack if that is free, or else its largest free entry", () => {
  expect(matched([[1, -5, 2]])).toEqual([1]);
  expect(matched([[1, -5, 2]], [0, 2])).toEqual([2]);
  expect(matched([[1, -5, 2]], [1, 3])).toEqual([3]);
});

test("a row that no column is left for gets its slack", () => {
  expect(matched([[1], [2]])).toEqual([0, 2]);
});

test("rows move over until a hidden matching is complete", () => {
  forSeeds(100, ({ integer, shuffled, chance, real }) => {
    const n = integer(2, 15);
    const hidden = shuffled(times(n, (j) => j));
    const A = hidden.map((own) =>
      times(n, (j) => (j === own ? 0.1 : chance(0.2) ? real(1, 2) : 0)),
    );
    const chosen = matched(A);
    expect(new Set(chosen).size).toBe(n);
    expect(chosen.every((j, i) => A[i][j] > 0)).toBe(true);
  });
});
