import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { NL_OPERATORS } from "../../src/formats/nl/operators.js";
import { readNl } from "../../src/formats/nl/reader.js";
import { InputError } from "../../src/problem/input-error.js";
import { provenanceOf } from "../../src/problem/provenance.js";
import {
  expectDerivativesToMatchDifferences,
  expectHessianToMatchDifferences,
  hessianAt,
  rowsAt,
} from "../expression/rows.js";

/** A file in two variables. Semicolons in the segments stand for line ends. */
function file(
  segments,
  { m = 0, objectives = 1, shared = 0, nonzeros = "0 0", discrete = 0 } = {},
) {
  const header = `g3 1 1 0 # problem demo;2 ${m} ${objectives} 0 0;0 0;0 0;0 0 0;0 0 0 1`;
  const counts = `0 ${discrete} 0 0 0;${nonzeros};0 0;${shared} 0 0 0 0`;
  return `${[header, counts, ...segments].join(";").replaceAll(";", "\n")}\n`;
}

const FREE = "b;3;3";
const objective = (items) => file([`O0 0;${items.replaceAll(" ", ";")}`, FREE]);

// With v2 = 2x + y² and v3 = x v2, maximize v3 + 4y, with v2 ≤ 9 and 1 ≤ 5 + x − y ≤ 8.
const SEGMENTS = [
  "S0 1 priority;0 3",
  "V2 1 0;0 2;o5;v1;n2",
  "V3 0 0;o2;v0;v2",
  "C0;v2",
  "C1;n5",
  "O0 1;v3",
  "d1;1 -2.5",
  "x1;1 3",
  "r;1 9;0 1 8",
  "b;2 -1;4 3",
  "k1;2",
  "J0 2;0 0;1 0",
  "J1 2;0 1;1 -1",
  "G0 2;0 0;1 4",
];
const COUNTS = { m: 2, shared: 2, nonzeros: "4 2" };
const MODEL = file(SEGMENTS, COUNTS);

function expectTheModel(problem) {
  expect(problem).toMatchObject({ name: "demo", n: 2, nF: 3, objRow: 2, maximize: true });
  const { xLow, xUpp, FLow, FUpp, x0, start, warnings, G } = problem;
  expect([...xLow, ...xUpp, ...x0]).toEqual([-1, 3, Infinity, 3, 0, 3]);
  expect([...FLow, ...FUpp]).toEqual([-Infinity, -4, -Infinity, 9, 3, Infinity]);
  expect([start, warnings]).toEqual([{ FMul: [0, -2.5, 0] }, []]);
  expect([...G.rows, ...G.cols]).toEqual([0, 2, 2, 1, 0, 1]);
  expect(rowsAt(problem, [2, 3])).toEqual({
    F: [13, -1, 38],
    J: [
      [2, 6],
      [1, -1],
      [17, 16],
    ],
  });
}

describe("a model", () => {
  test("reads in lower case, with tabs and with no final newline", () => {
    expectTheModel(readNl(MODEL.toLowerCase().replaceAll(" ", "\t").trimEnd()));
  });

  test("reads with its segments in any order", () => {
    const orders = fc.shuffledSubarray(SEGMENTS, { minLength: SEGMENTS.length });
    const property = fc.property(orders, (order) => expectTheModel(readNl(file(order, COUNTS))));
    fc.assert(property, { seed: 1, examples: [[SEGMENTS]] });
  });

  test("reads with comments, blank lines, indents and another encoding", () => {
    const untidy = MODEL.replace(/(?<!demo)\n/g, "\t# é\r\n\r\n  ").trimEnd();
    expectTheModel(readNl(Buffer.from(`\uFEFF${untidy}`, "utf16le")));
  });

  test("that is linear has no G and no evaluate, and its constant is objAdd", () => {
    const problem = readNl(file(["O0 0;n7", FREE, "G0 1;1 2"]));
    expect([problem.objAdd, problem.G, problem.evaluate]).toEqual([7, undefined, undefined]);
    expect(rowsAt(problem, [1, 5]).F).toEqual([10]);
  });

  test("with no objective asks for a feasible point", () => {
    const problem = readNl(file(["C0;o41;v0", "r;4 0", FREE], { m: 1, objectives: 0 }));
    expect([problem.nF, problem.objRow]).toEqual([1, undefined]);
  });

  test("warns of what it relaxes or leaves out", () => {
    const segments = ["O0 0;n1", "O1 1;n2", FREE, "S0 1 sosno;0 0"];
    const { objAdd, maximize, warnings } = readNl(file(segments, { objectives: 2, discrete: 1 }));
    expect([objAdd, maximize]).toEqual([1, false]);
    expect(warnings.join()).toMatch(/Integer variables.*only the first/);
  });

  test.each(["sosno", "sos"])("refuses the special ordered sets of the suffix %s", (name) => {
    const text = file(["O0 0;n1", FREE, `S0 2 ${name};0 1;1 1`]);
    expect(() => readNl(text)).toThrow(/^Line 17 .*SOS/);
  });

  test("may nest 50,000 deep", () => {
    const problem = readNl(objective(`o15 ${"o0 v1 o15 o0 v1 ".repeat(25_000)}v0`));
    expect(rowsAt(problem, [1, 1])).toEqual({ F: [50_001], J: [[1, 50_000]] });
  });

  test("may chain 20,000 subexpressions, each defined after its use", () => {
    const shared = 20_000;
    const chain = Array.from({ length: shared }, (_, k) => {
      return `V${k + 2} 1 0;1 1;o15;v${k + 1 < shared ? k + 3 : 0}`;
    });
    const problem = readNl(file(["O0 0;v2", ...chain, FREE], { shared }));
    expect(rowsAt(problem, [1, 1])).toEqual({ F: [shared + 1], J: [[1, shared]] });
  });
});

describe("operators", () => {
  const [x, y] = [0.375, 2.75];
  const unary = {
    ...{ 13: "floor", 14: "ceil", 15: "abs", 37: "tanh", 38: "tan", 39: "sqrt", 40: "sinh" },
    ...{ 41: "sin", 42: "log10", 43: "log", 44: "exp", 45: "cosh", 46: "cos", 47: "atanh" },
    ...{ 49: "atan", 50: "asinh", 51: "asin", 53: "acos" },
  };
  /** Whether x ∘ y, y ∘ y and y ∘ x hold. */
  const comparisons = { 22: "100", 23: "110", 24: "010", 28: "011", 29: "001", 30: "101" };
  const cases = [
    ...Object.entries(unary).map(([code, name]) => [`o${code} v0`, Math[name](x)]),
    ...Object.entries(comparisons).flatMap(([code, holds]) =>
      ["v0 v1", "v1 v1", "v1 v0"].map((pair, k) => [`o${code} ${pair}`, Number(holds[k])]),
    ),
    ["o0 v0 v1", x + y],
    ["o1 v0 v1", x - y],
    ["o2 v0 v1", x * y],
    ["o3 v0 v1", x / y],
    ["o4 v1 v0", 0.125],
    ["o5 v0 v1", x ** y],
    ["o5 n2 v1", 2 ** y],
    ["o6 v1 v0", y - x],
    ["o6 v0 v1", 0],
    ["o11 3 v1 v0 n1", x],
    ["o12 3 v0 v1 n1", y],
    ["o15 o16 v0", x],
    ["o16 v0", -x],
    ["o20 n0 v0", 1],
    ["o20 o13 v0 n0", 0],
    ["o21 v0 v1", 1],
    ["o21 v0 n0", 0],
    ["o34 v0", 0],
    ["o34 o13 v0", 1],
    ["o35 o22 v0 v1 v0 v1", x],
    ["o35 o29 v0 v1 o39 o16 v0 v1", y],
    ["o48 v0 v1", Math.atan2(x, y)],
    ["o52 v1", Math.acosh(y)],
    ["o54 3 v0 v1 n1", x + y + 1],
    ["o55 o16 v1 v0", -7],
    ["o56 o2 n333 v1 n2", 920],
    ["o57 o16 v0 n1", -0.4],
    ["o58 v0 n1", 0.3],
    ["o64 3 n-1 n-2 n2 n1 n5 v1", 2 + 5 * (y - 1)],
    ["o64 3 n-1 n-2 n2 n1 n5 o16 v1", -4 + (y - 2)],
    ["o79 v0", 1 / (1 + Math.exp(-x))],
    ["o79 o16 v1", 1 / (1 + Math.exp(y))],
    ["o79 o2 n-1000 v1", 0],
    ["o80 v0 v1", x ** y],
    ["o80 o16 v0 v1", -(x ** y)],
    ["o80 o16 v1 n1.852", -(y ** 1.852)],
  ];

  test.each(["o79 o1 v0 v1", "o80 v0 v1", "o80 o16 v0 v1", "o80 o1 v0 v1 n1.5"])(
    "%s has the right second derivatives",
    (items) => expectHessianToMatchDifferences(readNl(objective(items)), [x, y]),
  );

  test("signpow is smooth through 0, and a piecewise-linear term is made of max", () => {
    const signed = readNl(objective("o80 v0 n1.5"));
    expect(rowsAt(signed, [0, 0])).toEqual({ F: [0], J: [[0, 0]] });
    expect(hessianAt(signed, [0, 0])[0][0]).toBe(0);
    expect(provenanceOf(signed).kink()).toBeUndefined();
    const pieces = readNl(objective("o64 2 n-1 n1 n2 v0"));
    expect(provenanceOf(pieces).kink().operation).toBe("max");
  });

  test("are all covered here", () => {
    const covered = new Set(cases.map(([items]) => parseInt(items.slice(1))));
    expect(covered).toEqual(new Set(NL_OPERATORS.keys()));
  });

  test.each(cases)("%s has the right value and derivatives, and folds", (items, value) => {
    const problem = readNl(objective(items));
    expect(rowsAt(problem, [x, y]).F[0] + problem.objAdd).toBeCloseTo(value, 13);
    expectDerivativesToMatchDifferences(problem, [x, y]);
    const folded = readNl(objective(items.replaceAll("v0", `n${x}`).replaceAll("v1", `n${y}`)));
    expect(folded.objAdd).toBeCloseTo(value, 13);
  });
});

describe("a bad file", () => {
  test.each([
    [/Line 1 .*empty/, ""],
    [/Line 1 .*must start with "g"/, "NAME demo"],
    [/Line 1 .*binary/, MODEL.replace("g3", "b3")],
    [/Line 2 .*too short/, MODEL.replace("2 2 1", "2000000000 2 1")],
    [/Line 2 .*logical constraints/, MODEL.replace("2 2 1 0 0", "2 2 1 0 0 1")],
    [/Line 6 .*imported functions/, MODEL.replace("0 0 0 1", "0 1 0 1")],
    [/Line 12 .*o99 is not supported/, objective("o99 v0")],
    [/Line 13 .*no variable 2/, objective("o41 v2")],
    [/Line 12 .*"1,5"/, objective("n1,5")],
    [/Line 14 .*in an expression, but found "b"/, objective("o2 v0")],
    [/Line 11 .*constant of this row comes to NaN/, objective("o43 n-1")],
    [/Line 11 .*coefficient of this row comes to Infinity/, objective("o3 v0 n0")],
    [/Line 12 .*unexpected "4"/, file(["O0 0;n1 4", FREE])],
    [/Line 13 .*O0 appears twice/, file(["O0 0;n1", "O0 0;n2", FREE])],
    [/Line 14 .*variable/, file(["C0;n0", "r;5 1 3"], { m: 1 })],
    [/Line 11 .*V2 .* itself/, file(["V2 0 0;v3", "V3 0 0;v2", "O0 0;v2", FREE], { shared: 2 })],
  ])("is refused with %s", (message, text) => {
    expect(() => readNl(text)).toThrow(message);
  });

  test("is noticed at whichever line it is cut short", () => {
    const lines = MODEL.trimEnd().split("\n");
    lines.forEach((_, k) => expect(() => readNl(lines.slice(0, k).join("\n"))).toThrow(InputError));
  });
});
