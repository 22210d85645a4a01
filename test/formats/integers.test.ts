import { describe, expect, test } from "vitest";
import { InputError, readMps, readNl, writeMps } from "../../src/index.js";
import { MIXED_MPS, nlWithCounts } from "../support/integer-files.js";

const HOW_TO_KEEP = /continuous; the model has 4\..*integers: true.*--integers.*integers=1/;

describe("readMps", () => {
  test("keeps the integers of markers and of bounds, with the same default bounds", () => {
    const kept = readMps(MIXED_MPS, { integers: true });
    expect(kept).toEqual({ ...readMps(MIXED_MPS), integer: [1, 2, 3, 4], warnings: [] });
    expect([...kept.xLow]).toEqual([0, 0, 0, 2, 0]);
    expect([...kept.xUpp]).toEqual([Infinity, Infinity, 1, Infinity, 7]);
  });

  test.each([undefined, { integers: false }])("with %o, says how to keep them", (settings) => {
    const { integer, warnings } = readMps(MIXED_MPS, settings);
    expect(integer).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(HOW_TO_KEEP)]);
  });

  test("refuses a setting that is not true or false", () => {
    expect(() => readMps(MIXED_MPS, { integers: "yes" })).toThrow(/integers.*true or false/);
  });
});

describe("readNl", () => {
  test.each([
    ["0 0 0", "2 1 0 0 0", [7, 8, 9]],
    ["5 7 2", "1 1 1 2 1", [1, 3, 4, 6, 8, 9]],
    ["5 2 2", "0 0 2 1 0", [0, 1, 4]],
    ["0 3 0", "0 0 0 0 2", [1, 2]],
    ["0 0", "1 1", [8, 9]],
    ["5 7 2", "0 0 0 0 0", undefined],
  ])("with the nonlinear counts %s and the discrete %s, keeps %j", (nonlinear, discrete, kept) => {
    const { integer, warnings } = readNl(nlWithCounts(nonlinear, discrete), { integers: true });
    expect({ integer, warnings }).toEqual({ integer: kept, warnings: [] });
  });

  test("by default, says how to keep them", () => {
    const [{ integer, warnings }] = [nlWithCounts("0 0 0", "3 1 0 0 0")].map(readNl);
    expect(integer).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(HOW_TO_KEEP)]);
  });

  test.each([
    ["0 0 0", "11 0 0 0 0"],
    ["9 0 0", "1 1 0 0 0"],
    ["3 3 1", "0 0 2 0 0"],
    ["12 0 0", "0 0 0 1 0"],
  ])("the counts %s and %s are refused only if the integers are wanted", (nonlinear, discrete) => {
    const text = nlWithCounts(nonlinear, discrete);
    expect(() => readNl(text, { integers: true })).toThrow(/7.*counts of integer variables/);
    expect(readNl(text).n).toBe(10);
  });

  test("refuses bad settings", () => {
    const text = nlWithCounts("0 0 0", "1 0 0 0 0");
    expect(() => readNl(text, { integer: true })).toThrow(/"integer".*integers/);
    expect(() => readNl(text, { integers: 1 })).toThrow(/integers.*true or false/);
  });
});

describe("writeMps", () => {
  const problem = {
    n: 6,
    nF: 1,
    A: { rows: [0], cols: [0], values: [1] },
    xLow: [0, 0, -Infinity, -Infinity, 3, -2],
    xUpp: [Infinity, Infinity, 4, Infinity, 3, 5],
    xNames: ["a", "b", "c", "d", "e", "f"],
    integer: [5, 0, 2, 3, 4],
  };

  test.each([
    ["plain names", {}],
    ["a name with a space", { xNames: ["a a", "b", "c", "d", "e", "MARKER"] }],
    [
      "indexBase 1",
      { indexBase: 1, A: { rows: [1], cols: [1], values: [1] }, integer: [6, 1, 3, 4, 5] },
    ],
  ])("keeps the integers, with %s", (_, changes) => {
    const given = { ...problem, ...changes };
    const { integer, xLow, xUpp, xNames } = readMps(writeMps(given), { integers: true });
    expect(integer).toEqual([0, 2, 3, 4, 5]);
    expect([[...xLow], [...xUpp], xNames]).toEqual([given.xLow, given.xUpp, given.xNames]);
  });

  test("leaves no bound of an integer to a default", () => {
    const cards = [...writeMps(problem).matchAll(/^ (\w\w) +BND +(\w)/gm)];
    expect(cards.map(([, type, name]) => `${type} ${name}`).join()).toBe(
      "LO a,PL a,MI c,UP c,FR d,FX e,LO f,UP f",
    );
  });

  test("refuses pairs", () => {
    const write = () => writeMps({ ...problem, complementary: { rows: [0], cols: [1] } });
    expect(write).toThrow(InputError);
    expect(write).toThrow("complementary pairs");
  });
});
