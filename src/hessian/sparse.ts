import type { Arena } from "../linalg/arena.js";
import { maxNorm, REAL_ZERO } from "../linalg/vector.js";
import type { Hessian, SparseForm } from "./hessian.js";
import type { RowCurvature } from "./row-curvature.js";

/** The first shift, beside the largest entry, and the factors by which it grows and later falls back. */
const FIRST_SHIFT = 1e-4;
const GROWTH = 8;
const RELAXATION = 3;
/** No matrix needs a larger shift than this, beside its largest entry, so one that seems to is spoilt. */
const LARGEST_SHIFT = 1e12;

/**
 * A sparse symmetric matrix of fixed pattern that need not be definite, plus δI. A solver that meets
 * negative curvature raises δ, on the schedule of Wächter and Biegler's inertia correction.
 */
export class SparseHessian implements Hessian {
  readonly size: number;
  readonly sparseForm: SparseForm;
  /** It is made so wherever it proves not to be. */
  readonly isConvex = true;
  noise = REAL_ZERO;
  shift = REAL_ZERO;
  /** The owner fills this and `sparseForm.values`, and then calls `renew`. */
  readonly diagonal: Float64Array;
  /** The part of the shift that each variable gets. */
  readonly metric: Float64Array;
  private scale = REAL_ZERO;
  private lastNeeded = REAL_ZERO;

  constructor(
    size: number,
    rows: Int32Array,
    cols: Int32Array,
    arena: Arena,
    readonly ofSquares?: RowCurvature,
  ) {
    this.size = size;
    this.diagonal = arena.floats(size);
    this.metric = arena.floats(size).fill(1);
    const values = arena.floats(rows.length);
    this.sparseForm = {
      diagonal: arena.floats(size),
      rows,
      cols,
      values,
      lowRank: undefined,
      rowCurvature: ofSquares?.h,
    };
  }

  /** Takes in new entries. `curvature` is a size for them, in case they are all but zero. */
  renew(curvature: number, shift = 0): void {
    const { values } = this.sparseForm;
    let largest = Math.max(maxNorm(this.size, this.diagonal), maxNorm(values.length, values));
    for (let j = 0; this.ofSquares && j < this.size; j++)
      largest = Math.max(largest, this.ofSquares.columnNorm(j) ** 2);
    this.noise = 1e-15 * largest;
    this.scale = Math.max(largest, curvature);
    this.setShift(shift);
  }

  /** Lets large variables take long steps, as a trust region in relative terms would. */
  shiftRelativeTo(x: Float64Array): void {
    for (let j = 0; j < this.size; j++) this.metric[j] = 1 / Math.max(1, Math.abs(x[j]));
  }

  /** The next shift is sought from the smallest again. */
  forgetShifts(): void {
    this.lastNeeded = 0;
  }

  setShift(shift: number): void {
    const { size, diagonal, sparseForm, metric } = this;
    this.shift = shift;
    for (let j = 0; j < size; j++) sparseForm.diagonal[j] = diagonal[j] + shift * metric[j];
  }

  convexify(): boolean {
    const first =
      this.lastNeeded > 0 ? this.lastNeeded / RELAXATION : FIRST_SHIFT * Math.min(1, this.scale);
    const shift = Math.max(GROWTH * this.shift, first, 1e-14 * Math.min(1, this.scale));
    if (!(shift > this.shift && shift < LARGEST_SHIFT * Math.max(1, this.scale))) return false;
    this.setShift((this.lastNeeded = shift));
    return true;
  }

  multiply(v: Float64Array, product: Float64Array): void {
    const { diagonal, rows, cols, values } = this.sparseForm;
    for (let j = 0; j < this.size; j++) product[j] = diagonal[j] * v[j];
    for (let e = 0; e < rows.length; e++) {
      product[rows[e]] += values[e] * v[cols[e]];
      product[cols[e]] += values[e] * v[rows[e]];
    }
    this.ofSquares?.addProduct(v, product);
  }

  termsAlong(v: Float64Array): number {
    const { diagonal, rows, cols, values } = this.sparseForm;
    let sum = this.ofSquares?.termsAlong(v) ?? 0;
    for (let j = 0; j < this.size; j++) sum += Math.abs(diagonal[j]) * v[j] * v[j];
    for (let e = 0; e < rows.length; e++) sum += 2 * Math.abs(values[e] * v[rows[e]] * v[cols[e]]);
    return sum;
  }
}
