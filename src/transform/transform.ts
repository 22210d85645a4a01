import type { Batch, Work } from "../core/events.js";
import type { Origin, Solution } from "../core/method.js";
import type { PlainProblem } from "../problem/plain-problem.js";
import type { Start } from "../problem/result.js";
import type { Answer } from "../core/answer.js";
import { SmoothVersion } from "../problem/provenance.js";

export type Restored = Omit<Solution, "major" | "minor">;

/** Takes an unscaled standard form to another problem, and takes an answer back. No method knows of it. */
export interface Transform {
  readonly problem: PlainProblem;
  /** The place in the form of each of its variables and then of each of its rows, or −1 for one that it has added. */
  readonly places: Int32Array;
  /** Set if its problem is the smooth version of one with kinks. */
  readonly smooth?: SmoothVersion;
  /** The form's objective, for a value of its own. */
  readonly objective: (value: number) => number;
  /** `last` is the answer of the run before, if that had the same structure. */
  start(origin: Origin, last: Answer | undefined): Start;
  /** Sets the form's variables from its own. */
  expand(x: Float64Array, values: Float64Array): void;
  /** Answers requests for its functions. */
  answer(batch: Batch): Work<void>;
  /** Asks for whatever `restore` will need at the end of a run. */
  prepare?(answer: Answer): Work<void>;
  /** With `isInfeasible`, the multipliers are those of the violations. */
  restore(answer: Answer, isInfeasible: boolean): Restored;
}
