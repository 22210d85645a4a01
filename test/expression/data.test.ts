import { describe, expect, test } from "vitest";
import {
  expr,
  findStructure,
  formatSolution,
  iterate,
  Model,
  multistart,
  parseFormula,
  readMps,
  solve,
  Solver,
  writeMps,
} from "../../src/index.js";
import { bindProblem } from "../../src/problem/parameters.js";
import { forSeeds, times } from "../support/random.js";
import { expectDerivativesToMatchDifferences, rowsAt } from "./rows.js";

function problemOf(build, n = 3) {
  const model = new Model();
  build(model, model.variables("x", n, { start: 0.5 }));
  return model.toProblem();
}

/** The dense Hessian of Σ weights[i] · f[i]. */
function hessianAt({ n, nF, G, H, evaluate }, point, weights) {
  const hessian = { weights: Float64Array.from(weights), values: new Float64Array(H.rows.length) };
  const arrays = {
    x: Float64Array.from(point),
    f: new Float64Array(nF),
    G: new Float64Array(G.rows.length),
  };
  evaluate({ ...arrays, needF: false, needG: false, hessian });
  const dense = times(n, () => Array(n).fill(0));
  hessian.values.forEach(
    (value, e) => (dense[H.rows[e]][H.cols[e]] = dense[H.cols[e]][H.rows[e]] += value),
  );
  return dense;
}

function expectClose(actual, expected, tolerance = 1e-11) {
  const [a, b] = [[actual].flat(3), [expected].flat(3)];
  expect(a.length).toBe(b.length);
  a.forEach((value, k) =>
    expect(Math.abs(value - b[k])).toBeLessThanOrEqual(tolerance * (1 + Math.abs(b[k]))),
  );
}

function expectSameFunctions(problem, oracle, x, weights) {
  const [ours, theirs] = [rowsAt(problem, x), rowsAt(oracle, x)];
  expectClose([ours.F, ours.J], [theirs.F, theirs.J]);
  expectClose(hessianAt(problem, x, weights), hessianAt(oracle, x, weights));
}

describe("parameters", () => {
  /** The same model with parameters, or with their values written in. */
  const shop = (values, isFixed) =>
    problemOf((model, [x, y, z]) => {
      const [p, q, r] = isFixed ? values : model.parameters("p", values);
      model.constraint(
        expr`(${p} * (${x} + 2 * ${q}) - ${y} / ${r}) * exp(${q}) + ${z} <= 4 * ${r}`,
      );
      model.constraint(expr`${-1} * ${p} <= ${x} - ${y} * ${q}^2 <= ${p} + 1`);
      model.constraint(expr`${r} >= ${x}^2 + ${p} * ${y}^2 + ${q} * ${z}`);
      model.minimize(expr`(${x} - ${p})^2 + (${y} - ${r})^4 + ${q} * ${z}^2 - ${p} * ${z} + ${r}`);
    });

  test("act as the numbers that they stand for, and leave linear rows linear", () => {
    const problem = shop([1, 1, 1], false);
    const solver = new Solver(problem);
    expect(new Set(problem.G.rows)).toEqual(new Set([2, 3]));
    forSeeds(15, ({ real }) => {
      const p = times(3, () => real(0.5, 2));
      const oracle = shop(p, true);
      const expected = solve(oracle);
      solver.update({ parameters: { p } });
      for (const result of [solver.solve(), solve({ ...problem, parameters: { p } })]) {
        expect(result.status).toBe("optimal");
        expectClose(
          [result.objective, result.x, result.F, result.FMul],
          [expected.objective, expected.x, expected.F, expected.FMul],
          1e-4,
        );
      }
    });
    expect(problem).toMatchObject({
      parameters: { p: [1, 1, 1] },
      FUpp: shop([1, 1, 1], false).FUpp,
    });
  });

  const diet = () =>
    problemOf((model, [x]) => {
      model.constraint(
        "need",
        expr`${model.parameter("rate", 2)} * ${x} >= ${model.parameter("need", 6)}`,
      );
      model.minimize(expr`${x} + ${model.parameter("fee", 1)}`);
    }, 1);

  test("reach every export that takes a problem", async () => {
    const problem = { ...diet(), parameters: { need: 10, fee: 3 } };
    const result = solve(problem);
    expect([problem.evaluate, result.objective]).toEqual([undefined, 8]);
    expect(solve(readMps(writeMps(problem))).objective).toBe(8);
    expect((await multistart(problem))[0].objective).toBe(8);
    expect(formatSolution(problem, result)).toMatch(/need .* 10\.0+ .* 10\.0+/);
    const curved = { ...shop([1, 1, 1], false), parameters: { p: [2, 1, 1.5] } };
    expectClose(
      solve({ ...curved, ...findStructure(curved) }).objective,
      solve(curved).objective,
      1e-6,
    );
  });

  test("keep their last values, and a refused update changes nothing", () => {
    const solver = new Solver(diet());
    solver.update({ parameters: { rate: 3 } });
    solver.update({ parameters: { fee: 0 } });
    expect(() => solver.update({ parameters: { fee: 7, rate: Infinity } })).toThrow(
      "With these parameters",
    );
    expect(solver.solve().objective).toBe(2);
  });

  test.each([
    [{ nead: 1 }, 'There is no parameter "nead". The parameters are "rate", "need", "fee".'],
    [{ toString: 1 }, 'no parameter "toString"'],
    [{ need: [1] }, "parameters.need is an array, but must be a number"],
    [{ need: NaN }, "parameters.need is NaN"],
  ])("%j is refused", (parameters, message) => {
    expect(() => solve({ ...diet(), parameters })).toThrow(message);
    expect(() => new Solver(diet()).update({ parameters })).toThrow(message);
  });

  test("an array keeps its length", () => {
    expect(() => solve({ ...shop([1, 1, 1], false), parameters: { p: [1] } })).toThrow(
      "its declared length = 3",
    );
  });

  test("a request carries them all, and a hand-written problem can bind them", () => {
    const run = iterate({ ...shop([1, 2, 3], false), parameters: {} });
    expect(run.next().value.parameters).toEqual({ p: [1, 2, 3] });
    const solver = new Solver({
      ...{ n: 1, nF: 1, objRow: 0, G: "dense", parameters: { goal: 1, weight: 2 } },
      Q: { rows: [0], cols: [0], values: [0] },
      evaluate: ({ x, f, parameters }) => (f[0] = (x[0] - parameters.goal) ** 2),
      bind: ({ weight }, data) => (data.Q.values[0] = weight),
    });
    solver.update({ parameters: { goal: 8, weight: 6 } });
    expectClose(solver.solve().x, [2], 1e-6);
  });

  test("a program's own field of that name is left alone", () => {
    const problem = { n: 1, nF: 1, parameters: "mine", bind: 3 };
    expect(bindProblem(problem, 1e20)).toBe(problem);
  });

  test.each([3, 150])("an update takes objAdd and the values of a Q of order %d", (n) => {
    const diagonal = times(n, (j) => j);
    const A = { rows: diagonal.map(() => 0), cols: diagonal, values: diagonal.map(() => -6) };
    const solver = new Solver({
      n,
      nF: 1,
      objRow: 0,
      A,
      Q: { rows: diagonal, cols: diagonal, values: diagonal.map(() => 2) },
    });
    expectClose(solver.solve().objective, -9 * n);
    solver.update({ Q: { values: diagonal.map(() => 6) }, objAdd: 1 });
    expectClose(solver.solve().objective, 1 - 3 * n);
    expect(() => solver.update({ Q: { values: [1] } })).toThrow("Q.values.length is 1");
  });

  test("a hot solve after a small change takes a few iterations", () => {
    const solver = new Solver(
      problemOf((model, x) => {
        const chain = [model.parameter("first", 1), ...x];
        x.forEach((v, k) =>
          model.constraint(expr`${v} - ${chain[k]} + 0.1 * sin(${chain[k]}) >= -0.05`),
        );
        model.minimize(expr`sum(${x.map((v) => expr`${v}^2 + ${v}^4`)})`);
      }, 120),
    );
    solver.solve();
    for (const first of [1.02, 1.04, 1.01]) {
      solver.update({ parameters: { first } });
      const { status, x, counts } = solver.solve();
      expect([status, counts.major <= 3]).toEqual(["optimal", true]);
      expectClose(x[0], first - 0.1 * Math.sin(first) - 0.05, 1e-7);
    }
  });
});

describe("columns", () => {
  const FORMULAS = [
    ([a, b, c], t, y) => expr`(${a} * exp(-${b} * ${t}) + ${c} - ${y})^2`,
    ([a, b, c], t, y) =>
      expr`log1p(exp(${a} * ${t} + ${b} * ${y})) / (2 + sin(${c} * ${a}) * ${t})`,
    ([a, b], t, y) => expr`${t}^${a} * max(${b}, ${y}) + hypot(${a}, ${y}) + lgamma(${b} + ${t})`,
    ([a, b], t) => expr`sqrt(${a} * ${b} * ${t})^3 + 2 * ${a}`,
    (_, t, y) => expr`${t} * ${y}`,
  ];

  test.each(FORMULAS.map((formula, k) => [k, formula]))(
    "formula %d equals its rows written out",
    (_, formula) => {
      forSeeds(3, ({ real, pick }) => {
        const count = pick([1, 7, 300]);
        const [ts, ys] = [times(count, () => real(0.1, 2)), times(count, () => real(0.1, 2))];
        const x = times(3, () => real(0.3, 1.5));
        const byColumns = (model, v) => formula(v, model.column(ts), model.column(ys));
        const byRows = (v) => ts.map((t, i) => formula(v, t, ys[i]));
        const outer = (sum, v) => expr`${v[2]} * sqrt(1 + ${sum}^2) + ${v[0]}^2`;
        expectSameFunctions(
          problemOf((model, v) => model.minimize(outer(expr`total(${byColumns(model, v)})`, v))),
          problemOf((model, v) => model.minimize(outer(expr`sum(${byRows(v)})`, v))),
          x,
          [1.5],
        );
        const fit = (residuals) =>
          problemOf((model, v) => {
            model.constraint(expr`${v[0]} * ${v[1]} <= 3`);
            model.minimizeSquares([...residuals(model, v), expr`${v[2]}^3`]);
          });
        expectSameFunctions(
          fit((model, v) => [byColumns(model, v)]),
          fit((_, v) => byRows(v)),
          x,
          times(count + 2, () => real()),
        );
      });
    },
  );

  test("totals nest, take parameters, and may be constant", () => {
    const problem = problemOf((model, [x]) => {
      const y = model.column([1, 2, 6]);
      const mean = expr`total(${y}) / 3`;
      model.constraint(expr`${x} <= ${mean} + 10`);
      model.minimize(expr`total((${x} - ${model.parameter("k", 1)} * (${y} - ${mean})^2)^2)`);
    }, 1);
    expect(problem.FUpp[0]).toBe(13);
    expectClose(solve({ ...problem, parameters: { k: 1.5 } }).x, [7], 1e-8);
  });

  test("a row where the slope is 0 · ∞ does no harm to a fit", () => {
    const ts = [0, 1, 2, 3];
    const problem = problemOf((model, [k]) => {
      const [t, y] = [ts, ts.map((t) => Math.sqrt(2 * t))].map((values) => model.column(values));
      model.minimizeSquares(expr`sqrt(${k} * ${t}) - ${y}`);
    }, 1);
    expect(rowsAt(problem, [1]).J[0]).toEqual([0]);
    expectClose(solve(problem).x, [2], 1e-9);
  });

  test.each([
    [
      (m, x) => m.minimize(expr`total(${m.column([1, 2])} * ${x} + ${m.column([1])})`),
      "one length, not 2 and 1",
    ],
    [(m, x) => m.minimize(expr`${m.column([1, 2])} * ${x}`), "Add them up with total"],
    [(m, x) => m.constraint(expr`${m.column([1, 2])} * ${x} <= 1`), "inside total"],
    [(m, x) => m.minimize(expr`total(${x})`), "here are none"],
    [(m) => m.column([1, NaN]), "column[1] is NaN"],
    [(m) => m.column([]), "at least one value"],
    [(m, x) => m.minimize(expr`${x} * ${new Model().parameter("p", 1)}`), "another model"],
    [(m) => [m.parameter("p", 1), m.parameters("p", [1])], 'a parameter named "p"'],
  ])("mistake %# is named", (build, message) => {
    expect(() => problemOf((model, [x]) => build(model, x))).toThrow(message);
  });
});

describe("the special functions", () => {
  const problemFor = (text) =>
    problemOf((model, [x, y]) => model.minimize(parseFormula(text, { x, y })), 2);

  test.each([
    ["erf(x)", 0.5, 0.5204998778130465],
    ["erf(x)", -3, -0.9999779095030014],
    ["erf(x)", 7, 1],
    ["lgamma(x)", 0.5, Math.log(Math.sqrt(Math.PI))],
    ["lgamma(x)", 21, Math.log(2432902008176640000)],
    ["lgamma(x)", -1.5, Math.log((4 / 3) * Math.sqrt(Math.PI))],
    ["log1p(x) / x", 1e-20, 1],
    ["expm1(x) / x", 1e-20, 1],
    ["hypot(x, 4 * y, 12) / 13", -3, 1],
  ])("%s at %d", (text, x, expected) =>
    expectClose(rowsAt(problemFor(text), [x, 1]).F, [expected], 1e-14),
  );

  test.each([
    "erf(x * y)",
    "lgamma(x * y)",
    "lgamma(-x * y)",
    "log1p(x * y)",
    "expm1(x * y)",
    "hypot(x, y^2)",
  ])("%s has its derivatives", (text) => {
    const problem = problemFor(text);
    const x = [0.7, 2.1];
    const slopes = (j, h) => rowsAt(problem, x.with(j, x[j] + h)).J[0];
    expectDerivativesToMatchDifferences(problem, x);
    const differences = x.map((_, j) =>
      slopes(j, 1e-6).map((slope, i) => (slope - slopes(j, -1e-6)[i]) / 2e-6),
    );
    expectClose(hessianAt(problem, x, [1]), differences, 1e-7);
  });
});

describe("parseFormula", () => {
  const valueOf = (text) =>
    rowsAt(
      problemOf((model, x) => {
        const names = {
          x,
          grid: [
            [1, 2],
            [3, x[2]],
          ],
          twice: expr`2 * ${x[0]}`,
          _k1: 10,
          exp: 5,
        };
        model.minimize(expr`${parseFormula(text, names)} + 0 * ${x[0]}^2`);
      }),
      [1, 2, 3],
    ).F[0];

  test.each([
    ["x[1]^2 + twice", 6],
    ["sum(x) * _k1", 60],
    ["dot(grid[1], grid[0]) * x[0]^2", 9],
    ["exp * exp(x[0] - 1)", 5],
    ["\uFEFF x [ 2 ]\r\n * x[2]\u00a0", 9],
  ])("%j", (text, expected) => expect(valueOf(text)).toBe(expected));

  test.each([
    ["x[0] + constructor", /Unknown name "constructor": the names are "x", .*column 8/],
    ["__proto__", /Unknown name/],
    ["x.length", /whole argument.*column 1/],
    ["x[3]", /below 3, at column 3/],
    ["x[-1]", /whole number/],
    ["x[", /whole number/],
    ["x[1", /Expected "]"/],
    ["twice[0]", /Only an array.*column 6/],
    ["1 + ${x}", /a name.*column 5/],
    ["", /found the end/],
    ["(".repeat(5000), /nests at most/],
    ["1+".repeat(50_001), /at most 100000 characters/],
  ])("refuses mistake %#", (text, message) => {
    expect(() => valueOf(text)).toThrow(
      expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
    );
  });

  test("an unnamed constraint is called after its index", () => {
    const problem = problemOf((model, [x]) => {
      model.constraint("constraint[1]", expr`${x} >= 0`);
      model.constraint(parseFormula("x <= 1", { x }));
    });
    expect(problem.FNames).toEqual(["constraint[1]", "constraint[1]_"]);
  });
});
