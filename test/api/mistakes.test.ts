import { expect, test } from "vitest";
import {
  coordinates,
  iterate,
  minimize,
  Model,
  readMps,
  solve,
  solveAsync,
  writeMps,
} from "../../src/index.js";

const bowl = { n: 1, nF: 1, objRow: 0, evaluate: ({ x, f }) => (f[0] = (x[0] - 3) ** 2) };
const expectWarning = ({ warnings }, pattern) =>
  expect(warnings).toEqual([expect.stringMatching(pattern)]);

test.each([
  [{ xUp: [1] }, /"xUp".*xUpp\?/],
  [{ Fupp: [1] }, /FUpp\?/],
  [{ lower: [1] }, /xLow\?/],
  [{ signal: AbortSignal.abort() }, /belongs in the settings/],
  [{ maximise: true }, /maximize\?/],
  [{ objrow: 0 }, /objRow\?/],
  [{ options: [] }, /belongs in the settings/],
])("a misspelt field draws a warning: %j", (field, pattern) => {
  expectWarning(solve({ ...bowl, ...field }), pattern);
});

test.each([
  [{ integrality: [1] }, /"integrality".* in integer/],
  [{ binaries: ["x"] }, /"binaries".*bounds 0 and 1/],
  [{ bounds: [[0, 1]] }, /"bounds".*xLow and xUpp/],
  [{ A_ub: [[1]] }, /"A_ub".*FLow and FUpp/],
  [{ col_lower_: [0] }, /"col_lower_".*xLow/],
  [{ opType: "max" }, /"opType".*maximize: true/],
  [{ subjectTo: [] }, /"subjectTo".* in A/],
])("another library's field draws a warning that says what to use: %j", (field, pattern) => {
  expectWarning(solve({ ...bowl, ...field }), pattern);
});

test("the short form refuses another library's field with advice in its own words", () => {
  const functions = { objective: () => 0, x0: [0], bounds: [[0, 1]] };
  expect(() => minimize(functions)).toThrow(/"bounds".* as lower and upper/);
});

test("a field of the user's own draws none", () => {
  expect(solve({ ...bowl, author: "me" }).warnings).toEqual([]);
});

test.each([
  ["a Model to solve", () => solve(new Model()), "model.toProblem()"],
  ["a Model to minimize", () => minimize(new Model()), "solve(model.toProblem())"],
  ["functions to solve", () => solve({ objective: () => 0, x0: [0] }), "fromFunctions"],
  ["a Problem to minimize", () => minimize(bowl), "Pass it to solve"],
  ["a result as the settings", () => solve(bowl, solve(bowl)), "{ start: result }"],
  ["a promise as the problem", () => solve(Promise.resolve(bowl)), "await"],
  ["a promise as the start", () => solve(bowl, { start: Promise.resolve({}) }), "await"],
])("passing %s is refused with the next step", (_, run, advice) => {
  expect(run).toThrow(advice);
});

test("settings and parts of a start that are not read draw a warning", () => {
  expectWarning(solve(bowl, { maxIterations: 5 }), /"maxIterations" has no effect in settings/);
  expectWarning(solve(bowl, { start: { x0: [1] } }), /"x0" has no effect in start/);
  expect(solve(bowl, { start: solve(bowl) }).warnings).toEqual([]);
});

test("samples draw a warning unless the method is RBF", () => {
  const box = { ...bowl, xLow: [0], xUpp: [5] };
  const start = { samples: [{ x: [1], F: [4] }] };
  const run = (method) => solve(box, { start, options: [method, "Evaluation limit 30"] });
  expectWarning(run("Method = SQP"), /samples has no effect with Method = SQP/);
  expectWarning(run("Method = DIRECT"), /samples has no effect with Method = DIRECT/);
  expect(run("Method = RBF").warnings).toEqual([]);
});

test.each(["dense", "detect"])("a promise in f draws a hint at await, with G %s", async (G) => {
  const problem = { ...bowl, G, evaluate: ({ f }) => void (f[0] = Promise.resolve(1)) };
  const run = iterate(problem);
  for (const step of run) problem.evaluate(step);
  run.return();
  for (const result of [solve(problem), await solveAsync(problem), run.result]) {
    expect(result.message).toMatch(/missing await/);
  }
});

test("a function that is undefined only beyond the start draws no such hint", () => {
  const result = minimize({ objective: ([x]) => (x > 1 ? NaN : -x), x0: [0] });
  expect(result.status).toBe("undefined-function");
  expect(result.message).not.toMatch(/await/);
});

test("iterate with nothing to evaluate says so", () => {
  const run = iterate({ n: 1, nF: 1, objRow: 0 });
  expect([...run]).toEqual([]);
  expectWarning(run.result, /give G/);
});

test("a function that is rounded, or never assigned, draws a warning", () => {
  const rounded = {
    ...bowl,
    G: "dense",
    evaluate: ({ x, f }) => (f[0] = +(100 + (x[0] - 3) ** 2).toPrecision(6)),
  };
  expectWarning(solve(rounded), /Function precision/);
  expect(solve(rounded, { options: "Function precision 1e-4" }).x[0]).toBeCloseTo(3, 0);
  expectWarning(solve({ ...bowl, evaluate: ({ x }) => (x[0] - 3) ** 2 }), /assigns to f/);
});

test("a function with four digits is not taken for flat", () => {
  const evaluate = ({ x, f }) => (f[0] = +(100 + (x[0] - 3) ** 2).toPrecision(4));
  const result = solve({ ...bowl, G: "dense", evaluate });
  expect(result.objective).toBe(100);
  expectWarning(result, /only over long difference steps/);
});

test("an objective that went into the wrong entry of f draws a warning", () => {
  const evaluate = ({ x, f }) => (f[1] = (x[0] - 3) ** 2);
  const problem = { n: 1, nF: 2, objRow: 0, G: "dense", FUpp: [Infinity, 1], evaluate };
  expectWarning(solve(problem), /f\[0\], the objective, did not change/);
});

test("a variable that G leaves out is noticed, and Verify level 3 names it", () => {
  const evaluate = ({ x, f, G }) => {
    f[0] = (x[0] - 1) ** 2 + (x[2] - 2) ** 2;
    G[0] = 2 * (x[0] - 1);
  };
  const problem = { n: 3, nF: 1, objRow: 0, G: { rows: [0], cols: [0] }, evaluate };
  expectWarning(solve(problem), /slope of row 0/);
  const { status, message } = solve(problem, { options: "Verify level 3" });
  expect(status).toBe("bad-derivatives");
  expect(message).toMatch(/variable 2 is given as 0.00000, but differences give -4.0000/);
});

test("an f in a row that G leaves out draws a warning", () => {
  const evaluate = ({ x, f }) => f.set([(x[0] - 3) ** 2, x[0] ** 2]);
  const problem = {
    n: 1,
    nF: 2,
    objRow: 0,
    G: { rows: [0], cols: [0] },
    FUpp: [Infinity, 1],
    evaluate,
  };
  expectWarning(solve(problem), /row 1, but is ignored/);
});

test("a Q that is symmetric to rounding is accepted", () => {
  const Q = coordinates([
    [1, 0.1 * 0.2 * 0.3],
    [0.3 * 0.2 * 0.1, 1],
  ]);
  expect(solve({ n: 2, nF: 1, objRow: 0, Q })).toMatchObject({ status: "optimal", warnings: [] });
  expect(readMps(writeMps({ n: 2, nF: 1, objRow: 0, Q })).Q.values).toHaveLength(3);
});

test("iterate with A but no G says that the objective is constant", () => {
  const run = iterate({ n: 1, nF: 2, objRow: 0, A: { rows: [1], cols: [0], values: [1] } });
  expect([...run]).toEqual([]);
  expectWarning(run.result, /give G/);
});

test("maximize among the settings, and a Q that is not symmetric, are named", () => {
  expect(() => solve(bowl, { maximize: true })).toThrow(/options: "Maximize"/);
  const Q = { rows: [0, 1], cols: [1, 0], values: [1, 0.5] };
  expect(() => solve({ n: 2, nF: 1, objRow: 0, Q })).toThrow(/Q must be symmetric/);
});

test("Function precision loosens the optimality tolerance, unless that is set", () => {
  const evaluate = ({ x, f }) => (f[0] = +(Math.exp(x[0]) - 2 * x[0]).toPrecision(6));
  const noisy = { ...bowl, G: "dense", evaluate };
  const { status, x, message } = solve(noisy, { options: "Function precision 1e-6" });
  expect([status, x[0]]).toEqual(["optimal", expect.closeTo(Math.LN2, 2)]);
  expect(message).toMatch(/optimality .* \(tolerance 1e-3\)/);
  const options = ["Major optimality tolerance 1e-5", "Function precision 1e-6"];
  expect(solve(noisy, { options }).message).toMatch(/tolerance 1e-5/);
});
