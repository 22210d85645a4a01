import type { StandardForm } from "../core/standard-form.js";
import { violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Result } from "../problem/result.js";
import { complementarityGap } from "./complementarity.js";

/** The figures of a result. `sense` is −1 where the multipliers have the signs of a maximum. */
export function measureResult(
  { x, F, xMul, FMul }: Result,
  { n, m, nonlinearRows, userIndex, scales, lower, upper }: StandardForm,
  sense: number,
  { majorFeasibilityTolerance, minorFeasibilityTolerance }: OptionValues,
): Pick<Result, "nInf" | "sInf" | "feasibility" | "optimality"> {
  const measures = { nInf: 0, sInf: 0, feasibility: 0, optimality: 0 };
  let xSize = 1;
  let piSize = 1;
  for (let j = 0; j < n + m; j++) {
    const value = (j < n ? x : F)[userIndex[j]];
    const multiplier = (j < n ? xMul : FMul)[userIndex[j]];
    const low = lower[j] * scales[j];
    const upp = upper[j] * scales[j];
    if (j < n) xSize = Math.max(xSize, Math.abs(value));
    else piSize = Math.max(piSize, Math.abs(multiplier));

    const excess = violation(value, low, upp);
    const isNonlinear = j >= n && j < n + nonlinearRows;
    if (excess > (isNonlinear ? majorFeasibilityTolerance : minorFeasibilityTolerance)) {
      measures.nInf++;
      measures.sInf += excess;
    }
    const gap = complementarityGap(sense * multiplier, value, low, upp);
    measures.feasibility = Math.max(measures.feasibility, excess);
    measures.optimality = Math.max(measures.optimality, gap);
  }
  measures.feasibility /= xSize;
  measures.optimality /= piSize;
  return measures;
}
