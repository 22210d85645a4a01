import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { leastSquares, minimize } from "../../src/index.js";
import { Bundle } from "../../src/termination/second-look/bundle.js";

const { abs, fround } = Math;

/** For each bundle test of the run, whether it found no gain left. */
let verdicts;
let spy;
beforeEach(() => {
  verdicts = [];
  const { gainLeft } = Bundle.prototype;
  spy = vi.spyOn(Bundle.prototype, "gainLeft").mockImplementation(function* (enough) {
    const gain = yield* gainLeft.call(this, enough);
    verdicts.push(gain <= enough);
    return gain;
  });
});
afterEach(() => spy.mockRestore());

test.each([
  ["a sum of kinks", ([x, y]) => 1 + abs(x - 1) + 2 * abs(x + y - 3)],
  ["a kink along a bowl", ([x, y]) => 1 + 3 * abs(y - 2 * x) + (x - 1) ** 2],
])("the minimum of %s is optimal", (_, objective) => {
  const result = minimize({ objective, x0: [-0.7, 0.4] });
  expect([result.status, verdicts.at(-1)]).toEqual(["optimal", true]);
  expect(result.objective).toBeCloseTo(1, 5);
});

test("a fit in single precision is optimal", () => {
  const readings = [2.1, 3.9, 6.3, 7.8];
  const residuals = ([slope]) => readings.map((y, i) => fround(slope * (i + 1)) - y);
  const result = leastSquares({ residuals, x0: [1] });
  expect([result.status, verdicts.at(-1)]).toEqual(["optimal", true]);
  expect(result.x[0]).toBeCloseTo((2.1 + 7.8 + 18.9 + 31.2) / 30, 3);
});

test.each([
  ["a straight", ([x, y]) => 1 + 100 * abs(x - y) + 1e-4 * abs(x + y - 10), [1, -2]],
  ["a curved", ([x, y]) => 1 + 100 * abs(y - x * x) + (1 - x) ** 2, [-1.2, 1]],
])("a stall in %s crease that still falls is not optimal", (_, objective, x0) => {
  const result = minimize({ objective, x0 });
  expect(verdicts).toContain(false);
  expect(result.success).toBe(result.objective < 1 + 1e-5);
});

test("no gradients are sampled without a second look", () => {
  const objective = ([x, y]) => 1 + abs(x - 1) + 2 * abs(x + y - 3);
  const result = minimize({ objective, x0: [-0.7, 0.4] }, { options: "Second look no" });
  expect(verdicts).toEqual([]);
  expect(result.objective).toBeCloseTo(1, 3);
});
