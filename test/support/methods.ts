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
