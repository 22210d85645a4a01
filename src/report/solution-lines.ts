// What the ROWS and COLUMNS tables say of each row and variable: E04VHF, section 8.1.
import { type Solution, State } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { defaultValues, type OptionValues } from "../options/values.js";
import { objectiveRow } from "../problem/objective-row.js";
import { NO_ENTRIES, type Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { complementarityGap } from "../termination/complementarity.js";
import { type Item, itemsOf, nameOf } from "./items.js";
import { userMultiplier } from "./labels.js";

/** What a run knows and its result does not tell: the tolerances, the sense and the gradient. */
export interface RunDetails {
  readonly form: StandardForm;
  readonly options: OptionValues;
  readonly solution: Solution;
}

/** One line of a table. A value that is not known is NaN. */
export interface SolutionLine {
  readonly number: number;
  readonly name: string;
  readonly key: string;
  readonly state: string;
  /** The activity, the slack or the gradient, the two limits, and the multiplier. */
  readonly values: readonly number[];
  readonly index: number;
}

export function solutionLines(
  problem: Problem,
  result: Result,
  run?: RunDetails,
): { rows: SolutionLine[]; columns: SolutionLine[] } {
  const { n, nF, indexBase: base = 0 } = problem;
  const options = run?.options ?? defaultValues();
  const items = itemsOf(problem, result, options.infiniteBound);
  const piSize = result.FMul.reduce((size, pi) => Math.max(size, Math.abs(pi) || 0), 1);
  const sign = run ? Math.sign(run.form.objectiveScale) : signOf(items, result.optimality * piSize);
  const gradient = gradientOf(problem, result, run);

  const lines = items.map((item, j): SolutionLine => {
    const { isRow, index, value, lower, upper, multiplier, bound } = item;
    const slack = Number.isFinite(bound) ? value - bound : value;
    return {
      number: j + base,
      name: nameOf(item, problem),
      key: keyOf(item, sign, piSize, options),
      state: stateOf(item, options.minorFeasibilityTolerance),
      values: [value, isRow ? slack : gradient[j], lower, upper, multiplier],
      index: (isRow ? index : nF + j) + base,
    };
  });
  return { rows: lines.slice(n), columns: lines.slice(0, n) };
}

function stateOf({ value, lower, upper, state }: Item, tolerance: number): string {
  if (state === State.Basic) return "BS";
  if (state === State.Superbasic) return "SBS";
  if (lower === upper) return "EQ";
  const reach = tolerance * Math.max(1, Math.abs(value));
  if (value > lower + reach && value < upper - reach) return "FR";
  return state === State.AtUpper ? "UL" : "LL";
}

function keyOf(item: Item, sign: number, piSize: number, options: OptionValues): string {
  const { lower, upper, multiplier, state, excess } = item;
  const near = options.minorFeasibilityTolerance;
  const negligible = options.majorOptimalityTolerance * piSize;
  if (excess > near) return "I";
  if (state !== State.Basic && gapOf(item, sign) > negligible) return "N";
  if (state === State.Basic || state === State.Superbasic) return excess >= -near ? "D" : "";
  return lower < upper && Math.abs(multiplier) <= negligible ? "A" : "";
}

function gapOf({ multiplier, value, lower, upper }: Item, sign: number): number {
  return complementarityGap(sign * multiplier, value, lower, upper);
}

/** An option may have turned the problem's sense, so it is read from the gap that was measured. */
function signOf(items: readonly Item[], measuredGap: number): number {
  const misfit = (sign: number): number =>
    Math.abs(items.reduce((gap, item) => Math.max(gap, gapOf(item, sign)), 0) - measuredGap);
  return misfit(-1) < misfit(1) ? -1 : 1;
}

function gradientOf(problem: Problem, result: Result, run?: RunDetails): ArrayLike<number> {
  if (run ? !run.form.hasObjective : result.status === "feasible")
    return new Float64Array(problem.n);
  if (!run || !hasGradient(run) || Number.isNaN(result.objective)) {
    return blankWhereSquared(knownGradient(problem, result), problem);
  }
  const { form, solution } = run;
  const gradient = solution.jacobian.subarray(form.matrix.nonzeros);
  return Array.from(form.columnOf, (j) => userMultiplier(form, j, gradient[j]));
}

/**
 * Whether the run found more of the gradient than A and Q give. A global method differentiates no
 * residual.
 */
function hasGradient({ form, solution }: RunDetails): boolean {
  return form.squares ? solution.jacobianError !== undefined : form.nonlinearObjective;
}

/** The objective row tells only part of the derivative by a variable that is in a residual. */
function blankWhereSquared(gradient: Float64Array, problem: Problem): Float64Array {
  const { residualRows, G, A = NO_ENTRIES, indexBase: base = 0 } = problem;
  if (!residualRows) return gradient;
  if (typeof G !== "object" && (G || problem.evaluate)) return gradient.fill(NaN);
  const squared = new Set(Array.from(residualRows));
  for (const { rows, cols } of typeof G === "object" ? [A, G] : [A]) {
    for (let e = 0; e < rows.length; e++) if (squared.has(rows[e])) gradient[cols[e] - base] = NaN;
  }
  return gradient;
}

/** The objective's gradient as far as A and Q give it, which is where f has no part in it. */
function knownGradient(problem: Problem, { x }: Result): Float64Array {
  const { n, objRow, G, A = NO_ENTRIES, Q = NO_ENTRIES, indexBase: base = 0 } = problem;
  const gradient = new Float64Array(n);
  if (objectiveRow(problem) < 0) return gradient;
  if (typeof G !== "object" && (G || problem.evaluate)) return gradient.fill(NaN);
  for (let e = 0; e < A.rows.length; e++) {
    if (A.rows[e] === objRow) gradient[A.cols[e] - base] = A.values[e];
  }
  const seen = new Set<number>();
  for (let e = 0; e < Q.rows.length; e++) {
    const [i, j] = [Q.rows[e] - base, Q.cols[e] - base];
    const position = Math.min(i, j) * n + Math.max(i, j);
    if (seen.has(position)) continue;
    seen.add(position);
    gradient[i] += Q.values[e] * x[j];
    if (i !== j) gradient[j] += Q.values[e] * x[i];
  }
  for (let e = 0; typeof G === "object" && e < G.rows.length; e++) {
    if (G.rows[e] === objRow) gradient[G.cols[e] - base] = NaN;
  }
  return gradient;
}
