import { checkStrings, refuse } from "../problem/validate-values.js";
import type { Reader } from "./entry.js";
import { type Keyword, RESET } from "./keywords.js";
import { Options } from "./options.js";
import type { Assignment } from "./phrase.js";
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
): { values: OptionValues; warnings: readonly string[] } {
  const values = defaultValues();
  const keywords: Keyword[] = [];
  for (const { keyword, value } of assignmentsOf(input)) {
    if (keyword.readers.length > 0) values[keyword.field] = value;
    keywords.push(keyword);
  }
  return { values, warnings: warnOfUnread(keywords, values.method, isMultistart) };
}

/** One warning for each of the keywords that this kind of run does not read. */
function warnOfUnread(keywords: readonly Keyword[], run: Reader, isMultistart: boolean): string[] {
  const warnings: string[] = [];
  for (const { name, readers } of keywords) {
    if (readers.includes(run) || (isMultistart && readers.includes("multistart"))) continue;
    const warning = `The option "${name}" has no effect${explain(readers)}`;
    if (!warnings.includes(warning)) warnings.push(warning);
  }
  return warnings;
}

function explain(readers: readonly Reader[]): string {
  if (readers.length === 0) return ".";
  if (readers.includes("MPS")) return ". To choose from an MPS file, give readMps the name.";
  return ` here. It is for ${readers.join(", ")}.`;
}

/** The options that the input sets, after its last `Defaults`. */
export function assignmentsOf(input: OptionsInput): readonly Assignment[] {
  if (input === undefined) return [];
  // Brackets reach a private member, which stays off the public type.
  if (input instanceof Options) return [...input["assignments"].values()];
  if (typeof input !== "string") {
    if (!Array.isArray(input)) {
      refuse("options", input, 'an Options, a string or an array such as ["Time limit = 10"]');
    }
    checkStrings("options", input);
  }
  const assignments = parseSpecs(typeof input === "string" ? input : input.join("\n"));
  return assignments.slice(assignments.map(({ keyword }) => keyword).lastIndexOf(RESET) + 1);
}
