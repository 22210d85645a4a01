import type { DerivativeNote } from "./notes.js";
import type { Sample } from "./result.js";

/**
 * What passes between a method and the code that drives it. A method is a generator of events, and
 * knows nothing of callbacks, logs, clocks or signals: its driver ends a run by resuming it no
 * more. Events are reused, so they are valid only until the method resumes. Apart from requests
 * for values, they speak in the standard form's order and units.
 */

/** A piece of a method that may need values or take long. */
export type Work<T> = Generator<Event, T, void>;

export type Event = Batch | MajorRecord | MinorRecord;

/** One point at which the user's functions are wanted, in the user's order and units. */
export interface Request {
  readonly x: Float64Array;
  readonly f: Float64Array;
  readonly G: Float64Array;
  needF: boolean;
  needG: boolean;
  rejected: boolean;
}

/** The first `count` requests are independent, and may be served in any order or at once. */
export interface Batch {
  readonly kind: "batch";
  readonly requests: readonly Request[];
  count: number;
}

export class MajorRecord {
  readonly kind = "major";
  major = 0;
  minors = 0;
  step = 0.0;
  objective = NaN;
  merit = NaN;
  feasibility = NaN;
  optimality = NaN;
  nS = 0;
  penalty = 0.0;
  condHz = 1.0;
  flags = "";
  /** The nonzeros in the factors of B, and the variables that were moved into it for stability. */
  factorNonzeros = 0;
  swaps = 0;
}

/** Given after every minor iteration, so it is also the heartbeat of long work. */
export interface MinorRecord {
  readonly kind: "minor";
  readonly minor: number;
  readonly step: number;
  /** The variable that pricing chose, or −1, and its reduced gradient. */
  readonly entering: number;
  readonly reducedCost: number;
  /** The variables that left the superbasic set and the basis, or −1, and the pivot of the latter. */
  readonly leavingSuperbasic: number;
  readonly leavingBasic: number;
  readonly pivot: number;
  /** The figures that cost time to find. */
  measure(): MinorMeasures;
}

export interface MinorMeasures {
  objective: number;
  nInf: number;
  sInf: number;
  nS: number;
  /** The largest reduced gradient of a superbasic before the step. */
  rgNorm: number;
  condHz: number;
  factorNonzeros: number;
}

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
  readonly states: Int32Array;
  readonly major: number;
  readonly minor: number;
  /** The slots of the standard form: the Jacobian, and then the gradient of the objective. */
  readonly jacobian: Float64Array;
  readonly samples?: Sample[];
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
  | "unbounded-ray"
  | "unbounded-objective"
  | "unbounded-step"
  | "major-limit"
  | "minor-limit"
  | "superbasics-limit"
  | "time-limit"
  | "evaluation-limit"
  | "bad-derivatives"
  | "no-progress"
  | "ill-conditioned"
  | "undefined-start"
  | "undefined-region"
  | "undefined-samples"
  | "stopped";

/** Why a run ended, with the limit that it met, if any. */
export interface Exit {
  readonly reason: ExitReason;
  readonly limit?: number;
  readonly derivative?: DerivativeNote;
}

export interface Method {
  /** A second run is hot: it keeps the scales and whatever the method has learnt of the curvature. */
  run(origin: Origin): Work<Exit>;
  /** The last accepted iterate. It may be asked for at any event, and after the run. */
  solution(): Solution;
  /** What it means for this method if the driver ends its run so. */
  reinterpret?(exit: Exit): Exit;
  /** ZᵀHZ for the superbasics of the last iterate, which it lists, stored by rows. */
  reducedHessian(): { superbasics: Int32Array; values: Float64Array };
}
