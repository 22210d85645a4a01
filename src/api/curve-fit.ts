import { clamp } from "../linalg/vector.js";
import { InputError } from "../problem/input-error.js";
import type { Result } from "../problem/result.js";
import { refuse } from "../problem/validate-values.js";
import { propagate, residualVariance, rSquared, sumOfSquares } from "./curve-statistics.js";
import { boundsOf, type Curve, validateCurve } from "./curve.js";
import { leastSquares } from "./least-squares.js";
import type { Settings } from "./settings.js";
import { studentQuantile } from "./student.js";

/** What {@link curveFit} found. Its functions work when destructured. */
export interface FittedCurve<Name extends string, X> {
  /** The estimates. */
  values: Record<Name, number>;
  /** Their standard errors: 0 for one that is held, and infinite for one that the data do not determine. */
  standardErrors: Record<Name, number>;
  /** The share of the variance of `y` that the curve explains, with the weights 1 / `sigma`². */
  rSquared: number;
  /** Akaike's criterion, m·ln(Σr²/m) + 2k for m points and k free unknowns. Less is better. */
  aic: number;
  /** A confidence interval for each unknown. `level` is 0.95 by default. */
  intervals: (level?: number) => Record<Name, [number, number]>;
  /** The curve at a point, with its bands. `level` is 0.95 by default. */
  predict: (
    x: X,
    level?: number,
  ) => {
    /** The fitted curve's value. */
    value: number;
    /** The interval for the true curve. */
    confidence: [number, number];
    /** The interval for a new measurement, whose `sigma` is the root mean square of the data's. */
    prediction: [number, number];
  };
  /** Whether the run found a fit. */
  success: boolean;
  /** How the run ended. */
  message: string;
  /** What was odd. Read them even after a success. */
  warnings: string[];
  /** The whole result, with the unknowns in the order of `start`. */
  result: Result;
}

/**
 * Fits a curve with named unknowns to data by least squares, and says how sure the fit is. Intervals
 * use Student's distribution, or the normal one with `knownErrors`.
 *
 * @throws {@link InputError} for invalid input, a gap in the data, or a curve that is undefined at the start.
 * @example
 * ```ts
 * import { curveFit } from "sparse-sqp";
 *
 * const { values, standardErrors } = curveFit({
 *   curve: ({ size, rate }, t) => size * Math.exp(-rate * t),
 *   x: [0, 1, 2, 3, 4],
 *   y: [3.02, 1.79, 1.11, 0.68, 0.4],
 *   start: { size: 1, rate: 1 },
 * });
 * console.log(`${values.rate.toFixed(3)} ± ${standardErrors.rate.toFixed(3)}`); // 0.504 ± 0.006
 * ```
 */
export function curveFit<Name extends string, X>(
  fit: Curve<Name, X>,
  settings: Settings = {},
): FittedCurve<Name, X> {
  validateCurve(fit);
  const { curve, start, sigma = 1, knownErrors = false, loss, fixed = [] } = fit;
  const [points, y] = [Array.from(fit.x), Array.from(fit.y)];
  const m = y.length;
  const sigmas = y.map((_, i) => (typeof sigma === "number" ? sigma : sigma[i]));
  const names = Object.keys(start) as Name[];
  const bounds = names.map((name): [number, number] =>
    fixed.includes(name) ? [start[name], start[name]] : boundsOf(fit, name),
  );
  const byName = <Value>(valueOf: (j: number) => Value): Record<Name, Value> =>
    Object.fromEntries(names.map((name, j) => [name, valueOf(j)])) as Record<Name, Value>;
  const curveAt = (x: ArrayLike<number>): number[] => {
    const unknowns = byName((j) => x[j]);
    return points.map((point, i) => {
      const value = curve(unknowns, point);
      if (typeof value !== "number") refuse(`curve(unknowns, x[${i}])`, value, "a number");
      return value;
    });
  };

  const x0 = names.map((name, j) => clamp(start[name], ...bounds[j]));
  checkDefined(curveAt(x0), names);
  const result = leastSquares(
    {
      residuals: (x) => curveAt(x).map((value, i) => (value - y[i]) / sigmas[i]),
      count: m,
      x0,
      lower: bounds.map(([low]) => low),
      upper: bounds.map(([, high]) => high),
      names,
      knownErrors,
      loss,
    },
    settings,
  );

  const { x, success, message, warnings } = result;
  const { residuals, standardErrors, covariance, degreesOfFreedom } = result.fit;
  const freedom = degreesOfFreedom ?? m - bounds.filter(([low, high]) => low < high).length;
  const errors = names.map((_, j) => standardErrors[j] ?? NaN);
  const squares = sumOfSquares(residuals);
  const variance = knownErrors ? 1 : residualVariance(residuals, freedom, Boolean(loss));
  const noise = (variance * sumOfSquares(sigmas)) / m;

  // A band is drawn at many points with one level.
  let last: { level: number; quantile: number } | undefined;
  const around = (centre: number, error: number, level: number): [number, number] => {
    if (typeof level !== "number" || !(level > 0 && level < 1))
      refuse("level", level, "a probability between 0 and 1, such as 0.95");
    if (last?.level !== level)
      last = { level, quantile: studentQuantile(level, knownErrors ? Infinity : freedom) };
    const reach = error === 0 ? 0 : last.quantile * error;
    return [centre - reach, centre + reach];
  };
  return {
    values: byName((j) => x[j]),
    standardErrors: byName((j) => errors[j]),
    rSquared: rSquared(y, sigmas, squares),
    aic: m * Math.log(squares / m) + 2 * (m - freedom),
    intervals: (level = 0.95) => byName((j) => around(x[j], errors[j], level)),
    predict(point, level = 0.95) {
      const valueAt = (at: readonly number[]): number => {
        const unknowns = byName((j) => at[j]);
        return curve(unknowns, point);
      };
      const [value, spread] = [valueAt(x), propagate(valueAt, x, covariance, bounds)];
      return {
        value,
        confidence: around(value, Math.sqrt(spread), level),
        prediction: around(value, Math.sqrt(spread + noise), level),
      };
    },
    success,
    message,
    warnings,
    result,
  };
}

function checkDefined(values: readonly number[], names: readonly string[]): void {
  const i = values.findIndex(Number.isNaN);
  if (i < 0) return;
  throw new InputError(
    `The curve is NaN at point ${i} with the starting values. Look for a gap in x[${i}], or for an unknown other than ${names.join(", ")}. If the curve is undefined there, change start.`,
  );
}
