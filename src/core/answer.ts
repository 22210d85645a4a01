import type { Start } from "../problem/result.js";
import { type Solution, State } from "./method.js";
import type { StandardForm } from "./standard-form.js";

/** A solution in its problem's own order, units and sense. Arrays hold the variables and then the rows. */
export interface Answer {
  readonly values: Float64Array;
  /** Without `objAdd`. */
  readonly objective: number;
  readonly multipliers: Float64Array;
  readonly states: Int32Array;
  readonly held?: Solution["held"];
}

export function toAnswer(
  { n, m, userIndex, scales, objectiveScale, problem }: StandardForm,
  solution: Solution,
): Answer {
  const placed = (of: (j: number) => number): Float64Array => {
    const all = new Float64Array(n + problem.nF);
    for (let j = 0; j < n + m; j++) all[j < n ? userIndex[j] : n + userIndex[j]] = of(j);
    return all;
  };
  const { values, multipliers, held } = solution;
  const states = new Int32Array(n + problem.nF).fill(State.Basic);
  for (let j = 0; j < n + m; j++)
    states[j < n ? userIndex[j] : n + userIndex[j]] = solution.states[j];
  return {
    values: placed((j) => values[j] * scales[j]),
    objective: solution.objective * objectiveScale,
    multipliers: placed((j) => (multipliers[j] * objectiveScale) / scales[j]),
    states,
    held: held && {
      lower: placed((j) => held.lower[j] * scales[j]),
      upper: placed((j) => held.upper[j] * scales[j]),
    },
  };
}

/** A warm start at an answer, whose first n entries are the variables. */
export function startAt({ values, multipliers, states }: Answer, n: number): Start {
  const state = Array.from(states, (own, k) =>
    own < 4 ? own : +(own === 5 && multipliers[k] < 0),
  );
  return {
    x: Array.from(values.subarray(0, n)),
    FMul: Array.from(multipliers.subarray(n)),
    xState: state.slice(0, n),
    FState: state.slice(n),
  };
}
