import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Learnt } from "../hessian/model.js";
import type { Partition } from "../qp/working-set.js";
import type { Iterate } from "../termination/iterate.js";
import type { Trouble } from "../termination/termination.js";

/** Where a method begins. It copies what it changes. */
export interface Handover {
  /** Evaluated, with its derivatives, within the bounds and on the linear rows. */
  readonly point: Point;
  /** The rows' multipliers, if any are known. */
  readonly pi?: Float64Array;
  readonly partition?: Partition;
  readonly learnt?: Learnt;
  /** What must be looked into before the first iteration. */
  readonly trouble?: Trouble;
}

/** Where a method stands. Once it has ended, all of this belongs to whoever holds it. */
export interface Standing {
  readonly point: Point;
  /** The reduced gradients, which are NaN until they are known. Those of the rows are π. */
  readonly multipliers: Float64Array;
  readonly partition?: Partition;
  readonly learnt?: Learnt;
  /** The Hessian of the Lagrangian, unless `learnt` has the reduced one. */
  readonly hessian?: Hessian | (() => Hessian);
}

/** Why a method ended: a verdict, or trouble that is for another method to look into. */
export type Ending = Exit | Trouble;

/** A local method. It is made for one attempt, and shares nothing with any other but the `Context`. */
export interface Method {
  /** The supervisor has it start from the handover's point before `run`. */
  readonly iterate: Iterate;
  /** Moves a start to where it can begin, before anything is evaluated. */
  enter?(values: Float64Array): Work<void>;
  /** It yields a `MajorRecord` in each major iteration, and may be dropped at any event. */
  run(start: Handover): Work<Ending>;
  standing(): Standing;
}
