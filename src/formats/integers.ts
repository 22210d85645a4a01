import type { Problem } from "../problem/problem.js";
import { refuse } from "../problem/validate-values.js";

/** Checks a reader's setting `integers`. */
export function checkIntegersSetting(integers: unknown): void {
  if (integers !== undefined && typeof integers !== "boolean")
    refuse("settings.integers", integers, "true or false");
}

/** The warning, if a reader has relaxed any integer variables. */
export function warnOfRelaxed(count: number): string[] {
  if (count === 0) return [];
  return [
    `Integer variables are treated as continuous; the model has ${count}. ` +
      "To keep them, give the reader { integers: true }, or sqp --integers (integers=1 under -AMPL).",
  ];
}

/** The problem's field, which is left out if there are no integer variables. */
export function integerField(indices: number[]): Pick<Problem, "integer"> {
  return indices.length > 0 ? { integer: indices.sort((a, b) => a - b) } : {};
}
