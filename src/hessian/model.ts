import type { Work } from "../core/events.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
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

/** What a model may need of the run. */
export interface HessianContext {
  readonly evaluator: Evaluator;
  readonly options: OptionValues;
  readonly host: Host;
  readonly arena: Arena;
}

/** What a method knows of the Hessian of the Lagrangian. */
export interface HessianModel {
  readonly matrix: Hessian;
  /** Whether `matrix` is now the true Hessian, but for a shift. */
  readonly isExact: boolean;
  /** Whether it is sparse, and near enough to the truth for steps that are much like Newton's. */
  readonly isNewton: boolean;
  /** Comes before each subproblem, for a model that asks the user. */
  moveTo?(point: Point, pi: Float64Array): Work<void>;
  /** The true Hessian with no shift, once it has been compared with G at this point. */
  vouch?(point: Point, pi: Float64Array): Work<Hessian | undefined>;
  /** A matrix that is positive definite, as elastic mode needs. The next update is for that one. */
  definiteMatrix(point: Point): Hessian;
  /** Forgets what it has learnt, and starts over at this point. */
  reset(point: Point): void;
  /** The same for a new attempt, which is to have the best that the model can offer. */
  restart(point: Point): void;
  update(move: Move): Readonly<HessianUpdate>;
  /** Takes in a step that it did not foresee, and so believes the curvature along it without damping. */
  learnFromLook(from: Point, to: Point, pi: Float64Array): void;
}
