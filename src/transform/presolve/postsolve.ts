import { State } from "../../core/method.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Reducer } from "./reduce.js";
import { RESTING } from "../tuning.js";

/**
 * Gives the removed rows their multipliers, and every variable and row a state, by undoing the removals
 * from the last to the first. Each adds one basic variable: the one whose bound is not the active one.
 *
 * `d` comes with the reduced gradients for the multipliers of the other rows, and `states` with the
 * states of those rows and of the roots. Both are in the standard form's order.
 */
export function postsolve(
  form: StandardForm,
  reducer: Reducer,
  values: Float64Array,
  d: Float64Array,
  states: Int32Array,
): void {
  const { n, lower, upper } = form;
  const { removals, rows } = reducer;
  const { factor } = reducer.aliases;
  const parent = reducer.aliases.parent.slice();

  // Until its links are undone, a variable's entry is the sum over its subtree.
  const own = d.slice(0, n);
  const add = (j: number, change: number): void => {
    for (; j >= 0; change *= factor[j], j = parent[j]) d[j] += change;
  };
  d.fill(0, 0, n);
  own.forEach((value, j) => add(j, value));

  // A root may rest on a bound without being held there, and that bound may be another variable's.
  for (let j = 0; j < n; j++) {
    if (parent[j] >= 0 || states[j] !== State.Superbasic) continue;
    const bound = d[j] > 0 ? reducer.lower[j] : reducer.upper[j];
    const isResting = Math.abs(values[j] - bound) <= RESTING * Math.min(1, Math.abs(d[j]));
    if (isResting) states[j] = stateAt(-d[j]);
  }

  for (let r = removals.length - 1; r >= 0; r--) {
    const { row, kept, coefficient, tied, tiedCoefficient, setsLower, setsUpper } = removals[r];
    const side = kept < 0 ? 0 : activeSide(states[kept], d[kept]);
    const isHolding = side < 0 ? setsLower : side > 0 && setsUpper;
    let pi = 0;
    if (tied >= 0) {
      d[kept] -= factor[tied] * d[tied];
      parent[tied] = -1;
      pi = isHolding ? d[kept] / coefficient : d[tied] / tiedCoefficient;
      const stateOfTied = states[kept] === State.Fixed ? State.Fixed : stateAt(side * factor[tied]);
      states[tied] = isHolding ? stateOfTied : State.Basic;
    } else if (isHolding) {
      pi = d[kept] / coefficient;
    }
    if (isHolding) states[kept] = State.Basic;
    const isActive = tied >= 0 || isHolding;
    const isEquation = lower[n + row] === upper[n + row];
    states[n + row] = !isActive
      ? State.Basic
      : isEquation
        ? State.Fixed
        : stateAt(side * coefficient);
    d[n + row] = pi;
    for (let k = rows.start[row]; pi !== 0 && k < rows.start[row + 1] - 1; k++)
      add(rows.index[k], -pi * rows.values[k]);
  }
}

/** −1 or 1 for a variable that is held at its lower or its upper bound, and otherwise 0. */
function activeSide(state: State, d: number): number {
  if (state === State.Fixed) return d < 0 ? 1 : -1;
  return state === State.AtLower ? -1 : state === State.AtUpper ? 1 : 0;
}

function stateAt(side: number): State {
  return side < 0 ? State.AtLower : State.AtUpper;
}
