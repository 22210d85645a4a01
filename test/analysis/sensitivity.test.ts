import { expect, test } from "vitest";
import { expr, Model, Solver, solve } from "../../src/index.js";
import { expectNear } from "../support/dense.js";
import { forSeeds, times } from "../support/random.js";

const options = ["Major optimality tolerance 1e-9", "Major feasibility tolerance 1e-10"];

function solved(problem) {
  const solver = new Solver(problem, { options });
  expect(solver.solve().status).toBe("optimal");
  return solver;
}

/** `units` are the sizes of the variables. */
function expectRates(problem, p, units = times(problem.n, () => 1)) {
  const { objective, x } = solved({ ...problem, parameters: { p } }).sensitivity("p");
  const step = 1e-3;
  p.forEach((_, k) => {
    const [below, above] = [-step, step].map((move) =>
      solve({ ...problem, parameters: { p: p.with(k, p[k] + move) } }, { options }),
    );
    expectNear([objective[k]], [(above.objective - below.objective) / (2 * step)], 1e-3);
    expectNear(
      x[k].map((rate, j) => rate / units[j]),
      units.map((unit, j) => (above.x[j] - below.x[j]) / (2 * step * unit)),
      2e-3,
    );
  });
}

test.each([
  ["a minimum", {}],
  ["a maximum", { sense: "maximize" }],
  ["bad scaling", { unit: 1e3 }],
  ["aliases", { aliases: 60 }],
  ["kinks", { kink: 3 }],
  ["kinks at a maximum", { kink: 3, sense: "maximize" }],
])("sensitivity agrees with fresh solves: %s", (_, shape) => {
  const { sense = "minimize", unit = 1, aliases = 0, kink = 0 } = shape;
  forSeeds(2, ({ real }) => {
    const values = times(5, () => real(0.9, 1.1));
    const model = new Model();
    const p = model.parameters("p", values);
    const [u, v, c] = model.variables("x", 3);
    const d = model.variable("d", { lower: p[0] });
    const [a, b] = [expr`${u} / ${unit}`, expr`${v} * ${unit}`];
    let last = c;
    for (const next of aliases ? model.variables("y", aliases) : []) {
      model.constraint(expr`${next} - ${last} == 0.01 * ${p[1]}`);
      last = next;
    }
    const corner = kink ? expr`${kink} * abs(${a} - ${p[4]})` : 0;
    const cost = expr`(${a} - 2)^2 + (${b} - 3 * ${p[3]})^2 + exp(${last}) - 4 * ${c} + ${d}^2 + ${d} * ${a} / 4 + ${corner}`;
    model[sense](expr`${sense === "maximize" ? -1 : 1} * ${cost}`);
    model.constraint(expr`${a} + ${p[2]} * ${b} + ${d} <= 4 * ${p[1]}`);
    model.constraint(expr`${c}^2 + ${b} <= 2 * ${p[4]}`);
    expectRates(model.toProblem(), values, [unit, 1 / unit, ...times(2 + aliases, () => 1)]);
  });
});

/** Minimizes (a − 3p₀)² + (b − 2)² + ab + c² with p₁a + b ≤ p₂ and c ≥ p₃. */
const byHand = (base, hasDerivatives) => ({
  n: 3,
  nF: 2,
  indexBase: base,
  objRow: base,
  A: { rows: [base + 1, base + 1], cols: [base, base + 1], values: [1, 1] },
  G: { rows: [base, base, base], cols: [base, base + 1, base + 2] },
  parameters: { p: [1, 2, 1.5, 0.5] },
  bind({ p }, data) {
    [data.A.values[0], data.FUpp[1], data.xLow[2]] = [p[1], p[2], p[3]];
  },
  evaluate({ x: [a, b, c], f, G, parameters: { p } }) {
    f[0] = (a - 3 * p[0]) ** 2 + (b - 2) ** 2 + a * b + c * c;
    if (hasDerivatives) G.set([2 * (a - 3 * p[0]) + b, 2 * (b - 2) + a, 2 * c]);
  },
});

test.each([
  [0, true],
  [1, true],
  [0, false],
  [1, false],
])("a Problem with the index base %i, and derivatives: %s", (base, hasDerivatives) => {
  const problem = byHand(base, hasDerivatives);
  const solver = new Solver(problem);
  solver.solve();
  // Z = (1, −2, 0) and ZᵀHZ = 6.
  const expected = [1, -2, 0, -2, 4, 0, 0, 0, 0].map((entry) => entry / 6);
  expectNear(solver.covariance().to1DArray(), expected, 1e-5);
  expectNear(solver.sensitivity("p").x[0], [1, -2, 0], 1e-4);
  if (hasDerivatives) expectRates(problem, problem.parameters.p);
});

test("the analyses leave a Solver as it was", () => {
  const [asked, plain] = times(2, () => solved(byHand(1, true)));
  asked.sensitivity("p");
  asked.covariance();
  expect(asked.problem.parameters).toEqual(plain.problem.parameters);
  expect(asked.solve()).toEqual(plain.solve());
  asked.sensitivity("p");
  for (const solver of [asked, plain]) solver.update({ parameters: { p: [1, 1, 1, 1] } });
  expect(asked.solve()).toEqual(plain.solve());
});

test.each([
  ["minimize", 5, 1],
  ["minimize", -5, 0],
  ["maximize", 5, 1],
  ["maximize", -5, 0],
])("where bounds meet, x follows the one that holds it: %s towards %i", (sense, goal, rate) => {
  const model = new Model();
  const cap = model.parameter("cap", 1);
  const x = model.variable("x", { lower: 1, upper: cap });
  model[sense](expr`${sense === "maximize" ? -1 : 1} * (${x} - ${goal})^2`);
  expectNear(solved(model.toProblem()).sensitivity("cap").x[0], [rate], 1e-6);
});

test.each([0, 1e-14, 1e-9, 1e6])("a parameter with the value %d has its rates", (value) => {
  const model = new Model();
  const x = model.variable("x");
  model.minimize(expr`(${x} - 3 - ${model.parameter("p", value)})^2 + 2 * ${x}`);
  const rates = solved(model.toProblem()).sensitivity("p");
  expectNear([rates.objective[0], rates.x[0][0]], [2, 1], 1e-4);
});

test("a parameter that is small by its units has its rates", () => {
  const model = new Model();
  const x = model.variable("x");
  model.minimize(expr`(${x} - log(${model.parameter("p", 1e-9)}))^2`);
  expectNear(solved(model.toProblem()).sensitivity("p").x[0], [1e9], 1e-4);
});

test("a variable that starts at its optimum is free to move", () => {
  const model = new Model();
  const [x, y] = model.variables("x", 2, { start: 1 });
  const p = model.parameter("p", 1);
  model.constraint(expr`${x} + ${y} <= 9`);
  model.minimize(expr`(${x} - ${p})^2 + cosh(${y} - ${p})`);
  const solver = solved(model.toProblem());
  expectNear(solver.sensitivity("p").x[0], [1, 1], 1e-6);
  expectNear(solver.covariance().to1DArray(), [0.5, 0, 0, 1], 1e-6);
});

test("a flat direction is refused", () => {
  const model = new Model();
  const [x, y] = model.variables("x", 2, { start: 1 });
  model.minimize(expr`(exp(${x} + ${y}) - ${model.parameter("p", 2)})^2`);
  const solver = solved(model.toProblem());
  expect(() => solver.sensitivity("p")).toThrow("degenerate");
  expect(() => solver.covariance()).toThrow("degenerate");
});

test("a bound with no multiplier gives the rate on one side", () => {
  const model = new Model();
  const x = model.variable("x", { lower: 1 });
  model.minimize(expr`(${x} - ${model.parameter("p", 1)})^2`);
  const [[rate]] = solved(model.toProblem()).sensitivity("p").x;
  expect(Math.min(Math.abs(rate), Math.abs(rate - 1))).toBeLessThan(1e-6);
});

test("the covariance of a log-likelihood's maximum is the inverse of its information", () => {
  const data = [1020, 980, 1005, 1011, 969, 1015];
  const model = new Model();
  const mean = model.variable("mean", { start: 990 });
  const sd = model.variable("sd", { lower: 1, start: 10 });
  model.maximize(
    expr`sum(${data.map((y) => expr`-log(${sd}) - ((${y} - ${mean}) / ${sd})^2 / 2`)})`,
  );
  const variance = data.reduce((sum, y) => sum + (y - 1000) ** 2, 0) / 6;
  const covariance = solved(model.toProblem()).covariance().to1DArray();
  expectNear(covariance, [variance / 6, 0, 0, variance / 12], 1e-5);
});
