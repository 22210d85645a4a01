import { describe, expect, test } from "vitest";
import { forEachMethod, solverFor } from "../support/methods.js";
import { expectNear } from "../support/dense.js";
import { smooth } from "../support/problems.js";
import { times } from "../support/random.js";

forEachMethod((solve) => {
  test("a chain that is too short is infeasible, though its linearizations are consistent", () => {
    // Twelve links of length ½ must span 8. Stretched evenly, each is too long by (⅔)² − (½)².
    const links = 12;
    const joint = (x, k) =>
      k === 0 ? [0, 0] : k === links ? [8, 0] : [x[2 * k - 2], x[2 * k - 1]];
    const squared = (k) => (x) =>
      (joint(x, k + 1)[0] - joint(x, k)[0]) ** 2 + (joint(x, k + 1)[1] - joint(x, k)[1]) ** 2;
    const height = (x) => x.reduce((sum, value, j) => sum + (j % 2) * value, 0);
    const x0 = times(links - 1, (k) => [
      (8 * (k + 1)) / links,
      -0.1 * Math.sin((Math.PI * (k + 1)) / links),
    ]).flat();
    const result = solve(
      smooth(
        height,
        x0,
        times(links, (k) => [-Infinity, squared(k), 0.25]),
      ),
    );
    expect(result.status).toBe("infeasible");
    expect(result.sInf).toBeCloseTo(links * (4 / 9 - 1 / 4), 3);
    expect(result.counts.major).toBeLessThan(400);
  });

  test.each([false, true])(
    "multipliers are slopes of the sum of violations (maximize: %s)",
    (maximize) => {
      // Nearest to the line x + y = 3, the disc of radius √b leaves a gap of 3 − √(2b).
      const rows = [
        [-Infinity, ([x, y]) => x * x + y * y, 1],
        [3, ([x, y]) => x + y, Infinity],
      ];
      const result = solve(smooth(([x]) => x, [0, 0], rows, { maximize }));
      expect(result.status).toBe("infeasible");
      expectNear(result.FMul, [0, -Math.SQRT1_2, 1], 1e-4);
      expect(result.message).toMatch(/In conflict with this: row 1 <= 1/);
    },
  );

  describe("two discs that lie apart", () => {
    // Midway between the centres, each row is too large by 1.5² − 1.
    const rows = ([x, y]) => [x * x + y * y, (x - 3) ** 2 + y * y];
    const discs = (profit) => ({
      n: 3,
      nF: 3,
      objRow: 2,
      A: { rows: [2], cols: [2], values: [-1] },
      G: { rows: [0, 0, 1, 1, 2, 2], cols: [0, 1, 0, 1, 0, 1] },
      FUpp: [1, 1, Infinity],
      xUpp: [Infinity, Infinity, profit],
      x0: [1, 1, 0],
      evaluate({ x: [x, y], f, G }) {
        f.set([...rows([x, y]), x * x + y * y]);
        G.set([2 * x, 2 * y, 2 * x - 6, 2 * y, 2 * x, 2 * y]);
      },
    });

    test.each([1e7, 1e12, Infinity])(
      "stay apart though another variable may reach %s",
      (profit) => {
        const result = solve(discs(profit));
        expect(result.status).toBe("infeasible");
        expect(result.sInf).toBeCloseTo(2.5, 4);
      },
    );

    test("have F at the returned x, wherever the run is stopped", () => {
      const { evaluations } = solve(discs(0)).counts;
      for (let limit = 1; limit < evaluations; limit++) {
        const { x, F } = solve(discs(0), { options: [`Evaluation limit ${limit}`] });
        expectNear(F.slice(0, 2), rows(x), 1e-12);
      }
    });
  });

  test("linear rows that conflict have such multipliers too", () => {
    const result = solve({
      ...smooth(([x]) => x * x, [0]),
      nF: 3,
      G: { rows: [0], cols: [0] },
      A: { rows: [1, 2], cols: [0, 0], values: [4, 1] },
      FLow: [0, 12, -Infinity],
      FUpp: [0, Infinity, 2],
    });
    expect(result).toMatchObject({ status: "infeasible", x: [3], FMul: [0, 0.25, -1] });
  });

  test("a ray does not make an infeasible problem unbounded", () => {
    const result = solve({
      n: 3,
      nF: 2,
      objRow: 0,
      A: { rows: [0, 0, 0], cols: [0, 1, 2], values: [-1, -1, -100] },
      G: { rows: [1, 1], cols: [0, 1] },
      xLow: [2, -9, 0],
      FUpp: [Infinity, 1],
      x0: [3, 0, 1],
      evaluate({ x, f, G }) {
        f[1] = x[0] ** 2 + x[1] ** 2;
        G.set([2 * x[0], 2 * x[1]]);
      },
    });
    expect([result.status, result.sInf]).toEqual(["infeasible", expect.closeTo(3, 5)]);
  });
});

test("the least violation is found where one row is far heavier than another", () => {
  // The heavy disc must hold, and from its edge the other is missed by 2² − 1.
  const [weight, unit] = [1e6, 1e-3];
  const result = solverFor("SQP")({
    n: 2,
    nF: 3,
    objRow: 0,
    G: "dense",
    FUpp: [Infinity, weight, 1],
    x0: [-0.001, 2000],
    evaluate({ x: [small, large], f }) {
      const [x, y] = [small / unit, large * unit];
      f.set([x + y, weight * (x * x + y * y), (x - 3) ** 2 + y * y]);
    },
  });
  expect(result.status).toBe("infeasible");
  expect(result.sInf).toBeCloseTo(3, 2);
});
