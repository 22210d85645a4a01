import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { expectNear } from "../support/dense.js";
import { written } from "../support/formulas.js";
import { rosenbrock, smooth } from "../support/problems.js";

test("a row that only a linear variable can mend is mended where the objective is flat", () => {
  const result = solve({
    n: 2,
    nF: 2,
    objRow: 1,
    A: { rows: [0], cols: [1], values: [1] },
    G: { rows: [0, 1], cols: [0, 0] },
    FLow: [0, 0],
    FUpp: [0, 0],
    x0: [2, 0],
    evaluate({ x, f, G }) {
      f.set([-(x[0] ** 2), (x[0] - 2) ** 2]);
      G.set([-2 * x[0], 2 * (x[0] - 2)]);
    },
  });
  expect(result.status).toBe("optimal");
  expect(result.x).toEqual([2, 4]);
  expect(result.counts.major).toBe(1);
});

test.each([
  [0.3, 0.5, 0.6],
  [0.2, 0.7, 0.6],
])(
  "a vertex is optimal though rounding keeps a row off its bound, for flows %d, %d, %d",
  (...flows) => {
    // Three flows, their shares and their total. No step can put each product on its flow exactly.
    const problem = written({
      n: 8,
      lower: 0,
      start: [1, 1, 1, 0.3, 0.3, 0.3, 3, 0.3],
      rows: [
        ...flows.flatMap((flow, i) => [`x[${i}] == ${flow}`, `x[${3 + i}] * x[6] == x[${i}]`]),
        "x[6] == x[0] + x[1] + x[2]",
      ],
      goal: "x[7]",
    });
    const total = flows[0] + flows[1] + flows[2];
    const { status, x, counts } = solve(problem, { options: "Method SQP" });
    expect(status).toBe("optimal");
    expectNear(x, [...flows, ...flows.map((flow) => flow / total), total, 0], 1e-12);
    expect(counts.major).toBeLessThan(5);
  },
);

test("an objective that loses digits to cancellation is still minimized", () => {
  const n = 2000;
  const result = solve({
    n,
    nF: 1,
    objRow: 0,
    G: "dense",
    x0: Array.from({ length: n }, (_, j) => 2 + (j % 3)),
    evaluate({ x, f, G }) {
      for (let j = 0; j < n; j++) f[0] += 100 * x[j] ** 4;
      for (let j = 0; j < n; j++) f[0] += 300 - 400 * x[j];
      for (let j = 0; j < n; j++) G[j] = 400 * (x[j] ** 3 - 1);
    },
  });
  expect(result.status).toBe("optimal");
  expect(Math.max(...result.x.map((value) => Math.abs(value - 1)))).toBeLessThan(1e-7);
});

test("a feasible point is optimal where the objective is level, however degenerate the rows", () => {
  const result = solve(smooth(() => 7, [1], [[0, ([x]) => x ** 4, 0]]));
  expect(result).toMatchObject({ status: "optimal", FMul: [0, 0], optimality: 0 });
});

test("a run that is stopped before any derivative is known has no multipliers", () => {
  const result = solve({ ...rosenbrock(), evaluate() {} }, { options: "Evaluation limit 1" });
  expect([result.optimality, ...result.xMul]).toEqual([NaN, NaN, NaN]);
});

test("a start at a saddle is left, and one at a minimum is kept", () => {
  const fence = [-Infinity, ([x, y]) => x + 2 * y, 100];
  const field = smooth(([x, y]) => x * y, [0, 0], [fence], { xLow: [0, 0], maximize: true });
  expect(solve(field).objective).toBeCloseTo(1250, 3);
  expect(solve(smooth(([x, y]) => x * x + y ** 4, [0, 0]))).toMatchObject({
    status: "optimal",
    x: [0, 0],
  });
});
