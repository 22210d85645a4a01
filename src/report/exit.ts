// Why a run ended, as a status and as a message.
import type { Exit, ExitReason } from "../core/method.js";
import type { OptionValues } from "../options/values.js";
import { objectiveRow } from "../problem/objective-row.js";
import type { Problem } from "../problem/problem.js";
import { provenanceOf } from "../problem/provenance.js";
import type { Result, Status } from "../problem/result.js";
import { describeInfeasibility } from "./infeasibility.js";
import { label } from "./labels.js";
import {
  describeUndefined,
  remedyForKink,
  remedyForStall,
  remedyForUndefinedStart,
} from "./remedies.js";
import { describeRunaway } from "./runaway.js";
import { brief, typed } from "./text.js";
import { describeDerivative, isAboutDerivative } from "./warnings.js";

export const IFAIL: Readonly<Record<Status, number>> = {
  optimal: 0,
  feasible: 0,
  "best-found": 0,
  inaccurate: 3,
  infeasible: 4,
  unbounded: 5,
  limit: 6,
  "numerical-difficulty": 7,
  "bad-derivatives": 8,
  "undefined-function": 9,
  stopped: 10,
};

const STATUS: Readonly<Record<ExitReason, Status>> = {
  optimal: "optimal",
  "best-found": "best-found",
  "infeasible-samples": "infeasible",
  "infeasible-pairs": "infeasible",
  "infeasible-integers": "infeasible",
  "search-finished": "best-found",
  "search-incomplete": "inaccurate",
  "node-limit": "limit",
  "tree-limit": "limit",
  "undefined-samples": "undefined-function",
  inaccurate: "inaccurate",
  "small-change": "inaccurate",
  "infeasible-linear": "infeasible",
  "infeasible-nonlinear": "infeasible",
  "unbounded-ray": "unbounded",
  "unbounded-objective": "unbounded",
  "unbounded-step": "unbounded",
  "unbounded-variable": "unbounded",
  "major-limit": "limit",
  "minor-limit": "limit",
  "superbasics-limit": "limit",
  "time-limit": "limit",
  "evaluation-limit": "limit",
  "out-of-memory": "limit",
  "bad-derivatives": "bad-derivatives",
  "no-progress": "numerical-difficulty",
  valley: "numerical-difficulty",
  "ill-conditioned": "numerical-difficulty",
  "undefined-start": "undefined-function",
  "undefined-region": "undefined-function",
  stopped: "stopped",
};

export function statusOf({ reason }: Exit, hasObjective: boolean): Status {
  return reason === "optimal" && !hasObjective ? "feasible" : STATUS[reason];
}

/** Says what happened, what was measured, and what to try. */
export function describeExit(
  exit: Exit,
  result: Result,
  problem: Problem,
  options: OptionValues,
): string {
  const message = describeReason(exit, result, problem, options);
  const mayBeCause = !result.success && exit.reason !== "bad-derivatives";
  const suspect = mayBeCause && result.warnings.find(isAboutDerivative);
  return suspect ? `${message} A wrong derivative may be the cause. ${suspect}` : message;
}

function describeReason(
  {
    reason,
    limit,
    isGoingNowhere,
    isProved,
    variable = 0,
    derivative,
    failure,
    isEstimated = false,
  }: Exit,
  result: Result,
  problem: Problem,
  options: OptionValues,
): string {
  const isNonlinear = problem.G !== undefined || problem.evaluate !== undefined;
  const allowed = isNonlinear
    ? options.majorFeasibilityTolerance
    : options.minorFeasibilityTolerance;
  const tolerance = isNonlinear
    ? options.majorOptimalityTolerance
    : options.minorOptimalityTolerance;
  // The tolerance is on the violation itself, and the result's figure is relative to x.
  const violation =
    result.feasibility * result.x.reduce((size, x) => Math.max(size, Math.abs(x)), 1);
  const feasibility = `feasibility ${brief(violation)} (tolerance ${brief(allowed)})`;
  const optimality = `optimality ${brief(result.optimality)} (tolerance ${brief(tolerance)})`;
  const measured = Number.isNaN(result.optimality) ? feasibility : `${feasibility}, ${optimality}`;
  const hasNoValue = Number.isNaN(result.optimality) && !Number.isFinite(result.objective);
  const { search } = result;
  const ofSearch =
    search &&
    (search.gap < Infinity
      ? `objective ${typed(result.objective)}, bound ${typed(search.bound)} and gap ${brief(search.gap)} ("Integer gap" = ${brief(options.integerGap)}), after ${search.nodes} node${search.nodes === 1 ? "" : "s"}`
      : result.nInf === 0 && !Number.isFinite(search.bound)
        ? `objective ${typed(result.objective)}, with no bound, after ${search.nodes} node${search.nodes === 1 ? "" : "s"}`
        : `the relaxation's solution, with no integer point after ${search.nodes} node${search.nodes === 1 ? "" : "s"}`);
  const measures = hasNoValue
    ? "a point where the functions have no value yet"
    : (ofSearch ?? measured);
  const stalled = (): string => remedyForStall(problem, isEstimated, options);
  const reached = (keyword: string): string =>
    `Reached "${keyword}" = ${limit}, at ${measures}. ${isGoingNowhere ? `The last iterations got nowhere, so more would not help. ${stalled()}` : "Raise the limit, or go on with this result as the start."}`;
  const provenance = provenanceOf(problem);
  const runaway = (): string =>
    `${describeRunaway(problem, result, options, reason === "unbounded-ray" && !isNonlinear)} Look for a missing bound or row, or a wrong sign in the objective.`;

  switch (reason) {
    case "optimal":
      if (result.status === "feasible") return `Found a feasible point: ${feasibility}.`;
      if (search) return `Found an integer optimum: ${measures}.`;
      // Levenberg–Marquardt does not judge by `optimality`, which depends on the units.
      if (problem.residualRows && objectiveRow(problem) < 0 && options.method === "Automatic")
        return `Found an optimum of the fit: objective ${brief(result.objective)}, ${feasibility}.`;
      if (result.optimality <= tolerance && violation <= allowed)
        return `Found an optimum: ${measures}.`;
      return `Found an optimum, as nearly as rounding allows at this problem's scale: ${measures}.`;
    case "best-found":
      return `Spent the budget after ${result.counts.evaluations} evaluations. The best sample has ${feasibility}, and is not known to be optimal. Raise "Evaluation limit" to look further, or polish it with Method = SQP.`;
    case "infeasible-samples":
      return `No sample satisfies the rows: the nearest has ${feasibility}. Raise "Evaluation limit", or widen narrow rows, which samples seldom hit.`;
    case "search-finished":
      return `The search ended at ${measures}. That proves nothing, since the relaxation is not known to be convex. If it is, give the option "Convex".`;
    case "search-incomplete":
      return `The search ended at ${measures}, since some nodes could not be solved. ${stalled()}`;
    case "infeasible-integers":
      return `The bounds and rows can hold, but ${isProved ? "not with whole numbers" : "the search found no way with whole numbers"}. x is the relaxation's solution.`;
    case "node-limit":
      return reached("Node limit");
    case "tree-limit":
      return `The search has ${limit} open nodes, which is as many as it may hold, at ${measures}. Raise "Integer gap", or tighten the model.`;
    case "infeasible-pairs":
      return `The bounds and rows can hold, but no point was found at which every complementary pair does too: ${feasibility}. Check the pairs, or try other starts.`;
    case "undefined-samples":
      return `The functions were undefined at all ${result.counts.evaluations} samples.${describeUndefined(problem, failure)} Narrow the bounds to where they are defined.`;
    case "small-change":
      return `The objective kept changing by less than "Objective change tolerance" = ${limit}, at ${measures}. Lower that tolerance to go on.`;
    case "inaccurate":
      return `Came close to an optimum, but could not improve on ${measures}. ${isNonlinear ? `If that is close enough, raise "Major optimality tolerance". ${stalled()}` : 'Raise "Minor optimality tolerance" or "Minor feasibility tolerance", or rescale the data.'}`;
    case "infeasible-linear":
      return `The bounds and linear rows cannot all hold. ${describeInfeasibility(problem, result, options, "linear")} Check the data of those rows, or relax their bounds.`;
    case "infeasible-nonlinear":
      return `No point near here satisfies the nonlinear rows. ${describeInfeasibility(problem, result, options, "nonlinear")} Check those rows. If they can hold, try other starts, as multistart does.${provenance?.kind === "formulas" ? "" : ` ${stalled()}`}`;
    case "unbounded-ray":
      return `The objective improves without limit along a feasible ray from x, where it is ${brief(result.objective)}.${runaway()}`;
    case "unbounded-objective":
      return `The objective reached ${brief(result.objective)}, past "Unbounded objective" = ${typed(limit)}, at ${feasibility}.${runaway()}`;
    case "unbounded-step":
      return `A step was longer than "Unbounded step size" = ${typed(limit)}, at ${feasibility}.${runaway()}`;
    case "unbounded-variable":
      return `The objective was still improving, at ${brief(result.objective)}, when a variable passed "Infinite bound size" = ${typed(limit)}.${runaway()}`;
    case "major-limit":
      return `${reached("Major iterations limit")} ${(!isGoingNowhere && remedyForKink(problem)) || ""}`.trimEnd();
    case "out-of-memory":
      return `There is too little memory to go on, even with limited memory, at ${measures}. Look for rows or variables that tie many others together, or try Method = MINOS.`;
    case "minor-limit":
      return reached("Iterations limit");
    case "superbasics-limit":
      return reached("Superbasics limit");
    case "time-limit":
      return reached("Time limit");
    case "evaluation-limit":
      return reached("Evaluation limit");
    case "bad-derivatives":
      return `${derivative && describeDerivative(derivative, problem)} ${provenance ? "Correct it, or make it NaN" : "Correct it, add it if the pattern G lacks it, or leave it unset"} to have it estimated.`;
    case "no-progress":
      return `Could not improve on ${measures}. ${stalled()}`;
    case "valley":
      return `The run went down a valley that seems to have no end: variable ${label(variable, problem.xNames, problem)} keeps growing, now to ${brief(result.x[variable])}, while the objective hardly improves on ${brief(result.objective)}. There is no optimum this way. Start elsewhere, as with other signs, or bound that variable.`;
    case "ill-conditioned":
      return `The rows are too ill-conditioned to go on, at ${measures}. Look for rows that all but repeat others, and change the units so that the coefficients are near 1.`;
    case "undefined-start":
      return `The functions or their derivatives are undefined at the first point that satisfies the bounds and linear rows, and near it.${describeUndefined(problem, failure)} ${remedyForUndefinedStart(problem)}`;
    case "undefined-region":
      return `The functions are undefined just beyond x, at ${measures}.${describeUndefined(problem, failure)} Add bounds or linear rows that keep x where they are defined.`;
    case "stopped":
      return `Stopped on request, at ${measures}. This result can be the start of another run.`;
  }
}
