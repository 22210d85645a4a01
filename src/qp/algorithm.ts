import type { Work } from "../core/events.js";
import type { Program } from "./program.js";
import type { QpStatus } from "./progress.js";

/** One way to solve a program. `QpSolver` lists them in the order in which they are asked. */
export interface QpAlgorithm {
  /** Solves from the working set, and leaves the answer there. `undefined` passes the program on. */
  solve(program: Program): Work<QpStatus> | undefined;
  /** An estimate of the reduced Hessian's condition number in its last solve, or 1 if it has none. */
  condition(): number;
}
