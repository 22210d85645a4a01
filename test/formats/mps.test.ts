import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, readMps, solve, writeMps } from "../../src/index.js";

/** Semicolons stand for line ends. */
const file = (text) => `${text.replaceAll(";", "\n")}\n`;
const HEAD = "NAME demo;ROWS; N c; L r;COLUMNS; x c 1 r 2; y c -3 r 4";
const read = (sections, settings) => readMps(file(`${HEAD};${sections};ENDATA`), settings);

const triples = (matrix) =>
  Array.from(matrix?.values ?? [], (value, k) => [matrix.rows[k], matrix.cols[k], value]).sort();
const bounds = (low, upp) => Array.from(low, (value, k) => [value, upp[k]]);

const MODEL = file(`${HEAD};RHS; b r 1.5D1 c 7;BOUNDS; UP u é 2.5;ENDATA`).replace(" y ", " é ");
const FIXED = `NAME          TWO WORDS
ROWS
 N  COST
 G  ROW  1
COLUMNS
    MY X      COST      - 1.5 E 1      ROW  1    2
RHS
              ROW  1    4
BOUNDS
 UP BND 1     MY X      9
ENDATA
`;

describe("readMps", () => {
  test("reads free format", () => {
    const problem = readMps(MODEL);
    expect(problem).toMatchObject({ name: "demo", n: 2, nF: 2, objRow: 0, objAdd: -7 });
    expect(problem).toMatchObject({ xNames: ["x", "é"], FNames: ["c", "r"], warnings: [] });
    expect(triples(problem.A).join(" ")).toBe("0,0,1 0,1,-3 1,0,2 1,1,4");
    expect([...problem.FUpp, ...problem.xUpp]).toEqual([Infinity, 15, Infinity, 2.5]);
    expect(problem).not.toHaveProperty("Q");
  });

  test("reads fixed format, with spaces in names and numbers", () => {
    const { name, xNames, FNames, A, FLow, xUpp } = readMps(FIXED);
    expect([name, ...xNames, ...FNames]).toEqual(["TWO WORDS", "MY X", "COST", "ROW  1"]);
    expect([...A.values, FLow[1], xUpp[0]]).toEqual([-15, 2, 4, 9]);
    expect(() => readMps(FIXED.replace(" UP ", " UP"))).toThrow(/Line 4 .* line 10 does not/);
  });

  test("reads a fixed line with only its second pair, and a marker with no name", () => {
    const marker = `${" ".repeat(14)}'MARKER'${" ".repeat(17)}'INTORG'`;
    const text = FIXED.replace("COLUMNS", `COLUMNS\n${marker}`)
      .replace("COST      - 1.5 E 1", " ".repeat(19))
      .replace("ROW  1    4", `${" ".repeat(25)}ROW  1    4`);
    const { A, FLow, warnings } = readMps(text);
    expect([triples(A), FLow[1]]).toEqual([[[1, 0, 2]], 4]);
    expect(warnings).toEqual([expect.stringMatching(/^Integer.* has 1\./)]);
  });

  test("repeats the name above a blank one, past a marker", () => {
    const blank = " ".repeat(14);
    const marker = `    M1        'MARKER'${" ".repeat(17)}'INTEND'`;
    const text = FIXED.replace("      ROW  1    2", `\n${marker}\n${blank}ROW  1    2`);
    expect(readMps(text)).toEqual(readMps(FIXED));
    const quadratic = FIXED.replace("RHS", "    Y\nRHS").replace(
      "ENDATA",
      `QUADOBJ\n    MY X      MY X      3\n${blank}Y         1\nENDATA`,
    );
    expect(triples(readMps(quadratic).Q).join(" ")).toBe("0,0,3 1,0,1");
    expect(() => readMps(FIXED.replace("MY X      COST", "          COST"))).toThrow(InputError);
  });

  test.each([
    ["in field 3", FIXED.replace(" N  COST", " N  COST      $what we pay, in all")],
    ["in field 5", FIXED.replace("ROW  1    4", `${"ROW  1    4".padEnd(25)}$ needed  daily`)],
    ["on a line of its own", FIXED.replace("BOUNDS", `${" ".repeat(14)}$limits\nBOUNDS`)],
  ])("skips a $ comment %s", (_, text) => {
    expect(readMps(text)).toEqual(readMps(FIXED));
  });

  test("keeps rows and columns whose names start with $", () => {
    const { A, xUpp } = readMps(FIXED.replaceAll("ROW  1", "$OW  1").replaceAll("MY X", "$Y X"));
    expect([...A.values, ...xUpp]).toEqual([-15, 2, 9]);
  });

  test("takes no-break spaces for blanks in fixed format", () => {
    expect(readMps(FIXED.replace(/^ .*/gm, (line) => line.replaceAll(" ", "\u00a0")))).toEqual(
      readMps(FIXED),
    );
  });

  test("skips sequence numbers, on any line", () => {
    const text = FIXED.replace("ROWS", "OBJSENSE\n    MAX\n\nROWS");
    const cards = text.split("\n").map((line, k) => `${line.padEnd(72)}DECK${1000 + k}`);
    expect(readMps(cards.join("\n"))).toEqual(readMps(text));
  });

  test.each([
    [`*SENSE:Maximize\n${MODEL}`, true],
    [`*SENSE:Minimize\n${MODEL}`, false],
    [`*SENSE:Maximize\nOBJSENSE MIN\n${MODEL}`, false],
    [MODEL.replace("ROWS", "*SENSE:Maximize\nROWS"), false],
  ])("takes the sense from PuLP's comment, in case %#", (text, maximize) => {
    expect(readMps(text).maximize).toBe(maximize);
  });

  test.each(["\\* plan *\\;Maximize; obj: x", ";MINIMIZE; x + y", "min x;st; x > 1;end"])(
    "names the format of %j, and a way to convert it",
    (text) => expect(() => readMps(file(text))).toThrow(/CPLEX's LP format.*highs model\.lp/),
  );

  test("does not take short free lines for fixed ones", () => {
    const { xNames, A } = readMps(file("ROWS; N  c;COLUMNS;    x c 1;    y c 2;ENDATA"));
    expect([...xNames, ...A.values]).toEqual(["x", "y", 1, 2]);
  });

  test.each([
    ["CRLF", MODEL.replaceAll("\n", "\r\n")],
    ["CR", MODEL.replaceAll("\n", "\r")],
    ["a byte-order mark", Buffer.from(`\uFEFF${MODEL}`)],
    ["UTF-16", Buffer.from(`\uFEFF${MODEL}`, "utf16le")],
    ["Latin-1", Buffer.from(MODEL, "latin1")],
    ["tabs", MODEL.replaceAll(" ", "\t")],
    ["blank lines, comments and trailing spaces", MODEL.replaceAll("\n", "  \n\n* note\n \n")],
    ["lower case", MODEL.toLowerCase()],
    ["no indentation", MODEL.replaceAll("\n ", "\n")],
    ["no final newline", MODEL.trimEnd()],
    ["Ctrl-Z", `${MODEL.trimEnd()}\x1a`],
    ["no set names", MODEL.replace(" b ", " ").replace(" u ", " ")],
  ])("reads a file with %s like a clean one", (_, data) => {
    expect(readMps(data)).toEqual(readMps(MODEL));
  });

  test("takes keywords and __proto__ as names", () => {
    const text = "ROWS; N __proto__;COLUMNS; RHS __proto__ 1; ENDATA __proto__ 2;ENDATA";
    expect(readMps(file(text)).xNames).toEqual(["RHS", "ENDATA"]);
  });

  test.each(["OBJSENSE MAX", "OBJSENSE;    Maximize", "OBJSENSE;MAX"])("reads %s", (sense) => {
    expect(read(sense).maximize).toBe(true);
  });

  test.each([
    ["E", 2, [4, 6]],
    ["E", -2, [2, 4]],
    ["G", -2, [4, 6]],
    ["L", 2, [2, 4]],
    ["L", 1e30, [-Infinity, 4]],
  ])("gives a row of type %s with the range %d its bounds", (type, range, expected) => {
    const text = `ROWS; ${type} r;COLUMNS; x r 1;RHS; r 4;RANGES; r ${range};ENDATA`;
    const { FLow, FUpp } = readMps(file(text));
    expect([...FLow, ...FUpp]).toEqual(expected);
  });

  test.each([
    [" FX b x 3", [3, 3], 0],
    [" FR x", [-Infinity, Infinity], 0],
    [" MI b x; UP b x -1", [-Infinity, -1], 0],
    [" UP b x 0", [0, 0], 0],
    [" UP b x -1", [-Infinity, -1], 1],
    [" UP b x -1; LO b x -4", [-4, -1], 0],
    [" UP b x 1; PL b x", [0, Infinity], 0],
    [" BV x 1", [0, 1], 1],
    [" LI b x 2; UI b x 1e30", [2, Infinity], 1],
  ])("reads the bounds%s", (lines, expected, count) => {
    const { xLow, xUpp, warnings } = read(`BOUNDS;${lines}`);
    expect([xLow[0], xUpp[0], warnings.length]).toEqual([...expected, count]);
  });

  test("relaxes markers and skips unknown rows, with warnings", () => {
    const { n, warnings } = read(" m 'MARKER' 'INTORG'; z q 1 p 1; m 'MARKER' 'INTEND'; w c 1");
    expect(n).toBe(4);
    expect(warnings.join()).toMatch(/Line 9 .*no row "q".* 2 such.*Integer.* has 1\./);
  });

  test.each([
    "QUADOBJ; x x 2; x y 1",
    "QSECTION c; y x 1; x x 2",
    "QMATRIX; x x 2; x y 1; y x 1",
    "QMATRIX; x x 2; x y 2",
  ])("gives the lower triangle of %s", (section) => {
    expect(triples(read(section).Q).join(" ")).toBe("0,0,2 1,0,1");
  });

  test("picks sets by name, and keeps LAGRANGE and INITIAL for the start", () => {
    const sets =
      "RHS; LAGRANGE r -2; a r 1; b r 9;RANGES; a r 1; b r 2;" +
      "BOUNDS; FR INITIAL x 0.5; UP INITIAL y; UP a y 3; UP b y 4";
    const first = read(sets);
    expect([first.FLow[1], first.FUpp[1], ...first.x0]).toEqual([0, 1, 0.5, 3]);
    expect(first.start).toEqual({ xState: [3, 5], FMul: [0, -2] });
    expect(first.warnings).toHaveLength(3);
    expect(solve(first).objective).toBeCloseTo(-0.75, 9);
    const second = read(sets, { rhs: "b", ranges: "b", bounds: "b" });
    expect([second.FLow[1], second.FUpp[1], second.xUpp[1]]).toEqual([7, 9, 4]);
    expect(second.warnings).toEqual([]);
    expect(() => read(sets, { rhs: "z" })).toThrow('no RHS set named "z". It has "a", "b"');
    expect(() => read(sets, { RHS: "b" })).toThrow(InputError);
  });

  test("picks the objective by name", () => {
    const text = file("ROWS; N a; N b;COLUMNS; x a 1;RHS; a 1 b 2;ENDATA");
    expect(readMps(text, { objective: "b" })).toMatchObject({ objRow: 1, objAdd: -2 });
    expect(readMps(`OBJNAME b\n${text}`).objRow).toBe(1);
    expect(readMps(text, { objective: "NONE" })).not.toHaveProperty("objRow");
    expect(() => readMps(text, { objective: "z" })).toThrow('"z"');
  });

  test.each([
    [" z c 1,5", 8, "decimal point"],
    [" z c 0x10", 8, "a number"],
    [" z c 1e999", 8, "finite"],
    [" z c", 8, "pairs"],
    [" y r 5", 8, "twice"],
    [" x r 5", 8, "together"],
    ["RHSS", 8, "RHSS"],
    ["RHSS; b r 1", 8, "RHSS"],
    ["SOS", 8, "SOS.* not supported"],
    [" S2 set 'MARKER' 'SOSORG'", 8, "SOS.* not supported"],
    ["RHS; b r 1; b r 2", 10, "twice"],
    ["BOUNDS; SC b x 1", 9, "semicontinuous"],
    ["BOUNDS; UQ b x 1", 9, "type"],
    ["BOUNDS; UP b x 1 y 2", 9, "column and value"],
    ["BOUNDS; UP b z 1", 9, "no column"],
    ["QUADOBJ; x y 1; y x 2", 10, "twice"],
    ["QSECTION r; x x 1", 8, "type N"],
    ["ENDATA;QUADOBJ", 9, "follows ENDATA"],
  ])("refuses %j", (lines, line, cause) => {
    expect(() => read(lines)).toThrow(new RegExp(`^Line ${line} .*${cause}`));
  });

  test("says that a file is empty", () => {
    expect(() => readMps("\n")).toThrow("the file is empty");
  });

  test("refuses a file that is cut short anywhere", () => {
    for (let length = 0; length < MODEL.length - 1; length++) {
      expect(() => readMps(MODEL.slice(0, length))).toThrow(InputError);
    }
  });
});

describe("writeMps", () => {
  const number = fc.double({ min: -1e19, max: 1e19, noNaN: true }).map((value) => value + 0);
  const bound = fc.oneof(number, fc.constantFrom(0, 1, -1));
  const interval = fc
    .tuple(bound, bound, fc.boolean(), fc.boolean())
    .map(([a, b, low, upp]) => [low ? Math.min(a, b) : -Infinity, upp ? Math.max(a, b) : Infinity]);
  const three = (item) => fc.tuple(item, item, item);
  const names = fc.uniqueArray(
    fc.oneof(fc.stringMatching(/^[a-zé0-9*$]{2,12}$/), fc.constantFrom("RHS", "BND", "1")),
    { minLength: 3, maxLength: 3 },
  );

  test("gives a text that reads back as the same model", () => {
    const objectives = fc.constantFrom(undefined, 0, 1, 2);
    const parts = [three(interval), three(interval), three(number), names, names, objectives];
    const property = fc.property(...parts, (x, F, values, xNames, FNames, objRow) => {
      const A = { rows: [2, 0, 1], cols: [2, 2, 0], values };
      const Q = { rows: [2, 1, 2], cols: [0, 1, 2], values };
      const scalars = { n: 3, nF: 3, xNames, FNames };
      const objective = objRow === undefined ? {} : { objRow, objAdd: values[0], maximize: true };
      const [xLow, xUpp, FLow, FUpp] = [x, F].flatMap((b) => [0, 1].map((k) => b.map((v) => v[k])));
      const problem = { ...scalars, ...objective, A, xLow, xUpp, FLow, FUpp };
      const back = readMps(writeMps(objRow === undefined ? problem : { ...problem, Q }));

      const nonzeros = (matrix) => triples(matrix).filter((entry) => entry[2] !== 0);
      expect(back).toMatchObject({ ...scalars, ...objective, warnings: [] });
      expect(back.objRow).toBe(objRow);
      expect(triples(back.A)).toEqual(nonzeros(A));
      expect(triples(back.Q)).toEqual(objRow === undefined ? [] : nonzeros(Q));
      expect(bounds(back.xLow, back.xUpp)).toEqual(x);
      bounds(back.FLow, back.FUpp).forEach((row, i) => {
        if (i === objRow) return;
        const inexact = [0, 1].filter((k) => row[k] !== F[i][k]);
        expect(inexact.length).toBeLessThan(2);
        for (const k of inexact) expect(Math.abs(row[k] / F[i][k] - 1)).toBeLessThan(1e-15);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("keeps names with spaces where the fixed format holds the model", () => {
    const problem = readMps(FIXED);
    expect(readMps(writeMps(problem))).toEqual(problem);
    const back = readMps(writeMps({ ...problem, xUpp: [Math.PI] }));
    expect([...back.xNames, ...back.xUpp]).toEqual(["MY_X", Math.PI]);
  });

  test("replaces the names that MPS cannot hold", () => {
    const xNames = ["a\nb", "a_b", "a_b", "", "$", "*"];
    const back = readMps(writeMps({ name: "a\nROWS", n: 6, nF: 1, xNames, FNames: ["'MARKER'"] }));
    expect(back.xNames).toEqual(["a_b_0", "a_b", "a_b_2", "C3", "$_4", "*_5"]);
    expect([back.name, ...back.FNames]).toEqual(["a_ROWS", "'MARKER'_0"]);
  });

  test("takes indices from 1, both triangles and repeats, but no contradiction", () => {
    const problem = { n: 2, nF: 1, objRow: 1, indexBase: 1 };
    const Q = { rows: [1, 2, 2], cols: [2, 1, 1], values: [3, 3, 3] };
    const back = readMps(writeMps({ ...problem, Q }));
    expect([back.objRow, triples(back.Q), back.warnings]).toEqual([0, [[1, 0, 3]], []]);
    expect(() => writeMps({ ...problem, Q: { ...Q, values: [3, 4, 4] } })).toThrow(InputError);
  });
});
