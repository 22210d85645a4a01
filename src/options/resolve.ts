import { checkStrings, refuse } from "../problem/validate-values.js";
import { RESET } from "./keywords.js";
import { Options } from "./options.js";
import type { Assignment } from "./phrase.js";
import { SCOPES } from "./scope.js";
import { SET_NAMES } from "./set-names.js";
import { parseSpecs } from "./specs.js";
import { defaultValues, type OptionValues } from "./values.js";

export type OptionsInput = Options | string | readonly string[] | undefined;

/**
 * Turns `Settings.options` into the record that the solver reads, with one warning for each option
 * that has no effect. The record is new, so a later change to the input does not reach a run.
 */
export function resolveOptions(
  input: OptionsInput,
  isMultistart = false,
): {
  values: OptionValues;
  warnings: readonly string[];
} {
  let values = defaultValues();
  let ignored: Map<string, string> | undefined;
  let scoped: Assignment["keyword"][] | undefined;
  for (const { keyword, value } of assignmentsOf(input)) {
    if (keyword.active && !SET_NAMES.has(keyword.field)) {
      values[keyword.field] = value;
      if (SCOPES.has(keyword.field)) (scoped ??= []).push(keyword);
    } else if (keyword === RESET) {
      values = defaultValues();
      ignored = scoped = undefined;
    } else {
      ignored ??= new Map();
      const advice = keyword.active ? " To choose from an MPS file, give readMps the name." : "";
      ignored.set(keyword.field, `The option "${keyword.name}" has no effect.${advice}`);
    }
  }
  for (const { field, name } of scoped ?? []) {
    const readers = SCOPES.get(field) ?? [];
    if (readers.includes(values.method) || (isMultistart && readers.includes("multistart")))
      continue;
    (ignored ??= new Map()).set(
      field,
      `The option "${name}" has no effect here. It is for ${readers.join(", ")}.`,
    );
  }
  return { values, warnings: ignored ? [...ignored.values()] : [] };
}

/** The options that the input sets. */
export function assignmentsOf(input: OptionsInput): readonly Assignment[] {
  if (input === undefined) return [];
  if (typeof input === "string") return parseSpecs(input);
  // Brackets reach a private member, which stays off the public type.
  if (input instanceof Options) return [...input["assignments"].values()];
  if (!Array.isArray(input)) {
    refuse("options", input, 'an Options, a string or an array such as ["Time limit = 10"]');
  }
  checkStrings("options", input);
  return parseSpecs(input.join("\n"));
}
