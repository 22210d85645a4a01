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
