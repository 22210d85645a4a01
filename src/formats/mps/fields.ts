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
