import { expect, test } from "vitest";
import { violations } from "../support/first-order.js";
import { solverFor } from "../support/methods.js";
import { hs74, manne, smooth } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";

const solve = solverFor("GRG");

/** Returns how many iterates were feasible, having checked that none got worse or left again. */
function expectSteadyDescent(problem, options = []) {
  const path = [];
  const onIteration = ({ kind, x, objective }) => {
    if (kind !== "major") return;
    const isFeasible = Math.max(...violations(problem, [...x])) <= 1e-6;
    path.push({ isFeasible, value: problem.maximize ? -objective : objective });
  };
  expect(solve(problem, { options, onIteration }).status).toBe("optimal");
  const tail = path.slice(path.findIndex(({ isFeasible }) => isFeasible));
  expect(tail.every(({ isFeasible }) => isFeasible)).toBe(true);
  tail.slice(1).forEach(({ value }, k) => expect(value).toBeLessThanOrEqual(tail[k].value));
  return tail.length;
}

test.each([[[]], [["Hessian dimension 0"]]])(
  "iterates stay feasible and never get worse, with %j",
  (options) => {
    expect(expectSteadyDescent(hs74(), options)).toBeGreaterThan(2);
    expect(expectSteadyDescent(manne(), options)).toBeGreaterThan(5);
  },
);

test("that holds among random balls, from outside them", () => {
  forSeeds(25, (draw) => {
    const vector = (size) => times(4, () => draw.real(-size, size));
    const distance = (centre) => (x) => centre.reduce((sum, c, j) => sum + (x[j] - c) ** 2, 0);
    const balls = times(3, () => [-Infinity, distance(vector(0.7)), 2.5]);
    expectSteadyDescent(
      smooth(distance(vector(4)), vector(3), balls, { xLow: times(4, () => -0.8) }),
    );
  });
});

test("a curve that Newton's method loses is not blamed on the functions", () => {
  const problem = {
    n: 3,
    nF: 2,
    objRow: 0,
    G: "dense",
    FUpp: [Infinity, 1],
    x0: [-2, -1, -1],
    evaluate({ x: [x, y, z], f }) {
      f.set([(x + 2) ** 2 + (y + 2) ** 2 + (z + 2) ** 2, x ** 4 + y * y + z * z]);
    },
  };
  expect(solve(problem, { options: "Superbasics limit 1" }).status).toBe("limit");
});

test("a run that is cut short leaves a feasible design", () => {
  const result = solve(manne(), { options: "Major iterations limit 5" });
  expect(result).toMatchObject({ status: "limit", nInf: 0 });
});
