import { expect, test } from "vitest";
import { colourColumns } from "../../src/evaluation/colouring.js";
import { solve } from "../../src/index.js";
import { expectNear } from "../support/dense.js";
import { expectOptimal } from "../support/first-order.js";
import { hs74, rosenbrock, smooth, watched, withoutDerivatives } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";

/** Tridiagonal rows with no derivatives, and an objective in every variable that has them. */
function banded(n) {
  const band = times(n - 2, (i) => [i, i + 1, i + 2]);
  return {
    n,
    nF: n - 1,
    objRow: n - 2,
    x0: times(n, () => 1),
    FUpp: times(n - 1, () => 100),
    G: {
      rows: [...times(n, () => n - 2), ...band.flatMap((cols, i) => cols.map(() => i))],
      cols: [...times(n, (j) => j), ...band.flat()],
    },
    evaluate({ x, f, G }) {
      for (let i = 0; i < n - 2; i++) f[i] = x[i] * x[i + 1] + x[i + 2] ** 2;
      for (let j = 0; j < n; j++) {
        f[n - 2] += (x[j] - 2) ** 2;
        G[j] = 2 * (x[j] - 2);
      }
    },
  };
}

test.each([10, 10_000])("a band of three costs three evaluations at n = %i", (n) => {
  const options = ["Major iterations limit 0", "Verify level -1"];
  expect(solve(banded(n), { options }).counts.evaluations).toBe(1 + 3);
});

test("no wanted entry shares its row with another column of its group", () => {
  forSeeds(100, (draw) => {
    const [m, n] = [draw.integer(1, 12), draw.integer(1, 12)];
    const places = times(m * n, (k) => k).filter(() => draw.chance(0.25));
    const rows = Int32Array.from(places, (k) => Math.floor(k / n));
    const cols = Int32Array.from(places, (k) => k % n);
    const wanted = Uint8Array.from(places, () => draw.chance(0.6));
    const colour = colourColumns(rows, cols, wanted, m, n);
    for (const e of wanted.keys()) {
      if (!wanted[e]) continue;
      const sharers = cols.filter((j, k) => rows[k] === rows[e] && colour[j] === colour[cols[e]]);
      expect(colour[cols[e]]).toBeGreaterThanOrEqual(0);
      expect([...sharers]).toEqual([cols[e]]);
    }
  });
});

test.each(["the same", "other"])("any entries may be left out, %s ones at each call", (which) => {
  forSeeds(25, (draw) => {
    const choose = () => times(8, (e) => e).filter(() => draw.chance(0.5));
    const first = choose();
    const evaluate = (request) => {
      hs74().evaluate(request);
      for (const e of which === "other" ? choose() : first) request.G[e] = NaN;
    };
    const result = solve({ ...hs74(), evaluate });
    expectOptimal(hs74(), result);
    expectNear([result.objective], [5126.4981], 1e-7);
  });
});

test("steps stay inside bounds, however narrow", () => {
  forSeeds(40, (draw) => {
    const xLow = draw.vector(4);
    const xUpp = xLow.map((low) => low + draw.pick([0, 1e-12, 1e-7, 1e-5, 1, 3]));
    const centre = draw.vector(4);
    const cost = (x) => x.reduce((sum, value, j) => sum + Math.cosh(value - centre[j]), 0);
    const exact = smooth(cost, draw.pick([xLow, xUpp]), [], { xLow, xUpp });
    const { problem, points } = watched(withoutDerivatives(exact));
    const { status, objective } = solve(problem);
    expect(points.filter((x) => x.some((v, j) => v < xLow[j] || v > xUpp[j]))).toEqual([]);
    const nearest = centre.map((value, j) => Math.min(Math.max(value, xLow[j]), xUpp[j]));
    expect([status, objective]).toEqual(["optimal", expect.closeTo(cost(nearest), 5)]);
  });
});

test("differences are forward at the start and central at the solution", () => {
  const { problem, points } = watched(withoutDerivatives(rosenbrock()));
  const result = solve(problem);
  const sidesAround = ([a, b]) => {
    const near = points.filter(([x, y]) => y === b && x !== a && Math.abs(x - a) < 1e-3);
    return new Set(near.map(([x]) => Math.sign(x - a))).size;
  };
  expectOptimal(rosenbrock(), result);
  expect([sidesAround(problem.x0), sidesAround(result.x)]).toEqual([1, 2]);
});

test("a step turns round where f is undefined", () => {
  const cost = ([x]) => (x > 3 ? NaN : (x - 1) ** 2);
  const result = solve(withoutDerivatives(smooth(cost, [3])));
  expect(result).toMatchObject({ status: "optimal", x: [expect.closeTo(1, 5)] });
});

test("a function that gives no derivatives is soon asked for none", () => {
  const asked = [];
  const evaluate = (request) => {
    asked.push(request.needG);
    withoutDerivatives(rosenbrock()).evaluate(request);
  };
  expectOptimal(rosenbrock(), solve({ ...rosenbrock(), evaluate }));
  expect(asked.lastIndexOf(true)).toBe(0);
});
