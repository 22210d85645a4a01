// How well a curve fits, and how far its values can be trusted.

/** The median size of a normal deviate, in standard deviations. */
const MEDIAN_DEVIATE = 0.6744897501960817;
/** About the cube root of the precision, as suits central differences. */
const STEP = 6e-6;
/** An estimate near 0 says nothing of its own scale, but its standard error does. */
const STEP_IN_ERRORS = 1e-4;

export function sumOfSquares(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}

/** R², with each point weighted as in the fit. It is NaN for data that do not vary. */
export function rSquared(y: readonly number[], sigmas: readonly number[], squares: number): number {
  if (y.every((value) => value === y[0])) return NaN;
  const weights = sigmas.map((sigma) => (sigmas[0] / sigma) ** 2);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const mean = y.reduce((sum, value, i) => sum + weights[i] * value, 0) / total;
  return 1 - squares / sumOfSquares(y.map((value, i) => (value - mean) / sigmas[i]));
}

/** s². Under a loss it comes from the median residual, which outliers do not move. */
export function residualVariance(
  residuals: readonly number[],
  freedom: number,
  isRobust: boolean,
): number {
  if (!isRobust) return sumOfSquares(residuals) / freedom;
  const m = residuals.length;
  const sizes = Float64Array.from(residuals, Math.abs).sort();
  const median = (sizes[(m - 1) >> 1] + sizes[m >> 1]) / 2;
  return ((median / MEDIAN_DEVIATE) ** 2 * m) / freedom;
}

/** The variance of a function of the estimates, gᵀCg, with g by differences within the bounds. */
export function propagate(
  valueAt: (x: readonly number[]) => number,
  x: readonly number[],
  covariance: readonly (readonly number[])[],
  bounds: readonly (readonly [number, number])[],
): number {
  if (covariance.length === 0) return NaN;
  const slopes = x.map((value, j) => {
    const error = Math.sqrt(covariance[j][j]);
    if (error === 0) return 0;
    const step =
      Math.max(STEP * Math.abs(value), Number.isFinite(error) ? STEP_IN_ERRORS * error : 0) || STEP;
    const low = Math.max(value - step, bounds[j][0]);
    const high = Math.min(value + step, bounds[j][1]);
    const moved = (to: number): number => valueAt(x.map((entry, k) => (k === j ? to : entry)));
    return high > low ? (moved(high) - moved(low)) / (high - low) : 0;
  });
  // An undetermined unknown does no harm where it has no effect.
  const acting = [...x.keys()].filter((j) => slopes[j] !== 0);
  let variance = 0;
  for (const i of acting)
    for (const j of acting) variance += slopes[i] * covariance[i][j] * slopes[j];
  return Math.max(variance, 0);
}
