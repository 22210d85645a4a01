import type { Point } from "../core/point.js";
import type { Hessian } from "./hessian.js";

/** A step that was taken: `length` times the direction p, with the rows' multipliers at its end. */
export interface Move {
  readonly from: Point;
  readonly to: Point;
  readonly p: Float64Array;
  /** H p, if the caller has it and can spare the model that product. */
  readonly Hp?: Float64Array;
  readonly length: number;
  readonly pi: Float64Array;
}

export interface HessianUpdate {
  /** ‖y‖/‖s‖, for the last step s that showed a change y in the Lagrangian's gradient. */
  curvature: number;
  /** E04VHF's letters for the log. */
  flags: string;
}

/** What a method knows of the Hessian of the Lagrangian. */
export interface HessianModel {
  readonly matrix: Hessian;
  /** Forgets what it has learnt, and starts over at this point. */
  reset(point: Point): void;
  update(move: Move): Readonly<HessianUpdate>;
  /** Takes in a step that it did not foresee, and so believes the curvature along it without damping. */
  learnFromLook(from: Point, to: Point, pi: Float64Array): void;
}
