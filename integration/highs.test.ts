// Holds "Differences from HiGHS" in docs/formats.md to what both programs really read.
import loadHighs from "highs";
import { expect, test } from "vitest";
import { readMps } from "../dist/index.js";

const highs = await loadHighs();
const ERROR = "error";

/** Semicolons stand for line ends. */
const file = (rest, rows = "", first = "NAME t") =>
  `${first};ROWS; N c; L r${rows};COLUMNS; x c 1 r 2; y c -3 r 4;${rest};ENDATA;`.replace(
    /;+/g,
    "\n",
  );
const nonzeros = (values = []) => Array.from(values).filter((value) => value !== 0);

function ours(text) {
  const { A, Q, objRow, maximize, xLow, xUpp, FUpp } = readMps(text);
  return {
    maximize,
    cost: nonzeros(A.values.filter((_, k) => A.rows[k] === objRow)),
    matrix: nonzeros(A.values.filter((_, k) => A.rows[k] !== objRow)),
    Q: nonzeros(Q?.values),
    lower: [...xLow],
    upper: [...xUpp],
    rhs: [...FUpp].filter((_, i) => i !== objRow),
  };
}

function theirs(text) {
  return highs.withModel({ format: "mps", data: Buffer.from(text) }, (model) => {
    const { sense, colCost, matrix, hessian, colLower, colUpper, rowUpper } = model.getModel();
    return {
      maximize: sense === -1,
      cost: nonzeros(colCost),
      matrix: nonzeros(matrix.values),
      Q: nonzeros(hessian?.values),
      lower: [...colLower],
      upper: [...colUpper],
      rhs: [...rowUpper],
    };
  });
}

const INF = Infinity;

test.each([
  [file("QUADOBJ; x x 2; x x 2"), "Q", [4], [2]],
  [file("QUADOBJ; x x 2; x x 3"), "Q", [5], ERROR],
  [file("QSECTION c; x x 2; x y 1; y x 1; y y 2"), "Q", [2, 2, 2], [2, 1, 2]],
  [
    file(" m 'MARKER' 'INTORG'; z r 1; m 'MARKER' 'INTEND'"),
    "upper",
    [INF, INF, 1],
    [INF, INF, INF],
  ],
  [file("BOUNDS; UP a x -1"), "lower", [0, 0], [-INF, 0]],
  [file("RHS; a r 5; b s 6", "; L s"), "rhs", [5, 6], [5, 0]],
  [file("BOUNDS; UP a x 1; UP b y 2"), "upper", [1, 2], [1, INF]],
  [file("RHS; LAGRANGE r 9"), "rhs", [9], [0]],
  [file("BOUNDS; FX INITIAL x 3"), "lower", [3, 0], [0, 0]],
  [file("BOUNDS; UP a x 1; UP a x 2"), "upper", [1, INF], [2, INF]],
  [file("", "", "*SENSE:Maximize;NAME t"), "maximize", false, true],
  [file(" y d 7", "; N d", "NAME t;OBJNAME; d"), "cost", [1, -3], [7]],
  [file("", "; N d"), "rhs", [0], [0, INF]],
  [file(" z r 1e-10"), "matrix", [2, 4], [2, 4, 1e-10]],
  [file(" y r 7"), "matrix", [2, 4], ERROR],
  [file("RHS; b r 5; b r 6"), "rhs", [5], ERROR],
  [file("", "; G r"), "rhs", [0, INF], ERROR],
  [file(" x r 3"), "matrix", [2, 4, 3], ERROR],
  [file("BOUNDS; UP a z 1"), "upper", [INF, INF, 1], ERROR],
  [file("RHS; b r 1,5"), "rhs", [1], ERROR],
  [file("BOUNDS; SC a x 3"), "upper", [3, INF], ERROR],
  [file("QMATRIX; x x 2; x y 2; y y 2"), "Q", ERROR, [2, 1, 2]],
  [file(" z r 1e16"), "matrix", ERROR, [2, 4, 1e16]],
])("case %# is read differently", (text, part, inHighs, here) => {
  for (const [read, expected] of [
    [theirs, inHighs],
    [ours, here],
  ]) {
    if (expected === ERROR) expect(() => read(text)).toThrow(/readModel failed|^Line \d/);
    else expect(read(text)[part]).toEqual(expected);
  }
});

test("an ordinary file is read alike", () => {
  const text = file("RHS; b r 1.5D1;BOUNDS; MI a x; UP a y 2;QUADOBJ; x x 2; x y 1; y y 2");
  expect(ours(text)).toEqual(theirs(text));
});
