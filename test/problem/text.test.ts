import { expect, test } from "vitest";
import { decodeText, parseNumber } from "../../src/problem/text.js";

const text = "g3 # café\nsecond\n";
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (c) => c.codePointAt(0)).buffer);

test.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
  ["a string with a mark", `\uFEFF${text}`],
  ["UTF-16LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["UTF-16LE without a mark", Buffer.from(text, "utf16le")],
  ["UTF-16BE without a mark", Buffer.from(text, "utf16le").swap16()],
  ["UTF-32LE", utf32(`\uFEFF${text}`)],
  ["UTF-32BE", utf32(`\uFEFF${text}`).swap32()],
  ["UTF-32LE without a mark", utf32(text)],
  ["Latin-1", Buffer.from(text, "latin1")],
  ["CRLF", text.replaceAll("\n", "\r\n")],
  ["CR", text.replaceAll("\n", "\r")],
])("%s reads like a clean file", (_, data) => {
  expect(decodeText(data)).toBe(text);
});

test("Windows-1252 has letters and signs where Latin-1 has control characters", () => {
  expect(decodeText(Uint8Array.of(0x91, 0x80, 0x8a, 0x92))).toBe("‘€Š’");
});

test("a character may straddle the pieces that a long file is decoded in", () => {
  const long = `${"g".repeat(2 ** 23 - 1)}𝑥`;
  expect(decodeText(Buffer.from(long, "utf16le")).slice(-3)).toBe("g𝑥");
});

test("UTF-32 keeps characters past the basic plane", () => {
  expect(decodeText(utf32("g 𝑥 + 𝑦"))).toBe("g 𝑥 + 𝑦");
});

test.each(
  [
    [new Uint8Array(2 ** 29 - 23), /limit of 512 MiB/],
    [Uint8Array.of(0x1f, 0x8b, 8), /gzip/],
    [utf32(text).subarray(0, 10), /not text: see byte 8/],
    [undefined, /string or a Uint8Array/],
  ].map(([data, message]) => [message, () => decodeText(data)]),
)("refuses with %s", (message, decode) => {
  expect(decode).toThrow(message);
});

test("numbers are decimal, with E or D exponents", () => {
  const words = ["1.", "-.5", "+2D3", "1e-2", "-Infinity", "inf", "−5d−1"];
  expect(words.map(parseNumber)).toEqual([1, -0.5, 2000, 0.01, -Infinity, Infinity, -0.5]);
  for (const word of ["", ".", "1,5", "0x10", "1e", "NaN"]) expect(parseNumber(word)).toBeNaN();
});
