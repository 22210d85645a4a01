import { afterEach, expect, test, vi } from "vitest";
import { NaturalMonotonicity } from "../../src/interior/natural-monotonicity.js";
import { expectNear } from "../support/dense.js";
import { traced } from "../support/methods.js";

afterEach(() => vi.restoreAllMocks());

/** Solves by the interior method, unscaled, and adds each verdict of the test. */
function judged(problem) {
  const verdicts = [];
  const { passes } = NaturalMonotonicity.prototype;
  const spy = vi.spyOn(NaturalMonotonicity.prototype, "passes");
  spy.mockImplementation(function* (residual, step) {
    const isGood = yield* passes.call(this, residual, step);
    verdicts.push({ step, isGood });
    return isGood;
  });
  const result = traced(problem, { options: ["Method Interior", "Scale option 0"] });
  spy.mockRestore();
  return { ...result, verdicts };
}

/** x² = 4 and y = x³, in these units. Newton's step for the first row leaves the second far off. */
const curve = (first, second) => ({
  n: 2,
  nF: 2,
  G: "dense",
  x0: [3, 27],
  FLow: [0, 0],
  FUpp: [0, 0],
  evaluate({ x: [x, y], f, G }) {
    f.set([first * (x * x - 4), second * (y - x ** 3)]);
    G.set([2 * first * x, 0, -3 * second * x * x, second]);
  },
});

test.each([
  [1e-3, 1e3],
  [1e-2, 1e6],
  [1, 1e8],
])("with rows in units of %d and %d, it takes Newton's full steps", (first, second) => {
  const { success, x, methods, majors, verdicts } = judged(curve(first, second));
  expect([success, methods]).toEqual([true, ["Interior"]]);
  expectNear(x, [2, 8], 1e-4);
  // The first step raises the sum of the violations more than a hundredfold.
  expect(verdicts[0]).toEqual({ step: 1, isGood: true });
  expectNear(majors[1].x, [13 / 6, 4.5], 1e-6);
  expect(majors.length).toBeLessThanOrEqual(8);
});

test("it refuses a step that overshoots", () => {
  // From 3, Newton's full steps for arctan x = 0 diverge.
  const { success, x, methods, verdicts } = judged({
    n: 1,
    nF: 1,
    G: "dense",
    x0: [3],
    FLow: [0],
    FUpp: [0],
    evaluate({ x: [x], f, G }) {
      f[0] = Math.atan(x);
      G[0] = 1 / (1 + x * x);
    },
  });
  expect([success, methods]).toEqual([true, ["Interior"]]);
  expect(verdicts[0]).toEqual({ step: 1, isGood: false });
  expect(x[0]).toBeCloseTo(0, 5);
});

test("it has no say where the equations leave some freedom", () => {
  const { success, methods, verdicts } = judged({ ...curve(1e-2, 1e6), FLow: [-Infinity, 0] });
  expect([success, methods[0], verdicts]).toEqual([true, "Interior", []]);
});
