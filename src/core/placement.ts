// Where the functions may be evaluated: within the bounds, and on the linear rows.
import { clamp, scale, violation } from "../linalg/vector.js";
import type { StandardForm } from "./standard-form.js";
import { LINEAR_PRECISION } from "./tuning.js";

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

/**
 * Sets the variables of `to` to those of v, within their bounds. Returns whether the linear rows
 * hold there.
 */
export function placeOnLinearRows(
  form: StandardForm,
  v: Float64Array,
  to: Float64Array,
  tolerance: number,
): boolean {
  const { n, lower, upper } = form;
  for (let j = 0; j < n; j++) to[j] = clamp(v[j], lower[j], upper[j]);
  return meetsLinearRows(form, to, tolerance);
}

/**
 * Sets the rows' part of `values` to Ax. Returns whether the linear rows hold, in the user's units
 * and ours.
 */
export function meetsLinearRows(
  form: StandardForm,
  values: Float64Array,
  tolerance: number,
): boolean {
  const { n, m, nonlinearRows, lower, upper, scales } = form;
  if (nonlinearRows === m) return true;
  form.applyLinearPart(values);
  let terms: Float64Array | undefined;
  for (let j = n + nonlinearRows; j < n + m; j++) {
    const excess = violation(values[j], lower[j], upper[j]) - tolerance / Math.max(1, scales[j]);
    if (excess <= 0) continue;
    if (!terms) form.matrix.sumTerms(n + m, values, (terms = new Float64Array(m)));
    if (excess > LINEAR_PRECISION * terms[j - n]) return false;
  }
  return true;
}

/** Shortens a difference step, as far as accuracy allows, so that the linear rows still hold. */
export function stayNearLinearRows(
  form: StandardForm,
  step: Float64Array,
  tolerance: number,
): void {
  const { n, m, nonlinearRows, matrix, scales } = form;
  if (nonlinearRows === m) return;
  const change = new Float64Array(m);
  matrix.multiply(n, step, change);
  let largest = 0;
  for (let i = nonlinearRows; i < m; i++)
    largest = Math.max(largest, Math.abs(change[i]) * scales[n + i]);
  scale(n, clamp((0.5 * tolerance) / largest, 0.01, 1), step);
}
