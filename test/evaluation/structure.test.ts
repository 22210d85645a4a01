import { describe, expect, test } from "vitest";
import { detectPattern } from "../../src/evaluation/structure.js";
import { findStructure, InputError, solve } from "../../src/index.js";
import { expectNear } from "../support/dense.js";
import { hs74, manne, watched, withoutDerivatives } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";

/** A problem whose f is a function from x to the rows. */
const rowsOf = (rows, x0, rest = {}) => ({
  n: x0.length,
  nF: rows(x0).length,
  x0,
  evaluate: ({ x, f }) => f.set(rows(x)),
  ...rest,
});

const listed = ({ rows, cols, values }) =>
  Array.from(rows, (i, e) => `${i},${cols[e]}${values ? `=${values[e]}` : ""}`)
    .sort()
    .join(" ");

function detect(problem, width = 1) {
  const work = detectPattern(problem, problem.x0, 1e20, width);
  const points = [];
  let widest = 0;
  let next = work.next();
  for (; !next.done; next = work.next()) {
    const { requests, count } = next.value;
    widest = Math.max(widest, count);
    for (const request of requests.slice(0, count)) {
      points.push([...request.x]);
      problem.evaluate({ ...request, reject: () => (request.rejected = true) });
    }
  }
  return { pattern: next.value && listed(next.value), points, widest };
}

describe("detectPattern", () => {
  test.each([
    ["a product at zero", ([a, b, c]) => [a * b * c, c ** 4], [0, 0, 0], "0,0 0,1 0,2 1,2"],
    ["a difference of equals", ([a, b, c]) => [(a - b) ** 2 * c], [1, 1, 1], "0,0 0,1 0,2"],
    ["one-sided terms", ([a]) => [Math.max(a, 0) ** 2, Math.min(a, 0) ** 2], [0], "0,0 1,0"],
    ["a small term beside a large one", ([a, b]) => [1e10 + a * a + 1e-3 * b], [0, 0], "0,0 0,1"],
    ["logarithms near zero", (x) => [...x].map(Math.log), [1e-9, 1e-9, 1e-9], "0,0 1,1 2,2"],
    ["a narrow domain", ([a, b]) => [Math.sqrt(1e-6 - a * a), b], [0, 0], "0,0 1,1"],
    ["a constant row, but not a zero one", ([, b]) => [7, 0, b * b], [0, 0], "0,1 2,1"],
  ])("finds %s", (_, rows, x0, expected) => {
    expect(detect(rowsOf(rows, x0)).pattern).toBe(expected);
  });

  test("keeps a row that depends only on a fixed variable, and counts from indexBase", () => {
    const rest = { xLow: [-9, 2], xUpp: [9, 2], indexBase: 1 };
    expect(detect(rowsOf(([a, b]) => [a * a, b * b], [0, 0], rest)).pattern).toBe("1,1 2,2");
  });

  test("finds random patterns from strictly inside the bounds, whatever the width", () => {
    forSeeds(60, (draw) => {
      const n = draw.integer(4, 9);
      const pairs = times(draw.integer(1, 6), () => draw.shuffled(times(n, (j) => j)).slice(0, 2));
      const xLow = times(n, () => draw.pick([0, -1e-3, -1e20, -Infinity]));
      const xUpp = xLow.map((low) => draw.pick([low < 0 ? 0 : 1e-3, 5, Infinity]));
      const rows = (x) => pairs.map(([j, k]) => Math.sin(x[j]) * x[k] ** 2);
      const problem = rowsOf(rows, Array(n).fill(0), { xLow, xUpp });
      const { pattern, points } = detect(problem);
      const truth = { rows: pairs.flatMap((_, i) => [i, i]), cols: pairs.flat() };
      expect(pattern).toBe(listed(truth));
      expect(points).toHaveLength(2 * n + 2);
      expect(points.filter((x) => x.some((v, j) => v <= xLow[j] || v >= xUpp[j]))).toEqual([]);
      expect(detect(problem, 3)).toEqual({ pattern, points, widest: 3 });
    });
  });

  test("gives up if f is defined nowhere", () => {
    expect(detect({ n: 1, nF: 1, x0: [0], evaluate: (r) => r.reject() }).pattern).toBeUndefined();
  });
});

describe('G: "detect"', () => {
  test.each([
    ["Hock–Schittkowski 74", hs74(), 5126.4981],
    ["Manne's model", manne(), 2.670098627],
  ])("solves %s", (_, problem, optimum) => {
    const result = solve({ ...withoutDerivatives(problem), G: "detect" });
    expect(result.status).toBe("optimal");
    expectNear([result.objective], [optimum], 1e-6);
  });

  test("makes differences cheaper than a dense G does", () => {
    const rows = (x) => [...x].map((value, j) => Math.exp(value) - 2 - j / 40);
    const zeros = Array(40).fill(0);
    const problem = rowsOf(rows, zeros, { FLow: zeros, FUpp: zeros });
    const [sparse, dense] = ["detect", "dense"].map((G) => solve({ ...problem, G }));
    expectNear(rows(sparse.x), zeros, 1e-6);
    expect(sparse.counts.evaluations).toBeLessThan(dense.counts.evaluations);
  });
});

describe("findStructure", () => {
  const mixed = ([a, b, c]) => [a * b + 0.1 * c, 2 * a - 3 * b, b + 5, c + 1e-6 * c ** 3];

  test("moves constant entries to A, and keeps a row with a constant term in G", () => {
    const { A, G } = findStructure(rowsOf(mixed, [0, 0, 0]));
    expect(listed(A)).toBe("0,2=0.1 1,0=2 1,1=-3 2,1=1");
    expect(listed(G)).toBe("0,0 0,1 2,0 3,2");
  });

  test("adds to the problem's A, in which a repeat counts once", () => {
    const A = { rows: [2, 4, 2], cols: [1, 1, 1], values: [10, 7, 10] };
    const found = findStructure(rowsOf(mixed, [0, 0, 0], { A, indexBase: 1 }));
    expect(listed(found.A)).toBe("1,3=0.1 2,1=12 2,2=-3 3,2=1 4,1=7");
  });

  test("leaves F as it was", () => {
    forSeeds(40, (draw) => {
      const problem = rowsOf(mixed, draw.vector(3));
      const x = draw.vector(3).map((value) => 50 * value);
      const { F } = solve({ ...problem, ...findStructure(problem), xLow: x, xUpp: x });
      expectNear(F, mixed(x), 1e-13);
    });
  });

  test("finds that a linear program needs no evaluations", () => {
    const rest = { objRow: 0, xLow: [0, 0], FLow: [0, 3] };
    const problem = rowsOf(([a, b]) => [a / 3 + 2 * b, a + Math.PI * b], [0, 0], rest);
    const { objective, counts } = solve({ ...problem, ...findStructure(problem) });
    expect([objective, counts.evaluations]).toEqual([expect.closeTo(1, 10), 0]);
  });

  test("does not take a slope that rounding has blurred for a constant", () => {
    expect(listed(findStructure(rowsOf(([a]) => [1e13 + a + 1e-4 * a * a], [0])).A)).toBe("");
  });

  test("copes with a function that writes G unasked", () => {
    const { problem, points } = watched(manne());
    const structure = findStructure(problem);
    expect(points.length).toBeLessThanOrEqual(2 * problem.n + 2);
    expect(solve({ ...problem, ...structure }).objective).toBeCloseTo(2.670098627, 6);
  });

  test.each([
    [{ evaluate: undefined }, /needs a problem with an evaluate/],
    [{ evaluate: async () => {} }, /returned a promise/],
    [{ evaluate: ({ reject }) => reject() }, /undefined at x0/],
    [{ evaluate: ({ stop }) => stop() }, /stop\(\)/],
    [{ x0: [0] }, /x0/],
    [{ A: { rows: [0, 0], cols: [0, 0], values: [1, 2] } }, /A.values\[1\]/],
  ])("refuses %o", (change, message) => {
    const find = () => findStructure({ ...rowsOf(mixed, [0, 0, 0]), ...change });
    expect(find).toThrow(InputError);
    expect(find).toThrow(message);
  });
});
