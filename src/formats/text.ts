import { InputError } from "../problem/input-error.js";

const MAX_FILE_MIB = 512;

/**
 * A file's text, with no byte-order mark and with "\n" ending its lines. Bytes may be UTF-8, UTF-16
 * or Latin-1.
 */
export function decodeText(data: string | Uint8Array): string {
  if (typeof data !== "string" && !ArrayBuffer.isView(data)) {
    throw new InputError("A reader takes the file's contents, as a string or a Uint8Array.");
  }
  if (data.length > MAX_FILE_MIB * 2 ** 20) {
    throw new InputError(`The file is larger than the limit of ${MAX_FILE_MIB} MiB.`);
  }
  const text = typeof data === "string" ? data : decodeBytes(data);
  return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}

function decodeBytes(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0x1f && second === 0x8b) {
    throw new InputError("The file is compressed with gzip. Decompress it first.");
  }
  // Every format starts in ASCII, so UTF-16 without a mark has a zero in its first two bytes.
  if ((first === 0xff && second === 0xfe) || second === 0) return decode("utf-16le", bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return decode("utf-16be", bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const hasMark = first === 0xef && second === 0xbb;
    return decode("latin1", bytes.subarray(hasMark ? 3 : 0));
  }
}

function decode(encoding: string, bytes: Uint8Array): string {
  return new TextDecoder(encoding).decode(bytes);
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const INFINITE = /^[+-]?inf(inity)?$/i;

/** A decimal number, which may have Fortran's `D` exponent or be infinite; otherwise NaN. */
export function parseNumber(word: string): number {
  if (DECIMAL.test(word)) return Number(word.replace(/d/i, "e"));
  if (INFINITE.test(word)) return word.startsWith("-") ? -Infinity : Infinity;
  return NaN;
}

/** A piece of a file as a message shows it: short, and with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}
