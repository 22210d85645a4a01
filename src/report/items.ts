// A result's variables and rows, each beside its bounds. Every table and message starts from these.
import type { State } from "../core/method.js";
import { INFINITE_BOUND } from "../options/argument.js";
import { hasField } from "../problem/newer-fields.js";
import { objectiveRow } from "../problem/objective-row.js";
import { bindProblem } from "../problem/parameters.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { checkLength, isRecord, refuse } from "../problem/validate-values.js";
import { printable } from "./text.js";

/** A variable or a row. What is not known is NaN. */
export interface Item {
  readonly isRow: boolean;
  /** Among the variables or among the rows, from 0. */
  readonly index: number;
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
  readonly multiplier: number;
  readonly state: State;
  /** The nearer bound, and how far the value is beyond it: negative inside. */
  readonly relation: "≥" | "≤" | "=";
  readonly bound: number;
  readonly excess: number;
}

/** A value is at its bound if it is this near, relative to max(1, |bound|). */
const NEAR = 1e-5;

/** Checks what a user hands in to be formatted. Returns the problem with its parameters bound. */
export function checkResult(given: Problem, result: Result): Problem {
  const problem = bindProblem(given, INFINITE_BOUND);
  if (!isRecord(result?.counts)) refuse("result", result, "a Result");
  for (const field of ["x", "xMul", "xState", "F", "FMul", "FState"] as const) {
    const size = field.startsWith("x") ? "n" : "nF";
    checkLength(`result.${field}`, result[field], problem[size], size);
  }
  return problem;
}

/** The limits of each row and variable. The objective and the rows of complementary pairs have none. */
export function boundsIn(
  problem: Problem,
  infinite = INFINITE_BOUND,
): (isRow: boolean, index: number) => [number, number] {
  const { xLow, xUpp, FLow, FUpp, complementary, indexBase = 0 } = problem;
  const paired = complementary && hasField(problem, "complementary") ? complementary.rows : [];
  const unlimited = new Set(Array.from(paired, (i) => i - indexBase)).add(objectiveRow(problem));
  return (isRow, index) => {
    if (isRow && unlimited.has(index)) return [-Infinity, Infinity];
    const low = (isRow ? FLow : xLow)?.[index] ?? NaN;
    const upp = (isRow ? FUpp : xUpp)?.[index] ?? NaN;
    return [low > -infinite ? low : -Infinity, upp < infinite ? upp : Infinity];
  };
}

/** The variables and then the rows. A result that has been through JSON has null for NaN. */
export function itemsOf(problem: Problem, result: Result, infinite = INFINITE_BOUND): Item[] {
  const { n, nF } = problem;
  const boundsOf = boundsIn(problem, infinite);
  return Array.from({ length: n + nF }, (_, j) => {
    const isRow = j >= n;
    const index = isRow ? j - n : j;
    const pick = (x?: ArrayLike<number>, F?: ArrayLike<number>): number =>
      (isRow ? F : x)?.[index] ?? NaN;
    const [lower, upper] = boundsOf(isRow, index);
    const value = pick(result.x, result.F);
    const isLower = upper === Infinity || value - lower <= upper - value;
    return {
      isRow,
      index,
      value,
      lower,
      upper,
      multiplier: pick(result.xMul, result.FMul),
      state: pick(result.xState, result.FState),
      relation: lower === upper ? "=" : isLower ? "≥" : "≤",
      bound: isLower ? lower : upper,
      excess: isLower ? lower - value : value - upper,
    };
  });
}

/** Its name in a table. */
export function nameOf(
  { isRow, index }: Pick<Item, "isRow" | "index">,
  { xNames, FNames, indexBase = 0 }: Problem,
): string {
  return printable(
    (isRow ? FNames : xNames)?.[index] ?? `${isRow ? "F" : "x"}${index + indexBase}`,
  );
}

/** Whether it is at a bound, or beyond one. */
export function reachesBound({ bound, excess }: Item): boolean {
  return Number.isFinite(bound) && -excess <= NEAR * Math.max(1, Math.abs(bound));
}

/** The size of its multiplier, or 0 if that is unknown. */
export function weight({ multiplier }: Item): number {
  return Math.abs(multiplier) || 0;
}
