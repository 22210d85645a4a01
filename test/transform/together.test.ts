// Features that each rewrite a problem, used in one model. The answers come from plain arithmetic.
import { describe, expect, test } from "vitest";
import { expr, Model, solve, Solver } from "../../src/index.js";
import { wholePoints } from "../search/enumeration.js";
import { dot, expectNear } from "../support/dense.js";
import { expectOwnShape } from "../support/formulas.js";
import { forSeeds, times } from "../support/random.js";

const total = (values) => values.reduce((sum, value) => sum + value, 0);

describe("integers with kinks", () => {
  const BOX = times(3, () => [-2, 2]);
  const EXACT = { options: { "Integer gap": 1e-8 } };

  /** A model in three integers, whose kinks are convex while `weight` is positive. */
  function kinked(draw) {
    const model = new Model();
    const k = model.variables("k", 3, { lower: -2, upper: 2, integer: true });
    const [weight, cap] = [model.parameter("weight", 1), model.parameter("cap", 2)];
    const lines = times(7, () => draw.vector(4));
    const [a, b, c, d, e, f, g] = lines.map((line) => expr`dot(${line}, ${[...k, 1]})`);
    const sign = draw.pick([1, -1]);
    const cost = expr`${weight} * abs(${a}) + max(${b}, ${c}, abs(${d})) + ${e}`;
    model[sign > 0 ? "minimize" : "maximize"](expr`${sign} * ${cost}`);
    model.constraint(expr`abs(${f}) - min(${g}, 0) <= ${cap}`);
    function at(x, { weight, cap }) {
      const [a, b, c, d, e, f, g] = lines.map((line) => dot(line, [...x, 1]));
      const row = Math.abs(f) - Math.min(g, 0);
      const cost = weight * Math.abs(a) + Math.max(b, c, Math.abs(d)) + e;
      return { row, cost: row <= cap ? cost : Infinity };
    }
    const least = (parameters) => Math.min(...wholePoints(BOX).map((x) => at(x, parameters).cost));
    return { problem: model.toProblem(), sign, at, least };
  }

  function expectWhole({ problem, sign, at }, parameters, result) {
    const { row, cost } = at(result.x, parameters);
    expect(result.x.every(Number.isInteger)).toBe(true);
    expectNear([result.F[0], result.objective], [row, sign * cost], 1e-7);
    expectOwnShape(result, problem);
  }

  test("a Solver proves the best whole point, or that there is none, as a limit moves", () => {
    const statuses = new Set();
    forSeeds(10, (draw) => {
      const made = kinked(draw);
      const solver = new Solver(made.problem, EXACT);
      for (const cap of draw.shuffled([0.02, 0.5, 2])) {
        const parameters = { weight: draw.real(0, 3), cap };
        solver.update({ parameters });
        const [result, least] = [solver.solve(), made.least(parameters)];
        statuses.add(result.status);
        expect(result.status).toBe(least < Infinity ? "optimal" : "infeasible");
        if (least === Infinity) continue;
        expectWhole(made, parameters, result);
        expectNear(
          [result.objective, result.search.bound],
          times(2, () => made.sign * least),
          1e-6,
        );
      }
    });
    expect(statuses.size).toBe(2);
  });

  test("the proof goes when a parameter turns a kink over, and comes back with it", () =>
    forSeeds(5, (draw) => {
      const made = kinked(draw);
      const solver = new Solver(made.problem, EXACT);
      for (const weight of [1, -2, 0.5]) {
        const parameters = { weight, cap: 2.5 };
        solver.update({ parameters });
        const result = solver.solve();
        expectWhole(made, parameters, result);
        expect(result.status).toBe(weight > 0 ? "optimal" : "best-found");
        const bound = made.sign * result.search.bound;
        if (weight > 0) expect(bound).toBeCloseTo(made.least(parameters), 6);
        else expect(bound).toBe(-Infinity);
      }
    }));

  test("a real variable comes to rest on a kink that the integers have placed", () =>
    forSeeds(6, (draw) => {
      const model = new Model();
      const k = model.variables("k", 3, { lower: -2, upper: 2, integer: true });
      const y = model.variable("y");
      const [lines, centre] = [times(5, () => draw.vector(4)), draw.vector(3)];
      const misses = lines.map((line) => expr`abs(${y} - dot(${line}, ${[...k, 1]}))`);
      const squares = k.map((v, j) => expr`(${v} - ${2 * centre[j]})^2`);
      model.minimize(expr`sum(${misses}) + sum(${squares})`);
      const choices = wholePoints(BOX).map((whole) => {
        const values = lines.map((line) => dot(line, [...whole, 1])).sort((a, b) => a - b);
        const spread = total(values.map((value) => Math.abs(value - values[2])));
        const distance = total(whole.map((value, j) => (value - 2 * centre[j]) ** 2));
        return { x: [...whole, values[2]], cost: spread + distance };
      });
      const [best] = choices.sort((a, b) => a.cost - b.cost);
      const { status, x, objective } = solve(model.toProblem(), EXACT);
      expect(status).toBe("optimal");
      expectNear([...x, objective], [...best.x, best.cost], 1e-6);
    }));
});

describe("pairs with parameters", () => {
  const N = 4;

  test.each([0, 0.5])(
    "a Solver follows the one solution of contacts with a cubic term of %d",
    (cubic) =>
      forSeeds(5, (draw) => {
        // A dominant diagonal makes the solution unique, so the conditions themselves are the check.
        const M = times(N, (i) => times(N, (j) => (i === j ? N : draw.real())));
        const model = new Model();
        const z = model.variables("z", N);
        const loads = model.parameters("loads", draw.vector(N));
        const [floor, stiffness] = [model.parameter("floor", 0), model.parameter("stiffness", 0)];
        z.forEach((v, i) => {
          const linear = expr`dot(${M[i]}, ${z}) + ${stiffness} * ${v}`;
          const force = cubic ? expr`${linear} + ${cubic} * ${v}^3` : linear;
          model.complementary(expr`${v} >= ${floor}`, expr`${force} >= ${loads[i]}`);
        });
        const solver = new Solver(model.toProblem());
        for (let run = 0; run < 4; run++) {
          const loads = times(N, () => draw.real(-5, 5));
          const [floor, stiffness] = [draw.real(), draw.real(0, 3)];
          solver.update({ parameters: { loads, floor, stiffness } });
          const { status, x } = solver.solve();
          const z = x.slice(0, N);
          const lesser = z.map((v, i) =>
            Math.min(v - floor, dot(M[i], z) + stiffness * v + cubic * v ** 3 - loads[i]),
          );
          expect(status).toBe("feasible");
          expectNear(
            lesser,
            times(N, () => 0),
            1e-5,
          );
        }
      }),
  );

  test.each(["complementary", "a product"])(
    "with %s, each pair ends at the best of a side",
    (form) =>
      forSeeds(5, (draw) => {
        const model = new Model();
        const cap = model.parameter("cap", 1);
        const x = model.variables("x", 2 * N, { lower: 0, upper: cap });
        const goals = model.parameters("goals", draw.vector(2 * N));
        for (let j = 0; j < 2 * N; j += 2) {
          if (form === "a product") model.constraint(expr`${x[j]} * ${x[j + 1]} == 0`);
          else model.complementary(expr`${x[j]} >= 0`, expr`${x[j + 1]} >= 0`);
        }
        model.minimize(expr`sum(${x.map((v, j) => expr`(${v} - ${goals[j]})^2`)})`);
        const solver = new Solver(model.toProblem());
        for (let run = 0; run < 4; run++) {
          const [goals, cap] = [times(2 * N, () => draw.nonzero()), draw.real(0.3, 1)];
          solver.update({ parameters: { goals, cap } });
          const { status, x, objective } = solver.solve();
          const free = goals.map((goal) => Math.min(cap, Math.max(0, goal)));
          // Either side is a local optimum if both want to rise. Otherwise there is only one.
          const expected = free.map((value, j) => (free[j ^ 1] > 0 && x[j ^ 1] > x[j] ? 0 : value));
          expect(status).toBe("optimal");
          expectNear(x.slice(0, 2 * N), expected, 1e-5);
          expect(objective).toBeCloseTo(total(expected.map((v, j) => (v - goals[j]) ** 2)), 5);
        }
      }),
  );
});

describe("tables in fits", () => {
  const KNOTS = [0, 1, 2.5, 3, 4.5, 6];

  /** A rising curve, as the data of a table and as a function with its slope. */
  function curveOf(kind, draw) {
    if (kind === "cubic") {
      // A spline with not-a-knot ends reproduces a cubic.
      const [a, b] = [draw.real(0.5, 1), draw.real(0.05, 0.1)];
      const at = (t) => [a * t + b * t ** 3, a + 3 * b * t ** 2];
      return { values: KNOTS.map((t) => at(t)[0]), at };
    }
    const values = KNOTS.map((t) => t + 0.3 * t ** 2 + draw.real(-0.2, 0.2));
    const at = (t) => {
      const k = KNOTS.findLastIndex((knot) => knot <= t);
      const slope = (values[k + 1] - values[k]) / (KNOTS[k + 1] - KNOTS[k]);
      return [values[k] + slope * (t - KNOTS[k]), slope];
    };
    return { values, at };
  }

  describe.each(["cubic", "linear"])("a %s table", (kind) => {
    test.each(["rows", "columns"])("is scaled and shifted onto data in %s", (form) =>
      forSeeds(4, (draw) => {
        const { values, at } = curveOf(kind, draw);
        const ts = times(12, (i) => 0.7 + 0.4 * i + draw.real(0, 0.1));
        const truth = [draw.real(1, 2), draw.real(-0.3, 0.3)];
        const ys = ts.map((t) => truth[0] * at(t + truth[1])[0] + draw.real(-0.02, 0.02));
        const model = new Model();
        const table = model.table(KNOTS, values, kind);
        const gain = model.variable("gain", { start: 1 });
        const shift = model.variable("shift", { lower: -0.5, upper: 0.5 });
        const miss = (t, y) => expr`${gain} * ${table(expr`${t} + ${shift}`)} - ${y}`;
        model.minimizeSquares(
          form === "rows"
            ? ts.map((t, i) => miss(t, ys[i]))
            : [miss(model.column(ts), model.column(ys))],
        );
        const { status, x, objective, fit } = solve(model.toProblem());
        const misses = ([gain, shift]) => ts.map((t, i) => gain * at(t + shift)[0] - ys[i]);
        const squares = (point) => dot(misses(point), misses(point));
        expect([status, fit.degreesOfFreedom]).toEqual(["optimal", 10]);
        expectNear([...fit.residuals, objective], [...misses(x), squares(x)], 1e-8);
        expect(objective).toBeLessThan(squares(truth));
        for (const [u, v] of wholePoints(times(2, () => [-1, 1])))
          expect(squares([x[0] + 1e-5 * u, x[1] + 1e-5 * v])).toBeGreaterThanOrEqual(squares(x));

        const p = ts.map((t) => at(t + x[1])[0]);
        const q = ts.map((t) => x[0] * at(t + x[1])[1]);
        const variance = squares(x) / 10 / (dot(p, p) * dot(q, q) - dot(p, q) ** 2);
        const errors = [q, p].map((other) => Math.sqrt(variance * dot(other, other)));
        expectNear(fit.standardErrors, errors, 1e-7);
      }),
    );
  });
});
