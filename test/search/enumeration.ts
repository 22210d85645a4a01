// The answers that a search is held to, found by trying every choice of the integers.
import { expect } from "vitest";
import { solve } from "../../src/index.js";

/** Every whole point of a box, which is a list of [low, high]. */
export function wholePoints(box) {
  if (box.length === 0) return [[]];
  const [[low, high], ...rest] = box;
  return wholePoints(rest).flatMap((tail) =>
    Array.from({ length: high - low + 1 }, (_, k) => [low + k, ...tail]),
  );
}

/** The continuous problem with the first variables at these values. */
export function fixedAt(problem, whole) {
  const fixed = (bounds) => Array.from(bounds, (bound, j) => whole[j] ?? bound);
  return { ...problem, integer: undefined, xLow: fixed(problem.xLow), xUpp: fixed(problem.xUpp) };
}

/** Holds a result to the best of all choices of the first variables within a box. */
export function expectBest(problem, box, { status, objective, x, search, nInf }) {
  const sense = problem.maximize ? -1 : 1;
  const costs = wholePoints(box).map((whole) => {
    const result = solve(fixedAt(problem, whole));
    if (result.success) return sense * result.objective;
    expect(["infeasible", "unbounded"]).toContain(result.status);
    return result.status === "infeasible" ? Infinity : -Infinity;
  });
  const best = Math.min(...costs);
  if (best === Infinity) return expect(status).toBe("infeasible");
  if (best === -Infinity)
    return expect([status, sense * search.bound]).toEqual(["unbounded", best]);
  expect([status, nInf]).toEqual([
    problem.objRow === undefined && !problem.residualRows ? "feasible" : "optimal",
    0,
  ]);
  expect(box.every((_, j) => Number.isInteger(x[j]))).toBe(true);
  expect(sense * objective).toBeCloseTo(best, 4);
  expect(sense * search.bound).toBeCloseTo(best, 4);
}
