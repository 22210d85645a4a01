import type { Point } from "../evaluation/point.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { State } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Basis } from "../qp/basis.js";
import type { Program } from "../qp/program.js";

/** Steps aim this far inside the feasibility tolerance, so that their errors do not add up to it. */
export const STEP_MARGIN = 1e-4;

/** A program in the step from some point. Working with steps keeps their small digits. */
export function stepProgram(
  form: StandardForm,
  hessian: Hessian | undefined,
  options: OptionValues,
  arena: Arena,
): Program {
  return {
    lower: arena.floats(form.n + form.m),
    upper: arena.floats(form.n + form.m),
    cost: form.cost,
    hessian,
    elastic: undefined,
    optimalityTolerance: options.minorOptimalityTolerance,
    feasibilityTolerance: STEP_MARGIN * options.minorFeasibilityTolerance,
    acceptableViolation: options.minorFeasibilityTolerance,
    mayTruncate: true,
    mayGiveUp: false,
  };
}

/** The violation that a step may leave, such that the most heavily scaled row holds in its own units. */
export function stepTolerance({ n, m, scales }: StandardForm, options: OptionValues): number {
  let largest = 1;
  for (let j = n; j < n + m; j++) if (scales[j] > largest) largest = scales[j];
  return options.minorFeasibilityTolerance * clamp(0.1 / largest, 1e-8, STEP_MARGIN);
}

/** Linearizes the rows at a point: bounds the step from it, and starts that at zero. */
export function setStepBounds(
  { lower, upper }: StandardForm,
  { values, jacobian }: Pick<Point, "values" | "jacobian">,
  bounds: Pick<Program, "lower" | "upper">,
  basis: Basis,
): void {
  const { size, x, state } = basis;
  basis.setMatrixValues(jacobian);
  for (let j = 0; j < size; j++) {
    bounds.lower[j] = lower[j] - values[j];
    bounds.upper[j] = upper[j] - values[j];
    x[j] = 0;
    if (state[j] === State.Between) state[j] = State.Superbasic;
  }
}

/** Sets the variables of `to`. A step that was made to reach a bound lands on it, whatever the rounding. */
export function placeAlong(
  { n, lower, upper }: StandardForm,
  from: Float64Array,
  p: Float64Array,
  step: number,
  to: Float64Array,
): void {
  for (let j = 0; j < n; j++) {
    const move = step * p[j];
    if (move <= lower[j] - from[j]) to[j] = lower[j];
    else if (move >= upper[j] - from[j]) to[j] = upper[j];
    else to[j] = clamp(from[j] + move, lower[j], upper[j]);
  }
}

/** The largest violation of a nonlinear row, in our units or the user's, whichever makes it less. */
export function worstViolation(
  { n, nonlinearRows, lower, upper, scales }: StandardForm,
  { values }: Point,
): number {
  let worst = 0;
  for (let j = n; j < n + nonlinearRows; j++) {
    worst = Math.max(worst, violation(values[j], lower[j], upper[j]) * Math.min(1, scales[j]));
  }
  return worst;
}

/** With no penalty yet, only this keeps the first steps near the feasible region. */
const DEFAULT_VIOLATION_LIMIT = 10;

/** How far the rows may be violated, given how far they are at the first point. */
export function violationLimit(form: StandardForm, first: Point, options: OptionValues): number {
  return (
    (options.violationLimit ?? DEFAULT_VIOLATION_LIMIT) * Math.max(1, worstViolation(form, first))
  );
}
