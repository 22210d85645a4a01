import { type Exit, type Solution, State } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { objectiveRow } from "../problem/objective-row.js";
import type { Result } from "../problem/result.js";
import { describeExit, IFAIL, statusOf } from "../report/exit.js";
import { measureResult } from "../termination/result-measures.js";
import { describeFit, FitSpread } from "./fit.js";

/** The way back from the standard form: a solution in the user's order, units and sense. */
export function toResult(
  form: StandardForm,
  solution: Solution,
  exit: Exit,
  evaluations: number,
  warnings: string[],
  options: OptionValues,
  spread: FitSpread = "unknown",
): Result {
  const { n, objectiveScale, problem } = form;
  const status = statusOf(exit, form.hasObjective);
  const result: Result = {
    status,
    success: IFAIL[status] === 0,
    ifail: IFAIL[status],
    message: "",
    warnings,
    objective: form.userObjective(solution.objective),
    x: zeros(n),
    F: zeros(problem.nF),
    xMul: zeros(n),
    FMul: zeros(problem.nF),
    xState: zeros(n),
    FState: zeros(problem.nF),
    nS: 0,
    nInf: 0,
    sInf: 0,
    feasibility: 0,
    optimality: 0,
    counts: { major: solution.major, minor: solution.minor, evaluations },
  };

  const unit = status === "infeasible" ? 1 / priceOfViolation(form, solution) : objectiveScale;
  fillArrays(form, solution, unit, result);
  Object.assign(result, measureResult(result, solution, form, Math.sign(unit), options));
  if (solution.samples) result.samples = solution.samples;
  fillObjectiveRow(form, solution, result);
  if (problem.residualRows) result.fit = describeFit(problem, spread, result);
  if (solution.search) describeSearch(form, solution.search, result);
  result.message = describeExit(exit, result, problem, options);
  return result;
}

function fillArrays(
  { n, m, nonlinearRows, userIndex, scales }: StandardForm,
  { values, multipliers, states, objective }: Solution,
  unit: number,
  result: Result,
): void {
  // Where there is no evaluation, f is unknown.
  const unknown = Number.isNaN(objective) ? nonlinearRows : 0;
  for (let j = 0; j < n + m; j++) {
    const k = userIndex[j];
    const value = j >= n && j < n + unknown ? NaN : values[j] * scales[j];
    const multiplier = (multipliers[j] * unit) / scales[j] + 0;
    const state = publicState(states[j], multipliers[j]);
    (j < n ? result.x : result.F)[k] = value;
    (j < n ? result.xMul : result.FMul)[k] = multiplier;
    (j < n ? result.xState : result.FState)[k] = state;
    if (state === State.Superbasic) result.nS++;
  }
}

/** Where the sum of violations is least, each violated row has a multiplier of this size. */
function priceOfViolation(
  { n, lower, upper, scales }: StandardForm,
  { values, multipliers }: Solution,
): number {
  let [worst, price] = [0, 0];
  for (let j = n; j < values.length; j++) {
    const excess = violation(values[j], lower[j], upper[j]) * scales[j];
    if (excess > worst) [worst, price] = [excess, Math.abs(multipliers[j]) / scales[j]];
  }
  return price || 1;
}

function fillObjectiveRow(
  form: StandardForm,
  { objective, values }: Solution,
  result: Result,
): void {
  const { problem, objectiveScale } = form;
  const row = objectiveRow(problem);
  if (row < 0) return;
  result.FState[row] = State.Basic;
  if (form.objective >= 0) {
    result.F[row] = objective * objectiveScale - (form.squares?.value(values) ?? 0);
    return;
  }
  // Under `Feasible point` it was carried as a free row, which has no quadratic term.
  result.F[row] += objectiveScale * form.quadraticTerm(values);
  result.objective = result.F[row] + (problem.objAdd ?? 0);
}

/** With no integer point, the fractions count as violations. */
function describeSearch(
  form: StandardForm,
  { bound: ours, nodes, hasPoint }: Required<Solution>["search"],
  result: Result,
): void {
  const { integer = [], indexBase = 0 } = form.problem;
  const bound = form.hasObjective ? form.userObjective(ours) : result.objective;
  const gap = hasPoint
    ? Math.abs(result.objective - bound) / Math.max(Math.abs(result.objective), 1e-6)
    : Infinity;
  result.search = { bound, gap, nodes };
  for (const k of Array.from(integer, (j) => j - indexBase)) {
    const fraction = Math.abs(result.x[k] - Math.round(result.x[k]));
    if (hasPoint) result.x[k] = Math.round(result.x[k]) + 0;
    else if (fraction > 1e-6)
      [result.nInf, result.sInf] = [result.nInf + 1, result.sInf + fraction];
  }
}

function publicState(state: State, multiplier: number): State {
  if (state === State.Fixed) return multiplier < 0 ? State.AtUpper : State.AtLower;
  return state === State.Between ? State.AtLower : state;
}

function zeros(length: number): number[] {
  const array: number[] = [];
  for (let k = 0; k < length; k++) array.push(0);
  return array;
}
