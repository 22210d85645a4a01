import type { Arena } from "../linalg/arena.js";
import { maxNorm, REAL_ZERO } from "../linalg/vector.js";
import type { Hessian, SparseForm } from "./hessian.js";
import type { RowCurvature } from "./row-curvature.js";

/**
 * A sparse symmetric matrix of fixed pattern that need not be definite. Only its owner changes it:
 * a solver adds δM to a `ShiftedHessian` of its own.
 */
export class SparseHessian implements Hessian {
  readonly size: number;
  readonly sparseForm: SparseForm;
  readonly isConvex = false;
  noise = REAL_ZERO;
  /** The size of its entries, and the δ from which its owner asks a solver to start. */
  scale = REAL_ZERO;
  damping = REAL_ZERO;
  /** The owner fills this and `sparseForm.values`, and then calls `renew`. */
  readonly diagonal: Float64Array;
  /** The diagonal of M. */
  readonly metric: Float64Array;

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
      diagonal: this.diagonal,
      rows,
      cols,
      values,
      lowRank: undefined,
      rowCurvature: ofSquares?.h,
    };
  }

  /** Takes in new entries. `curvature` is a size for them, in case they are all but zero. */
  renew(curvature: number, damping = 0): void {
    const { values } = this.sparseForm;
    let largest = Math.max(maxNorm(this.size, this.diagonal), maxNorm(values.length, values));
    for (let j = 0; this.ofSquares && j < this.size; j++)
      largest = Math.max(largest, this.ofSquares.columnNorm(j) ** 2);
    this.noise = 1e-15 * largest;
    this.scale = Math.max(largest, curvature);
    this.damping = damping;
  }

  /** Lets large variables take long steps, as a trust region in relative terms would. */
  shiftRelativeTo(x: Float64Array): void {
    for (let j = 0; j < this.size; j++) this.metric[j] = 1 / Math.max(1, Math.abs(x[j]));
  }

  multiply(v: Float64Array, product: Float64Array, diagonal = this.diagonal): void {
    const { rows, cols, values } = this.sparseForm;
    for (let j = 0; j < this.size; j++) product[j] = diagonal[j] * v[j];
    for (let e = 0; e < rows.length; e++) {
      product[rows[e]] += values[e] * v[cols[e]];
      product[cols[e]] += values[e] * v[rows[e]];
    }
    this.ofSquares?.addProduct(v, product);
  }

  termsAlong(v: Float64Array, diagonal = this.diagonal): number {
    const { rows, cols, values } = this.sparseForm;
    let sum = this.ofSquares?.termsAlong(v) ?? 0;
    for (let j = 0; j < this.size; j++) sum += Math.abs(diagonal[j]) * v[j] * v[j];
    for (let e = 0; e < rows.length; e++) sum += 2 * Math.abs(values[e] * v[rows[e]] * v[cols[e]]);
    return sum;
  }
}
