import type { WorkingSet } from "../working-set.js";
import { NO_SLOPE } from "../tuning.js";

/** The least of cᵀv − πᵀ(A −I)v within the bounds, for π = `sign` · y. No feasible point costs less. */
export function dualBound(
  { size, matrix, x, lower, upper }: WorkingSet,
  cost: Float64Array | undefined,
  y: Float64Array,
  sign: number,
): number {
  // Costs that were perturbed leave errors of that size in d.
  const noise = cost ? Math.sqrt(NO_SLOPE) / 10 : NO_SLOPE;
  let sum = 0;
  for (let j = 0; j < size; j++) {
    const d = (cost ? cost[j] : 0) - sign * matrix.columnDot(j, y);
    if (d === 0) continue;
    const bound = d > 0 ? lower[j] : upper[j];
    sum += d * (Math.abs(bound) === Infinity && Math.abs(d) <= noise ? x[j] : bound);
  }
  return sum;
}
