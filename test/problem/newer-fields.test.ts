import { expect, test } from "vitest";
import {
  coordinates,
  expr,
  findStructure,
  leastSquares,
  readMps,
  solve,
  Solver,
  writeMps,
} from "../../src/index.js";
import { bindProblem, rebind } from "../../src/problem/parameters.js";
import { modelled } from "../support/models.js";

const bowl = { n: 1, nF: 1, objRow: 0, evaluate: ({ x, f }) => (f[0] = (x[0] - 3) ** 2) };
const line = { n: 1, nF: 1, objRow: 0, A: coordinates([[1]]), xLow: [3] };

function expectIgnored({ x, warnings }, field, answer = 3) {
  expect(x[0]).toBeCloseTo(answer, 4);
  expect(warnings).toEqual([expect.stringContaining(`field ${field} has no effect`)]);
}

test.each([
  ["H", [[2]]],
  ["residualRows", 12],
  ["residualRows", null],
  ["residualRows", [{ time: 1 }]],
  ["loss", () => 0],
  ["parameters", "mine"],
  ["bind", true],
])("%s of another type is ignored with one warning: %j", (field, value) => {
  for (const problem of [bowl, line])
    expectIgnored(solve(Object.freeze({ ...problem, [field]: value })), field);
  expect(solve(readMps(writeMps({ ...line, [field]: value }))).x).toEqual([3]);
});

test("a fit whose loss has another type is one of plain squares", () => {
  const residuals = ([x]) => [x, x - 1, x - 8];
  expectIgnored(leastSquares({ residuals, x0: [0], loss: "huber" as never }), "loss");
});

test("a model whose parameters have another type keeps its own values", () => {
  const problem = modelled((model) =>
    model.minimize(expr`(${model.variable("x")} - ${model.parameter("goal", 3)})^2`),
  );
  expectIgnored(solve({ ...problem, parameters: [5] }), "parameters");
});

test("parameters of another type still reach an evaluate that reads them", () => {
  const evaluate = ({ x, f, parameters }) => (f[0] = (x[0] - parameters[0]) ** 2);
  expectIgnored(solve({ ...bowl, evaluate, parameters: [5] as never }), "parameters", 5);
});

test("a bind of the program's own is never called", () => {
  const calls: unknown[] = [];
  const problem = { ...bowl, bind: (socket) => void calls.push(socket) };
  const solver = new Solver(problem);
  expect(solver.solve().warnings).toEqual([expect.stringContaining("bind is not called")]);
  solver.update({ xUpp: [2] });
  expect(solver.solve().x).toEqual([2]);
  const linear = { ...problem, evaluate: ({ x, f }) => (f[0] = 4 * x[0]) };
  expect(findStructure(linear).A.values).toEqual([4]);
  expect(calls).toEqual([]);
});

test.each([
  ["two arguments", { bind: (_, data) => (data.objAdd = 7) }],
  ["parameters", { parameters: {}, bind: (...both) => (both[1].objAdd = 7) }],
])("bind is called with %s, even in a frozen problem", (_, fields) => {
  const { objective, warnings } = solve(Object.freeze({ ...line, objAdd: 0, ...fields }));
  expect([objective, warnings]).toEqual([10, []]);
});

test("an inherited bind is called at each update", () => {
  const methods = { bind: ({ fee }, data) => (data.objAdd = fee) };
  const solver = new Solver(
    Object.assign(Object.create(methods), line, { parameters: { fee: 1 } }),
  );
  solver.update({ parameters: { fee: 4 } });
  expect(solver.solve().objective).toBe(7);
});

test("rebind does not write to a problem that has no bind to call", () => {
  const plain = Object.freeze({ ...line, bind: 3 as never });
  expect(rebind(bindProblem(plain, 1e20), {}, 1e20)).toBe(plain);
  const named = Object.freeze({ ...line, parameters: { a: 1 } });
  expect(rebind(bindProblem(named, 1e20), { a: 2 }, 1e20).parameters).toEqual({ a: 2 });
});
