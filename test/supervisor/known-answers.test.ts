import { describe, expect, test } from "vitest";
import { coordinates, dot, expectNear } from "../support/dense.js";
import { expectOptimal } from "../support/first-order.js";
import { hs74, manne, rosenbrock, smooth, withoutDerivatives } from "../support/problems.js";
import { times } from "../support/random.js";
import { forEachMethod } from "../support/methods.js";

forEachMethod((solve, method) => {
  function expectAnswer(problem, objective, result = solve(problem)) {
    expectOptimal(problem, result);
    expectNear([result.objective], [objective], 1e-6);
    return result;
  }

  describe("Hock–Schittkowski 74", () => {
    function expectHs74(result) {
      expectAnswer(hs74(), 5126.4981, result);
      expectNear(result.x.slice(0, 2), [0.118876, -0.396234], 1e-5);
      expectNear(result.x.slice(2), [679.945, 1026.067], 1e-5);
      expectNear(result.FMul, [-4.387, -4.106, -5.463, 0, 0], 1e-4);
      expect(result).toMatchObject({ nS: 1, nInf: 0, sInf: 0 });
      // Some of the options below are SQP's alone, and the other methods say so.
      const isForSqp = (warning) => method !== "SQP" && warning.includes("It is for SQP");
      expect(result.warnings.filter((warning) => !isForSqp(warning))).toEqual([]);
    }

    test("with default options", () => expectHs74(solve(hs74())));
    test("without derivatives", () => expectHs74(solve(withoutDerivatives(hs74()))));
    test.each([
      "Hessian limited memory",
      "Hessian frequency 3",
      "Nonderivative linesearch",
      "Linesearch tolerance 0.1",
      "Scale option 0",
      "Scale option 2",
      "Crash option 0",
      "Elastic weight 1",
      "Major step limit 0.1",
      "Minor iterations limit 1",
    ])("with %s", (options) => expectHs74(solve(hs74(), { options })));

    test.each([0, 1, 2])("multiplier %i is the optimum's slope in that row's bound", (i) => {
      const optimum = (shift) => {
        const moved = (bounds) => bounds.with(i, bounds[i] + shift);
        return solve({ ...hs74(), FLow: moved(hs74().FLow), FUpp: moved(hs74().FUpp) }).objective;
      };
      expect(solve(hs74()).FMul[i]).toBeCloseTo((optimum(1) - optimum(-1)) / 2, 3);
    });
  });

  test.each([[[78.62, 33.44, 31.07, 44.18, 35.22]], [[78, 33, 27, 27, 27]]])(
    "Himmelblau 11 from %j",
    (x0) => {
      const cost = ([a, , c, , e]) =>
        5.3578547 * c * c + 0.8356891 * a * e + 37.293239 * a - 40792.141;
      const first = ([a, b, c, d, e]) =>
        85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e;
      const second = ([a, b, c, , e]) =>
        80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c * c;
      const third = ([a, , c, d, e]) =>
        9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d;
      const rows = [
        [0, first, 92],
        [90, second, 110],
        [20, third, 25],
      ];
      const bounds = { xLow: [78, 33, 27, 27, 27], xUpp: [102, 45, 45, 45, 45] };
      const { FMul, xMul } = expectAnswer(smooth(cost, x0, rows, bounds), -30665.539);
      expectNear(FMul, [0, -403.27, 0, 809.43], 1e-4);
      expectNear(xMul, [48.93, 84.32, 0, -26.64, 0], 1e-4);
    },
  );

  test("Wright's MHW4D reaches one of its local minima", () => {
    const cost = ([a, b, c, d, e]) =>
      (a - 1) ** 2 + (a - b) ** 2 + (b - c) ** 3 + (c - d) ** 4 + (d - e) ** 4;
    const equals = (value, row) => [value, row, value];
    const problem = smooth(
      cost,
      [-1, 2, 1, -2, -2],
      [
        equals(3 * Math.SQRT2 + 2, ([a, b, c]) => a + b ** 2 + c ** 3),
        equals(2 * Math.SQRT2 - 2, ([, b, c, d]) => b - c ** 2 + d),
        equals(2, ([a, , , , e]) => a * e),
      ],
    );
    expectOptimal(problem, solve(problem));
  });

  test("Manne's growth model, with and without derivatives", () => {
    expect(expectAnswer(manne(), 2.670098627).nS).toBe(7);
    // Differences cannot move the fixed first capital, so its multiplier is not checked here.
    const objective = expect.closeTo(2.670098627, 6);
    expect(solve(withoutDerivatives(manne()))).toMatchObject({
      status: "optimal",
      objective,
      nS: 7,
    });
  });

  test("the example of Lasdon's GRG paper", () => {
    const rows = [
      [0, ([x, y]) => x - y, Infinity],
      [0, ([x, y]) => y - x * x, Infinity],
      [1, ([x, y]) => x + y, Infinity],
    ];
    const cost = ([x, y]) => (x - 1) ** 2 + (y - 0.8) ** 2;
    const { x } = expectAnswer(
      smooth(cost, [0.6, 0.4], rows, { xUpp: [Infinity, 0.8] }),
      0.0111456,
    );
    expectNear(x, [Math.sqrt(0.8), 0.8], 1e-5);
  });

  test.each(["Hessian full memory", "Hessian limited memory"])("Rosenbrock with %s", (options) => {
    // The bounds rule out the local minimum near x₁ = −1.
    const problem = { ...rosenbrock(30), x0: times(30, () => 3), xLow: times(30, () => 0) };
    expectAnswer(problem, 0, solve(problem, { options }));
  });

  describe("problems that are often got wrong", () => {
    const squares = (x) => dot(x, x);

    test("a start beside a maximum", () => {
      expectAnswer(
        smooth(([x]) => Math.sin(x), [20.42]),
        -1,
      );
    });

    test("a huge gradient", () => {
      const evaluate = ({ x, f, G }) => void ([f[0], G[0]] = [-1e8 * x[0], -1e8]);
      const problem = { n: 1, nF: 1, objRow: 0, G: "dense", xLow: [-1], xUpp: [1], evaluate };
      expect(expectAnswer(problem, -1e8).x).toEqual([1]);
    });

    test("a constraint whose gradient is zero at the start", () => {
      const hyperbola = [1, ([x, y]) => (y * y) / 16 - (x * x) / 9, 1];
      expectAnswer(smooth(squares, [0, 0], [hyperbola]), 16);
    });

    test("a fixed variable, with no derivatives", () => {
      const cost = ([x, y]) => 0.4 * x * x + 0.6 * x * y + 0.85 * y * y - 5 * y;
      const problem = smooth(cost, [0, 0], [], { xLow: [0, -Infinity], xUpp: [0, Infinity] });
      const { status, objective } = solve(withoutDerivatives(problem));
      expect([status, objective]).toEqual(["optimal", expect.closeTo(-125 / 17, 8)]);
    });

    test("every variable fixed", () => {
      const bounds = { xLow: [5, 5, 5, 5], xUpp: [5, 5, 5, 5] };
      expectAnswer(
        smooth(([a, b, c, d]) => a ** 3 + b ** 2 + c * d, [1, 2, 3, 4], [], bounds),
        175,
      );
    });

    test("the multiplier of a fixed variable", () => {
      const problem = smooth(([x, y]) => x * (3 + y * y), [1, 4], [], {
        xLow: [1, -10],
        xUpp: [1, 10],
      });
      expect(expectAnswer(problem, 3).xMul[0]).toBeCloseTo(3, 6);
    });

    test("a solve inside each evaluation", () => {
      const outer = smooth(squares, [5, 5, 5]);
      const evaluate = (request) => {
        expectAnswer(rosenbrock(), 0);
        outer.evaluate(request);
      };
      expect(expectAnswer(outer, 0, solve({ ...outer, evaluate }))).toEqual(solve(outer));
    });

    test("a repeated equality, nonlinear or linear", () => {
      const sum = [1, ([a, b, c]) => a + b + c, 1];
      const nonlinear = smooth(squares, [3, -1, 2], [sum, sum]);
      const linear = {
        ...nonlinear,
        A: coordinates([[], [1, 1, 1], [1, 1, 1]]),
        G: { rows: [0, 0, 0], cols: [0, 1, 2] },
        evaluate: smooth(squares, [0, 0, 0]).evaluate,
      };
      for (const problem of [nonlinear, linear]) {
        expectNear(expectAnswer(problem, 1 / 3).x, [1 / 3, 1 / 3, 1 / 3], 1e-5);
      }
    });
  });
});
