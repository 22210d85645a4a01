import { InputError } from "./input-error.js";

/** 512 MiB, less the 24 characters by which V8's longest string falls short of that. */
export const MAX_FILE_BYTES = 2 ** 29 - 24;
/** Node.js cannot decode 256 MiB of UTF-16 in one call. */
const PIECE_BYTES = 2 ** 24;

export function checkFileSize(bytes: number): void {
  if (bytes > MAX_FILE_BYTES) throw new InputError("The file is larger than the limit of 512 MiB.");
}

/**
 * A file's text, with no byte-order mark and with "\n" ending its lines. Bytes may be UTF-8, UTF-16
 * or UTF-32. Others are taken as Windows-1252: keywords are ASCII, so they read the same in any
 * legacy code page.
 */
export function decodeText(data: string | Uint8Array): string {
  if (typeof data !== "string" && !ArrayBuffer.isView(data)) {
    throw new InputError("A reader takes the file's contents, as a string or a Uint8Array.");
  }
  checkFileSize(data.length);
  const text = typeof data === "string" ? data : decodeBytes(data);
  return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}

function decodeBytes(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  if (a === 0x1f && b === 0x8b) {
    throw new InputError("The file is compressed with gzip. Decompress it first.");
  }
  // Every format starts in ASCII, so without a mark its zero bytes show the width and byte order.
  if (a === 0 && b === 0) return decodeUtf32(bytes, false);
  if (c === 0 && d === 0) return decodeUtf32(bytes, true);
  if ((a === 0xff && b === 0xfe) || b === 0) return decode("utf-16le", bytes);
  if ((a === 0xfe && b === 0xff) || a === 0) return decode("utf-16be", bytes);
  if (a === 0xef && b === 0xbb && c === 0xbf) return decode("utf-8", bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decode("windows-1252", bytes);
  }
}

/** As a stream, also because Node.js 20 otherwise takes Windows-1252 for Latin-1. */
function decode(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding);
  let text = "";
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    text += decoder.decode(bytes.subarray(start, start + PIECE_BYTES), { stream: true });
  }
  return text + decoder.decode();
}

/** TextDecoder has no UTF-32, so this goes by way of UTF-16, which never takes more bytes. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const wide = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const narrow = new DataView(new ArrayBuffer(bytes.length));
  let length = 0;
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const code = offset + 4 <= bytes.length ? wide.getUint32(offset, littleEndian) : Infinity;
    if (code > 0x10ffff) throw new InputError(`The file is not text: see byte ${offset}.`);
    const units = String.fromCodePoint(code);
    for (let k = 0; k < units.length; k++, length += 2) {
      narrow.setUint16(length, units.charCodeAt(k));
    }
  }
  return decode("utf-16be", new Uint8Array(narrow.buffer, 0, length));
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const INFINITE = /^[+-]?inf(inity)?$/i;

/** A decimal number, perhaps infinite, or with a `D` exponent or a typeset minus; otherwise NaN. */
export function parseNumber(text: string): number {
  const word = text.replaceAll("−", "-");
  if (DECIMAL.test(word)) return Number(word.replace(/d/i, "e"));
  if (INFINITE.test(word)) return word.startsWith("-") ? -Infinity : Infinity;
  return NaN;
}

/** A piece of a file as a message shows it: short, and with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** Reads some input, and puts the name of its origin in front of any `InputError`. */
export function readingFrom<T>(origin: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${origin}: ${error.message}`) : error;
  }
}
