import { expect, test } from "vitest";
import { Arena } from "../../src/linalg/arena.js";
import { RowPatterns } from "../../src/lu/row-patterns.js";
import { times } from "../support/random.js";

test("a dense row loses just the columns that are dropped, between others that are added", () => {
  const rows = new RowPatterns(1, 3000, new Arena());
  const held = new Set(times(2000, (col) => col));
  for (const col of held) rows.push(0, col, 0);
  times(900, (k) => {
    const col = k % 3 === 2 ? 2000 + k - 1 : (k * 37) % 2000;
    rows.drop(0, col);
    held.delete(col);
    rows.push(0, 2000 + k, 0);
    held.add(2000 + k);
  });
  expect(new Set(rows.index.subarray(rows.start[0], rows.end[0]))).toEqual(held);
});
