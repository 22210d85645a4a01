import type { Sample } from "../problem/result.js";
import type { Work } from "./events.js";
import type { DerivativeNote, UndefinedNote } from "./notes.js";
import { StandardForm } from "./standard-form.js";

/** The role of a variable or slack. The first four are E04VHF's states, with its numbers. */
export const enum State {
  AtLower = 0,
  AtUpper = 1,
  Superbasic = 2,
  Basic = 3,
  /** Nonbasic, but strictly inside its bounds. */
  Between = 4,
  /** Nonbasic, with equal bounds. */
  Fixed = 5,
}

/** A point with all that is known about it. Arrays hold the variables and then the rows. */
export interface Solution {
  readonly values: Float64Array;
  readonly objective: number;
  /** Reduced gradients: those of the rows are their multipliers. */
  readonly multipliers: Float64Array;
  readonly states: ArrayLike<State>;
  readonly major: number;
  readonly minor: number;
  /** The slots of the standard form: the Jacobian, and then the gradient of the objective. */
  readonly jacobian: Float64Array;
  /** The relative error of the derivatives. It is absent if they are not those of this point. */
  readonly jacobianError?: number;
  readonly samples?: Sample[];
  /** The bounds that the multipliers and states are for, with the integers fixed and each pair held on its side. */
  readonly held?: { readonly lower: Float64Array; readonly upper: Float64Array };
  /** The same point in the smooth version of a problem with kinks, whose first variables are the user's. */
  readonly smooth?: { readonly form: StandardForm; readonly solution: Solution };
  /** What a search over integers has shown: no point has a lower objective than `bound`. */
  readonly search?: { readonly bound: number; readonly nodes: number; readonly hasPoint: boolean };
}

/** A starting point. Its arrays are laid out like a `Solution`'s. */
export interface Origin {
  readonly values: Float64Array;
  readonly multipliers: Float64Array | undefined;
  /** E04VHF's states 0 to 3 if the start is warm, and otherwise its crash hints, 0 to 5. */
  readonly states: Int32Array | undefined;
  readonly warm: boolean;
  /** Whether the user chose the variables. */
  readonly hasStart: boolean;
  /** Whether they are the end of an earlier run, although there are no states. */
  readonly isNear?: boolean;
  readonly samples: readonly Sample[] | undefined;
}

export type ExitReason =
  | "optimal"
  | "best-found"
  | "inaccurate"
  | "small-change"
  | "infeasible-linear"
  | "infeasible-nonlinear"
  | "infeasible-samples"
  | "infeasible-pairs"
  | "infeasible-integers"
  | "search-finished"
  | "search-incomplete"
  | "node-limit"
  | "tree-limit"
  | "unbounded-ray"
  | "unbounded-objective"
  | "unbounded-step"
  | "unbounded-variable"
  | "major-limit"
  | "minor-limit"
  | "superbasics-limit"
  | "time-limit"
  | "evaluation-limit"
  | "out-of-memory"
  | "bad-derivatives"
  | "no-progress"
  | "valley"
  | "ill-conditioned"
  | "undefined-start"
  | "undefined-region"
  | "undefined-samples"
  | "stopped";

/** Why a run ended, with the limit that it met, if any. */
export interface Exit {
  readonly reason: ExitReason;
  readonly limit?: number;
  /** Whether it had long ceased to make progress when it met that limit. */
  readonly isGoingNowhere?: boolean;
  /** Whether a search over integers was of a convex relaxation. */
  readonly isProved?: boolean;
  /** Whether it is the verdict on a presolved problem. */
  readonly isPresolved?: boolean;
  readonly derivative?: DerivativeNote;
  /** The variable that runs down a valley, by the user's index from 0. */
  readonly variable?: number;
  /**
   * What the driver adds for the message: where the functions failed, and whether derivatives were
   * estimated.
   */
  readonly failure?: UndefinedNote;
  readonly isEstimated?: boolean;
}

/** ZᵀHZ, stored by rows, for the listed superbasics. */
export interface SuperbasicCurvature {
  readonly superbasics: Int32Array;
  readonly values: Float64Array;
}

/** One run of an algorithm, as the engine sees it. */
export interface Optimizer {
  run(): Work<Exit>;
  /** The last accepted iterate. It may be asked for at any event, and after the run. */
  solution(): Solution;
  /** The variables of the present iterate alone, where that is quicker. */
  variables?(): Float64Array;
  /**
   * Settles the end of the run, which may be the driver's doing, and says what that means. With
   * `keepsPoint`, the user has asked to stop at the present iterate.
   */
  conclude?(exit: Exit, keepsPoint: boolean): Exit;
}
