/** A symmetric matrix over the first `size` variables; the other variables enter linearly. */
export interface Hessian {
  readonly size: number;
  /** A value of vᵀHv below this times vᵀv may be rounding error. It is zero if H is definite. */
  readonly noise: number;
  /** Whether it is positive semidefinite. */
  readonly isConvex: boolean;
  /** Sets the first `size` entries of `product` to H v. */
  multiply(v: Float64Array, product: Float64Array): void;
}

/** A positive definite Hessian that learns from steps s and the changes y in gradient over them. */
export interface QuasiNewton extends Hessian {
  /** The updates since the last reset. */
  readonly updates: number;
  /** Forgets everything: H = `curvature` · I. */
  reset(curvature: number): void;
  /** The BFGS update, after which H s = y. It needs yᵀs > 0. */
  update(s: Float64Array, y: Float64Array): void;
  /** Multiplies H by a positive factor. */
  scale(factor: number): void;
}
