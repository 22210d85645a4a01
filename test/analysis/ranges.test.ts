import { expect, test } from "vitest";
import { expr, Model, Solver, solve } from "../../src/index.js";
import { expectNear } from "../support/dense.js";
import { fromOne, randomLp } from "../support/linear-programs.js";
import { forSeeds } from "../support/random.js";

/** The optimum is linear up to each end of a range, and unless the LP is degenerate, no further. */
function expectLinear([low, high], centre, optimumAt, optimum, slope, isSharp) {
  expect(Math.max(low - centre, centre - high)).toBeLessThan(1e-9);
  for (const end of [low, high]) {
    const error = (value) => Math.abs(optimumAt(value) - optimum - slope * (value - centre));
    const inside = centre + 0.999 * Math.max(-50, Math.min(50, end - centre));
    expect(error(inside)).toBeLessThan(1e-6);
    if (isSharp && Math.abs(end) < 50)
      expect(error(end + (end === low ? -0.5 : 0.5))).toBeGreaterThan(1e-8);
  }
}

test.each([
  ["a minimum", 6, { n: 6, m: 5 }],
  ["a maximum, from 1", 6, { n: 6, m: 5, maximize: true }],
  ["a degenerate LP", 6, { n: 6, m: 5, whole: true }],
  ["a presolved LP", 1, { n: 70, m: 60, density: 0.02 }],
])("ranges agree with fresh solves: %s", (_, seeds, { maximize = false, ...shape }) => {
  forSeeds(seeds, (draw) => {
    const lp = { ...randomLp(draw, { ...shape, boxed: 1 }), maximize };
    const solver = new Solver(maximize ? fromOne(lp) : lp);
    const { objective, x, F, FMul } = solver.solve();
    const { costs, rows } = solver.ranges();
    const optimumOf = (changes) => {
      const result = solve({ ...lp, ...changes });
      return result.success ? result.objective : Infinity;
    };
    const { A, FLow, FUpp } = lp;
    for (const e of [...A.rows.keys()].filter((e) => A.rows[e] === lp.objRow).slice(0, 6)) {
      const at = (cost) => optimumOf({ A: { ...A, values: A.values.with(e, cost) } });
      expectLinear(costs[A.cols[e]], A.values[e], at, objective, x[A.cols[e]], false);
    }
    for (let i = 0; i < 5; i++) {
      const limit = F[i] - FLow[i] <= FUpp[i] - F[i] ? FLow[i] : FUpp[i];
      const moved = (limits, to) => (limits[i] === limit ? limits.with(i, to) : limits);
      const at = (to) => {
        const limits = { FLow: moved(FLow, to), FUpp: moved(FUpp, to) };
        return limits.FLow[i] > limits.FUpp[i] ? Infinity : optimumOf(limits);
      };
      expectLinear(rows[i], limit, at, objective, FMul[i], !shape.whole);
    }
    expect(solver.solve().counts.minor).toBe(0);
  });
});

test("an LP with a kink has ranges in its own terms", () => {
  const model = new Model();
  const x = model.variable("x", { lower: 0 });
  const y = model.variable("y", { lower: 0 });
  model.constraint(expr`${x} + ${y} >= 5`);
  model.minimize(expr`3 * abs(${x} - 2) + ${x} + 2 * ${y}`);
  const solver = new Solver(model.toProblem());
  expectNear(solver.solve().x, [2, 3], 1e-9);
  const { costs, rows } = solver.ranges();
  expectNear([...costs[1], rows[0][0]], [0, 4, 2], 1e-9);
  expectNear(costs[0], [-1, 5], 1e-9);
});
