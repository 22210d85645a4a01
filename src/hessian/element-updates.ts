// Secant updates of one element's Hessian, from its step s and the change y in its gradient.
import { dot, maxNorm } from "../linalg/vector.js";
import { ELEMENT_UPDATES_LEAST_COSINE, LEAST_MOVE, MISFIT } from "./tuning.js";

/**
 * For a packed lower triangle at `at`: SR1, which learns a quadratic in as many steps as it has variables,
 * or else Powell's symmetric Broyden update. An error within `noise` is left alone. It overwrites y.
 */
export function updateDense(
  size: number,
  s: Float64Array,
  y: Float64Array,
  noise: number,
  B: Float64Array,
  at: number,
): void {
  const r = y;
  for (let a = 0, k = at; a < size; a++) {
    for (let b = 0; b < a; b++, k++) {
      r[a] -= B[k] * s[b];
      r[b] -= B[k] * s[a];
    }
    r[a] -= B[k++] * s[a];
  }
  const rs = dot(size, r, s);
  const rr = dot(size, r, r);
  const ss = dot(size, s, s);
  if (!(rr > noise * noise && rr < Infinity)) return;
  const isSafe = rs * rs > ELEMENT_UPDATES_LEAST_COSINE * ELEMENT_UPDATES_LEAST_COSINE * rr * ss;
  for (let a = 0, k = at; a < size; a++) {
    for (let b = 0; b <= a; b++, k++)
      B[k] += isSafe
        ? (r[a] * r[b]) / rs
        : (r[a] * s[b] + s[a] * r[b] - (rs / ss) * s[a] * s[b]) / ss;
  }
}

/**
 * For a diagonal at `at`: each variable's own secant, which is right if the row is a sum of functions of
 * one variable. Returns whether it seems to be: the old secants foretold y, or at least each of its signs.
 */
export function updateDiagonal(
  size: number,
  s: Float64Array,
  y: Float64Array,
  noise: number,
  B: Float64Array,
  at: number,
): boolean {
  const least = LEAST_MOVE * maxNorm(size, s);
  let missed = 0;
  let keepsSigns = true;
  for (let a = 0; a < size; a++) {
    const error = y[a] - B[at + a] * s[a];
    missed += error * error;
    if (Math.abs(error) <= noise) continue;
    keepsSigns &&= B[at + a] * y[a] * s[a] > 0;
    if (Math.abs(s[a]) > least) B[at + a] = y[a] / s[a];
  }
  return keepsSigns || missed <= MISFIT * MISFIT * dot(size, y, y) + size * noise * noise;
}
