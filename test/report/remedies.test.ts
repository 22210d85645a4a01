// Each remedy that a message or docs/mistakes.md offers, on a problem that needs it.
import { describe, expect, test } from "vitest";
import {
  expr,
  fromFunctions,
  leastSquares,
  minimize,
  Model,
  multistart,
  Options,
  parseFormula,
  solve,
} from "../../src/index.js";
import { iterated } from "../support/formulas.js";

const valley = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2 + 1;
const x0 = [-1.2, 1];
const NOT_THEIRS = /evaluate|await|\bf\[|pattern G|xLow|FLow/;

function solveFormulas(objective, rows = [], start = [2, -1, 0.5], settings = {}, run = solve) {
  const model = new Model();
  const names = { x: model.variables("x", start.length, { start }), t: model.column([3, 1, -4]) };
  rows.forEach((text, i) => model.constraint(`limit ${i}`, parseFormula(text, names)));
  if (objective.startsWith("squares"))
    model.minimizeSquares(parseFormula(objective.slice(7), names));
  else model.minimize(parseFormula(objective, names));
  return run(model.toProblem(), settings);
}

function expectFailure(result, pattern) {
  expect(result).toMatchObject({ success: false, message: expect.stringMatching(pattern) });
  expect([result.message, ...result.warnings].join()).not.toMatch(NOT_THEIRS);
}

describe("the first remedy that a failure offers works", () => {
  test("for rounded values", () => {
    const functions = { objective: (x) => +valley(x).toFixed(5), x0 };
    expectFailure(minimize(functions), /\)\. If the functions are noisy.*"Function precision"/);
    const result = minimize(functions, { options: "Function precision 1e-5" });
    expect([result.status, result.objective < 1.001]).toEqual(["optimal", true]);
  });

  test("for a rounded row", () => {
    const constraints = [{ value: ([x, y]) => +(x * x + y * y).toFixed(4), equals: 2.00003 }];
    const functions = { objective: ([x, y]) => x + y, x0: [1, 0.5], constraints };
    expectFailure(minimize(functions), /"Function precision"/);
    expect(minimize(functions, { options: "Function precision 1e-4" }).objective).toBeCloseTo(
      -2,
      3,
    );
  });

  test("for a wrong derivative", () => {
    const gradient = ([x, y]) => [
      -400 * x * (y - x * x) - (1 - x),
      200 * (y - x * x) + (x > 0 ? 0.3 : 0),
    ];
    expectFailure(
      minimize({ objective: valley, gradient, x0 }),
      /\)\. Check the derivatives with "Verify level = 3"/,
    );
    const checked = minimize({ objective: valley, gradient, x0 }, { options: "Verify level 3" });
    expectFailure(checked, /with respect to variable 0/);
  });

  test.each([
    ["abs(x[0] - 1) + 3 * abs(x[1] - x[0]^2) + max(x[2], x[0] - x[2])", "", 0.5],
    ["total(abs(x[0] + x[1] * t - t^2)) + x[2]^2", "", 10],
    ["total(abs(x[0] - t)) + x[1]^2 + x[2]^2", "Major iterations limit 50", 7],
  ])("for the kinks of %s under iterate", (objective, options, least) => {
    const by = (run) => solveFormulas(objective, [], undefined, { options }, run);
    expectFailure(by(iterated), /Row 0 \("objective"\) has abs, which is not smooth.*use solve/);
    expect(by(solve)).toMatchObject({ status: "optimal", objective: expect.closeTo(least, 7) });
  });

  test("for a local minimum of the violations", async () => {
    const constraints = [{ value: ([x]) => x ** 3 - 27 * x + 57, upper: 0 }];
    const functions = { objective: ([x]) => x * x, x0: [3.2], constraints };
    expectFailure(minimize(functions), /other starts, as multistart does/);
    expect((await multistart(fromFunctions(functions)))[0].x[0]).toBeCloseTo(-6.0367, 4);
  });
});

describe("in extreme units", () => {
  const unscaled = ([x, y]) => [x * 1e7, y * 1e-6];
  const from = (x0, options) =>
    minimize(
      {
        objective: (x) => valley(unscaled(x)),
        x0,
        constraints: [{ value: (x) => Math.hypot(...unscaled(x)) ** 2, upper: 1 }],
      },
      { options },
    );

  test("a start of typical size saves most of the work", () => {
    const typical = from([-1.2e-7, 1e6]);
    expect(typical.objective).toBeCloseTo(1.045675, 5);
    expect(5 * typical.counts.evaluations).toBeLessThan(from([0, 0]).counts.evaluations);
  });

  test("a steep row does not make a bounded problem unbounded", () => {
    expect(from([0, 0], "Scale option 2").status).not.toBe("unbounded");
  });

  test("a fit is better left to leastSquares", () => {
    const times = [50, 100, 200, 400, 800];
    const residuals = ([a, b, c]) =>
      times.map((t) => a * Math.exp(b / (t + c)) - 0.006 * Math.exp(6000 / (t + 340)));
    const start = [0.02, 4000, 250];
    const squares = (x) => residuals(x).reduce((sum, r) => sum + r * r, 0);
    const [fit, plain] = [
      leastSquares({ residuals, x0: start }),
      minimize({ objective: squares, x0: start }),
    ];
    expect(fit.x[1]).toBeCloseTo(6000, 4);
    expect(3 * fit.counts.evaluations).toBeLessThan(plain.counts.evaluations);
  });
});

describe("an undefined value is named as the user wrote it", () => {
  test.each([
    ["x[0] + log(x[1])", [], /Row 0 \("objective"\) needs log\(-1\)/],
    [
      "x[0]",
      ["x[0]^2 <= 9", "1 + 2 * sqrt(3 * x[1] - x[0]) <= 4"],
      /Row 1 \("limit 1"\) needs sqrt\(-5\)/,
    ],
    ["x[1]^1.5 + x[0]", [], /needs pow\(-1, 1\.5\)/],
    ["exp(1000 * x[0]) * x[1]", [], /needs exp\(2000\)/],
    ["total(log(x[0] + t))", [], /needs log\(-2\) at index 2 of its columns/],
    ["squares asin(t / x[0] / 2) - 1", [], /"residual\[2\]".* needs the slope of asin\(-1\)/],
    ["squares log(x[0] + t)", [], /"residual\[2\]"\) needs log\(-2\)/],
    ["squares t * log(x[1])", [], /"residual\[0\]"\) needs log\(-1\)/],
  ])("%s %j", (objective, rows, pattern) => {
    const model = objective.includes("asin") ? [...rows, "x[0] == 2"] : rows;
    expectFailure(solveFormulas(objective, model), pattern);
  });

  test("a division by a fixed variable at zero", () => {
    const model = new Model();
    model.minimize(expr`${model.variable("x")} / ${model.variable("y", { lower: 0, upper: 0 })}`);
    expectFailure(solve(model.toProblem()), /needs a division by 0/);
  });

  test("in the short form", () => {
    const constraints = [
      { coefficients: [1], upper: 9 },
      { value: ([x]) => Math.sqrt(x), upper: 1 },
    ];
    expectFailure(
      minimize({ objective: ([x]) => x, x0: [-3], constraints }),
      /constraints\[1\]\.value\(x\) is NaN/,
    );
    expectFailure(
      minimize({ objective: (x) => 2 * x[1], x0: [0] }),
      /objective\(x\) is NaN.*an index past the end/,
    );
    expect(minimize({ objective: () => 1, x0: [0] }).warnings.join()).toMatch(
      /^No function changed/,
    );
  });

  test("in an evaluate of the user's own", () => {
    expect(
      solve({ n: 1, nF: 2, objRow: 1, G: "dense", evaluate: ({ f }) => (f[1] = NaN) }).message,
    ).toMatch(/f\[1\] is NaN.*await/);
  });

  test("as are bounds that parameters cross", () => {
    const model = new Model();
    model.constraint("band", expr`${model.parameter("low", 0)} <= ${model.variable("x")} <= 1`);
    expect(() => solve({ ...model.toProblem(), parameters: { low: 2 } })).toThrow(
      'bounds 2 and 1 of row "band"',
    );
  });
});

test.each([
  ["Tolerance 1e-8", /mean "Major optimality tolerance", "Major feasibility/],
  ["maxiter=3", /mean "Major iterations limit"/],
  ["max_nfev 3", /mean "Evaluation limit"/],
  ["CG tolerence 1e-2", /mean "CG tolerance"/],
])("a suggestion for %j prefers a keyword that has an effect", (phrase, pattern) => {
  expect(() => new Options().set(phrase)).toThrow(pattern);
});
