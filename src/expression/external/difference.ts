/** Relative steps that balance truncation against rounding: near ε^⅓ for one difference, ε^¼ for two. */
export const SINGLE_STEP = 2 ** -17;
export const NESTED_STEP = 2 ** -13;

/**
 * The derivative of f by `point[k]`, to second order. `f` reads the point, which is moved and put back.
 * The difference is central, or one-sided at the edge of f's domain.
 */
export function difference(f: () => number, point: Float64Array, k: number, step: number): number {
  const x = point[k];
  // The step that x + h really takes.
  const h = x + step * Math.max(1, Math.abs(x)) - x;
  const at = (offset: number): number => {
    point[k] = x + offset;
    const value = f();
    point[k] = x;
    return value;
  };
  const [ahead, behind] = [at(h), at(-h)];
  if (Number.isFinite(ahead) === Number.isFinite(behind)) return (ahead - behind) / (2 * h);
  const [near, inward] = Number.isFinite(ahead) ? [ahead, h] : [behind, -h];
  return (4 * near - 3 * f() - at(2 * inward)) / (2 * inward);
}
