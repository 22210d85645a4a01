import { type Solution, State } from "../../core/method.js";
import type { StandardForm } from "../../core/standard-form.js";
import { userIndex, userLabel, userMultiplier } from "../labels.js";
import { scientific, section } from "../text.js";

/** The lowest `Major print level` that asks for any of this. */
export const ITERATE_LEVEL = 100;

/** The nonlinear part of an iterate, as the digits J, F, D and X of the level JFDXbs ask. */
export function formatIterate(form: StandardForm, solution: Solution, level: number): string {
  const { n, nonlinearVariables, nonlinearRows, scales } = form;
  const [X, D, F, J] = [1e2, 1e3, 1e4, 1e5].map((place) => Math.floor(level / place) % 10 > 0);
  const variables = Array.from({ length: nonlinearVariables }, (_, j) => j);
  const rows = Array.from({ length: nonlinearRows }, (_, i) => n + i);

  const line = (j: number, value: number): string => `${userLabel(form, j)} ${real(value)}`;
  const value = (j: number): string => line(j, solution.values[j] * scales[j]);
  const dual = (j: number): string => line(j, userMultiplier(form, j, solution.multipliers[j]));
  const column = (j: number): string =>
    `${value(j)} ${role(solution.states[j])}${jacobianColumn(form, solution, j)}`;
  return [
    X ? section("Jacobian variables", variables.map(value)) : "",
    D ? section("Multiplier estimates", rows.map(dual)) : "",
    F ? section("Constraint functions", rows.map(value)) : "",
    J ? section("x and Jacobian", variables.map(column)) : "",
  ].join("");
}

/** Each entry of column j in a nonlinear row, after the index of that row. */
function jacobianColumn(form: StandardForm, { jacobian }: Solution, j: number): string {
  const { n, nonlinearRows, scales } = form;
  const { start, index } = form.matrix;
  return Array.from({ length: start[j + 1] - start[j] }, (_, k) => start[j] + k)
    .filter((k) => index[k] < nonlinearRows)
    .sort((a, b) => index[a] - index[b])
    .map((k) => {
      const row = n + index[k];
      const entry = (jacobian[k] * scales[row]) / scales[j];
      return ` ${String(userIndex(form, row)).padStart(6)} ${real(entry)}`;
    })
    .join("");
}

function role(state: State): string {
  return state === State.Basic ? "BS " : state === State.Superbasic ? "SBS" : "NB ";
}

function real(value: number): string {
  return scientific(value, 6).padStart(13);
}
