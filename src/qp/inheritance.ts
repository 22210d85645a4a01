import type { SuperbasicCurvature } from "../core/method.js";
import type { Learnt } from "../hessian/model.js";
import type { Analyses } from "../kkt/analyses.js";

/** What a run may take over from the one before it, beside its start. */
export interface Inheritance {
  readonly analyses: Analyses;
  /** Whether the form has its scales, and whether the user's derivatives have been checked. */
  readonly isScaled: boolean;
  readonly isVerified: boolean;
  readonly learnt: Learnt | undefined;
}

/** What a run leaves, beside its solution. */
export interface Legacy extends Pick<Inheritance, "isScaled" | "learnt"> {
  /** ZᵀHZ at the solution, which is found only on request. */
  readonly reducedHessian: (() => SuperbasicCurvature) | undefined;
}
