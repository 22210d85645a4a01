import type { Options } from "./options.js";

/** Moves the names of an MPS file's sets from the options, where they warn, to `readMps` settings. */
export function takeSetNames(options: Options): Record<string, string> {
  const assignments = options["assignments"];
  const settings: Record<string, string> = {};
  for (const { keyword, value } of assignments.values()) {
    if (!keyword.readers.includes("MPS")) continue;
    settings[keyword.name.toLowerCase()] = String(value);
    assignments.delete(keyword.field);
  }
  return settings;
}
