import type { Work } from "../core/events.js";
import type { Domain } from "./domain.js";

export const enum Solved {
  Optimal,
  /** It has no point, or none below the cutoff. */
  Empty,
  /** Its point and objective prove nothing. */
  Failed,
}

/** A problem without its integers, solved again and again within the bounds of a node. */
export interface Relaxation {
  /** The last solution, and its objective. */
  readonly x: Float64Array;
  readonly objective: number;
  /** The reduced costs there, if they bound the objective as a variable leaves its bound. */
  readonly reducedCosts: Float64Array | undefined;
  /** A count of the effort so far. */
  readonly iterations: number;
  /** With `isHasty` it may stop early. Its objective is then an estimate, and it has `Failed`. */
  solve(domain: Domain, cutoff: number, isHasty?: boolean): Work<Solved>;
  /** A way to start a later solve from where the last one ended. */
  save(): () => void;
}
