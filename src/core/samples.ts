import type { Sample } from "../problem/result.js";
import type { StandardForm } from "./standard-form.js";

/** A point and its rows in the user's terms. The objective is NaN where they are undefined. */
export function toSample(form: StandardForm, values: Float64Array, objective: number): Sample {
  const { n, m, rowOf } = form;
  const x: number[] = [];
  form.toUser(values, x);
  const ofRow = objective - (form.squares?.value(values) ?? 0);
  const F = Array.from(rowOf, (i) => (i === m ? ofRow : values[n + i]) * form.rowScale(i));
  return { x, F: Number.isNaN(objective) ? null : F };
}

/** The way back. */
export function fromSample(
  form: StandardForm,
  { x, F }: Sample,
): [values: Float64Array, objective: number] {
  const { userIndex, scales, n, objective, objectiveScale } = form;
  const values = Float64Array.from(
    userIndex,
    (k, j) => (j < n ? x[k] : (F?.[k] ?? NaN)) / scales[j],
  );
  const ofRow = !F ? NaN : objective < 0 ? 0 : F[objective] / objectiveScale;
  return [values, ofRow + (form.squares?.value(values) ?? 0)];
}
