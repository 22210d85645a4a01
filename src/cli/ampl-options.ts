// Options as AMPL, Pyomo and JuMP send them. A key may hold spaces and "=" is optional, so only the
// table of keywords can tell where one option ends and the next begins.
import type { Argument } from "../options/argument.js";
import { KEYWORDS, type Keyword, spelledBy } from "../options/keywords.js";
import type { Options } from "../options/options.js";
import { findKeyword } from "../options/phrase.js";
import { InputError } from "../problem/input-error.js";
import { parseNumber, quote } from "../problem/text.js";
import { isIntegerIn } from "../problem/validate-values.js";

/** The options that steer the command, and not the method. All but `integers` are common to AMPL's solvers. */
export interface DriverOptions {
  integers?: number;
  outlev?: number;
  wantsol?: number;
  objno?: number;
  version?: boolean;
}

/** The bits of `wantsol`. The first asks for the .sol file, which -AMPL writes in any case. */
export const enum Want {
  Values = 2,
  Multipliers = 4,
  NoOutcome = 8,
}

const DRIVER_HELP: Readonly<Record<keyof DriverOptions, string>> = {
  integers: "1 to keep the integer variables, 0 to relax them",
  objno: "the objective to use: 1 for the first, 0 for none",
  outlev: "0 for no progress, 1 for a line per iteration, 2 for the full log",
  version: "no value; shows the version",
  wantsol: "a sum of 2 to print the variables, 4 the multipliers, and 8 not the outcome",
};
const MOST_WANTED = 15;

/** A word, and what follows its "=", if it has one. */
interface Token {
  readonly word: string;
  readonly value: string | undefined;
}

const TOKEN = /(?:"([^"]*)"|'([^']*)'|([^\s=]+))(?:\s*=(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;
/** What Python and Julia make of the value of a keyword that takes none. */
const NO_VALUE = /^(true|none|nothing|)$/i;
const MOST_WORDS = 8;

/** Sets the options in a text such as `Major iterations=50 print_file "a b.out" maximize=`. */
export function setAmplOptions(options: Options, text: string, driver: DriverOptions = {}): void {
  const tokens = Array.from(text.matchAll(TOKEN), (match) => ({
    word: match[1] ?? match[2] ?? match[3],
    value: match[4] ?? match[5] ?? match[6],
  }));
  for (let first = 0; first < tokens.length;) {
    first += setNext(tokens.slice(first, first + 2 * MOST_WORDS), options, driver);
  }
}

/** The words after -AMPL as one text. A value that the shell has kept whole stays whole. */
export function joinWords(words: readonly string[]): string {
  const quoted = words.map((word, k) => {
    const [, key, value] = /^([^=]+)=([^"'=]*\s[^"=]*)$/.exec(word) ?? [];
    if (key && (!/\s/.test(key) || keywordOf(key))) return `${key}="${value}"`;
    const isText = k > 0 && keywordOf(words[k - 1])?.argument.kind === "text";
    return isText && /^[^"'=]*\s[^"=]*$/.test(word) ? `"${word}"` : word;
  });
  return quoted.join(" ");
}

/** What `sqp -=` prints: each option that has an effect on an .nl file, and its values. */
export function listAmplOptions(): string {
  const own = KEYWORDS.filter(({ readers }) => readers.some((reader) => reader !== "MPS")).map(
    ({ name, argument }) => [name.toLowerCase().replaceAll(" ", "_"), allowedBy(argument)],
  );
  const rows = [...own, ...Object.entries(DRIVER_HELP)].sort(([a], [b]) => (a < b ? -1 : 1));
  const width = Math.max(...rows.map(([key]) => key.length));
  return rows.map(([key, values]) => `${key.padEnd(width)}  ${values}\n`).join("");
}

function allowedBy(argument: Argument): string {
  return argument.kind === "none" ? "no value" : argument.allowed;
}

/** Sets the option that the tokens start with, and returns how many of them it took. */
function setNext(tokens: readonly Token[], options: Options, driver: DriverOptions): number {
  const longest = longestKey(tokens);
  for (let length = longest; length > 0; length--) {
    const key = keyOf(tokens, length);
    const attached = tokens[length - 1].value ?? "";
    const value = attached || looseValue(tokens.slice(length));
    const withValue = attached || !value ? length : length + 1;
    // In "Solution=no" and "Scale=True", the value is the end of the keyword.
    const ending = value.replace(/^true$/i, "yes").replace(/^false$/i, "no");
    if (value && spelledBy(key + ending)?.argument.kind === "none") {
      options.set(key, ending);
      return withValue;
    }
    const name = driverName(key);
    const keyword = keywordOf(key);
    if (!name && !keyword) continue;
    const isBare =
      (name === "version" || keyword?.argument.kind === "none") && NO_VALUE.test(attached);
    if (name) setDriverOption(driver, name, isBare ? "" : value);
    else options.set(key, isBare ? "" : value);
    return isBare ? length : withValue;
  }
  // One word may be a whole phrase, as method_grg is. Otherwise this throws, with a suggestion.
  const { value } = tokens[longest - 1];
  const isPhrase =
    NO_VALUE.test(tokens[0].value ?? "") && (longest === 1 || /[_\d]/.test(tokens[0].word));
  if (isPhrase) options.set(keyOf(tokens, 1));
  else options.set(keyOf(tokens, longest), value ?? "");
  return isPhrase ? 1 : longest;
}

/** A key ends at the first "=", and before a number. */
function longestKey(tokens: readonly Token[]): number {
  const most = Math.min(tokens.length, MOST_WORDS);
  let length = 1;
  while (length < most && tokens[length - 1].value === undefined) {
    if (!Number.isNaN(parseNumber(tokens[length].word))) break;
    length++;
  }
  return length;
}

function keyOf(tokens: readonly Token[], length: number): string {
  const words = tokens.slice(0, length).map(({ word }) => word);
  return words.join(" ").replaceAll("_", " ");
}

/** The value in "key value" or "key = value", unless the next "key=" starts there. */
function looseValue(rest: readonly Token[]): string {
  if (rest.length === 0 || !NO_VALUE.test(rest[0].value ?? "")) return "";
  const length = longestKey(rest);
  const key = keyOf(rest, length);
  const startsOption = rest[length - 1].value !== undefined && (driverName(key) ?? keywordOf(key));
  return startsOption ? "" : rest[0].word;
}

function keywordOf(key: string): Keyword | undefined {
  try {
    return findKeyword(key);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function driverName(key: string): keyof DriverOptions | undefined {
  const name = key.toLowerCase();
  return Object.hasOwn(DRIVER_HELP, name) ? (name as keyof DriverOptions) : undefined;
}

function setDriverOption(driver: DriverOptions, name: keyof DriverOptions, text: string): void {
  const given = text === "" ? "has no value" : `is ${quote(text)}`;
  if (name === "version") {
    if (text !== "") throw new InputError(`"version" ${given}, but takes no value.`);
    driver.version = true;
    return;
  }
  const truth = name === "integers" ? ["false", "true"].indexOf(text.toLowerCase()) : -1;
  const value = truth < 0 ? parseNumber(text) : truth;
  const most = name === "wantsol" ? MOST_WANTED : name === "integers" ? 1 : Infinity;
  if (!isIntegerIn(value, 0, most)) {
    const range = most === Infinity ? "≥ 0" : `from 0 to ${most}`;
    throw new InputError(`"${name}" ${given}, but must be an integer ${range}.`);
  }
  driver[name] = value;
}
