import { State } from "../../core/method.js";
import type { Problem } from "../../problem/problem.js";
import type { Result, Start } from "../../problem/result.js";

/** What a basis file is written from. */
export type SavedPoint = Pick<
  Result,
  "x" | "F" | "xState" | "FState" | "nS" | "nInf" | "sInf" | "objective" | "counts"
>;

/** A warm start as a reader builds it. Entries 0 to n − 1 are variables, and the rest are rows. */
export class SavedBasis {
  readonly states: Int32Array;
  /** NaN where the file gives none. */
  readonly values: Float64Array;
  readonly warnings: string[] = [];

  /** Every variable and row is nonbasic at its bound of least size. */
  constructor(private readonly problem: Problem) {
    const { n, nF } = problem;
    this.values = new Float64Array(n + nF).fill(NaN);
    this.states = new Int32Array(n + nF).map((_, j) => {
      const [low, upp] = this.boundsOf(j);
      return Math.abs(upp) < Math.abs(low) ? State.AtUpper : State.AtLower;
    });
  }

  isNonbasic(j: number): boolean {
    return this.states[j] <= State.AtUpper;
  }

  /** The values of rows follow from x, so a start has no use for them. */
  toStart(infiniteBound: number): Start {
    const { n } = this.problem;
    return {
      x: Array.from({ length: n }, (_, j) => this.valueAt(j, infiniteBound)),
      xState: Array.from(this.states.subarray(0, n)),
      FState: Array.from(this.states.subarray(n)),
    };
  }

  /** A nonbasic variable with no value rests on its bound, or else on the other, or else at 0. */
  private valueAt(j: number, infiniteBound: number): number {
    if (!Number.isNaN(this.values[j]) || !this.isNonbasic(j)) return this.values[j];
    const bounds = this.boundsOf(j);
    if (this.states[j] === State.AtUpper) bounds.reverse();
    return bounds.find((bound) => Math.abs(bound) < infiniteBound) ?? 0;
  }

  private boundsOf(j: number): [number, number] {
    const { n, xLow, xUpp, FLow, FUpp } = this.problem;
    const [low, upp] = j < n ? [xLow?.[j], xUpp?.[j]] : [FLow?.[j - n], FUpp?.[j - n]];
    return [low ?? -Infinity, upp ?? Infinity];
  }
}

/** Whether variable j is nonbasic and exactly on the bound that its state names. */
export function isOnBound(problem: Problem, { x, xState }: SavedPoint, j: number): boolean {
  if (xState[j] > State.AtUpper) return false;
  return x[j] === (xState[j] === State.AtLower ? problem.xLow : problem.xUpp)?.[j];
}
