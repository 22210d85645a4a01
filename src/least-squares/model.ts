import type { Point } from "../core/point.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Sliced } from "../linalg/slices.js";
import type { UpperTriangle } from "../linalg/upper-triangle.js";

/** The quadratic model of a fit, gᵀp + ½ pᵀ(Jᵀ diag(h) J + S + λD²)p, in the form that suits its Jacobian. */
export interface FitModel {
  /** The Hessian with the last damping. */
  readonly matrix: Hessian;
  /** Its Cholesky factor, if it is dense. */
  readonly factor: UpperTriangle | undefined;
  /** Takes in a point whose row curvature has been loaded. */
  moveTo(point: Point): Sliced<void>;
  /** Sets λ. False if the model then has no minimum. */
  damp(lambda: number): boolean;
  /**
   * Sets the variables of p to the minimizer, whatever the bounds. With `slopes`, for the gradient
   * Jᵀ times those.
   */
  minimize(p: Float64Array, slopes?: Float64Array): Sliced<void> | undefined;
}

/** A step of a fit. It is valid until the next one is found. */
export interface FitStep {
  /** The move of the variables, and then the linearized change in the rows. */
  readonly p: Float64Array;
  readonly pi: Float64Array;
  /** ‖Dp‖. */
  length: number;
  lambda: number;
  /** Whether it stays clear of every bound and constraint. */
  isFree: boolean;
}
