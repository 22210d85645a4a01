import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { solve } from "../../src/api/solve.js";
import { expr } from "../../src/expression/model/expr.js";
import { Model } from "../../src/expression/model/model.js";
import { InputError } from "../../src/problem/input-error.js";
import { expectOptimal } from "../support/first-order.js";
import { expectDerivativesToMatchDifferences, rowsAt } from "./rows.js";

function plane() {
  const model = new Model();
  return { model, x: model.variable("x"), y: model.variable("y") };
}

/** The formula of a text in which X and Y stand for the variables. */
function parse(text, { x, y }) {
  const raw = text.split(/[XY]/);
  const values = (text.match(/[XY]/g) ?? []).map((letter) => (letter === "X" ? x : y));
  return expr(Object.assign([...raw], { raw }), ...values);
}

function objectiveOf(text) {
  const space = plane();
  space.model.minimize(parse(text, space));
  return space.model.toProblem();
}

const valueAt = (problem, point) => rowsAt(problem, point).F[problem.objRow] + problem.objAdd;

function expectRefusal(action, message) {
  expect(action).toThrow(InputError);
  expect(action).toThrow(message);
}

describe("formulas", () => {
  const [a, b] = [0.3, 1.7];
  const functions = "abs sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh atanh";

  test.each([
    ...functions.split(" ").map((name) => [`${name}(X * Y)`, Math[name](a * b)]),
    ["acosh(Y) + atan2(X, Y) + pow(Y, X)", Math.acosh(b) + Math.atan2(a, b) + b ** a],
    ["min(Y, X, 1) + 2 * max(X, Y) + prod(X, Y, 3)", a + 2 * b + 3 * a * b],
    ["-X^2", -(a ** 2)],
    ["Y^X**2", b ** (a ** 2)],
    ["2^-X * Y", 2 ** -a * b],
    ["X / Y / 2 - Y - -X − 1", a / b / 2 - b + a - 1],
    ["1.5e-1 * X + .5 * pi\n + 2.", 0.15 * a + Math.PI / 2 + 2],
  ])("%s has the right value and derivatives", (text, value) => {
    const problem = objectiveOf(text);
    expect(valueAt(problem, [a, b])).toBeCloseTo(value, 12);
    expectDerivativesToMatchDifferences(problem, [a, b]);
  });

  test("random formulas that reuse their parts agree with plain arithmetic", () => {
    const operations = [
      [(u, v) => expr`${u} - 2 * ${v}`, (u, v) => u - 2 * v],
      [(u, v) => expr`${u} * sin(${v})`, (u, v) => u * Math.sin(v)],
      [(u, v) => expr`-${u} / (1 + ${v}^2)`, (u, v) => -u / (1 + v ** 2)],
      [(u, v) => expr`sum(${[u, v, 1]}) / 3`, (u, v) => (u + v + 1) / 3],
    ];
    const recipes = fc.array(fc.tuple(fc.nat(3), fc.nat(), fc.nat()), { minLength: 1 });
    const property = fc.property(recipes, (recipe) => {
      const { model, x, y } = plane();
      const formulas = [x, y, -2];
      const values = [a, b, -2];
      for (const [k, ...picks] of recipe) {
        const [i, j] = picks.map((pick) => pick % values.length);
        formulas.push(operations[k][0](formulas[i], formulas[j]));
        values.push(operations[k][1](values[i], values[j]));
      }
      model.minimize(formulas.at(-1));
      expect(valueAt(model.toProblem(), [a, b])).toBeCloseTo(values.at(-1), 9);
    });
    fc.assert(property, { seed: 1 });
  });

  test("arrays may be typed or empty, and are read at once", () => {
    const { model, x, y } = plane();
    const weights = Float64Array.of(2, 3);
    const formula = expr`dot(${weights}, ${[x, y]}) + sum(${[]}) + prod(${[]})`;
    weights.fill(0);
    model.minimize(formula);
    expect(valueAt(model.toProblem(), [10, 100])).toBe(321);
  });

  test("a chain may be deeper than the call stack", () => {
    const { model, x, y } = plane();
    let chain = x;
    for (let k = 0; k < 30_000; k++) chain = expr`abs(${chain}) + ${y}`;
    model.minimize(chain);
    expect(rowsAt(model.toProblem(), [1, 2])).toEqual({ F: [60_001], J: [[1, 30_000]] });
  });

  test("a formula used twice at each of 200 levels is not written out", () => {
    const { model, x, y } = plane();
    let [linear, curved] = [x, y];
    for (let k = 0; k < 200; k++) {
      linear = expr`${linear} + ${linear}`;
      curved = expr`abs(${curved}) + ${curved}`;
    }
    model.minimize(expr`${linear} + ${curved}`);
    expect(rowsAt(model.toProblem(), [1, 1]).J).toEqual([[2 ** 200, 2 ** 200]]);
  });
});

describe("models", () => {
  test.each([
    ["X + Y <= 2", -Infinity, 2, [1, 1]],
    ["2 <= X", 2, Infinity, [1, 0]],
    ["2 ≥ X", -Infinity, 2, [1, 0]],
    ["X + 1 == 3", 2, 2, [1, 0]],
    ["3 = Y / 2", 3, 3, [0, 0.5]],
    ["1 <= X + Y <= 2", 1, 2, [1, 1]],
    ["2 >= X - 1 >= -1", 0, 3, [1, 0]],
    ["3 * X >= Y + X + 4", 4, Infinity, [2, -1]],
    ["-1e999 <= X <= 1", -Infinity, 1, [1, 0]],
  ])("%s is a row of A", (text, lower, upper, coefficients) => {
    const space = plane();
    space.model.constraint("c", parse(text, space));
    const problem = space.model.toProblem();
    expect([...problem.FLow, ...problem.FUpp]).toEqual([lower, upper]);
    expect(rowsAt(problem, [0, 0]).J).toEqual([coefficients]);
    expect([problem.evaluate, problem.objRow]).toEqual([undefined, undefined]);
  });

  test("Hock and Schittkowski's problem 71 reaches its optimum", () => {
    const model = new Model();
    const x = model.variables("x", 4, { lower: 1, upper: 5, start: [1, 5, 5, 1] });
    model.minimize(expr`${x[0]} * ${x[3]} * sum(${x.slice(0, 3)}) + ${x[2]}`);
    model.constraint("product", expr`prod(${x}) >= 25`);
    model.constraint("sphere", expr`dot(${x}, ${x}) == 40`);
    const problem = model.toProblem();
    const result = solve(problem);
    expectOptimal(problem, result);
    expect(result.objective).toBeCloseTo(17.0140173, 5);
    expect(problem.xNames).toEqual(["x[0]", "x[1]", "x[2]", "x[3]"]);
    expect(problem.FNames).toEqual(["product", "sphere", "objective"]);
  });

  test("a problem is a snapshot, and the model can go on", () => {
    const model = new Model();
    const x = model.variable("x", { lower: 1, upper: 4 });
    const bare = model.toProblem();
    model.minimize(x);
    const first = model.toProblem();
    model.maximize(expr`2 * ${x} + 10`);
    const cap = model.constraint("objective", expr`${x} <= 3`);
    const second = model.toProblem();
    expect(solve(bare).status).toBe("feasible");
    expect(solve(first).objective).toBeCloseTo(1);
    expect(solve(second).objective).toBeCloseTo(16);
    expect(solve(second).FMul[cap.index]).toBeCloseTo(2);
    expect(second.FNames).toEqual(["objective", "objective_"]);
  });
});

describe("mistakes", () => {
  test("the message points at the place", () => {
    const { x, y } = plane();
    const message = "line 2, column 17:\n        ${y} * (2 ${x})\n                  ^";
    expectRefusal(
      () => expr`${x} +
      ${y} * (2 ${x})`,
      message,
    );
  });

  test.each([
    ["X + <= 1", /found "<=", at column 8:/],
    ["(X + 1", /"\)" but found the end, at column 10:/],
    ["2X <= 1", /Expected an operator but found a value, at column 2:/],
    ["z <= 1", /Unknown name "z"/],
    ["constructor(X) <= 1", /Unknown function "constructor".*sqrt/],
    ["sin(X, Y) <= 1", /sin takes 1 argument, not 2/],
    ["X < 1", /not <, at column 6:/],
    ["0 <= X >= 1", /<= twice or >= twice/],
    ["0 <= X <= 1 <= 2", /at most two/],
    ["0 <= X <= Y", /ends of a range must be constant.*column 11:/],
    ["2 <= X <= 1", /between the bounds 2 and 1/],
    ["X / (1 - 1) <= 1", /Division by zero, at column 6:/],
    ["X + log(-1) <= 1", /comes to NaN, at column 8:/],
    ["X * 1e999 <= 1", /can only be a bound/],
    ["X + Y", /needs <=, >= or ==/],
    ["(".repeat(10_000), /at most 200 deep/],
  ])("formula %# is refused, and adds no row", (text, message) => {
    const space = plane();
    expectRefusal(() => space.model.constraint("c", parse(text, space)), message);
    expect(space.model.constraint("c", expr`${space.x} <= 1`).index).toBe(0);
  });

  test.each([
    [({ x }) => expr`${x} + ${undefined}`, /This value is undefined/],
    [({ x }) => expr`sum(${[x, NaN]})`, /Element 1 of this array is NaN/],
    [({ x }) => expr`sum(${[x]} * 2)`, /whole argument/],
    [({ x }) => expr`sin(${[x]})`, /takes no array/],
    [({ x }) => expr`dot(${[x]}, ${[1, 2]})`, /lengths are 1 and 2/],
    [() => expr`max(${[]})`, /no values/],
    [({ x }) => expr`1 + ${expr`${x} <= 1`}`, /cannot be part/],
    [() => expr("1 + 2"), /template tag/],
    [({ x }) => expr`${x} + ${expr`2 * ${plane().y}`}`, /"y" is from another model/],
    [({ model }) => model.minimize(plane().x), /"x", a variable of another model/],
    [({ model }) => model.constraint("c", expr`${plane().x} <= 1`), /another model/],
    [({ model }) => model.minimize("x^2"), /with its tag/],
    [({ model, x }) => model.minimize(expr`${x} <= 1`), /has no comparison/],
    [({ model, x }) => ["c", "c"].map((c) => model.constraint(c, expr`${x} = 1`)), /already/],
    [({ model }) => model.variable("x"), /already has a variable named "x"/],
    [({ model }) => model.variable({ lower: 0 }), /name is an object/],
    [({ model }) => model.variable("z", { lb: 0 }), /option "lb"/],
    [({ model }) => model.variable("z", { lower: 1, upper: 0 }), /z.lower is 1/],
    [({ model }) => model.variables("z", 2, { start: [0, NaN] }), /z\[1\].start is NaN/],
    [({ model }) => model.variables("z", 2, { upper: [1] }), /z.upper.length is 1/],
    [({ model }) => model.variables("z", 1e9), /whole number from 0/],
    [() => new Model().toProblem(), /no variables/],
  ])("call %# is refused, and adds no variable", (action, message) => {
    const space = plane();
    expectRefusal(() => action(space), message);
    expect(space.model.toProblem().n).toBe(2);
  });
});
