import { describe } from "vitest";
import { solve } from "../../src/index.js";

/** A `solve` that uses the given method. */
export function solverFor(method) {
  return (problem, settings = {}) =>
    solve(problem, { ...settings, options: [`Method ${method}`, settings.options ?? []].flat() });
}

/** Declares the same tests for each local method. */
export function forEachMethod(declare) {
  describe.each(["SQP", "Interior", "MINOS", "GRG"])("%s", (method) =>
    declare(solverFor(method), method),
  );
}

/** Solves, and adds the methods that the log names, in order, and the major iterations. */
export function traced(problem, settings = {}) {
  let log = "";
  const files = { read() {}, write() {}, append: (_, text) => (log += text) };
  const majors = [];
  const result = solve(problem, {
    ...settings,
    files,
    options: ["Summary file = log", settings.options ?? []].flat(),
    onIteration(step) {
      if (step.kind === "major") majors.push({ ...step, x: [...step.x] });
      settings.onIteration?.(step);
    },
  });
  return { ...result, majors, methods: [...log.matchAll(/Method: (.*)/g)].map(([, name]) => name) };
}
