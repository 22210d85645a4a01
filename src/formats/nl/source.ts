import { InputError } from "../../problem/input-error.js";
import { parseNumber, quote } from "../../problem/text.js";

/** How a binary file stores a number: in eight bytes, or as a whole number in two or four. */
export type NumberKind = "real" | "short" | "long";

/**
 * The items of an .nl file, whatever their encoding. A record is a line of a text file. `what`
 * names the item for an error message.
 */
export interface NlSource {
  /** The line or byte that is being read. */
  readonly position: number;
  /** Moves to the next record, and says whether there is one. */
  nextRecord(): boolean;
  /** The character that says what kind of record this is. */
  key(): string;
  /** A whole number that is not negative. */
  integer(what: string): number;
  number(what: string, kind?: NumberKind): number;
  name(what: string): string;
  /** An error at `position`, or at an earlier one. */
  error(message: string, position?: number): InputError;
}

/** Moves to a record that must exist. */
export function expectRecord(source: NlSource, what: string): void {
  if (!source.nextRecord()) throw source.error(`the file ends where ${what} should follow`);
}

/** Reads the index of one of `count` things. */
export function readIndex(source: NlSource, thing: string, count: number): number {
  const index = source.integer(`the index of a ${thing}`);
  if (index < count) return index;
  throw source.error(`there is no ${thing} ${index}: the header declares ${count}, counted from 0`);
}

/** Reads a number that is no bound, and so must be finite. */
export function readFinite(source: NlSource, what: string): number {
  const value = source.number(what);
  if (Number.isFinite(value)) return value;
  throw source.error(`${what} must be finite, but is ${value}`);
}

const NEWLINE = 0x0a;
const SPACE = 0x20;
const HASH = 0x23;
const NO_BREAK_SPACE = 0xa0;

function isBlank(code: number): boolean {
  return (code <= SPACE && code !== NEWLINE) || code === NO_BREAK_SPACE;
}

/** A text .nl file, or the header of any. Blank lines and comments are skipped. */
export class TextSource implements NlSource {
  position = 0;
  private cursor = 0;

  constructor(private readonly text: string) {}

  nextRecord(): boolean {
    if (this.position === 0) this.position = 1;
    else if (this.hasField()) throw this.error(`unexpected ${quote(this.name("more"))}`);
    while (!this.hasField()) {
      const end = this.text.indexOf("\n", this.cursor);
      if (end < 0 || end === this.text.length - 1) return false;
      this.cursor = end + 1;
      this.position++;
    }
    return true;
  }

  /** Whether this line holds another item. */
  hasField(): boolean {
    while (isBlank(this.text.charCodeAt(this.cursor))) this.cursor++;
    return this.isInsideField();
  }

  /** The comment that ends this line, once its items have been read. */
  comment(): string {
    const end = this.text.indexOf("\n", this.cursor);
    return this.text.slice(this.cursor, end < 0 ? undefined : end).replace(/^\s*#\s*/, "");
  }

  key(): string {
    return this.text[this.cursor++];
  }

  integer(what: string): number {
    const word = this.name(what);
    if (/^\d+$/.test(word)) return Number(word);
    throw this.error(`expected ${what}, a whole number from 0 up, but found ${quote(word)}`);
  }

  number(what: string): number {
    const word = this.name(what);
    const value = parseNumber(word);
    if (!Number.isNaN(value)) return value;
    throw this.error(`expected ${what}, a number such as -1.5e3, but found ${quote(word)}`);
  }

  name(what: string): string {
    if (!this.hasField()) throw this.error(`expected ${what}, but the line ends`);
    const start = this.cursor;
    while (this.isInsideField()) this.cursor++;
    return this.text.slice(start, this.cursor);
  }

  error(message: string, position = this.position): InputError {
    return new InputError(`Line ${position} of the .nl file: ${message}.`);
  }

  private isInsideField(): boolean {
    const code = this.text.charCodeAt(this.cursor);
    return code > SPACE && code !== HASH && code !== NO_BREAK_SPACE;
  }
}
