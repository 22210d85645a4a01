import { expect, test } from "vitest";
import { expr, Model, type Problem, solve } from "../../src/index.js";
import { hasDeferredRowNames } from "../../src/problem/row-names.js";

function mean(rows: number, copies = 1): Problem {
  const model = new Model();
  const level = model.variable("level");
  model.constraint("residual[1]", expr`${level} <= 5`);
  const miss = expr`${level} - ${model.column(new Float64Array(rows).fill(2))}`;
  model.minimizeSquares(Array.from({ length: copies }, () => miss));
  return model.toProblem();
}

test("the names of many residuals are built on reading, and act as an ordinary field", () => {
  const problem = mean(10_001);
  expect(solve(problem).x[0]).toBeCloseTo(2);
  expect(hasDeferredRowNames(problem)).toBe(true);
  const { FNames } = { ...problem };
  expect(FNames).toHaveLength(10_002);
  expect(FNames?.slice(0, 3)).toEqual(["residual[1]", "residual[0]", "residual[1]_"]);
  expect(problem.FNames).toBe(FNames);
  expect(JSON.stringify(problem)).toContain('"residual[10000]"');
});

test("names that replace them are checked", () => {
  const problem = mean(10_001);
  problem.FNames = ["one"];
  expect(() => solve(problem)).toThrow(/FNames/);
});

test("a column with too many rows is refused before its values are read", () => {
  expect(() => new Model().column({ length: 20_000_001 })).toThrow(
    /column's length is 20000001.*at most 20000000/,
  );
});

test("residuals with too many rows in all are refused before they are compiled", () => {
  expect(() => mean(100_000, 200)).toThrow(/20000001 rows.*column.*at most 20000000/);
});

test("a long tape in few variables gets no H if its plan would be large", () => {
  const model = new Model();
  const v = model.variables("v", 120);
  const waves = Array.from({ length: 4000 }, (_, k) => expr`sin(sum(${v}) + ${k})`);
  model.minimize(expr`sum(${waves})`);
  expect(model.toProblem().H).toBeUndefined();
});
