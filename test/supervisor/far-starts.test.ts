import { expect, test } from "vitest";
import { coordinates, solve, Solver } from "../../src/index.js";

/** The point nearest to `target` with `lower` ≤ Ax ≤ `upper`. */
function nearest(target, A, lower, upper, rest) {
  const m = A.length;
  return {
    n: target.length,
    nF: m + 1,
    objRow: m,
    A: coordinates(A),
    G: { rows: target.map(() => m), cols: target.map((_, j) => j) },
    FLow: [...lower, -Infinity],
    FUpp: [...upper, Infinity],
    evaluate({ x, f, G }) {
      target.forEach((value, j) => {
        f[m] += (x[j] - value) ** 2;
        G[j] = 2 * (x[j] - value);
      });
    },
    ...rest,
  };
}

function expectOptimum({ status, objective }, value) {
  expect(status).toBe("optimal");
  expect(objective).toBeCloseTo(value, 6);
}

test("rounding in the units of a tiny start is no conflict", () => {
  const A = [3, 9].map((entry) => [entry, 0]);
  expectOptimum(solve(nearest([1, 1], A, [9, 27], [9, 27], { x0: [1e-10, 1e-10] })), 4);
});

test("a huge start does not hide a bounded variable from a linear row", () => {
  const box = { x0: [1e12, 1e12], xLow: [0, 0], xUpp: [10, Infinity] };
  expectOptimum(solve(nearest([1, 1], [[1, 3]], [5], [5], box)), 0.1);
});

test("rows that do conflict are still infeasible from either start", () => {
  const A = [1, 2].map((entry) => [entry, entry]);
  for (const start of [1e-12, 1e12])
    expect(solve(nearest([1, 1], A, [1, 4], [1, 4], { x0: [start, 1] })).status).toBe("infeasible");
});

test("a Solver gives up the scales of a tiny start when new rows need that", () => {
  const A = [
    [1, 0],
    [-1, 2],
  ];
  const start = { x0: [1e-12, 1e-12], xLow: [0, 0] };
  const solver = new Solver(nearest([0, 1], A, [0, 0], [Infinity, Infinity], start));
  solver.solve({ options: { "Evaluation limit": 1 } });
  solver.update({ FLow: [5, 2, -Infinity] });
  expectOptimum(solver.solve(), 31.25);
});

test("multipliers that have overflowed prove no optimum", () => {
  const { status, objective } = solve({
    n: 3,
    nF: 2,
    objRow: 0,
    A: { rows: [1, 1, 1], cols: [0, 1, 2], values: [1, 1, -1] },
    G: { rows: [0, 0, 0], cols: [0, 1, 2] },
    xLow: [0, 0, 0],
    FLow: [-Infinity, 1],
    FUpp: [Infinity, 1],
    x0: [1e-9, 1e9, 700],
    evaluate({ x, f, G }) {
      for (let j = 0; j < 3; j++) [f[0], G[j]] = [f[0] + Math.cosh(x[j]), Math.sinh(x[j])];
    },
  });
  expect(status === "optimal").toBe(objective < 1 + 2 * Math.cosh(0.5) + 1e-6);
});
