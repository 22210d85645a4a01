import { InputError } from "../../problem/input-error.js";
import { parseNumber, quote } from "../../problem/text.js";

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

/** The lines of a text, less those that are blank or comments. */
export function* linesOf(text: string): Generator<Line, undefined, void> {
  for (let first = 0, number = 1; first < text.length; number++) {
    const found = text.indexOf("\n", first);
    const end = found < 0 ? text.length : found;
    const line = text.slice(first, end).trimEnd();
    if (line && !line.startsWith("*")) yield { number, text: line };
    first = end + 1;
  }
}

export function refuseLine({ number }: Line, fault: string): never {
  throw new InputError(`Line ${number}: ${fault}.`);
}

export function valueOn(line: Line, word: string): number {
  const value = parseNumber(word);
  if (!Number.isFinite(value)) refuseLine(line, `${quote(word)} is not a finite number`);
  return value;
}
