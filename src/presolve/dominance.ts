import { clamp } from "../linalg/vector.js";
import type { Equations } from "./equations.js";

/** A reduced cost this small, relatively, may be zero. */
const TIE = 1e-9;

/**
 * Fixes the variables whose reduced costs d = c − Mᵀπ can have only one sign, and returns how many.
 * A column that is in one row and lacks a bound, as most slacks do, bounds that row's π.
 */
export function fixDominatedColumns(equations: Equations): number {
  const { rows, cost, lower, upper, isClosed, columnCount } = equations;
  const { start, end, index, values } = rows;
  const least = cost.slice();
  const most = cost.slice();
  for (let i = 0; i < rows.count; i++) {
    if (isClosed[i]) continue;
    let piLow = -Infinity;
    let piHigh = Infinity;
    for (let k = start[i]; k < end[i]; k++) {
      const j = index[k];
      if (columnCount[j] !== 1) continue;
      const a = values[k];
      if (a > 0 ? upper[j] === Infinity : lower[j] === -Infinity)
        piHigh = Math.min(piHigh, cost[j] / a);
      if (a > 0 ? lower[j] === -Infinity : upper[j] === Infinity)
        piLow = Math.max(piLow, cost[j] / a);
    }
    for (let k = start[i]; k < end[i]; k++) {
      const a = values[k];
      least[index[k]] -= a * (a > 0 ? piHigh : piLow);
      most[index[k]] -= a * (a > 0 ? piLow : piHigh);
    }
  }

  let fixed = 0;
  for (let j = 0; j < cost.length; j++) {
    if (lower[j] === upper[j] || (columnCount[j] === 0 && cost[j] === 0)) continue;
    const bound = least[j] >= 0 ? lower[j] : most[j] <= 0 ? upper[j] : NaN;
    if (!Number.isFinite(bound)) continue;
    // A tie proves nothing if the column set the bound on π, and is no reason to go far from zero.
    const isTie = Math.max(least[j], -most[j]) <= TIE * (1 + Math.abs(cost[j]));
    if (isTie && (columnCount[j] === 1 || bound !== clamp(0, lower[j], upper[j]))) continue;
    equations.setBounds(j, bound, bound);
    fixed++;
  }
  return fixed;
}
