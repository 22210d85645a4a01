// Reads lines of options: a SPECS file with Begin and End, or bare lines without them.
import { InputError } from "../problem/input-error.js";
import { show } from "../problem/validate-values.js";
import { type Assignment, isSpelledOut, parseOption } from "./phrase.js";

/** The longest SPECS text, in bytes or characters. */
export const MAX_SPECS_LENGTH = 2 ** 24;

/** MINOS takes what stands past this column as a comment. */
const LAST_COLUMN = 72;

// Old DOS editors end a file with Ctrl-Z.
const CTRL_Z = "\x1a";
const LINE_END = /\r\n?|[\n\u0085\u2028\u2029]/;
const BEGIN = /^\s*begin\b/i;
const END = /^\s*end(?:run)?\b/i;
const SKIP = /^\s*skip\b/i;

/** Refuses a text that is too long to be a SPECS file. */
export function checkSpecsLength(length: number): void {
  if (length > MAX_SPECS_LENGTH) {
    throw new InputError(`The options have length ${length}; the limit is ${MAX_SPECS_LENGTH}.`);
  }
}

/** The options of the first Begin … End block, or of every line if there is no Begin. */
export function parseSpecs(text: string): Assignment[] {
  checkSpecsLength(text.length);
  const content = text.endsWith(CTRL_Z) ? text.slice(0, -1) : text;
  const lines = LINE_END.test(content) ? content.split(LINE_END) : [content];
  const begin = lines.findIndex((line) => BEGIN.test(line));
  const end = begin < 0 ? lines.length : findEnd(lines, begin);
  if (begin > 0) checkPreamble(lines.slice(0, begin));

  const assignments: Assignment[] = [];
  for (let k = begin + 1; k < end; k++) {
    const parsed = parseLine(lines[k]);
    if (parsed instanceof InputError) {
      throw lines.length > 1 ? onLine(k, parsed.message) : parsed;
    }
    if (parsed) assignments.push(parsed);
  }
  return assignments;
}

function findEnd(lines: readonly string[], begin: number): number {
  const end = lines.findIndex((line, k) => k > begin && END.test(line));
  if (end < 0) throw onLine(begin, "Begin has no End. Is the text cut short?");
  return end;
}

/** A title may stand before Begin, and so may a Skip block. An option there would be lost. */
function checkPreamble(lines: readonly string[]): void {
  for (const [k, line] of lines.entries()) {
    if (SKIP.test(line)) return;
    if (isSpelledOut(withoutComment(line).trim())) {
      throw onLine(k, `${show(line.trim())} stands before Begin. Move it into the block.`);
    }
  }
}

/** The line's option, what is wrong with it, or nothing for a blank line or a comment. */
function parseLine(line: string): Assignment | InputError | undefined {
  const code = withoutComment(line);
  const option = code.trim();
  if (option === "") return undefined;
  try {
    return parseOption(option);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Lines may be of any length, so MINOS's rule is only a second reading.
    const hasMargin = code.length > LAST_COLUMN && code[LAST_COLUMN - 1] === " ";
    const withoutMargin = hasMargin ? parseLine(code.slice(0, LAST_COLUMN)) : undefined;
    return withoutMargin === undefined || withoutMargin instanceof InputError
      ? error
      : withoutMargin;
  }
}

function withoutComment(line: string): string {
  const star = line.indexOf("*");
  return star < 0 ? line : line.slice(0, star);
}

function onLine(index: number, message: string): InputError {
  return new InputError(`Line ${index + 1} of the options: ${message}`);
}
