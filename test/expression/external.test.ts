import { describe, expect, test } from "vitest";
import { expr, InputError, Model, parseFormula, solve } from "../../src/index.js";
import { modelled } from "../support/models.js";
import { forSeeds, times } from "../support/random.js";
import { hessianAt, rowsAt } from "./rows.js";

const near = (matrix, digits) =>
  matrix.map((row) => row.map((value) => expect.closeTo(value, digits)));
const minimizing = (value, gradient, options = { start: 2 }) =>
  modelled((model) =>
    model.minimize(model.external(value, gradient)(model.variable("x", options))),
  );

describe.each([
  ["with", (a, b, c) => [c * Math.cos(a * b) * b, c * Math.cos(a * b) * a, Math.sin(a * b)]],
  ["without", undefined],
])("an external function %s its gradient", (_, gradient) => {
  const own = new Model().external((a, b, c) => c * Math.sin(a * b), gradient);
  const written = (a, b, c) => expr`${c} * sin(${a} * ${b})`;

  test.each([
    ["formulas", (f, { model, a, b }) => model.minimize(expr`${f(a, expr`${a} + ${b}`, a)}^2`)],
    ["a number and a parameter", (f, { model, a, p }) => model.minimize(f(2, a, p))],
    ["itself", (f, { model, a, b }) => model.minimize(f(f(a, b, 1), b, a))],
    ["a total", (f, { model, a, b, t }) => model.minimize(expr`total(${f(a, t, b)}^2)`)],
    ["residuals", (f, { model, a, b, t }) => model.minimizeSquares(f(expr`${a} * ${t}`, b, t))],
  ])("agrees with the formula written out, over %s", (__, state) =>
    forSeeds(5, (draw) => {
      const [x, data] = [draw.vector(2), draw.vector(7)];
      const [actual, exact] = [own, written].map((f) =>
        modelled((model) => {
          const [a, b] = model.variables("x", 2);
          state(f, { model, a, b, p: model.parameter("p", 3), t: model.column(data) });
        }),
      );
      expect([rowsAt(actual, x).F]).toEqual(near([rowsAt(exact, x).F], 12));
      expect(rowsAt(actual, x).J).toEqual(near(rowsAt(exact, x).J, 8));
      expect(hessianAt(actual, x)).toEqual(near(hessianAt(exact, x), 5));
    }),
  );
});

test("an argument that holds no variable is never moved", () => {
  const seen = new Set();
  const problem = modelled((model) => {
    const miss = model.external((x, k) => (seen.add(k), (x - [1, 2, 6][k]) ** 2));
    model.minimize(expr`total(${miss(model.variable("x"), model.column([0, 1, 2]))})`);
  });
  expect(solve(problem).x[0]).toBeCloseTo(3, 6);
  expect(seen).toEqual(new Set([0, 1, 2]));
});

test.each([
  ["returns NaN", () => NaN],
  ["throws", () => JSON.parse("")],
])("differences turn inwards where the function %s", (_, outside) => {
  const problem = minimizing((x) => (x < 0 || x > 1 ? outside() : Math.exp(x)));
  for (const x of [0, 1]) {
    expect(rowsAt(problem, [x]).J[0][0]).toBeCloseTo(Math.exp(x), 8);
    expect(hessianAt(problem, [x])[0][0]).toBeCloseTo(Math.exp(x), 2);
  }
});

test("a function with rest parameters takes any count up to the limit", () => {
  const model = new Model();
  const names = {
    f: model.external((...v) => v.reduce((sum, t, k) => sum + (t - k) ** 2, 0)),
    x: model.variables("x", 3),
  };
  model.minimize(parseFormula("f(x)", names));
  expect([Array.from(solve(model.toProblem()).x)]).toEqual(near([[0, 1, 2]], 6));
  expect(() => model.minimize(names.f(...times(33, () => 1)))).toThrow(
    /at most 32 arguments, not 33/,
  );
});

describe("a message shows the call", () => {
  test("that returns NaN", () => {
    const friction = (x) => Math.sqrt(-x);
    expect(solve(minimizing(friction)).message).toContain(
      "the external function friction(2), which is NaN",
    );
  });

  test("that returns NaN in one row", () => {
    const problem = modelled((model) => {
      const root = model.external((x, t) => x * Math.sqrt(t));
      model.minimize(expr`total(${root(model.variable("x"), model.column([1, -4]))})`);
    });
    expect(solve(problem).message).toContain("(0, -4), which is NaN at index 1");
  });

  test("whose gradient is infinite", () => {
    expect(solve(minimizing(Math.exp, () => [Infinity])).message).toContain(
      "the slope of the external function exp(2)",
    );
  });

  test("that throws", () => {
    const cause = new RangeError("too hot");
    const boiler = () => {
      throw cause;
    };
    const run = () => solve(minimizing(boiler));
    expect(run).toThrow(InputError);
    expect(run).toThrow(
      expect.objectContaining({
        cause,
        message: "The value of the external function boiler(2) threw an error: too hot",
      }),
    );
  });

  test.each([
    [/value of .*\(2\) is undefined, but must be a number/, () => undefined, undefined],
    [/is a promise/, () => Promise.resolve(1), undefined],
    [/gradient of .*exp\(2\) is 1, but must be an array/, Math.exp, () => 1],
    [/has length 2, but must have 1/, Math.exp, () => [1, 2]],
    [/Entry 0 of the gradient .* is "1"/, Math.exp, () => ["1"]],
  ])("that returns the wrong thing: %s", (message, value, gradient) => {
    expect(() => solve(minimizing(value, gradient))).toThrow(message);
  });
});

test("a wrong count of arguments, or no function, is refused", () => {
  const model = new Model();
  expect(() => model.external(Math.atan2)(1)).toThrow(/external takes 2 arguments, not 1/);
  expect(() => model.external(3)).toThrow(/external function is 3/);
  expect(() => model.external(Math.exp, [1])).toThrow(/gradient is an array/);
});
