import { expect, test } from "vitest";
import { coordinates, iterate, solve } from "../../src/index.js";

const bowl = { n: 1, nF: 1, objRow: 0, evaluate: ({ x, f }) => (f[0] = (x[0] - 3) ** 2) };
const expectWarning = ({ warnings }, pattern) =>
  expect(warnings).toEqual([expect.stringMatching(pattern)]);

test.each([
  [{ xUp: [1] }, /"xUp".*xUpp\?/],
  [{ maximise: true }, /maximize\?/],
  [{ objrow: 0 }, /objRow\?/],
  [{ options: [] }, /belongs in the settings/],
])("a misspelt field draws a warning: %j", (field, pattern) => {
  expectWarning(solve({ ...bowl, ...field }), pattern);
});

test("a field of the user's own draws none", () => {
  expect(solve({ ...bowl, author: "me" }).warnings).toEqual([]);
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
});
