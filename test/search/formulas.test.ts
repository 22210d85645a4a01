import { expect, test, vi } from "vitest";
import { expr, Model, solve } from "../../src/index.js";
import { OuterApproximation } from "../../src/search/outer-approximation.js";
import { forSeeds, times } from "../support/random.js";
import { expectBest } from "./enumeration.js";

const EXACT = { options: { "Integer gap": 1e-7 } };
const BOX = [
  [-1, 1],
  [0, 1],
];

/** Two integers and two reals. `build` gets the model and a maker of random affine formulas. */
function modelOf({ integer }, build) {
  const model = new Model();
  const variables = [
    ...BOX.map(([lower, upper], j) => model.variable(`k${j}`, { lower, upper, integer: true })),
    ...model.variables("y", 2, { lower: -3, upper: 3 }),
  ];
  const line = () =>
    expr`dot(${times(4, () => integer(-9, 9) / 7)}, ${variables}) + ${integer(-3, 3) / 5}`;
  build(model, line, variables);
  return model.toProblem();
}

test("outer approximation agrees with enumeration", ({ onTestFinished }) => {
  const tangents = vi.spyOn(OuterApproximation.prototype, "tangentsAt");
  onTestFinished(() => tangents.mockRestore());
  forSeeds(6, (draw) => {
    const problem = modelOf(draw, (model, line, [a]) => {
      model.constraint(expr`${line()}^2 + ${line()}^2 + exp(${line()}) <= 4`);
      // The last term keeps the relaxation from being whole, which would leave nothing to search.
      model.maximize(expr`${line()} - ${line()}^2 - 20 * (${a} - 0.5)^2`);
    });
    tangents.mockClear();
    expectBest(problem, BOX, solve(problem, EXACT));
    expect(tangents).toHaveBeenCalled();
  });
});

test.each([
  { yields: [4, 4, 2], charges: [1, 2, 3] },
  { yields: [7, 3, 3], charges: [1, 3, 1] },
])("a big M beside an objective in large units loses no plant: %j", ({ yields, charges }) => {
  const model = new Model();
  const open = model.variables("open", 3, { lower: 0, upper: 1, integer: true });
  const size = model.variables("size", 3, { lower: 0 });
  size.forEach((v, j) => model.constraint(expr`${v} <= 1e6 * ${open[j]}`));
  const profits = size.map(
    (v, j) => expr`${yields[j]} * log(1 + ${v}) - ${v} - ${charges[j]} * ${open[j]}`,
  );
  model.maximize(expr`1e5 * sum(${profits})`);
  // An open plant does best at a size of its yield less 1.
  const best = yields.map((a, j) => Math.max(0, a * Math.log(a) - a + 1 - charges[j]));
  const { status, objective } = solve(model.toProblem());
  expect(status).toBe("optimal");
  expect(objective / 1e5).toBeCloseTo(best[0] + best[1] + best[2], 6);
});

test.each(
  Object.entries({
    "a quadratic with a cross term": (model, line, [a, b]) =>
      model.minimize(expr`${a}^2 + ${a} * ${b} + ${b}^2 + ${line()}^2 + ${line()}`),
    "a fit": (model, line) => model.minimizeSquares(times(5, line)),
    "convex kinks": (model, line) =>
      model.minimize(expr`abs(${line()}) + max(${line()}, ${line()})`),
  }),
)("proves the optimum of %s", (_, build) => {
  forSeeds(3, (draw) => {
    const problem = modelOf(draw, build);
    expectBest(problem, BOX, solve(problem, EXACT));
  });
});

test.each(
  Object.entries({
    "an indefinite quadratic": (model, line, [a, b]) =>
      model.minimize(expr`${a} * ${b} - ${a}^2 + ${line()}`),
    "a concave kink": (model, line) => model.maximize(expr`abs(${line()})`),
    "a pair": (model, line, [a, , y]) => {
      model.complementary(expr`${a} >= 0`, expr`${y} >= 0`);
      model.minimize(line());
    },
    "a power whose domain is in two parts": (model, line, [a, , y]) => {
      model.minimize(expr`((${y} + 1.5)^2 - 1)^1.5 + (${y} - 1)^2 + (${a} - 0.4)^2`);
    },
  }),
)("claims neither a proof nor a bound for %s", (_, build) => {
  forSeeds(3, (draw) => {
    const problem = modelOf(draw, build);
    const { status, search, message } = solve(problem);
    expect([status, search.gap]).toEqual(["best-found", Infinity]);
    expect(search.bound).toBe(problem.maximize ? Infinity : -Infinity);
    expect(message).toContain("with no bound");
  });
});

test("an infinite slope at a fixed integer does not rule that integer out", () => {
  const model = new Model();
  const [a, b] = model.variables("k", 2, { lower: 0, upper: 4, start: [0, 1], integer: true });
  model.constraint(expr`3 * ${a} + ${b} <= 2`);
  model.maximize(expr`sqrt(${a}) + sqrt(${b})`);
  expect(solve(model.toProblem())).toMatchObject({ status: "optimal", x: [0, 2] });
});

test.each([10, 1e6])("a switch y² ≤ M²k is solved with k at 0, where M is %d", (M) => {
  forSeeds(6, ({ integer }) => {
    const items = times(3, () => ({ gain: integer(2, 7), charge: integer(1, 3) }));
    const model = new Model();
    const costs = items.map(({ gain, charge }, j) => {
      const k = model.variable(`k${j}`, { lower: 0, upper: 1, integer: true });
      const y = model.variable(`y${j}`, { lower: 0 });
      model.constraint(expr`${y}^2 <= ${M * M} * ${k}`);
      return expr`${y} - ${gain} * log(1 + ${y}) + ${charge} * ${k}`;
    });
    model.minimize(expr`sum(${costs})`);
    const least = items
      .map(({ gain, charge }) => Math.min(0, gain - 1 - gain * Math.log(gain) + charge))
      .reduce((sum, cost) => sum + cost);
    expect(solve(model.toProblem()).objective).toBeCloseTo(least, 1);
  });
});
