import { expect, test } from "vitest";
import { solve, Solver } from "../../src/index.js";
import { expectOptimal } from "../support/first-order.js";
import { linear } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";

const box = (n, lower, upper) => ({
  n,
  nF: 1,
  objRow: 0,
  xLow: times(n, () => lower),
  xUpp: times(n, () => upper),
});

test("an infeasible end has the least violations, or else is put down to the limit", () => {
  forSeeds(40, (draw) => {
    const rows = times(3, () => [4, times(3, () => draw.real(-3, 1)), Infinity]);
    const problem = linear([0, 0, 0], rows, { xLow: [0, 0, 0], xUpp: [1, 1, 1] });
    const { sInf } = solve(problem);
    for (const limit of [1, 2, 3]) {
      const result = solve(problem, { options: `Iterations limit ${limit}` });
      if (result.status !== "limit") expect(result.sInf).toBeCloseTo(sInf, 9);
    }
  });
});

test("the arbitrary multiplier of an empty row does not hide a ray", () => {
  const n = 32;
  const curved = times(n - 1, (k) => k + 1);
  const cost = [-1, ...curved.map((j) => (j % 3) - 3)];
  const solver = new Solver(
    linear(cost, [[0, times(n, () => 0), Infinity]], {
      Q: { rows: curved, cols: curved, values: curved.map((j) => 1 + (j % 4)) },
      xLow: times(n, (j) => (j % 2 ? 0 : -Infinity)),
      xUpp: times(n, (j) => (j % 3 ? 3 : Infinity)),
    }),
  );
  expect(solver.solve().status).toBe("unbounded");
  expect(solver.solve().status).toBe("unbounded");
});

test("a banded matrix does not lure the crash into an exponentially ill-conditioned basis", () => {
  const m = 800;
  const rows = times(3 * m, (k) => Math.floor(k / 3));
  const problem = {
    n: m + 2,
    nF: m + 1,
    objRow: m,
    A: {
      rows,
      cols: rows.map((i, k) => i + (k % 3)),
      values: rows.map((_, k) => (k % 3 === 1 ? 4 : 1)),
    },
    Q: { rows: [0, m + 1], cols: [0, m + 1], values: [1, 1] },
    FLow: times(m + 1, () => 6),
    FUpp: times(m + 1, () => 6),
  };
  const result = solve(problem);
  expectOptimal(problem, result);
  expect(result.x[m / 2]).toBeCloseTo(1, 9);
});

test.each([
  ["a maximum", box(1, -1, 2), { rows: [0], cols: [0], values: [-2] }, -4],
  ["a bilinear saddle", box(2, -1, 1), { rows: [0], cols: [1], values: [1] }, -1],
  ["a saddle at a vertex", box(2, 0, 3), { rows: [0], cols: [1], values: [-1] }, -9],
  [
    "a saddle with a positive diagonal",
    box(2, -1, 1),
    { rows: [0, 1, 0], cols: [0, 1, 1], values: [1, 1, 3] },
    -2,
  ],
])("an indefinite QP that starts at %s leaves it", (_, bounds, Q, minimum) => {
  const result = solve({ ...bounds, Q });
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(minimum, 9);
});

test("negative curvature with no bound is unbounded", () => {
  const Q = { rows: [0, 1], cols: [0, 1], values: [1, -1] };
  expect(solve({ n: 2, nF: 1, objRow: 0, Q }).status).toBe("unbounded");
});

test("Q adds to an objective that evaluate also contributes to", () => {
  const result = solve({
    n: 2,
    nF: 1,
    objRow: 0,
    Q: { rows: [0, 1, 0], cols: [0, 1, 1], values: [2, 2, 1] },
    G: { rows: [0], cols: [0] },
    evaluate({ x, f, G }) {
      f[0] = (x[0] - 7) ** 2;
      G[0] = 2 * (x[0] - 7);
    },
  });
  expect(result.x[0]).toBeCloseTo(4, 5);
  expect(result.x[1]).toBeCloseTo(-2, 5);
});
