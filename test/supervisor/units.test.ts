import { describe, expect, test } from "vitest";
import { leastSquares, minimize } from "../../src/index.js";
import { hs74, rosenbrock, smooth } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";
import { forEachMethod } from "../support/methods.js";

/** The same problem with its objective times `factor`, and variable j times `sizes[j]`. */
function inOtherUnits(problem, factor, sizes) {
  const { n, objRow, A, G } = problem;
  const position = (k) => (G === "dense" ? [Math.floor(k / n), k % n] : [G.rows[k], G.cols[k]]);
  const weight = (i, j) => (i === objRow ? factor : 1) / sizes[j];
  const stretch = (values) => values && Array.from(values, (value, j) => value * sizes[j]);
  return {
    ...problem,
    x0: stretch(problem.x0),
    xLow: stretch(problem.xLow),
    xUpp: stretch(problem.xUpp),
    A: A && { ...A, values: Array.from(A.values, (a, k) => a * weight(A.rows[k], A.cols[k])) },
    evaluate(request) {
      problem.evaluate({ ...request, x: request.x.map((value, j) => value / sizes[j]) });
      request.f[objRow] *= factor;
      request.G.forEach((value, k) => (request.G[k] = value * weight(...position(k))));
    },
  };
}

const disc = {
  n: 2,
  nF: 2,
  objRow: 0,
  G: "dense",
  x0: [0.3, 0.4],
  FUpp: [Infinity, 1],
  evaluate({ x: [x, y], f, G }) {
    f.set([(x - 3) ** 2 + (y - 4) ** 2, x * x + y * y]);
    G.set([2 * (x - 3), 2 * (y - 4), 2 * x, 2 * y]);
  },
};

forEachMethod((solve) => {
  describe.each([
    ["Rosenbrock's valley", rosenbrock(), [1, 1]],
    ["HS74", hs74(), [0.118876, -0.396234, 679.945, 1026.067]],
    ["the nearest point of a disc", disc, [0.6, 0.8]],
  ])("%s", (_, problem, solution) => {
    function expectSameAnswer(factor, sizes) {
      const result = solve(inOtherUnits(problem, factor, sizes));
      expect(result.status).toBe("optimal");
      result.x.forEach((value, j) => expect(value / sizes[j] / solution[j]).toBeCloseTo(1, 3));
    }

    test.each([1e8, 1e-8])("has the same solution with the objective times %d", (factor) => {
      expectSameAnswer(
        factor,
        times(problem.n, () => 1),
      );
    });

    test.each([1e9, 1e-9])("has the same solution with variables of size %d", (size) => {
      expectSameAnswer(
        1,
        times(problem.n, () => size),
      );
    });

    test("has the same solution in mixed units", () => {
      forSeeds(40, (draw) => {
        expectSameAnswer(
          draw.pick([1e-8, 1, 1e8]),
          times(problem.n, () => draw.pick([1e-9, 1, 1e9])),
        );
      });
    });
  });

  test("a small objective at the foot of a steep wall is still minimized", () => {
    const wall = ([x, y]) => 1e-8 * (Math.exp(15 * (x - y)) + (y - x) + 1e-4 * (x - 5) ** 2);
    const { status, x } = solve(smooth(wall, [0, -1.3]));
    expect(status).toBe("optimal");
    expect(x).toEqual([expect.closeTo(5, 1), expect.closeTo(5 + Math.log(15) / 15, 1)]);
  });

  test.each([1e-3, 1e-6])("a fit to data of size %d is not left half done", (size) => {
    const data = times(30, (k) => size * (2 * Math.exp(-0.15 * k) + 0.5));
    const misfit = ([a, rate, c]) =>
      data.reduce((sum, y, k) => sum + (a * Math.exp(-0.1 * rate * k) + c - y) ** 2, 0);
    const { status, x } = solve(smooth(misfit, [1, 1, 1], [], { xLow: [0, 0, 0.5 * size] }));
    expect(status).toBe("optimal");
    expect([x[0] / size, x[1]]).toEqual([expect.closeTo(2, 1), expect.closeTo(1.5, 1)]);
  });

  test("a start that is tiny only by chance does not shrink the variable", () => {
    const result = solve({ ...rosenbrock(), x0: [1e-9, 2] });
    expect(result.status).toBe("optimal");
    expect(result.x[0]).toBeCloseTo(1, 4);
  });

  describe.each([1e-12, 1e-16, 1e-30, 1e-200, Number.MIN_VALUE])(
    "a start of %d, with no derivatives,",
    (tiny) => {
      const objective = ([x, y]) => (x - 3) ** 2 + (y + 1) ** 2;

      test.each([
        ["no rows", []],
        ["a linear row whose bound is far off", [{ coefficients: [1, 1], upper: 1e6 }]],
      ])("is no optimum under %s", (_, constraints) => {
        const { status, x } = minimize({ objective, x0: [tiny, tiny], constraints });
        expect(status).toBe("optimal");
        expect([...x]).toEqual([expect.closeTo(3, 4), expect.closeTo(-1, 4)]);
      });

      test("leads to the known optimum of random quadratics on a plane", () => {
        forSeeds(20, (draw) => {
          const [normal, best] = [times(4, draw.nonzero), times(4, () => draw.real(1, 3))];
          const along = (x) => normal.reduce((sum, a, j) => sum + a * x[j], 0);
          const { status, x } = minimize({
            objective: (x) => best.reduce((sum, b, j) => sum + (x[j] - b) ** 2, 100 + along(x)),
            x0: times(4, () => tiny),
            constraints: [{ coefficients: normal, equals: along(best) }],
          });
          expect(status).toBe("optimal");
          expect([...x]).toEqual(best.map((b) => expect.closeTo(b, 2)));
        });
      });

      test("does not hide a column of a fit", () => {
        const { x } = leastSquares({
          residuals: ([x, y]) => [x - 3, y + 1],
          x0: [tiny, tiny],
          constraints: [{ coefficients: [1, 0], lower: 1e-3 }],
        });
        expect([...x]).toEqual([expect.closeTo(3, 4), expect.closeTo(-1, 4)]);
      });

      test("does not hide a variable that a linear row needs", () => {
        const constraints = [{ coefficients: [1, 1], lower: 3 }];
        const { status, x } = minimize({ objective, x0: [tiny, 1], upper: [9, 1], constraints });
        expect(status).toBe("optimal");
        expect([...x]).toEqual([expect.closeTo(3.5, 4), expect.closeTo(-0.5, 4)]);
      });
    },
  );
});
