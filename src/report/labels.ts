// How messages and logs speak of a variable or a row.
import type { StandardForm } from "../core/standard-form.js";
import type { Problem } from "../problem/problem.js";
import { printable } from "./text.js";

/** The user's variable or row in a sentence: its index, and its name if it has one. */
export function label(
  index: number,
  names: readonly string[] | undefined,
  { indexBase = 0 }: Problem,
): string {
  return names ? `${index + indexBase} (${JSON.stringify(names[index])})` : `${index + indexBase}`;
}

/** The user's index of the standard form's variable or row j. */
export function userIndex(form: StandardForm, j: number): number {
  return form.userIndex[j] + (form.problem.indexBase ?? 0);
}

/** Its Number in the solution tables, where the rows follow the variables. */
export function userNumber(form: StandardForm, j: number): number {
  return userIndex(form, j) + (j < form.n ? 0 : form.n);
}

/** Its index and its name, in columns. */
export function userLabel(form: StandardForm, j: number): string {
  const { xNames, FNames, indexBase = 0 } = form.problem;
  return indexAndName(form.userIndex[j], j < form.n ? xNames : FNames, indexBase);
}

/** The same for the user's variable or row k, counted from 0. */
export function indexAndName(
  k: number,
  names: readonly string[] | undefined,
  base: number,
): string {
  const index = String(k + base).padStart(7);
  return names ? `${index} ${printable(names[k]).padEnd(8)}` : index;
}

/** A derivative of the objective with respect to it, in the user's units and sense. */
export function userMultiplier(form: StandardForm, j: number, multiplier: number): number {
  return (multiplier * form.objectiveScale) / form.scales[j];
}
