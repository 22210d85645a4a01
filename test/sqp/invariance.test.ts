import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { dot, expectNear } from "../support/dense.js";
import { expectOptimal } from "../support/first-order.js";
import { smooth } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";

/**
 * A strictly convex objective and convex rows, built around the point that solves them. A row is
 * slack or active there, and the objective's slope balances those of the active ones.
 */
function convex(draw) {
  const n = draw.integer(2, 7);
  const x = draw.vector(n);
  const from = (point) => x.map((value, j) => point[j] - value);
  const slope = times(n, () => 0);
  const rows = times(draw.integer(1, 6), () => {
    // All normals lean one way, so the feasible set has an interior.
    const normal = draw.vector(n).with(0, draw.real(0.3, 1));
    const bend = draw.pick([0, draw.real(0.1, 1)]);
    const multiplier = draw.pick([0, draw.real(0.5, 2)]);
    normal.forEach((value, j) => (slope[j] -= multiplier * value));
    const row = (point) => dot(normal, from(point)) + bend * dot(from(point), from(point));
    return [-Infinity, row, multiplier > 0 ? 0 : draw.real(0.1, 1)];
  });
  const cost = (point) => from(point).reduce((sum, d, j) => sum + slope[j] * d + Math.cosh(d), 0);
  return { x, cost, rows, x0: times(n, () => draw.real(-3, 3)) };
}

const CHANGES = {
  "leaving the problem alone": (model) => model,
  "permuting the rows": (model, draw) => ({ ...model, rows: draw.shuffled(model.rows) }),
  "repeating rows": (model, draw) => ({
    ...model,
    rows: [...model.rows, ...times(3, () => draw.pick(model.rows))],
  }),
  "rescaling and negating rows": (model, draw) => ({
    ...model,
    rows: model.rows.map(([low, row, upp]) => {
      const factor = draw.pick([1, -1]) * 10 ** draw.real(-3, 3);
      const [a, b] = [factor * low, factor * upp];
      return [Math.min(a, b), (x) => factor * row(x), Math.max(a, b)];
    }),
  }),
  "permuting the variables": ({ x, cost, rows, x0 }, draw) => {
    const order = draw.shuffled([...x.keys()]);
    const forward = (point) => order.map((j) => point[j]);
    const back = (point) => x.map((_, j) => point[order.indexOf(j)]);
    return {
      x: forward(x),
      x0: forward(x0),
      cost: (point) => cost(back(point)),
      rows: rows.map(([low, row, upp]) => [low, (point) => row(back(point)), upp]),
    };
  },
};

test.each(Object.keys(CHANGES))("%s keeps the answer", (name) => {
  forSeeds(40, (draw) => {
    const { x, cost, rows, x0 } = CHANGES[name](convex(draw), draw);
    const problem = smooth(cost, x0, rows);
    const result = solve(problem);
    expectOptimal(problem, result);
    expectNear([result.objective], [x.length], 1e-5);
    expectNear(result.x, x, 5e-3);
  });
});

test("on rough problems that may have no solution, optimal always passes the check", () => {
  let optimal = 0;
  forSeeds(100, (draw) => {
    const n = draw.integer(1, 5);
    const wave = () => {
      const [a, b, c] = times(3, () => draw.vector(n));
      return (x) => Math.sin(2 * dot(a, x)) + dot(b, x) * dot(c, x);
    };
    const rows = times(draw.integer(0, 3), () => {
      const bound = draw.real(-1.5, 1.5);
      return [bound, wave(), draw.pick([bound, bound + 1, Infinity])];
    });
    const box = { xLow: times(n, () => -3), xUpp: times(n, () => 3) };
    const problem = smooth(wave(), draw.vector(n), rows, box);
    const result = solve(problem);
    if (result.status !== "optimal") return;
    optimal++;
    expectOptimal(problem, result);
  });
  expect(optimal).toBeGreaterThan(50);
});
