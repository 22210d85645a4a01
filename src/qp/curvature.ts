// When a direction's curvature is real, and when it is rounding error. The dense and sparse paths
// must agree on it.
import type { Hessian } from "../hessian/hessian.js";
import type { UpperTriangle } from "../linalg/upper-triangle.js";
import { dot } from "../linalg/vector.js";
import { LINEAR_DIRECTION, LOST_PIVOT, OWN_DOUBT } from "./tuning.js";

export const enum Curvature {
  Positive,
  Zero,
  Negative,
}

/**
 * z is the nonlinear part of a direction whose variables have the squared norm `whole`. Slacks do
 * not count, since a steep row makes any direction move them most.
 */
export function isLinearDirection(size: number, z: Float64Array, whole: number): boolean {
  return dot(size, z, z) <= LINEAR_DIRECTION * LINEAR_DIRECTION * whole;
}

/** zᵀHz, or zero if that is rounding error. */
export function curvatureOf(H: Hessian, z: Float64Array, Hz: Float64Array): number {
  const curvature = dot(H.size, z, Hz);
  const doubt = H.noise * dot(H.size, z, z);
  if (Math.abs(curvature) > doubt) return curvature;
  const isReal = curvature > OWN_DOUBT * (doubt + (H.termsAlong?.(z) ?? Infinity));
  return isReal ? curvature : 0;
}

/**
 * Gives R a column, R⁻ᵀ times that of RᵀR, whose diagonal entry is zero unless it adds positive
 * curvature.
 */
export function extendFactor(R: UpperTriangle, column: Float64Array, diagonal: number): Curvature {
  const explained = dot(R.size, column, column);
  const pivot = diagonal - explained;
  const doubt = LOST_PIVOT * Math.max(Math.abs(diagonal), explained);
  R.appendColumn(column, pivot > doubt ? Math.sqrt(pivot) : 0);
  return pivot > doubt
    ? Curvature.Positive
    : pivot < -1e4 * doubt
      ? Curvature.Negative
      : Curvature.Zero;
}
