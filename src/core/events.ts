import type { HEARTBEAT } from "../linalg/slices.js";
import { oneNorm, REAL_ZERO } from "../linalg/vector.js";
import type { Evaluation } from "../problem/steps.js";

/**
 * What passes between a method and the code that drives it. A method is a generator of events, and
 * knows nothing of callbacks, logs, clocks or signals: its driver ends a run by resuming it no
 * more. Events are reused, so they are valid only until the method resumes. Apart from requests
 * for values, they speak in the standard form's order and units.
 */

/** A piece of a method that may need values or take long. */
export type Work<T> = Generator<Event, T, void>;

export type Event = Batch | MajorRecord | MinorRecord | typeof HEARTBEAT;

/** One point at which the user's functions are wanted, in the user's order and units. */
export interface Request {
  readonly x: Float64Array;
  readonly f: Float64Array;
  readonly G: Float64Array;
  needF: boolean;
  needG: boolean;
  rejected: boolean;
  /** Set on the one request that is for a Hessian and nothing else. */
  hessian: Evaluation["hessian"];
}

export function isFinitePoint({ x }: Request): boolean {
  return Number.isFinite(oneNorm(x.length, x));
}

/** Whether the user gave any entry of a Hessian. They all start as NaN. */
export function hasAnswer(values: Float64Array): boolean {
  for (let e = 0; e < values.length; e++) if (!Number.isNaN(values[e])) return true;
  return false;
}

/** The first `count` requests are independent, and may be served in any order or at once. */
export interface Batch {
  readonly kind: "batch";
  readonly requests: readonly Request[];
  count: number;
  /** Answers them in place of the user's, where a transform has functions of its own. */
  readonly evaluate?: (request: Evaluation) => unknown;
}

export const NO_REQUESTS: Batch = { kind: "batch", requests: [], count: 0 };

export class MajorRecord {
  readonly kind = "major";
  major = 0;
  minors = 0;
  step = REAL_ZERO;
  objective = NaN;
  merit = NaN;
  feasibility = NaN;
  optimality = NaN;
  nS = 0;
  penalty = REAL_ZERO;
  condHz = 1.0;
  flags = "";
  /** The nonzeros in the factors of B, and the variables that were moved into it for stability. */
  factorNonzeros = 0;
  swaps = 0;
}

/** Given after every minor iteration that anyone is watching. */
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
