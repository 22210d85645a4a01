import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/problem/input-error.js";
import { validateProblem, validateStart } from "../../src/problem/validate.js";

const problem = {
  n: 2,
  nF: 3,
  objRow: 0,
  A: { rows: [1, 2], cols: Int32Array.of(0, 1), values: [1, -1] },
  G: { rows: [0], cols: [1] },
  xLow: [0, -Infinity],
  xUpp: Float64Array.of(0, 1e30),
  FLow: [0, 0, 0],
  FUpp: [1, 1, 1],
};
const entry = (i, j, value = 1) => ({ rows: [i], cols: [j], values: [value] });

function expectRefusal(call, message) {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
}

describe("validateProblem", () => {
  test.each([
    {},
    { G: "dense", Q: entry(1, 0), x0: { length: 2, 0: 1, 1: 2 }, xNames: ["a", "b"] },
    { FLow: [Infinity, 0, 0], FUpp: [NaN, 1, 1] },
    { indexBase: 1, objRow: 3, A: entry(3, 2), G: "detect", FLow: [0, 0, 5] },
    { indexBase: 1, objRow: 0, A: undefined, G: undefined },
  ])("accepts %j", (change) => {
    expect(() => validateProblem({ ...problem, ...change }, 1e20)).not.toThrow();
  });

  test.each([
    [{ n: 0 }, "n is 0, but must be an integer from 1 to 20000000."],
    [{ n: "2" }, 'n is "2"'],
    [{ nF: 2e7 + 1 }, "nF is 20000001"],
    [{ n: 2e4, nF: 2e4, G: "dense" }, "n × nF is 400000000"],
    [{ G: { rows: { length: 3e8 }, cols: { length: 3e8 } } }, "G.rows.length is 300000000"],
    [{ indexBase: 2 }, "indexBase is 2"],
    [{ objRow: 3 }, "objRow is 3, but must be an integer from 0 to 2"],
    [{ objRow: null }, "objRow is null"],
    [{ objAdd: NaN }, "objAdd is NaN"],
    [{ maximize: 1 }, "maximize is 1"],
    [{ name: Symbol("p") }, "name is Symbol(p)"],
    [{ evaluate: "f" }, 'evaluate is "f"'],
    [{ A: [[1, 2]] }, "pass coordinates(A)"],
    [{ Q: Matrix.eye(2) }, "pass coordinates(Q)"],
    [{ A: null }, "A is null"],
    [{ A: { rows: [0], cols: [0] } }, "A.values is undefined"],
    [{ A: { ...entry(0, 0), cols: [] } }, "A.cols.length is 0, but must be A.rows.length = 1"],
    [{ A: entry(0.5, 0) }, "A.rows[0] is 0.5"],
    [{ A: entry(0, 2) }, "A.cols[0] is 2, but must be an integer from 0 to 1"],
    [{ A: entry(0, 1), indexBase: 1 }, "A.rows[0] is 0, but must be an integer from 1 to 3"],
    [{ A: entry(0, 0, Infinity) }, "A.values[0] is Infinity"],
    [{ G: "sparse" }, 'G is "sparse"'],
    [{ G: entry(1n, 0) }, "G.rows[0] is the BigInt 1"],
    [{ Q: entry(2, 0) }, "Q.rows[0] is 2"],
    [{ Q: entry(0, 0), objRow: undefined }, "set objRow"],
    [{ xLow: 0 }, "xLow is 0, but must be an array of length n = 2"],
    [{ xLow: [1, 0] }, "xLow[0] is 1, but must be at most xUpp[0] = 0."],
    [{ xLow: [0, 1e20] }, "xLow[1] is 100000000000000000000"],
    [{ xUpp: [0, -Infinity] }, "xUpp[1] is -Infinity"],
    [{ xUpp: [0, null] }, "xUpp[1] is null"],
    [{ FLow: [0, NaN, 0] }, "FLow[1] is NaN"],
    [{ FLow: [2, 0, 0], objRow: undefined }, "FLow[0] is 2"],
    [{ x0: [0, "1"] }, 'x0[1] is "1"'],
    [{ xNames: ["a"] }, "xNames.length is 1"],
    [{ FNames: ["a", "b", 3] }, "FNames[2] is 3"],
    [{ warnings: "odd" }, 'warnings is "odd"'],
  ])("refuses case %#", (change, message) => {
    expectRefusal(() => validateProblem({ ...problem, ...change }, 1e20), message);
  });

  test("refuses what is not an object", () => {
    expectRefusal(() => validateProblem(undefined, 1e20), "The problem is undefined");
  });

  test("takes the infinite bound from its caller", () => {
    expectRefusal(() => validateProblem({ ...problem, xLow: [0, 1e6] }, 1e5), "xLow[1]");
  });
});

describe("validateStart", () => {
  const hints = { xState: [4, 5], FState: [0, 1, 3] };

  test.each([
    [{ x: [null, NaN], FMul: [null, 1, NaN], xState: [2, 3], FState: [0, 1, 3] }, false],
    [hints, true],
    [{ xState: hints.xState }, false],
  ])("accepts %j when cold is %s", (start, cold) => {
    expect(() => validateStart(start, problem, cold)).not.toThrow();
  });

  test.each([
    [hints, "start.xState[0] is 4, but must be 0, 1, 2 or 3 in a warm start"],
    [{ FState: [0, 6, 0] }, "start.FState[1] is 6"],
    [{ x: [0, Infinity] }, "start.x[1] is Infinity"],
    [{ FMul: [0] }, "start.FMul.length is 1, but must be nF = 3"],
    [[1, 2], "start is an array"],
    [{ samples: [{ x: [0, null], F: null }] }, "start.samples[0].x[1] is null"],
  ])("refuses %j", (start, message) => {
    expectRefusal(() => validateStart(start, problem, false), message);
  });
});
