import { InputError } from "../problem/input-error.js";

/**
 * The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Other bytes are
 * taken as Windows-1252: keywords are ASCII, so they read the same in any legacy code page.
 */
export function decodeText(bytes: Uint8Array): string {
  // Without a mark, the zero bytes of the first characters give away the width and byte order.
  const [a, b, c, d] = bytes;
  const littleMark = a === 0xff && b === 0xfe;
  if (a === 0 && b === 0) return decodeUtf32(bytes, false);
  if (c === 0 && d === 0) return decodeUtf32(bytes, true);
  if (littleMark || b === 0) return new TextDecoder("utf-16le").decode(bytes);
  if ((a === 0xfe && b === 0xff) || a === 0) return new TextDecoder("utf-16be").decode(bytes);

  const text = new TextDecoder().decode(bytes);
  const isUtf8 = (a === 0xef && b === 0xbb && c === 0xbf) || !text.includes("\ufffd");
  return isUtf8 ? text : new TextDecoder("windows-1252").decode(bytes);
}

/** TextDecoder has no UTF-32. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const code = offset + 4 <= bytes.length ? view.getUint32(offset, littleEndian) : Infinity;
    if (code > 0x10ffff) throw new InputError(`The file is not text: see byte ${offset}.`);
    if (offset > 0 || code !== 0xfeff) text += String.fromCodePoint(code);
  }
  return text;
}
