import fc from "fast-check";
import { expect, test } from "vitest";
import { readNl } from "../../src/formats/nl/reader.js";
import { InputError } from "../../src/problem/input-error.js";
import { rowsAt } from "../expression/rows.js";

const header = (arithmetic, n = 2) =>
  `b3 1 1 0;${n} 1 1 0 0;1 1;0 0;2 2 2;0 0 ${arithmetic} 1;0 0 0 0 0;2 2;0 0;1 0 0 0 0;`;

// With v2 = 2x + y², maximize -3 v2 + 4y, with x y + 70000 x ≤ 9.5, x ≥ -1 and y = 3.
// A word is a key, or a number with its type: i and h for four and two bytes, d for a double.
const BODY = `S i0 i1 i3 r e f i0 i13  S i4 i1 i1 w i1 d0.5
  V i2 i1 i0 i0 d2 o i5 v i1 n d2   C i0 o i2 v i0 o i0 v i1 l i70000   O i0 i1 o i2 s h-3 v i2
  d i1 i0 d-2.5   x i1 i1 d3   r 1 d9.5   b 2 d-1 4 d3   k i1 i1
  J i0 i2 i0 d0 i1 d0   G i0 i2 i0 d0 i1 d4`;

function file(body = BODY, arithmetic = 1, n = 2) {
  const items = body.split(/\s+/).map((word) => {
    if (word.length === 1) return Buffer.from(word);
    const [size, method] = { h: [2, "Int16"], i: [4, "Int32"], d: [8, "Double"] }[word[0]];
    const bytes = Buffer.alloc(size);
    bytes[`write${method}${arithmetic === 2 ? "BE" : "LE"}`](Number(word.slice(1)));
    return bytes;
  });
  return Buffer.concat([Buffer.from(header(arithmetic, n).replaceAll(";", "\n")), ...items]);
}

test.each([0, 1, 2])("reads every kind of item in arithmetic %i", (arithmetic) => {
  const problem = readNl(file(BODY, arithmetic));
  const { xLow, xUpp, FUpp, x0, start, maximize, warnings } = problem;
  expect([...xLow, ...xUpp, ...x0, FUpp[0]]).toEqual([-1, 3, Infinity, 3, 0, 3, 9.5]);
  expect([maximize, start.FMul]).toEqual([true, [-2.5, 0]]);
  expect(warnings).toEqual([]);
  expect(rowsAt(problem, [2, 3])).toEqual({
    F: [140006, -27],
    J: [
      [70003, 2],
      [-6, -14],
    ],
  });
});

test("a free variable needs only one byte", () => {
  const body = BODY.replace(/V i2(.*)v i2/, "V i999$1v i999").replace("4 d3", "3 ".repeat(998));
  expect(readNl(file(body, 1, 999)).n).toBe(999);
});

test.each([
  ["?", 0, "start of a segment"],
  ["C i-1", 1, "found -1"],
  ["C i0 v i7", 6, "no variable 7"],
  ["C i0 n dNaN", 6, "NaN"],
  ["C i0 n i0", 6, "ends before the end of a constant"],
  ["S i0 i0 i2000000000", 13, "suffix's name"],
])("names the byte at fault in %s", (body, offset, cause) => {
  const message = new RegExp(`^Byte ${header(1).length + offset} .*${cause}`);
  expect(() => readNl(file(body))).toThrow(message);
});

test("refuses other arithmetic, counts that do not fit, and a string", () => {
  expect(() => readNl(file(BODY, 3))).toThrow(/Line 6 .*arithmetic 3/);
  expect(() => readNl(file(BODY, 1, 2e9))).toThrow(/Line 2 .*too short/);
  expect(() => readNl(file().toString())).toThrow(/original bytes/);
});

test("refuses a file that is cut short anywhere", () => {
  const bytes = file();
  for (let end = 0; end < bytes.length; end++) {
    expect(() => readNl(bytes.subarray(0, end))).toThrow(InputError);
  }
});

test("a damaged byte gives a problem or an InputError", () => {
  const damage = fc.property(fc.nat(file().length - 1), fc.nat(255), (offset, value) => {
    try {
      readNl(file().fill(value, offset, offset + 1));
      return true;
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(damage, { seed: 1, numRuns: 1000 });
});
