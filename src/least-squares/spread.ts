import { type Loss, LOSSES } from "../problem/loss.js";

/** (JᵀJ)⁻¹ on the directions that the active constraints leave free. */
export interface Spread {
  /** Its diagonal, which is infinite for an unknown that the data do not determine. */
  readonly variances: Float64Array;
  /** Any entry, unless the whole is too large. */
  readonly entry: ((i: number, j: number) => number) | undefined;
  readonly directions: number;
}

/** s², or under a loss what stands for it in Huber's covariance of an M-estimate (Robust Statistics, 7.78). */
export function residualVariance(
  residuals: ArrayLike<number>,
  loss: Loss | undefined,
  freedom: number,
): number {
  const { length: m } = residuals;
  const shape = loss && LOSSES[loss.kind];
  let [squares, slopes, squaredSlopes] = [0, 0, 0];
  for (let i = 0; i < m; i++) {
    const z = loss ? (residuals[i] / loss.scale) ** 2 : 0;
    const slope = shape?.curvature(z) ?? 1;
    squares += ((shape?.weight(z) ?? 1) * residuals[i]) ** 2;
    slopes += slope;
    squaredSlopes += slope * slope;
  }
  const mean = slopes / m;
  const correction = 1 + (1 - freedom / m) * (squaredSlopes / m / mean ** 2 - 1);
  return freedom > 0 && mean > 0 ? ((correction / mean) ** 2 * squares) / freedom : NaN;
}
