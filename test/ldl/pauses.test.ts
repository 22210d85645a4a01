import { expect, test } from "vitest";
import { nestedDissectionOrder } from "../../src/ldl/dissection.js";
import { SparseLdl } from "../../src/ldl/ldl.js";
import { Analysis, orderByDegree } from "../../src/ldl/symbolic.js";
import { expectNear } from "../support/dense.js";
import { draws, times } from "../support/random.js";
import { counted } from "../support/slices.js";

/** A random graph, whose factors are all but dense. */
function ordered(size, degree) {
  const { integer } = draws(1);
  const rows = Int32Array.from(times(size * degree, (e) => e % size));
  const cols = rows.map((i) => (i + integer(1, size - 1)) % size);
  return counted(orderByDegree(size, rows, cols));
}

test("both orderings pause, and still order every node once", () => {
  const byDegree = ordered(6000, 5);
  const dissected = counted(nestedDissectionOrder(byDegree.value.graph));
  expect(byDegree.pauses).toBeGreaterThan(0);
  expect(dissected.pauses).toBeGreaterThan(0);
  for (const order of [byDegree.value.tree.order, dissected.value])
    expect(
      order
        .slice()
        .sort()
        .every((node, k) => node === k),
    ).toBe(true);
});

test("a factorization pauses, and may be dropped at a pause", () => {
  const size = 1100;
  const ordering = ordered(size, 5).value;
  const ldl = new SparseLdl(new Analysis(ordering));
  // The graph's Laplacian plus I, which maps a vector of ones to itself.
  ldl.diagonal.fill(1);
  ldl.values.fill(-1);
  for (const i of [...ordering.rows, ...ordering.cols]) ldl.diagonal[ldl.analysis.place[i]]++;

  expect(ldl.factorize(0.01).next().done).toBe(false);
  const { value, pauses } = counted(ldl.factorize(0.01));
  expect(pauses).toBeGreaterThan(1);
  expect(value).toMatchObject({ negative: 0, zero: 0 });
  const x = new Float64Array(size).fill(1);
  ldl.solve(x);
  expectNear(
    x,
    times(size, () => 1),
    1e-10,
  );
});

test("a small matrix is ordered with no pause", () => {
  expect(ordered(20, 2).pauses).toBe(0);
});
