import { State } from "../../problem/events.js";
import { InputError } from "../../problem/input-error.js";
import type { Problem } from "../../problem/problem.js";
import type { Result, Start } from "../../problem/result.js";
import { parseNumber, quote } from "../../problem/text.js";

/** What a basis file is written from. */
export type Iterate = Pick<
  Result,
  "x" | "F" | "xState" | "FState" | "nS" | "nInf" | "sInf" | "objective" | "counts"
>;

/** A warm start as a reader builds it. Entries 0 to n − 1 are variables, and the rest are rows. */
export class SavedBasis {
  readonly states: Int32Array;
  /** NaN where the file gives none. */
  readonly values: Float64Array;
  readonly warnings: string[] = [];

  /** Every variable is at its bound of least size, and every row is in `rowState`. */
  constructor(
    private readonly problem: Problem,
    private readonly infiniteBound: number,
    rowState: State,
  ) {
    const { n, nF } = problem;
    this.values = new Float64Array(n + nF).fill(NaN);
    this.states = new Int32Array(n + nF).fill(rowState, n);
    for (let j = 0; j < n; j++) {
      const [low, upp] = this.boundsOf(j);
      this.states[j] = Math.abs(upp) < Math.abs(low) ? State.AtUpper : State.AtLower;
    }
  }

  isNonbasic(j: number): boolean {
    return this.states[j] <= State.AtUpper;
  }

  /** The values of rows follow from x, so a start has no use for them. */
  toStart(): Start {
    const { n } = this.problem;
    return {
      x: Array.from({ length: n }, (_, j) => this.valueAt(j)),
      xState: Array.from(this.states.subarray(0, n)),
      FState: Array.from(this.states.subarray(n)),
    };
  }

  /** A nonbasic variable with no value rests on its bound, or else on the other, or else at 0. */
  private valueAt(j: number): number {
    if (!Number.isNaN(this.values[j]) || !this.isNonbasic(j)) return this.values[j];
    const bounds = this.boundsOf(j);
    if (this.states[j] === State.AtUpper) bounds.reverse();
    return bounds.find((bound) => Math.abs(bound) < this.infiniteBound) ?? 0;
  }

  private boundsOf(j: number): [number, number] {
    return [this.problem.xLow?.[j] ?? -Infinity, this.problem.xUpp?.[j] ?? Infinity];
  }
}

/** Whether variable j is nonbasic and exactly on the bound that its state names. */
export function isOnBound(problem: Problem, { x, xState }: Iterate, j: number): boolean {
  if (xState[j] > State.AtUpper) return false;
  return x[j] === (xState[j] === State.AtLower ? problem.xLow : problem.xUpp)?.[j];
}

/** The problem's name as part of one line. */
export function titleOf({ name = "" }: Problem): string {
  return name.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/gu, "_");
}

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

/** The lines of a text, less those that are blank or comments. */
export function* linesOf(text: string): Generator<Line, undefined, void> {
  for (let first = 0, number = 1; first < text.length; number++) {
    const found = text.indexOf("\n", first);
    const end = found < 0 ? text.length : found;
    const line = text.slice(first, end).trimEnd();
    if (line && !line.startsWith("*")) yield { number, text: line };
    first = end + 1;
  }
}

export function refuseLine({ number }: Line, fault: string): never {
  throw new InputError(`Line ${number}: ${fault}.`);
}

export function valueOn(line: Line, word: string): number {
  const value = parseNumber(word);
  if (!Number.isFinite(value)) refuseLine(line, `${quote(word)} is not a finite number`);
  return value;
}
