// A method's notes that become warnings in the result.
import type { DerivativeNote, DoubtNote } from "../problem/notes.js";
import type { Problem } from "../problem/problem.js";
import { label } from "./labels.js";

/** Names a derivative that differences do not bear out, with both values. */
export function describeDerivative(
  { row, variable, given, estimate }: DerivativeNote,
  problem: Problem,
): string {
  const values = `is given as ${given.toPrecision(6)}, but differences give ${estimate.toPrecision(6)}.`;
  const of = `row ${label(row, problem.FNames, problem)}`;
  return variable < 0
    ? `The slope of ${of} along a test direction ${values} "Verify level = 3" finds the variable.`
    : `The derivative of ${of} with respect to variable ${label(variable, problem.xNames, problem)} ${values}`;
}

/** Whether `describeDerivative` wrote this warning. */
export function isAboutDerivative(warning: string): boolean {
  return /^The (slope|derivative) of row /.test(warning);
}

export function describeDoubt({ about, index }: DoubtNote, problem: Problem): string {
  switch (about) {
    case "fixed-variable":
      return `A fixed variable, such as ${label(index, problem.xNames, problem)}, cannot be moved to estimate its derivatives, so its xMul leaves out f. Give those derivatives if you need it.`;
    case "flat-function":
      return `f did not change over any difference step, so the point may only seem optimal. Check that evaluate assigns to f[i]. If f has few good digits, set "Function precision".`;
    case "dropped-row":
      return `f was given for row ${label(index, problem.FNames, problem)}, but is ignored, because that row has no entry in G.`;
  }
}
