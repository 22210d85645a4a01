import { expect, test } from "vitest";
import { expr, Model, solve } from "../../src/index.js";
import { forSeeds, times } from "../support/random.js";

/** An option about the sparse factors keeps the sparse path. */
const SPARSE = "Check frequency 61";

/** A convex program with bounds, equations and ranges, some of whose variables are linear. */
function convexProblem({ integer, real, chance, vector }) {
  const n = integer(2, 9);
  const model = new Model();
  const x = model.variables("x", n, { lower: -2, upper: 2, start: vector(n).map((v) => 2 * v) });
  const inside = vector(n);
  for (let i = integer(0, n + 2), equations = 0; i > 0; i--) {
    const a = vector(n);
    const value = a.reduce((sum, entry, j) => sum + entry * inside[j], 0);
    const row = expr`dot(${a}, ${x})`;
    if (chance(0.3) && ++equations < n) model.constraint(expr`${row} == ${value}`);
    else if (chance(0.5))
      model.constraint(expr`${value - real(0.1, 1)} <= ${row} <= ${value + real(0.1, 1)}`);
    else model.constraint(expr`exp(${row}) <= ${Math.exp(value + real(0.1, 1))}`);
  }
  const terms = x.map((v, j) =>
    j > 0 && chance(0.3) ? expr`${real()} * ${v}` : expr`cosh(${v} - ${real(-3, 3)})`,
  );
  model.minimize(expr`sum(${terms})`);
  return model.toProblem();
}

test.each(["", "Hessian full memory"])(
  "it agrees with the sparse path, and each takes the other's warm start %s",
  (option) => {
    forSeeds(80, (draw) => {
      const problem = convexProblem(draw);
      const [dense, sparse] = [option, [option, SPARSE]].map((options) =>
        solve(problem, { options }),
      );
      const isHeld = ({ xState, FState }) => [...xState, ...FState].map((state) => state < 2);
      expect([dense.status, dense.nS, isHeld(dense)]).toEqual([
        "optimal",
        sparse.nS,
        isHeld(sparse),
      ]);
      expect(dense.objective).toBeCloseTo(sparse.objective, 5);
      dense.FMul.forEach((pi, i) =>
        expect(Math.abs(pi - sparse.FMul[i])).toBeLessThan(1e-3 * (1 + Math.abs(pi))),
      );
      expect([...dense.xState, ...dense.FState].filter((state) => state === 3)).toHaveLength(
        problem.nF,
      );
      expect(solve(problem, { options: [option, SPARSE], start: dense }).counts.major).toBe(0);
      expect(solve(problem, { options: option, start: sparse }).counts.major).toBe(0);
    });
  },
);

test("it is the path that a small problem takes", () => {
  const model = new Model();
  const [x, y] = model.variables("x", 2, { start: 1 });
  model.constraint(expr`${x}^2 + ${y}^2 == 1`);
  model.minimize(expr`${x} + 2 * ${y}`);
  const factorSizes = (option) => {
    let log = "";
    const files = { read() {}, write() {}, append: (_, text) => (log += text) };
    solve(model.toProblem(), { options: ["Print file log", option], files });
    return Number(/L\+U.*\n.*e[-+]\d+ +(\d+) +\d+ +\d\.\de/.exec(log)[1]);
  };
  expect([factorSizes(""), factorSizes(SPARSE) > 0]).toEqual([0, true]);
});

test.each(["SQP", "Interior"])("%s uses starting multipliers without states", (method) => {
  const model = new Model();
  const x = model.variables("x", 3, { start: 1 });
  model.constraint(expr`sum(${x.map((v) => expr`${v}^2`)}) == 3`);
  model.minimize(expr`dot(${times(3, (j) => j + 1)}, ${x})`);
  const { evaluate, ...problem } = model.toProblem();
  const weights = [];
  const watched = (request) => (
    request.hessian && weights.push(request.hessian.weights[0]),
    evaluate(request)
  );
  solve(
    { ...problem, evaluate: watched },
    { options: `Method ${method}`, start: { FMul: [-0.75, 0] } },
  );
  expect(weights[0]).toBe(0.75);
});
