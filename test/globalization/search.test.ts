import { describe, expect, test } from "vitest";
import { expectNear } from "../support/dense.js";
import { started } from "../support/parts.js";
import { smooth } from "../support/problems.js";

/** Searches on the objective of a problem in one variable, along p. */
function searchAlong(problem, p, first = 1) {
  const { search, iterate, finish } = started(problem);
  const { point } = iterate;
  const ray = {
    score(trial, visit) {
      visit.value = trial.objective;
      visit.slope = trial.gradient[0] * p;
    },
  };
  const { objective: value } = point;
  const slope = point.gradient[0] * p;
  const departure = { p: Float64Array.of(p), value, slope, magnitude: 0, first, longest: 1 };
  return finish(search.run(point, ray, departure));
}

describe("the line search", () => {
  const parabola = ([x]) => (x - 1) ** 2;

  test("takes a good step whole, and cuts an overshoot to the minimum", () => {
    expect(searchAlong(smooth(parabola, [0]), 1)).toMatchObject({ step: 1, flags: "" });
    expect(searchAlong(smooth(parabola, [0]), 4).next.values[0]).toBeCloseTo(1, 8);
  });

  test("finds nothing uphill", () => {
    expect(searchAlong(smooth(parabola, [0]), -1).next).toBeUndefined();
  });

  test("says what shortened its step", () => {
    expect(searchAlong(smooth(parabola, [0]), 1, 0.5)).toMatchObject({ wasLimited: true });
    const undefinedBeyond = smooth(([x]) => (x > 2 ? NaN : parabola([x])), [0]);
    expect(searchAlong(undefinedBeyond, 3)).toMatchObject({ flags: "D", wasUndefined: false });
    const steepRow = smooth(([x]) => -x, [0], [[-Infinity, ([x]) => x ** 4, 1]]);
    const found = searchAlong(steepRow, 3);
    expect(found.flags).toBe("d");
    expect(found.next.violation).toBeLessThanOrEqual(10);
  });
});

describe("the first point", () => {
  const onLine = (sum) => ({
    n: 2,
    nF: 2,
    objRow: 0,
    x0: [3, 1],
    xUpp: [5, 5],
    FLow: [0, sum],
    FUpp: [0, sum],
    A: { rows: [1, 1], cols: [0, 1], values: [1, 1] },
    G: { rows: [0, 0], cols: [0, 1] },
    evaluate({ x, f, G }) {
      f[0] = Math.exp(x[0] + x[1]);
      G.fill(f[0]);
    },
  });

  test("is the nearest on the linear rows, and the only one evaluated", () => {
    const { visited } = started(onLine(2));
    expectNear(visited.flat(), [2, 0], 1e-12);
  });

  test("is not evaluated if the linear rows cannot hold", () => {
    expect(started(onLine(11))).toMatchObject({
      exit: { reason: "infeasible-linear" },
      visited: [],
    });
  });

  test("steps off a singularity on a bound", () => {
    const logarithm = ({ x, f, G }) => ([f[0], G[0]] = [Math.log(x[0]), 1 / x[0]]);
    const { exit, iterate } = started({
      n: 1,
      nF: 1,
      objRow: 0,
      G: "dense",
      xLow: [0],
      evaluate: logarithm,
    });
    expect(exit).toBeUndefined();
    expect(iterate.point.values[0]).toBeGreaterThan(0);
  });
});
