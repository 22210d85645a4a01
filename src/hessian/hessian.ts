/** A symmetric matrix over the first `size` variables; the other variables enter linearly. */
export interface Hessian {
  readonly size: number;
  /** A value of vᵀHv below this times vᵀv may be rounding error. It is zero if H is definite. */
  readonly noise: number;
  /** Whether it is positive semidefinite. */
  readonly isConvex: boolean;
  /** Its entries, unless it is dense. */
  readonly sparseForm: SparseForm | undefined;
  /** What `convexify` has added. */
  readonly shift?: number;
  /** Sets the first `size` entries of `product` to H v. */
  multiply(v: Float64Array, product: Float64Array): void;
  /** Adds to the diagonal of a solver's own copy, where it has met negative curvature. False if it cannot. */
  convexify?(): boolean;
  /**
   * |v|ᵀ|H||v|, which tells a curvature below `noise` from rounding where the entries differ widely
   * in size.
   */
  termsAlong?(v: Float64Array): number;
  /** Overwrites v with H⁻¹v, if H is definite and that is cheap. */
  solve?(v: Float64Array): void;
  /** An estimate of the condition number. */
  condition?(): number;
}

/** A positive definite Hessian that learns from steps s and the changes y in gradient over them. */
export interface QuasiNewton extends Hessian {
  /** The updates since the last reset. */
  readonly updates: number;
  solve(v: Float64Array): void;
  condition(): number;
  /** Forgets everything: H = `curvature` · I. */
  reset(curvature: number): void;
  /** The BFGS update, after which H s = y. It needs yᵀs > 0. */
  update(s: Float64Array, y: Float64Array): void;
  /** Multiplies H by a factor below 1, if it would otherwise be slow to get there. Says if it did. */
  shrink(factor: number): boolean;
}

/** A sparse symmetric matrix, with each entry off the diagonal given once, less a low-rank term. */
export interface SparseForm {
  readonly diagonal: Float64Array;
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  readonly values: Float64Array;
  readonly lowRank: LowRank | undefined;
  /** The h of a further term Aᵀ diag(h) A, where A holds the rows of the program. */
  readonly rowCurvature?: Float64Array;
}

/** W M⁻¹ Wᵀ, where W has a few dense columns. */
export interface LowRank {
  readonly rank: number;
  readonly largestRank: number;
  /** Column k of W, which is valid until the next call. */
  column(k: number): Float64Array;
  /** Entry (i, j) of M, for j ≤ i. */
  middle(i: number, j: number): number;
}
