import type { Options } from "./options.js";

/** The options that choose among an MPS file's sets, and what `readMps` calls each. */
export const SET_NAMES = new Map([
  ["objectiveName", "objective"],
  ["rhsName", "rhs"],
  ["rangesName", "ranges"],
  ["boundsName", "bounds"],
]);

/** Moves the set names out of the options, where the solver would warn of them, into settings. */
export function takeSetNames(options: Options): Record<string, string> {
  const assignments = options["assignments"];
  const settings: Record<string, string> = {};
  for (const [field, setting] of SET_NAMES) {
    const name = assignments.get(field)?.value;
    if (typeof name === "string") settings[setting] = name;
    assignments.delete(field);
  }
  return settings;
}
