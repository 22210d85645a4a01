import { expect, test } from "vitest";
import { decodeText, parseNumber } from "../../src/formats/text.js";

const text = "g3 # café\nsecond\n";

test.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
  ["a string with a mark", `\uFEFF${text}`],
  ["UTF-16LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["UTF-16LE without a mark", Buffer.from(text, "utf16le")],
  ["UTF-16BE without a mark", Buffer.from(text, "utf16le").swap16()],
  ["Latin-1", Buffer.from(text, "latin1")],
  ["CRLF", text.replaceAll("\n", "\r\n")],
  ["CR", text.replaceAll("\n", "\r")],
])("%s reads like a clean file", (_, data) => {
  expect(decodeText(data)).toBe(text);
});

test.each(
  [
    [new Uint8Array(2 ** 29 + 1), /limit of 512 MiB/],
    [Uint8Array.of(0x1f, 0x8b, 8), /gzip/],
    [undefined, /string or a Uint8Array/],
  ].map(([data, message]) => [message, () => decodeText(data)]),
)("refuses with %s", (message, decode) => {
  expect(decode).toThrow(message);
});

test("numbers are decimal, with E or D exponents", () => {
  const words = ["1.", "-.5", "+2D3", "1e-2", "-Infinity", "inf"];
  expect(words.map(parseNumber)).toEqual([1, -0.5, 2000, 0.01, -Infinity, Infinity]);
  for (const word of ["", ".", "1,5", "0x10", "1e", "NaN"]) expect(parseNumber(word)).toBeNaN();
});
