// The conventions by which AMPL, Pyomo and JuMP call a solver.
import manifest from "../../package.json" with { type: "json" };
import type { NlHeader } from "../formats/nl/header.js";
import { writeSol } from "../formats/nl/sol.js";
import type { Options } from "../options/options.js";
import type { Result } from "../problem/result.js";
import { parseNumber } from "../problem/text.js";
import { printable } from "../report/text.js";

/** A key and, after "=", a value: in either kind of quotes, or up to the next blank. */
const PAIR = /([^\s=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;

/** Sets the options in a text such as `major_iterations_limit=50 print_file="a b.out" maximize`. */
export function setAmplOptions(options: Options, text: string): void {
  const pairs: [key: string, value?: string][] = [];
  for (const [, key, doubleQuoted, singleQuoted, plain] of text.matchAll(PAIR)) {
    const last = pairs.at(-1);
    // AMPL's users also write "key 50".
    if (last && last[1] === undefined && !Number.isNaN(parseNumber(key))) last[1] = key;
    else pairs.push([key, doubleQuoted ?? singleQuoted ?? plain]);
  }
  for (const [key, value] of pairs) options.set(key.replaceAll("_", " "), value);
}

/** The words after -AMPL as one text. A value that the shell has kept whole stays whole. */
export function joinWords(words: readonly string[]): string {
  return words.map((word) => word.replace(/^([^\s=]+)=([^"'=]*\s[^"=]*)$/, '$1="$2"')).join(" ");
}

/** The .sol file, with the message that the modelling system shows its user. */
export function formatAnswer(header: NlHeader, result: Result): string {
  const { message, objective, counts, warnings } = result;
  const work = `${counts.major} major and ${counts.minor} minor iterations`;
  const lines = [
    `sqp ${manifest.version}: ${message}`,
    header.objectives > 0 ? `${work}, objective ${objective}` : work,
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
  return writeSol(header, result, lines.map(printable));
}
