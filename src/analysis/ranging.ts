import { State } from "../core/method.js";
import { toOrigin } from "../core/origin.js";
import { scaleLinearProblem } from "../core/scaling/scaling.js";
import { StandardForm } from "../core/standard-form.js";
import { Arena } from "../linalg/arena.js";
import { atOnce } from "../linalg/slices.js";
import type { OptionValues } from "../options/values.js";
import type { PlainProblem } from "../problem/plain-problem.js";
import { NO_HOST } from "../qp/basis/at-solution.js";
import { Basis } from "../qp/basis/basis.js";
import { PivotRow } from "../qp/simplex/pivot-row.js";
import { AS_IT_IS } from "../transform/transformed.js";
import type { Solved } from "./optimum.js";
import { NO_ENTRY } from "./tuning.js";

export type Interval = [number, number];

/** How far each cost, and each row's active or nearest limit, can fall and rise before the basis must change. */
export function allowedChanges(
  problem: PlainProblem,
  solved: Solved,
  options: OptionValues,
): { costs: Interval[]; rows: Interval[]; F: number[] } {
  const arena = new Arena();
  const form = new StandardForm(problem, problem.pattern, AS_IT_IS, arena);
  scaleLinearProblem(form, options);
  const { n, m, scales, columnOf, rowOf, objectiveScale, lower, upper } = form;
  const { values, states = [] } = toOrigin(form, solved, false, arena);
  const basis = new Basis(form, options, NO_HOST, arena);
  const { set } = basis;
  const { x, state, basic, multipliers: d } = set;
  form.applyLinearPart(values);
  set.load(form.matrix.values, form, values);
  set.adopt(states);
  // A free variable that is not basic has the state 0, wherever it stands.
  for (let j = 0; j < n; j++) if (state[j] !== State.Basic) set.rest(j, State.Between);
  set.placeNonbasics();
  atOnce(basis.refresh());
  basis.computeReducedGradients(form.cost, d);
  const rowOfBasic = new Map(Array.from(basic, (j, r) => [j, r]));
  const tableau = new PivotRow(set, arena);

  /** Keeps `value` + `rate` · t between two limits. */
  const narrow = (
    range: Interval,
    value: number,
    rate: number,
    low: number,
    high: number,
  ): void => {
    if (Math.abs(rate) < NO_ENTRY) return;
    const ends = [Math.min(0, low - value) / rate, Math.max(0, high - value) / rate];
    range[0] = Math.max(range[0], Math.min(...ends));
    range[1] = Math.min(range[1], Math.max(...ends));
  };
  const keepSign = (range: Interval, j: number, rate: number): void => {
    if (state[j] !== State.Fixed)
      narrow(
        range,
        d[j],
        rate,
        state[j] === State.AtUpper ? -Infinity : 0,
        state[j] === State.AtLower ? Infinity : 0,
      );
  };
  const inUnits = ([low, high]: Interval, unit: number): Interval =>
    unit > 0 ? [low * unit, high * unit] : [high * unit, low * unit];
  const costs = Array.from(columnOf, (j) => {
    const range: Interval = [-Infinity, Infinity];
    const r = rowOfBasic.get(j);
    if (r === undefined) keepSign(range, j, 1);
    else tableau.compute(basis.solveRow(r));
    for (let k = 0; r !== undefined && k < tableau.count; k++)
      keepSign(range, tableau.index[k], -tableau.values[k]);
    return inUnits(range, objectiveScale / scales[j]);
  });
  const rows = Array.from(rowOf, (i) => {
    const j = n + i;
    const range: Interval = [-Infinity, Infinity];
    if (i === m || (lower[j] === -Infinity && upper[j] === Infinity)) return range;
    const isLower = x[j] - lower[j] <= upper[j] - x[j];
    const isEquation = lower[j] === upper[j];
    if (rowOfBasic.has(j)) {
      narrow(
        range,
        isLower ? lower[j] : upper[j],
        1,
        isLower && !isEquation ? -Infinity : x[j],
        isLower ? x[j] : Infinity,
      );
      return inUnits(range, scales[j]);
    }
    if (!isEquation)
      narrow(range, x[j], 1, isLower ? -Infinity : lower[j], isLower ? upper[j] : Infinity);
    const { index, values: rates, count } = basis.solveColumn(j);
    for (const r of index.subarray(0, count))
      narrow(range, x[basic[r]], -rates[r], lower[basic[r]], upper[basic[r]]);
    return inUnits(range, scales[j]);
  });
  return { costs, rows, F: Array.from(rowOf, (i) => (i === m ? 0 : x[n + i] * scales[n + i])) };
}
