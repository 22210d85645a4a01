import { expect, test } from "vitest";
import { dot, expectNear, maxNorm } from "../support/dense.js";
import { expectOptimal, violations } from "../support/first-order.js";
import { planted } from "../support/planted.js";
import { smooth, watched } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";
import { forEachMethod } from "../support/methods.js";

forEachMethod((solve) => {
  test.each(["Hessian full memory", "Hessian limited memory"])(
    "with %s, QPs given as functions are solved without leaving the linear rows",
    (options) => {
      forSeeds(60, (draw) => {
        const shape = { rank: draw.pick([0.3, 2]), degenerate: true, dependent: true };
        const { problem: qp, Q, optimum } = planted(draw, shape);
        const { problem, points } = watched({
          ...qp,
          Q: undefined,
          G: { rows: times(qp.n, () => qp.objRow), cols: times(qp.n, (j) => j) },
          evaluate({ x, f, G }) {
            G.set(Q.map((row) => dot(row, x)));
            f[qp.objRow] = dot(G, x) / 2;
          },
        });
        const result = solve(problem, { options });
        expect(maxNorm(points.flatMap((x) => violations(qp, x)))).toBeLessThanOrEqual(1e-6);
        expectOptimal(problem, result);
        expectNear([result.objective], [optimum], 1e-5);
      });
    },
  );

  test("a linear cost is minimized over balls that overlap, from far outside them", () => {
    forSeeds(60, (draw) => {
      const n = draw.integer(1, 6);
      const balls = times(draw.integer(1, 5), () => {
        const centre = draw.vector(n);
        const distance = (x) => centre.reduce((sum, value, j) => sum + (x[j] - value) ** 2, 0);
        return [-Infinity, distance, dot(centre, centre) + draw.real(0.1, 1)];
      });
      const cost = draw.vector(n);
      const problem = smooth(
        (x) => dot(cost, x),
        times(n, () => draw.real(-20, 20)),
        balls,
      );
      expectOptimal(problem, solve(problem));
    });
  });

  test("a quadratic on the unit sphere falls to its least eigenvalue", () => {
    forSeeds(40, (draw) => {
      const n = draw.integer(2, 8);
      const eigenvalues = draw.shuffled(times(n, (j) => j - 2));
      const cost = (x) => eigenvalues.reduce((sum, value, j) => sum + value * x[j] ** 2, 0);
      const problem = smooth(cost, times(n, draw.nonzero), [[1, (x) => dot(x, x), 1]]);
      const result = solve(problem);
      expectOptimal(problem, result);
      expectNear([result.objective, result.FMul[1]], [-2, -2], 1e-5);
    });
  });
});
