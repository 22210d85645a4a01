// A method's notes that become warnings in the result.
import type { DerivativeNote, WarningNote, HessianNote, Note } from "../core/notes.js";
import type { Problem } from "../problem/problem.js";
import { hasExactDerivatives, provenanceOf } from "../problem/provenance.js";
import { label } from "./labels.js";

/** How many suspect derivatives get a warning each. */
const MOST_SUSPECTS = 10;

/** Gathers the warnings of one run. Each kind is given once. */
export class Warnings {
  private readonly list: string[];
  private readonly given: WarningNote["about"][] = [];
  private suspects = 0;

  constructor(
    private readonly problem: Problem,
    aboutInput: readonly string[],
  ) {
    this.list = aboutInput.slice();
  }

  note(note: Note): void {
    if (note.kind === "warning" && !this.given.includes(note.about)) {
      this.given.push(note.about);
      this.list.push(describeWarning(note, this.problem));
    } else if (note.kind === "hessian") {
      this.list.push(describeHessian(note, this.problem));
    } else if (note.kind === "derivative" && note.verdict !== "ok") {
      if (this.suspects++ < MOST_SUSPECTS) this.list.push(describeDerivative(note, this.problem));
    }
  }

  finish(): string[] {
    const others = this.suspects - MOST_SUSPECTS;
    return others > 0 ? [...this.list, `${others} more derivatives are in doubt.`] : this.list;
  }
}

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

function describeHessian({ row, column, given, estimate }: HessianNote, problem: Problem): string {
  const [first, second] = [row, column].map((j) => label(j, problem.xNames, problem));
  if (hasExactDerivatives(problem)) {
    const place = row === column ? `variable ${first}` : `variables ${first} and ${second}`;
    return `The exact second derivatives in ${place} did not describe the functions over a short step, as happens at a kink or a singularity, or through rounding. Quasi-Newton updates took their place.`;
  }
  return `The Hessian does not agree with G, so quasi-Newton updates took its place. Its entry for variables ${first} and ${second} comes to ${given.toPrecision(6)}, but differences give ${estimate.toPrecision(6)}. Correct it, or leave H out.`;
}

/** Whether `describeDerivative` wrote this warning. */
export function isAboutDerivative(warning: string): boolean {
  return /^The (slope|derivative) of row /.test(warning);
}

function describeWarning({ about, index }: WarningNote, problem: Problem): string {
  const provenance = provenanceOf(problem);
  switch (about) {
    case "fixed-variable":
      if (hasExactDerivatives(problem))
        return `A formula has no derivative where a variable is fixed, such as ${label(index, problem.xNames, problem)}, so its xMul leaves out the nonlinear functions.`;
      return `A fixed variable, such as ${label(index, problem.xNames, problem)}, cannot be moved to estimate its derivatives, so its xMul leaves out the nonlinear functions. Give those derivatives if you need it.`;
    case "flat-function":
      if (provenance)
        return "No function changed over any difference step, so the point may only seem optimal. Check that they use x, or start elsewhere.";
      return `f did not change over any difference step, so the point may only seem optimal. Check that evaluate assigns to f[i].`;
    case "flat-objective":
      if (provenance)
        return "The objective did not change over any difference step. If it should, check that it uses x.";
      return `f[${index}], the objective, did not change over any difference step. If it should, check that evaluate assigns to it.`;
    case "coarse-function":
      return `The functions changed only over long difference steps, so the result may be rough. If they have few good digits, set "Function precision".`;
    case "plateau":
      return `Variable ${label(index, problem.xNames, problem)} has no effect near x, so the run may have ended on a plateau. If it should matter, start it elsewhere or bound it.`;
    case "memory":
      return "The factors would not fit in memory, so the run went on with a limited-memory Hessian.";
    case "no-covariance":
      return "The run was cut short before the fit's covariance was found, so that and the standard errors are NaN.";
    case "sparse-path":
      return `With this many free variables, many change at once, so "Minor iterations limit", "New superbasics limit" and "Partial price" had no effect on some subproblems.`;
    case "dropped-row":
      return `f was given for row ${label(index, problem.FNames, problem)}, but is ignored, because that row has no entry in G.`;
  }
}
