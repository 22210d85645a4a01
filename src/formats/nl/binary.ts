import { InputError } from "../../problem/input-error.js";
import type { NlSource, NumberKind } from "./source.js";

const HEADER_LINES = 10;
const NEWLINE = 0x0a;
const LETTER_B = 0x62;

export function isBinaryNl(data: string | Uint8Array): data is Uint8Array {
  return ArrayBuffer.isView(data) && data[0] === LETTER_B;
}

/** The bytes of the header, which is text even in a binary file. */
export function headerOf(bytes: Uint8Array): Uint8Array {
  let end = 0;
  for (let line = 0; line < HEADER_LINES; line++) {
    end = bytes.indexOf(NEWLINE, end) + 1;
    if (end === 0) return bytes;
  }
  return bytes.subarray(0, end);
}

/** The segments of a binary .nl file: the items of the text form, with nothing between them. */
export class BinarySource implements NlSource {
  /** Where the item that was read last starts. */
  position: number;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private cursor: number,
    private readonly littleEndian: boolean,
  ) {
    this.position = cursor;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  nextRecord(): boolean {
    this.position = this.cursor;
    return this.cursor < this.bytes.length;
  }

  key(): string {
    return String.fromCharCode(this.bytes[this.take(1, "a key")]);
  }

  integer(what: string): number {
    const value = this.number(what, "long");
    if (value >= 0) return value;
    throw this.error(`expected ${what}, a whole number from 0 up, but found ${value}`);
  }

  number(what: string, kind: NumberKind = "real"): number {
    const { view, littleEndian } = this;
    if (kind === "short") return view.getInt16(this.take(2, what), littleEndian);
    if (kind === "long") return view.getInt32(this.take(4, what), littleEndian);
    const value = view.getFloat64(this.take(8, what), littleEndian);
    if (Number.isNaN(value)) throw this.error(`expected ${what}, but found NaN`);
    return value;
  }

  name(what: string): string {
    const start = this.take(this.integer(`the length of ${what}`), what);
    return new TextDecoder().decode(this.bytes.subarray(start, this.cursor));
  }

  error(message: string, position = this.position): InputError {
    return new InputError(`Byte ${position} of the binary .nl file: ${message}.`);
  }

  /** Passes over an item of `size` bytes, and returns its offset. */
  private take(size: number, what: string): number {
    this.position = this.cursor;
    this.cursor += size;
    if (this.cursor <= this.bytes.length) return this.position;
    throw this.error(`the file ends before the end of ${what}`);
  }
}
