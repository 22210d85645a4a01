// The words of `expr` are part of the interface, though no type names them.
import { expect, test } from "vitest";
import { expr, Model, solve } from "../../src/index.js";

const ONE_ARGUMENT = "abs sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh atanh";

/** The formula with each X a variable that is fixed at a half. */
function modelOf(text) {
  const model = new Model();
  const x = model.variable("x", { lower: 0.5, upper: 0.5 });
  const raw = text.split("X");
  return { model, x, formula: expr(Object.assign(raw, { raw }), ...raw.slice(1).map(() => x)) };
}

test.each([
  ...ONE_ARGUMENT.split(" ").map((name) => [`${name}(X)`, Math[name](0.5)]),
  ["acosh(4 * X)", Math.acosh(2)],
  ["atan2(X, 2)", Math.atan2(0.5, 2)],
  ["pow(X, 3)", 0.125],
  ["log1p(X) + expm1(X)", Math.log1p(0.5) + Math.expm1(0.5)],
  ["hypot(X, 1.2)", 1.3],
  ["erf(X)", 0.5204998778130465],
  ["lgamma(X)", Math.log(Math.PI) / 2],
  ["sum(X, 2, 3)", 5.5],
  ["prod(X, 2, 3)", 3],
  ["min(X, 2)", 0.5],
  ["max(X, 2)", 2],
  ["pi / X - 1.5e1 + 1", 2 * Math.PI - 14],
  ["-X^2", -0.25],
  ["X**3**2", 0.5 ** 9],
])("%s is %d", (text, value) => {
  const { model, formula } = modelOf(text);
  model.minimize(formula);
  expect(solve(model.toProblem()).objective).toBeCloseTo(value, 12);
});

test("dot takes two arrays", () => {
  const { model, x } = modelOf("X");
  model.minimize(expr`dot(${[2, 4]}, ${[x, x]})`);
  expect(solve(model.toProblem()).objective).toBeCloseTo(3, 12);
});

test.each([
  ["X <= 2", -Infinity, 2],
  ["X >= 2", 2, Infinity],
  ["X == 2", 2, 2],
  ["X = 2", 2, 2],
  ["1 <= X <= 2", 1, 2],
  ["2 >= X >= 1", 1, 2],
])("%s bounds its row by %d and %d", (text, ...bounds) => {
  const { model, formula } = modelOf(text);
  const { index } = model.constraint("row", formula);
  const { FLow, FUpp } = model.toProblem();
  expect([FLow[index], FUpp[index]]).toEqual(bounds);
});
