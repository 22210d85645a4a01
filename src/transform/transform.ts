import type { Batch, Work } from "../core/events.js";
import type { Origin, Solution, State } from "../core/method.js";
import type { Pattern, Problem } from "../problem/problem.js";
import type { Start } from "../problem/result.js";

/** A point of a transformed problem, in its own order and units. Arrays hold the variables and then the rows. */
export interface Answer {
  readonly values: Float64Array;
  readonly objective: number;
  readonly multipliers: Float64Array;
  readonly states: ArrayLike<State>;
}

/**
 * Takes an unscaled standard form to another problem, which is to be minimized, and takes an answer
 * back. No method knows of it. Indices count from 0.
 */
export interface Transform {
  readonly problem: Problem & { readonly G: Pattern };
  /** The place in the form of each of its variables and then of each of its rows, or −1 for one that it has added. */
  readonly places: Int32Array;
  start(origin: Origin): Start;
  /** Sets the form's variables from its own. */
  expand(x: Float64Array, values: Float64Array): void;
  /** Answers requests for its functions. */
  answer(batch: Batch): Work<void>;
  /** Asks for whatever `restore` will need at the end of a run. */
  prepare(answer: Answer): Work<void>;
  /** With `isInfeasible`, the multipliers are those of the violations. */
  restore(answer: Answer, isInfeasible: boolean): Omit<Solution, "major" | "minor">;
}
