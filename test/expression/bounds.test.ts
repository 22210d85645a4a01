import { expect, test } from "vitest";
import {
  expr,
  formatReport,
  formatSolution,
  Model,
  multistart,
  readMps,
  solve,
  Solver,
  writeMps,
} from "../../src/index.js";
import { modelled } from "../support/models.js";

const inputError = (message) =>
  expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) });

/** u is drawn to 10 and held by floor ≤ u ≤ √cap, and v is drawn to 0. */
const boxed = (cap = 4) =>
  modelled((model) => {
    const upper = expr`sqrt(${model.parameter("cap", cap)})`;
    const u = model.variable("u", { lower: model.parameter("floor", 0), upper });
    model.minimize(expr`(${u} - 10)^2 + ${model.variable("v", { lower: -5, upper: 5 })}^2`);
  });

test("a bound follows the parameters of a problem, which stays as it was", () => {
  const problem = boxed();
  expect(solve(problem).x[0]).toBe(2);
  expect(solve({ ...problem, parameters: { cap: 49, floor: 5 } }).x[0]).toBe(7);
  expect(solve({ ...problem, parameters: { cap: Infinity } }).x[0]).toBeCloseTo(10, 6);
  expect([...problem.xLow, ...problem.xUpp]).toEqual([0, -5, 2, 5]);
});

test("it follows updates that fix and free the variable, and other bounds survive them", () => {
  const solver = new Solver(boxed());
  solver.solve();
  solver.update({ xLow: [-9, 3] });
  for (const [floor, cap, u] of [
    [3, 9, 3],
    [3, 36, 6],
    [0, 1, 1],
  ]) {
    solver.update({ parameters: { floor, cap } });
    expect(solver.solve().x).toEqual([u, 3]);
  }
});

test("bounds are judged after the parameters have been applied", () => {
  expect(solve({ ...boxed(-1), parameters: { cap: 9 } }).x[0]).toBe(3);
  expect(solve({ ...boxed(), xLow: [8, 1] }).x).toEqual([2, 1]);
});

test("a family takes one formula for all, or an array of formulas and numbers", () => {
  const problem = modelled((model) => {
    const [a, b] = model.parameters("caps", [1, 2]);
    const lower = expr`-${a} * total(${model.column([1, 2])})`;
    model.variables("x", 4, { lower, upper: [a, b, 7, expr`2 * 4`] });
  });
  const { xLow, xUpp } = readMps(writeMps({ ...problem, parameters: { caps: [3, 4] } }));
  expect([...xLow, ...xUpp]).toEqual([-9, -9, -9, -9, 3, 4, 7, 8]);
});

test.each([
  [{ floor: 3 }, /bounds 3 and 2 of variable "u"/],
  [{ cap: -1 }, /bounds 0 and NaN of variable "u"/],
  [{ floor: 1e30, cap: Infinity }, /bounds 1e\+30 and Infinity of variable "u"/],
])("parameters %j are refused in the model's names, and change nothing", (parameters, message) => {
  expect(() => solve({ ...boxed(), parameters })).toThrow(inputError(message));
  const solver = new Solver(boxed());
  expect(() => solver.update({ parameters })).toThrow(inputError(message));
  expect(solver.solve().x[0]).toBe(2);
});

test.each([
  [({ x }) => ({ upper: x }), /upper bound of "u" depends on a variable/],
  [({ x, p }) => ({ lower: expr`${p} * ${x}` }), /lower bound of "u" depends on a variable/],
  [({ p }) => ({ upper: expr`${p} <= 1` }), /cannot be a comparison/],
  [({ model }) => ({ upper: model.column([1, 2]) }), /inside total/],
  [() => ({ upper: new Model().parameter("q", 1) }), /another model/],
  [() => ({ lower: expr`1 + 1`, upper: 1 }), /u.lower is 2/],
  [({ p }) => ({ start: p }), /u.start .* a finite number/],
])("a wrong option is refused, and adds no variable: %#", (options, message) => {
  const model = new Model();
  const parts = { model, x: model.variable("x"), p: model.parameter("p", 1) };
  expect(() => model.variable("u", options(parts))).toThrow(inputError(message));
  expect(model.toProblem().n).toBe(1);
});

test("reports, multistart and the global methods see the bound's value", async () => {
  const problem = { ...boxed(Infinity), parameters: { floor: 1.375, cap: 49 } };
  const result = solve(problem);
  expect(formatSolution(problem, result)).toContain("1.375");
  expect(formatReport(problem, result)).toContain("1.375");
  expect((await multistart(problem)).map(({ x }) => x[0])).toEqual([7]);
  for (const method of ["DIRECT", "RBF"]) {
    const { x } = solve(problem, { options: [`Method = ${method}`, "Evaluation limit 100"] });
    expect(x[0]).toBeCloseTo(7, 0);
  }
});

test("a bind written by hand can set a bound that the problem leaves out", () => {
  const problem = {
    ...{ n: 1, nF: 1, objRow: 0, A: { rows: [0], cols: [0], values: [1] } },
    parameters: { floor: 4 },
    bind: ({ floor }, data) => (data.xLow[0] = floor),
  };
  expect(solve(problem).x).toEqual([4]);
});
