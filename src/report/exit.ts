import { violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Exit, ExitReason } from "../problem/events.js";
import type { DerivativeNote } from "../problem/notes.js";
import type { Problem } from "../problem/problem.js";
import type { Result, Status } from "../problem/result.js";
import { objectiveRow } from "../problem/standard-form.js";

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
  inaccurate: "inaccurate",
  "infeasible-linear": "infeasible",
  "infeasible-nonlinear": "infeasible",
  "unbounded-ray": "unbounded",
  "unbounded-objective": "unbounded",
  "unbounded-step": "unbounded",
  "major-limit": "limit",
  "minor-limit": "limit",
  "superbasics-limit": "limit",
  "time-limit": "limit",
  "evaluation-limit": "limit",
  "bad-derivatives": "bad-derivatives",
  "no-progress": "numerical-difficulty",
  "ill-conditioned": "numerical-difficulty",
  "undefined-start": "undefined-function",
  "undefined-region": "undefined-function",
  stopped: "stopped",
};

/** How many of the violated rows a message names. */
const WORST_ROWS = 3;

export function statusOf({ reason }: Exit, hasObjective: boolean): Status {
  return reason === "optimal" && !hasObjective ? "feasible" : STATUS[reason];
}

/** Says what happened, what was measured, and what to try. */
export function describeExit(
  { reason, limit, derivative }: Exit,
  result: Result,
  problem: Problem,
  options: OptionValues,
): string {
  const feasibility = `feasibility ${brief(result.feasibility)} (tolerance ${brief(options.majorFeasibilityTolerance)})`;
  const optimality = `optimality ${brief(result.optimality)} (tolerance ${brief(options.majorOptimalityTolerance)})`;
  const measures = `${feasibility}, ${optimality}`;
  const reached = (keyword: string): string =>
    `Reached "${keyword}" = ${limit}, at ${measures}. Raise the limit, or go on with this result as the start.`;
  const bound = "Look for a missing bound or row, or a wrong sign in the objective.";

  switch (reason) {
    case "optimal":
      if (result.status === "feasible") return `Found a feasible point: ${feasibility}.`;
      if (result.optimality <= options.majorOptimalityTolerance)
        return `Found an optimum: ${measures}.`;
      return `Found an optimum, as nearly as rounding allows at this problem's scale: ${measures}.`;
    case "inaccurate":
      return `Came close to an optimum, but could not improve on ${measures}. Raise "Major optimality tolerance", or compute the functions more precisely.`;
    case "infeasible-linear":
      return `The bounds and linear rows cannot all hold. ${violations(result, problem, options.minorFeasibilityTolerance)} Check the data of those rows, or relax their bounds.`;
    case "infeasible-nonlinear":
      return `No point near here satisfies the nonlinear rows. ${violations(result, problem, options.majorFeasibilityTolerance)} Check those rows, or try another start.`;
    case "unbounded-ray":
      return `The objective improves without limit along a feasible ray from x, where it is ${brief(result.objective)}. ${bound}`;
    case "unbounded-objective":
      return `The objective reached ${brief(result.objective)}, past "Unbounded objective" = ${brief(limit ?? NaN)}, at ${feasibility}. ${bound}`;
    case "unbounded-step":
      return `A step was longer than "Unbounded step size" = ${brief(limit ?? NaN)}, at ${feasibility}. ${bound}`;
    case "major-limit":
      return reached("Major iterations limit");
    case "minor-limit":
      return reached("Iterations limit");
    case "superbasics-limit":
      return reached("Superbasics limit");
    case "time-limit":
      return reached("Time limit");
    case "evaluation-limit":
      return reached("Evaluation limit");
    case "bad-derivatives":
      return `${derivative && describeDerivative(derivative, problem)} Correct it, or leave it unset to have it estimated.`;
    case "no-progress":
      return `Could not improve on ${measures}. Check the derivatives with "Verify level = 3"; if the functions are noisy, set "Function precision".`;
    case "ill-conditioned":
      return `The rows are too ill-conditioned to go on, at ${measures}. Try "Scale option = 2", or an "LU factor tolerance" nearer 1.`;
    case "undefined-start":
      return `The functions or their derivatives are undefined at the first point that satisfies the bounds and linear rows, and near it. Start elsewhere, or add bounds that keep x where they are defined.`;
    case "undefined-region":
      return `The functions are undefined just beyond x, at ${measures}. Add bounds or linear rows that keep x where they are defined.`;
    case "stopped":
      return `Stopped on request, at ${measures}. This result can be the start of another run.`;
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

function label(
  index: number,
  names: readonly string[] | undefined,
  { indexBase = 0 }: Problem,
): string {
  return names ? `${index + indexBase} (${JSON.stringify(names[index])})` : `${index + indexBase}`;
}

function violations(result: Result, problem: Problem, tolerance: number): string {
  const { FLow, FUpp, FNames } = problem;
  const objective = objectiveRow(problem);
  const worst = result.F.map((value, i) => ({
    i,
    excess: i === objective ? 0 : violation(value, FLow?.[i] ?? -Infinity, FUpp?.[i] ?? Infinity),
  }))
    .filter(({ excess }) => excess > 0)
    .sort((a, b) => b.excess - a.excess)
    .slice(0, WORST_ROWS)
    .map(({ i, excess }) => `row ${label(i, FNames, problem)} by ${brief(excess)}`);
  return `The least sum of violations is ${brief(result.sInf)} (tolerance ${brief(tolerance)}); the worst: ${worst.join(", ")}.`;
}

/** Two significant digits. The engine's own conversions would take a tenth of a small solve. */
function brief(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return `${value}`;
  const size = Math.abs(value);
  if (size < 1e-300) return value.toExponential(1);
  const exponent = Math.floor(Math.log10(size * 1.005));
  const digits = Math.round(size * Math.exp((1 - exponent) * Math.LN10));
  return `${value < 0 ? "-" : ""}${Math.floor(digits / 10)}.${digits % 10}e${exponent}`;
}
