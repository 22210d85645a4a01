import { describe, expect, test } from "vitest";
import { TallFit } from "../../src/api/tall-fit.js";
import { expr, Model, type Problem, solve, solveAsync, Solver } from "../../src/index.js";

const ROWS = 200_000;
const t = Float64Array.from({ length: ROWS }, (_, i) => i / ROWS);
const y = t.map((time, i) => 2 + 3 * time + 0.01 * Math.sin(i * i) + (i % 50 === 0 ? 1 : 0));

function line(loss?: Problem["loss"], isCapped = false): Problem {
  const model = new Model();
  const [a, b] = model.variables("p", 2);
  if (isCapped) model.constraint(expr`${a}^2 + ${b}^2 <= ${model.parameter("cap", 12)}`);
  const misses = expr`${a} + ${b} * ${model.column(t)} - ${model.column(y)}`;
  model.minimizeSquares([misses, expr`${b} - 3`], loss);
  return model.toProblem();
}

function distance(a: readonly number[] = [], b: readonly number[] = []): number {
  expect(a.length).toBe(b.length);
  return a.reduce((most, entry, k) => Math.max(most, Math.abs(entry - b[k])), 0);
}

describe("a tall fit", () => {
  test.each([
    ["under a constraint", () => line(undefined, true)],
    ["under a loss", () => line({ kind: "cauchy", scale: 0.02 })],
  ])(
    "has the result of the whole fit, %s",
    (_, build) => {
      const problem = build();
      expect(TallFit.attempt(problem, {})?.problem.residualRows).toHaveLength(3);
      const [tall, whole] = [solve(problem), new Solver(problem).solve()];
      expect([tall.status, tall.warnings, tall.nS]).toEqual(["optimal", [], whole.nS]);
      expect(tall.objective / whole.objective).toBeCloseTo(1, 7);
      expect(distance(tall.F, whole.F)).toBeLessThan(1e-5);
      expect(distance(tall.fit?.residuals, whole.fit?.residuals)).toBeLessThan(1e-5);
      expect(distance(tall.FMul, whole.FMul)).toBeLessThan(0.1);
      expect(distance(tall.FState, whole.FState)).toBe(0);
      expect(distance(tall.fit?.standardErrors, whole.fit?.standardErrors)).toBeLessThan(1e-8);
    },
    30_000,
  );

  test("starts from its own result, also in solveAsync", async () => {
    const problem = line();
    const start = solve(problem);
    const again = await solveAsync(problem, { start });
    expect([again.status, again.counts.major]).toEqual(["optimal", 0]);
    expect(distance(again.F, start.F)).toBeLessThan(1e-9);
  });

  test("tells of parameters that the data do not determine", () => {
    const model = new Model();
    const [a, b] = model.variables("p", 2, { start: [1, 3] });
    model.minimizeSquares(expr`${a} * ${b} * ${model.column(t)} - ${model.column(y)}`);
    expect(solve(model.toProblem()).fit?.standardErrors).toEqual([Infinity, Infinity]);
  });

  test("names the operation that leaves a residual undefined", () => {
    const model = new Model();
    const a = model.variable("a", { lower: 0, upper: 0.5 });
    model.minimizeSquares(expr`log(${a} - ${model.column(t)})`);
    expect(solve(model.toProblem()).message).toMatch(/residual\[\d+\].*log\(|log\(.*residual\[/s);
  });

  test("stays whole if a residual has a bound, or a log is to list the rows", () => {
    const problem = line();
    expect(TallFit.attempt(problem, { options: "Print file 6" })).toBeUndefined();
    problem.FUpp = new Float64Array(problem.nF).fill(Infinity).fill(1, 7, 8);
    expect(TallFit.attempt(problem, {})).toBeUndefined();
  });
});
