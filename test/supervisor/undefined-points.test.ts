import { expect, test } from "vitest";
import { expectOptimal } from "../support/first-order.js";
import { watched } from "../support/problems.js";
import { forEachMethod } from "../support/methods.js";

const scalar = (x0, evaluate, rest = {}) => ({
  n: 1,
  nF: 1,
  objRow: 0,
  G: "dense",
  x0: [x0],
  evaluate,
  ...rest,
});

forEachMethod((solve) => {
  test.each([
    ["reject()", ({ reject }) => reject()],
    ["NaN in f", ({ f }) => f.fill(NaN)],
    ["Infinity in f", ({ f }) => f.fill(Infinity)],
    ["-Infinity in f", ({ f }) => f.fill(-Infinity)],
    ["Infinity in G", ({ f, G }) => [f.fill(-1e3), G.fill(Infinity)]],
    ["NaN in G, if G is promised", ({ f }) => f.fill(-1e3), "Derivative option 1"],
  ])("the search steps back from %s", (_, refuse, options = []) => {
    let refusals = 0;
    const problem = scalar(3, (request) => {
      const {
        x: [x],
        f,
        G,
      } = request;
      if (x > 0) [f[0], G[0]] = [100 * x - Math.log(x), 100 - 1 / x];
      else {
        refusals++;
        refuse(request);
      }
    });
    const result = solve(problem, { options });
    expect(refusals).toBeGreaterThan(0);
    expectOptimal(problem, result);
    expect(result.x[0]).toBeCloseTo(0.01, 7);
  });

  test("differences stay inside the bounds", () => {
    const evaluate = ({ x: [x], f }) => void (f[0] = x > 1 ? NaN : (x - 2) ** 2);
    const { problem, points } = watched(scalar(1, evaluate, { xLow: [0], xUpp: [1] }));
    expect(solve(problem)).toMatchObject({
      status: "optimal",
      x: [1],
      xMul: [expect.closeTo(-2, 4)],
    });
    expect(Math.max(...points.flat())).toBe(1);
  });

  test("a start on a singular bound is moved off it", () => {
    const entropy = ({ x: [x], f, G }) => void ([f[0], G[0]] = [x * Math.log(x), 1 + Math.log(x)]);
    const problem = scalar(0, entropy, { xLow: [0] });
    const result = solve(problem);
    expectOptimal(problem, result);
    expect(result.x[0]).toBeCloseTo(1 / Math.E, 5);
  });

  test("a function that is defined nowhere ends the run with unknown values", () => {
    const result = solve(scalar(1, ({ reject }) => reject()));
    expect(result).toMatchObject({
      status: "undefined-function",
      ifail: 9,
      objective: NaN,
      F: [NaN],
    });
  });

  test("an undefined region on the way to the rows does not make them infeasible", () => {
    // The shortest way to x + y ≤ −3 crosses y = 0, though (−4, 1) is feasible.
    const result = solve({
      n: 2,
      nF: 2,
      objRow: 0,
      G: "dense",
      FUpp: [Infinity, -3],
      x0: [1, 1],
      evaluate: ({ x: [x, y], f }) => f.set([x * x + y - Math.log(y), x + y]),
    });
    expect(["optimal", "undefined-function"]).toContain(result.status);
  });

  test("a descent into an undefined region ends at its edge", () => {
    const result = solve(
      scalar(
        0,
        ({ x: [x], f, G }) => void ([f[0], G[0]] = [x > 1 ? NaN : (x - 2) ** 2, 2 * (x - 2)]),
      ),
    );
    expect(result).toMatchObject({ status: "undefined-function", x: [expect.closeTo(1, 3)] });
    expect(result.objective).toBe((result.x[0] - 2) ** 2);
  });
});
