import { expect, test } from "vitest";
import { InputError, solve } from "../../src/index.js";
import { formatSolution, solutionFile } from "../../src/report/solution.js";
import { hs74, linear } from "../support/problems.js";

const lineOf = (text, name) =>
  text
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .find((words) => words[1] === name)
    .join(" ");

const farm = linear([3, 2], [[-Infinity, [1, 1], 4]], {
  xLow: [0, 0],
  xNames: ["wheat", "barley"],
  FNames: ["profit", "a_long_name_for_land"],
});

test.each([
  [{ ...farm, maximize: true }, []],
  [farm, ["Maximize"]],
])("a maximum's tables, whoever chose the sense (%#)", (problem, options) => {
  const text = formatSolution(problem, solve(problem, { options }));
  expect([...farm.FNames, ...farm.xNames].map((name) => lineOf(text, name))).toEqual([
    "2 profit BS 12.00000 12.00000 None None . 0",
    "3 a_long_name_for_land UL 4.00000 . None 4.00000 3.00000 1",
    "0 wheat BS 4.00000 3.00000 . None . 2",
    "1 barley LL . 2.00000 . None -1.0 3",
  ]);
});

test.each([
  ["A LL", 0, 0, 0],
  ["N LL", 0, 0, -2],
  ["UL", 5, 1, -2],
  ["A FR", 2, 0, 0],
  ["N SBS", 2, 2, 0.5],
  ["D BS", 5, 3, 0],
  ["I BS", 6, 3, 0],
])("%s is the value %d in state %d with multiplier %d", (expected, x, state, multiplier) => {
  const problem = linear([1], [], { xLow: [0], xUpp: [5] });
  const optimality = expected.startsWith("N") ? Math.abs(multiplier) : 0;
  const result = { ...solve(problem), x: [x], xState: [state], xMul: [multiplier], optimality };
  expect(lineOf(formatSolution(problem, result), "x0")).toContain(`x0 ${expected} `);
});

test("the gradient includes Q, once for both triangles", () => {
  const Q = { rows: [0, 0, 1], cols: [0, 1, 0], values: [2, 1, 1] };
  const problem = linear([10, 20], [], { Q, xLow: [2, 3], xUpp: [2, 3] });
  const text = formatSolution(problem, solve(problem));
  expect(lineOf(text, "x0")).toMatch(/EQ 2.00000 17.00000/);
  expect(lineOf(text, "x1")).toMatch(/EQ 3.00000 22.00000/);
});

test("a feasible point has no objective gradient", () => {
  const text = formatSolution(farm, solve(farm, { options: "Feasible point" }));
  expect(lineOf(text, "wheat")).toBe("0 wheat A LL . . . None . 2");
});

test("a result with unknown values prints the same after a trip through JSON", () => {
  const result = solve(hs74(), { options: "Evaluation limit 0" });
  const copy = JSON.parse(JSON.stringify(result));
  expect(copy.F).toContain(null);
  expect(formatSolution(hs74(), copy)).toBe(formatSolution(hs74(), result));
});

test("another problem's result is refused", () => {
  expect(() => formatSolution(farm, solve(hs74()))).toThrow(/result\.x\.length is 4.*n = 2/);
  expect(() => formatSolution(farm, undefined)).toThrow(InputError);
});

test("the solution file reads by position", () => {
  const problem = { ...farm, maximize: true };
  const records = solutionFile(problem, solve(problem)).split("\n");
  const read = (record) =>
    /^(.{8}) {2}(.{8}) (.) (.{3})(.{16})(.{16})(.{16})(.{16})(.{16})(.{7})$/
      .exec(record)
      .slice(1)
      .map((field, k) => (k >= 1 && k <= 3 ? field.trim() : Number(field)));
  expect(read(records[14])).toEqual([2, "profit", "", "BS", 12, 12, -1e20, 1e20, 0, 0]);
  expect(read(records[15])).toEqual([3, "a_long_n", "", "UL", 4, 0, -1e20, 4, 3, 1]);
  expect(records[16]).toBe("1");
  expect(read(records[21])).toEqual([0, "wheat", "", "BS", 4, 3, 0, 1e20, 0, 2]);
});
