import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { maxNorm } from "../linalg/vector.js";

/** Sets y to the change in the gradient of `objectiveWeight` · f₀ − πᵀf, but for the fixed variables. */
export function gradientChange(
  { nonlinearVariables, lower, upper }: StandardForm,
  from: Point,
  to: Point,
  objectiveWeight: number,
  pi: Float64Array,
  y: Float64Array,
): void {
  for (let j = 0; j < nonlinearVariables; j++) {
    const inObjective = objectiveWeight * (to.gradient[j] - from.gradient[j]);
    const change = inObjective - to.jacobian.changeDot(from.jacobian, j, pi);
    y[j] = lower[j] === upper[j] ? 0 : change;
  }
}

/** The curvature that makes a step of steepest descent about as long as x. */
export function curvatureGuess(
  { n, nonlinearVariables }: StandardForm,
  { gradient, values }: Point,
): number {
  const norm = maxNorm(n, gradient);
  return norm > 0 ? norm / (1 + maxNorm(nonlinearVariables, values)) : 1;
}

/** The multipliers with which a fit's rows enter the Lagrangian's Hessian: a residual adds its slope. */
export function effectiveMultipliers(
  { squares }: StandardForm,
  { values }: Point,
  pi: Float64Array,
): Float64Array {
  if (!squares) return pi;
  const effective = pi.slice();
  for (const i of squares.rows) effective[i] -= squares.slope(i, values);
  return effective;
}

/** The part of a fit's `gradientChange` that Gauss–Newton leaves out: Dennis, Gay and Welsch's y♯. */
export function secondOrderChange(
  form: StandardForm,
  from: Point,
  to: Point,
  pi: Float64Array,
  y: Float64Array,
): void {
  const { nonlinearVariables, lower, upper } = form;
  const effective = effectiveMultipliers(form, to, pi);
  for (let j = 0; j < nonlinearVariables; j++) {
    const inObjective = to.gradient[j] - to.ofSquares[j] - (from.gradient[j] - from.ofSquares[j]);
    y[j] =
      lower[j] === upper[j] ? 0 : inObjective - to.jacobian.changeDot(from.jacobian, j, effective);
  }
}
