import { describe, expect, test } from "vitest";
import { QpStatus } from "../../src/qp/progress.js";
import { complementarityGap } from "../../src/termination/complementarity.js";
import { verdictOnSamples } from "../../src/termination/verdicts.js";
import { started } from "../support/parts.js";
import { smooth } from "../support/problems.js";

/** The least x + y on the disc of radius √2 is at (−1, −1), with the multiplier −½. */
const disc = (x0) => smooth(([x, y]) => x + y, x0, [[-Infinity, ([x, y]) => x * x + y * y, 2]]);

function measured(problem, pi, phrases) {
  const parts = started(problem, phrases);
  parts.iterate.measures.measure(parts.iterate.point, Float64Array.from(pi));
  return parts;
}

test("a reduced gradient counts by the room that it has to move in", () => {
  expect(complementarityGap(3, 0, 0, 9)).toBe(0);
  expect(complementarityGap(3, 0.25, 0, 9)).toBe(0.75);
  expect(complementarityGap(-3, 0, 0, 9)).toBe(3);
  expect(complementarityGap(-3, 0, 0, 9, 4)).toBe(12);
});

describe("the measures", () => {
  test("vanish at a KKT point, with its own multipliers only", () => {
    const { measures } = measured(disc([-1, -1]), [-0.5]).iterate;
    expect(measures.optimality).toBeLessThan(1e-10);
    expect(measures).toMatchObject({ isFeasible: true, isAcceptable: true });
    expect(measured(disc([-1, -1]), [-0.4]).iterate.measures.optimality).toBeCloseTo(0.2, 9);
  });

  test("give a violated row's excess", () => {
    const { measures } = measured(disc([2, 0]), [0]).iterate;
    expect(measures).toMatchObject({
      violation: expect.closeTo(2, 9),
      isFeasible: false,
      isAcceptable: false,
    });
  });
});

describe("the verdict", () => {
  const judge = ({ termination }, slope) => termination.judge(slope);

  test("waits for a second look at a KKT point, and is open elsewhere", () => {
    expect(judge(measured(disc([-1, -1]), [-0.5]), 0)).toBe("stationary");
    expect(judge(measured(disc([0, 0]), [0]), -1)).toBeUndefined();
  });

  test("waits while the next step promises a real gain", () => {
    expect(judge(measured(disc([-1, -1]), [-0.5]), -0.1)).toBeUndefined();
  });

  test("is a limit once the iterations are spent", () => {
    const parts = measured(disc([0, 0]), [0], ["Major iterations limit 0"]);
    expect(judge(parts, -1)).toEqual({ reason: "major-limit", limit: 0 });
  });

  test("on a warm start comes before any iteration", () => {
    const start = { x: [-1, -1], xState: [2, 3], FState: [3, 1], FMul: [0, -0.5] };
    const isSolved = (start) => started(disc([0, 0]), [], start).termination.isSolvedAtStart;
    expect([isSolved(start), isSolved({ ...start, FMul: [0, -0.4] })]).toEqual([true, false]);
  });

  test("unbounded needs a feasible point", () => {
    const onRay = (x0) => started(disc(x0)).termination.judgeSubproblem(QpStatus.Unbounded);
    expect([onRay([0, 0]), onRay([2, 0])]).toEqual([{ reason: "unbounded-ray" }, "off the rows"]);
  });

  test("on samples never claims that an objective is least", () => {
    const reason = (objective, best) =>
      verdictOnSamples({ hasObjective: objective >= 0 }, 5, best, 5).reason;
    expect(reason(0, { violation: 0 })).toBe("best-found");
    expect(reason(-1, { violation: 0 })).toBe("optimal");
    expect(reason(0, { violation: 1 })).toBe("infeasible-samples");
    expect(reason(0, undefined)).toBe("undefined-samples");
  });
});
