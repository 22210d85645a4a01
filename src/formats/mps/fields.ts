import { INFINITE_BOUND } from "../../options/argument.js";

/** The widths of the fixed format's fields. */
export const NAME_WIDTH = 8;
export const NUMBER_WIDTH = 12;

/** A bound of 1e20 or more is how MPS files spell infinity. */
export function toBound(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value;
}

/** What stands for the row's name on a line that brackets integer columns. */
export const MARKER = /^['‘’]MARKER['‘’]$/i;

/** The words of a line in free format. A `$` on its own starts a comment. */
export function splitFree(line: string): string[] {
  const words: string[] = line.match(/\S+/g) ?? [];
  const comment = words.indexOf("$", 1);
  return comment < 0 ? words : words.slice(0, comment);
}

/** Key, name, name, value, name, value: columns 2–3, 5–12, 15–22, 25–36, 40–47 and 50–61. */
const CARD = /^ (..) (.{8}) {2}(.{8}) {2}(.{12}) {3}(.{8}) {2}(.{12})$/;
const CARD_WIDTH = 61;
const TAB_WIDTH = 8;

/** Which of the six fields a section's lines fill (x) or leave blank (-). */
const SHAPES: Readonly<Record<string, RegExp | undefined>> = {
  ROWS: /^xx----$/,
  COLUMNS: /^-(x(--|xx)(--|xx)|.x-x-)$/,
  RHS: /^-.(xx--|--xx|xxxx)$/,
  RANGES: /^-.(xx--|--xx|xxxx)$/,
  BOUNDS: /^x.x.--$/,
};
const QUADRATIC_SHAPE = /^-xxx(--|xx)$/;

/** The filled fields of a line in fixed format, or undefined if the line does not fit it. */
export function splitFixed(line: string, section: string): string[] | undefined {
  const text = line.trimEnd();
  if (text.length > CARD_WIDTH) return undefined;
  const card = CARD.exec(expandTabs(text).padEnd(CARD_WIDTH));
  if (!card) return undefined;

  const fields: string[] = [];
  let shape = "";
  for (let k = 1; k < card.length; k++) {
    let field = card[k].trim();
    if ((k === 4 || k === 6) && field.includes(" ")) {
      // Fortran ignores all blanks in a number, but one between digits may part two free fields.
      field = field.replace(/ *([ed+-]) */gi, "$1");
      if (field.includes(" ")) return undefined;
    }
    shape += field ? "x" : "-";
    if (field) fields.push(field);
  }
  // A short line in free format, such as "    x c1 2", can lie wholly within one field.
  if (fields.length === 1 && fields[0].includes(" ")) return undefined;
  return (SHAPES[section] ?? QUADRATIC_SHAPE).test(shape) ? fields : undefined;
}

function expandTabs(line: string): string {
  if (!line.includes("\t")) return line;
  return line.replace(/([^\t]*)\t/g, (_, text: string) =>
    text.padEnd(text.length + TAB_WIDTH - (text.length % TAB_WIDTH)),
  );
}
