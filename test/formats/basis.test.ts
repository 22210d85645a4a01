import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readBasisMap, writeBasisMap } from "../../src/formats/basis/map.js";
import { readInsert, readLoad, writeDump, writePunch } from "../../src/formats/basis/named.js";
import { InputError, solve } from "../../src/index.js";
import { hs74 } from "../support/problems.js";

const problem = {
  name: "SMALL",
  n: 4,
  nF: 4,
  objRow: 3,
  G: "dense",
  xLow: [0, -9, 0, 0],
  xUpp: [5, 2, 5, 5],
  xNames: ["A", "B", "C", "D"],
  FNames: ["R1", "R2", "R3", "COST"],
};
const iterate = {
  x: [0.1 + 0.2, 2, 1 / 3, 4.5],
  F: [7, 1.25, -3, 12],
  xState: [3, 1, 2, 3],
  FState: [1, 2, 3, 3],
  nS: 2,
  nInf: 0,
  sInf: 0,
  objective: 12,
  counts: { minor: 17 },
};
const start = { x: iterate.x, xState: iterate.xState, FState: iterate.FState };
const file = (...lines) => `${lines.join("\n")}\n`;

test("each format has its columns", () => {
  expect(writeBasisMap(problem, iterate, "optimal")).toBe(
    file(
      "SMALL     ITN      17    OPTIMAL SOLN  NINF      0      OBJ   1.200000000000E+01",
      "OBJ=COST     RHS=         RNG=         BND=         M=      4 N=      4 SB=    2",
      "31231233",
      "       1  3.0000000000000004E-01  3",
      "       2    2.00000000000000E+00  1",
      "       3  3.3333333333333331E-01  2",
      "       4    4.50000000000000E+00  3",
      "       6    1.25000000000000E+00  2",
      "       0",
    ),
  );
  expect(writePunch(problem, iterate)).toBe(
    file(
      "NAME          SMALL     PUNCH/INSERT",
      " XU A         R1        0.30000000000000004",
      " UL B                   2",
      " SB C                   0.3333333333333333",
      " XL D         R2        4.5",
      " SB R2                  1.25",
      "ENDATA",
    ),
  );
  expect(writeDump(problem, iterate)).toContain(
    "\n BS D                   4.5\n UL R1                  7\n",
  );
});

describe.each([
  ["map", writeBasisMap, readBasisMap],
  ["punch", writePunch, readInsert],
  ["dump", writeDump, readLoad],
])("a %s file", (_, write, read) => {
  const text = write(problem, iterate, "optimal");

  test("reads back exactly, whatever the names", () => {
    const odd = [
      "R2",
      "a b",
      "a_b",
      "__proto__",
      "ENDATA",
      "NAME",
      "",
      "*",
      "x\ny",
      "1",
      "a rather long one",
    ];
    const names = fc.array(fc.constantFrom(...odd), { minLength: 4, maxLength: 4 });
    const property = fc.property(names, names, fc.constantFrom(...odd), (xNames, FNames, name) => {
      const named = { ...problem, xNames, FNames, name };
      const basis = read(write(named, iterate, "limit"), named);
      expect(basis.toStart(1e20)).toEqual(start);
      expect(basis.warnings).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("ignores comments and all that follows its end, which leaves room to extend it", () => {
    const extended = `${text.replace("\n", "\n* note\n")}MULTIPLIERS\n 1 0.5\n`;
    expect(read(extended, problem).toStart(1e20)).toEqual(start);
  });

  test("finds a name with a space after a long name has come or gone", () => {
    const short = {
      ...problem,
      xNames: ["MY A", "MY B", "C", "D"],
      FNames: ["R 1", "R2", "R3", "Z"],
    };
    const long = { ...short, FNames: short.FNames.with(3, "A_LONG_NAME") };
    for (const [before, after] of [
      [short, long],
      [long, short],
    ]) {
      expect(read(write(before, iterate, "limit"), after).toStart(1e20)).toEqual(start);
    }
  });

  test("reads the same as Windows saves it", () => {
    const bytes = Buffer.from(`\uFEFF${text.replaceAll("\n", " \r\n\r\n")}`, "utf16le");
    expect(read(bytes, problem).toStart(1e20)).toEqual(start);
  });

  test("is refused when cut short", () => {
    for (let end = 0; end < text.trimEnd().length; end++) {
      expect(() => read(text.slice(0, end), problem)).toThrow(InputError);
    }
  });

  test("gives a result or an InputError when mutated", () => {
    const model = hs74();
    const valid = write(model, solve(model), "optimal");
    const pieces = [
      "",
      "0",
      "2",
      "3",
      "-",
      " ",
      "\n",
      "E+300",
      "NaN",
      "XL",
      "SB",
      "BS",
      "R1",
      "\0",
    ];
    const edit = fc.tuple(fc.nat(valid.length), fc.nat(3), fc.constantFrom(...pieces));
    const seen = new Set();
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const mutant = edits.reduce(
        (s, [at, cut, piece]) => s.slice(0, at) + piece + s.slice(at + cut),
        valid,
      );
      try {
        seen.add(solve(model, { start: read(mutant, model).toStart(1e20) }).status);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        seen.add("refused");
      }
    });
    fc.assert(property, { seed: 2, numRuns: 400 });
    expect([...seen]).toEqual(expect.arrayContaining(["optimal", "refused"]));
  });
});

test("the map of an LP holds every value but those on a bound", () => {
  const lp = { ...problem, G: undefined };
  const text = writeBasisMap(lp, iterate, "proceeding");
  expect(text.match(/^ +\d+/gm).map(Number)).toEqual([1, 3, 4, 6, 0]);
  expect(readBasisMap(text, lp).toStart(1e20)).toEqual(start);
});

test("a map of other dimensions is refused", () => {
  const text = writeBasisMap(problem, iterate, "optimal");
  expect(() => readBasisMap(text, { n: 5, nF: 4 })).toThrow(/Line 2: .*N = 4.*n = 5/);
});

test("insert skips unknown names, and lines that would undo earlier ones", () => {
  const text = file("NAME", " XL A R1", " XU C R1", " LL A", " UL GONE", "ENDATA");
  const basis = readInsert(text, problem);
  expect(basis.toStart(1e20)).toEqual({
    x: [NaN, 2, 0, 0],
    xState: [3, 1, 0, 0],
    FState: [0, 3, 3, 3],
  });
  expect(basis.warnings).toEqual([expect.stringContaining('"GONE", on line 5')]);
});

test("insert skips an unknown name that holds a space, but not a short free line", () => {
  const text = file("NAME", " UL IS GONE             2", " SB C 3", "ENDATA");
  const basis = readInsert(text, problem);
  expect(basis.toStart(1e20).x).toEqual([0, 2, 3, 0]);
  expect(basis.warnings).toEqual([expect.stringContaining('"IS GONE", on line 2')]);
});

test("load leaves a row that it does not name at its bound of least size", () => {
  const ranged = { ...problem, FLow: [-9, -1, -Infinity, 0], FUpp: [1, 9, 5, 0] };
  const text = file("NAME", " BS A", " BS B", " BS C", "ENDATA");
  expect(readLoad(text, ranged).toStart(1e20).FState).toEqual([1, 0, 1, 3]);
});

test("load fills a partial basis with rows, and makes extra basics superbasic", () => {
  const load = (...names) =>
    readLoad(file("NAME", ...names.map((name) => ` BS ${name}`), "ENDATA"), problem).toStart(1e20);
  expect(load("A", "C").FState).toEqual([3, 0, 0, 3]);
  expect(load("COST", "A", "B", "C", "D").xState).toEqual([3, 3, 3, 2]);
});
