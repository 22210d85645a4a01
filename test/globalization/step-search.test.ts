import { describe, expect, test } from "vitest";
import { StepSearch, Decision } from "../../src/globalization/step-search.js";

/** Runs a search on `line`, which gives [value, slope] at a step. */
function search(line, { tolerance = 0.9, first = 1, longest = 1e6, slopes = true } = {}) {
  const searcher = new StepSearch(tolerance);
  searcher.start(...line(0), first, 1e-14, longest, 0);
  const trials = [];
  while (trials.length < 100) {
    const { step } = searcher;
    trials.push(step);
    const [value, slope] = line(step);
    const decision = searcher.judge(value, slopes ? slope : NaN);
    if (decision === Decision.Accept) return { step, trials };
    if (decision === Decision.Finished) return { step: searcher.bestStep, trials };
  }
  throw new Error("The search did not end.");
}

const parabola = (least) => (t) => [(t - least) ** 2, 2 * (t - least)];

// The first two are from Moré and Thuente (1994).
describe.each([
  ["a rational function", (t) => [-t / (t * t + 2), (t * t - 2) / (t * t + 2) ** 2]],
  ["a quintic", (t, u = t + 0.004) => [u ** 5 - 2 * u ** 4, 5 * u ** 4 - 8 * u ** 3]],
  ["an exponential wall", (t) => [Math.exp(t) - 5 * t, Math.exp(t) - 5]],
  ["a parabola", parabola(0.3)],
])("on %s", (_, line) => {
  const [value0, slope0] = line(0);

  test.each([1e-3, 0.1, 10, 500])("a search from %d meets the strong Wolfe conditions", (first) => {
    const { step } = search(line, { tolerance: 0.1, first });
    const [value, slope] = line(step);
    expect(value).toBeLessThanOrEqual(value0 + 1e-4 * step * slope0);
    expect(Math.abs(slope)).toBeLessThanOrEqual(-0.1 * slope0);
  });

  test.each([1e-3, 0.1, 10, 500])("a search from %d without slopes descends enough", (first) => {
    const { step } = search(line, { first, slopes: false });
    expect(line(step)[0]).toBeLessThan(value0 + 1e-4 * step * slope0);
  });
});

test("a good first step costs one trial, and a parabola's minimum two", () => {
  expect(search(parabola(1.2)).trials).toEqual([1]);
  expect(search(parabola(0.3)).trials).toEqual([1, expect.closeTo(0.3, 12)]);
});

test("no trial passes the longest step", () => {
  const { step, trials } = search((t) => [-t, -1], { longest: 37 });
  expect([step, Math.max(...trials)]).toEqual([37, 37]);
});

test("it backs away from undefined points", () => {
  const { step } = search((t) => (t > 0.01 ? [NaN, NaN] : parabola(1)(t)));
  expect(step).toBeGreaterThan(0.001);
  expect(step).toBeLessThanOrEqual(0.01);
});

test("it fails with a zero step when the slope is wrong", () => {
  expect(search((t) => [t, -1]).step).toBe(0);
});
