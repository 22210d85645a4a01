import type { SuperbasicCurvature } from "../core/method.js";
import type { Learnt } from "../hessian/model.js";
import type { Analyses } from "../kkt/analyses.js";
import { DualSimplex } from "./simplex/dual-simplex.js";
import { Basis } from "./basis/basis.js";
import { Answer } from "../core/answer.js";
import { StandardForm } from "../core/standard-form.js";
import { SmoothVersion } from "../problem/provenance.js";
import { ConstantHessian } from "../hessian/constant.js";

/** What a run may take over from the one before it, beside its start. */
export interface Inheritance {
  readonly analyses: Analyses;
  /** Whether the form has its scales, and whether the user's derivatives have been checked. */
  readonly isScaled: boolean;
  readonly isVerified: boolean;
  readonly learnt: Learnt | undefined;
  /** An LP's basis with its factors, and the dual method with its weights. */
  readonly simplex?: { readonly basis: Basis; readonly dual: DualSimplex | undefined };
  /** A QP's Hessian, with what is known of it. It serves while Q has the same values. */
  readonly hessian?: ConstantHessian;
  /** What a transform made of the problem. It serves again if the next run's has the same structure. */
  readonly inner?: Inner;
}

/** A transformed problem's standard form, with what its last run left. */
export interface Inner extends Pick<Inheritance, "analyses" | "inner"> {
  readonly form: StandardForm;
  readonly answer?: Answer;
}

/** What a run leaves, beside its solution. */
export interface Legacy extends Pick<
  Inheritance,
  "isScaled" | "learnt" | "simplex" | "hessian" | "inner"
> {
  /** How `inner` follows from the problem, if it is that with its kinks rewritten. */
  readonly smooth?: SmoothVersion;
  /** ZᵀHZ at the solution, which is found only on request. */
  readonly reducedHessian: (() => SuperbasicCurvature) | undefined;
}
