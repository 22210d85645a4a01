import type { Arena } from "../linalg/arena.js";
import { clamp, dot } from "../linalg/vector.js";
import type { Start } from "../problem/result.js";
import { Solution, Origin, State } from "./method.js";
import type { StandardForm } from "./standard-form.js";

/** Puts a start in the standard form's terms, inside the bounds. */
export function toOrigin(
  form: StandardForm,
  { x, xState, FState, FMul, samples }: Start,
  cold: boolean,
  arena: Arena,
): Origin {
  const { n, m, userIndex, scales, lower, upper, problem } = form;
  const values = arena.floats(n + m);
  for (let j = 0; j < n; j++) {
    const value = known(x?.[userIndex[j]]) ?? problem.x0?.[userIndex[j]] ?? 0;
    values[j] = clamp(value / scales[j], lower[j], upper[j]);
  }
  const warm = !cold && !!xState && !!FState;
  // Modelling systems write zeros for multipliers that they do not know.
  const hasMultipliers = FMul !== undefined && (warm || Array.prototype.some.call(FMul, Boolean));
  const multipliers = hasMultipliers ? arena.floats(n + m) : undefined;
  for (let j = n; multipliers && j < n + m; j++) {
    multipliers[j] = ((known(FMul?.[userIndex[j]]) ?? 0) * scales[j]) / form.objectiveScale;
  }
  const states = xState || FState ? arena.ints(n + m) : undefined;
  for (let j = 0; states && j < n + m; j++) {
    states[j] = (j < n ? xState : FState)?.[userIndex[j]] ?? 0;
  }
  return {
    values,
    multipliers,
    states,
    warm,
    hasStart: !!(x ?? problem.x0),
    samples,
  };
}

/** JSON turns NaN into null, and both mean that the value is unknown. */
function known(value: number | null | undefined): number | undefined {
  return Number.isFinite(value) ? (value as number) : undefined;
}

/** What is known of a run that ended before its method began. */
export function solutionAtOrigin(form: StandardForm, { values, states, warm }: Origin): Solution {
  const { n, m, matrix, cost } = form;
  form.applyLinearPart(values);
  return {
    values,
    objective: form.isProgram ? dot(n, cost, values) + form.quadraticTerm(values) : NaN,
    multipliers: new Float64Array(n + m),
    states:
      warm && states ? states : new Int32Array(n + m).fill(State.Superbasic).fill(State.Basic, n),
    major: 0,
    minor: 0,
    jacobian: matrix.values,
  };
}
