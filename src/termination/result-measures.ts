import type { Solution } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Result } from "../problem/result.js";
import { complementarityGap } from "./complementarity.js";
import { Feasibility } from "./feasibility.js";

/** The figures of a result. `sense` is −1 where the multipliers have the signs of a maximum. */
export function measureResult(
  { x, F, xMul, FMul }: Result,
  { values, jacobian, objective, held }: Solution,
  form: StandardForm,
  sense: number,
  options: OptionValues,
): Pick<Result, "nInf" | "sInf" | "feasibility" | "optimality"> {
  const { n, m, nonlinearRows, userIndex, scales, matrix } = form;
  const { lower, upper } = held ?? form;
  let excess = 0;
  let gap = 0;
  let xSize = 1;
  let piSize = 1;
  for (let j = 0; j < n + m; j++) {
    const value = (j < n ? x : F)[userIndex[j]];
    const multiplier = (j < n ? xMul : FMul)[userIndex[j]];
    const low = lower[j] * scales[j];
    const upp = upper[j] * scales[j];
    if (j < n) xSize = Math.max(xSize, Math.abs(value));
    else piSize = Math.max(piSize, Math.abs(multiplier));
    excess = Math.max(excess, violation(value, low, upp));
    gap = Math.max(gap, complementarityGap(sense * multiplier, value, low, upp));
  }
  const measures = { nInf: 0, sInf: 0, feasibility: excess / xSize, optimality: gap / piSize };
  if (Number.isNaN(objective)) measures.optimality = NaN;
  if (excess <= Math.min(options.majorFeasibilityTolerance, options.minorFeasibilityTolerance))
    return measures;
  const rows = new Feasibility({ n, m, nonlinearRows, scales, matrix, lower, upper }, options);
  // Where there is no evaluation, f is unknown.
  rows.measure(
    Number.isNaN(objective) ? values.slice().fill(NaN, n, n + nonlinearRows) : values,
    jacobian,
  );
  return { ...measures, nInf: rows.count, sInf: rows.sum };
}
