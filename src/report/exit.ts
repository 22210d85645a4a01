import { violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Exit, ExitReason } from "../problem/events.js";
import type { DerivativeNote, DoubtNote } from "../problem/notes.js";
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
  "best-found": "best-found",
  "infeasible-samples": "infeasible",
  "undefined-samples": "undefined-function",
  inaccurate: "inaccurate",
  "small-change": "inaccurate",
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
  const isNonlinear = problem.G !== undefined || problem.evaluate !== undefined;
  const allowed = isNonlinear
    ? options.majorFeasibilityTolerance
    : options.minorFeasibilityTolerance;
  const feasibility = `feasibility ${brief(result.feasibility)} (tolerance ${brief(allowed)})`;
  const optimality = `optimality ${brief(result.optimality)} (tolerance ${brief(options.majorOptimalityTolerance)})`;
  const measured = Number.isNaN(result.optimality) ? feasibility : `${feasibility}, ${optimality}`;
  const hasNoValue = Number.isNaN(result.optimality) && !Number.isFinite(result.objective);
  const measures = hasNoValue ? "a point where the functions have no value yet" : measured;
  const reached = (keyword: string): string =>
    `Reached "${keyword}" = ${limit}, at ${measures}. Raise the limit, or go on with this result as the start.`;
  const bound = "Look for a missing bound or row, or a wrong sign in the objective.";

  switch (reason) {
    case "optimal":
      if (result.status === "feasible") return `Found a feasible point: ${feasibility}.`;
      if (result.optimality <= options.majorOptimalityTolerance)
        return `Found an optimum: ${measures}.`;
      return `Found an optimum, as nearly as rounding allows at this problem's scale: ${measures}.`;
    case "best-found":
      return `Spent the budget after ${result.counts.evaluations} evaluations. The best sample has ${feasibility}, and is not known to be optimal. Raise "Evaluation limit" to look further, or polish it with Method = SQP.`;
    case "infeasible-samples":
      return `No sample satisfies the rows: the nearest has ${feasibility}. Raise "Evaluation limit", or widen narrow rows, which samples seldom hit.`;
    case "undefined-samples":
      return `The functions were undefined at all ${result.counts.evaluations} samples. Narrow the bounds to where they are defined.`;
    case "small-change":
      return `The objective kept changing by less than "Objective change tolerance" = ${limit}, at ${measures}. Lower that tolerance to go on.`;
    case "inaccurate":
      return `Came close to an optimum, but could not improve on ${measures}. Raise "Major optimality tolerance", or compute the functions more precisely.`;
    case "infeasible-linear":
      return `The bounds and linear rows cannot all hold. ${violations(result, problem, options.minorFeasibilityTolerance)} Check the data of those rows, or relax their bounds.`;
    case "infeasible-nonlinear":
      return `No point near here satisfies the nonlinear rows. ${violations(result, problem, options.majorFeasibilityTolerance)} Check those rows, or try another start.`;
    case "unbounded-ray":
      return `The objective improves without limit along a feasible ray from x, where it is ${brief(result.objective)}. ${bound}`;
    case "unbounded-objective":
      return `The objective reached ${brief(result.objective)}, past "Unbounded objective" = ${exact(limit)}, at ${feasibility}. ${bound}`;
    case "unbounded-step":
      return `A step was longer than "Unbounded step size" = ${exact(limit)}, at ${feasibility}. ${bound}`;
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

/** A limit as the user would type it. */
function exact(limit = NaN): string {
  return limit < 1e6 ? `${limit}` : limit.toExponential().replace("+", "");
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

export function label(
  index: number,
  names: readonly string[] | undefined,
  { indexBase = 0 }: Problem,
): string {
  return names ? `${index + indexBase} (${JSON.stringify(names[index])})` : `${index + indexBase}`;
}

/** The sum of violations, and the rows and variables that miss their bounds by most. */
function violations(result: Result, problem: Problem, tolerance: number): string {
  const { xLow, xUpp, xNames, FLow, FUpp, FNames, n } = problem;
  const objective = objectiveRow(problem);
  const excesses = [
    ...result.x.map((x, j) => violation(x, xLow?.[j] ?? -Infinity, xUpp?.[j] ?? Infinity)),
    ...result.F.map((F, i) =>
      i === objective ? 0 : violation(F, FLow?.[i] ?? -Infinity, FUpp?.[i] ?? Infinity),
    ),
  ];
  const violated = [...excesses.keys()]
    .filter((j) => excesses[j] > tolerance)
    .sort((a, b) => excesses[b] - excesses[a]);
  if (violated.length === 0) {
    return `No violation exceeds the tolerance ${brief(tolerance)} until the rows are scaled.`;
  }
  const worst = violated.slice(0, WORST_ROWS).map((j) => {
    const which =
      j < n ? `variable ${label(j, xNames, problem)}` : `row ${label(j - n, FNames, problem)}`;
    return `${which} by ${brief(excesses[j])}`;
  });
  const others = violated.length - worst.length;
  if (others > 0) worst.push(`and ${others} more`);
  return `The least sum of violations is ${brief(result.sInf)} (tolerance ${brief(tolerance)}); the worst: ${worst.join(", ")}.`;
}

/** Two significant digits. The engine's own conversions would take a tenth of a small solve. */
function brief(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return `${value}`;
  const size = Math.abs(value);
  if (size < 1e-300) return value.toExponential(1);
  const exponent = Math.floor(Math.log10(size / 0.995));
  const digits = Math.max(10, Math.round(size * Math.exp((1 - exponent) * Math.LN10)));
  const sign = value < 0 ? "-" : "";
  if (exponent >= -2 && exponent <= 1) return `${sign}${digits / 10 ** (1 - exponent)}`;
  if (exponent === 2 || exponent === 3) return `${sign}${digits * 10 ** (exponent - 1)}`;
  const tenths = digits % 10;
  return `${sign}${(digits - tenths) / 10}${tenths ? `.${tenths}` : ""}e${exponent}`;
}
