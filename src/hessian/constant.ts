import { SparseLdl } from "../ldl/ldl.js";
import { analyse, orderByDegree } from "../ldl/symbolic.js";
import type { Sliced } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { maxNorm } from "../linalg/vector.js";
import type { Hessian, SparseForm } from "./hessian.js";
import { SEMIDEFINITE_MARGIN, THRESHOLD } from "./tuning.js";

/** The exact Hessian of a quadratic program, with both triangles stored. */
export class ConstantHessian implements Hessian {
  readonly size: number;
  readonly noise: number;
  isConvex = false;
  private entries: SparseForm | undefined = undefined;

  /** The values for which `isConvex` was found. */
  private studied: Float64Array | undefined = undefined;

  constructor(private readonly matrix: SparseMatrix) {
    this.size = matrix.cols;
    this.noise = 1e-15 * maxNorm(matrix.nonzeros, matrix.values);
  }

  /** Finds whether it is convex, which can take a factorization. Call it before `isConvex` is read. */
  *study(): Sliced<void> {
    if (this.studied) return;
    this.isConvex = this.isDiagonallyDominant() || (yield* this.hasCholeskyFactor());
    this.studied = this.matrix.values.slice();
  }

  /** Whether it has been studied for just this matrix, so that another run can use it. */
  isOf(matrix: SparseMatrix): boolean {
    const { studied } = this;
    const { values } = matrix;
    if (matrix !== this.matrix || !studied) return false;
    // A loop of its own is far faster than one that takes any kind of array.
    for (let k = 0; k < values.length; k++) if (values[k] !== studied[k]) return false;
    return true;
  }

  get sparseForm(): SparseForm {
    return (this.entries ??= this.listEntries());
  }

  multiply(v: Float64Array, product: Float64Array): void {
    this.matrix.multiply(this.size, v, product);
  }

  termsAlong(v: Float64Array): number {
    let sum = 0;
    for (let j = 0; j < this.size; j++)
      if (v[j] !== 0) sum += Math.abs(v[j]) * this.matrix.columnMagnitude(j, v);
    return sum;
  }

  private listEntries(): SparseForm {
    const { size, matrix } = this;
    const { start, index, values: all } = matrix;
    const diagonal = new Float64Array(size);
    const rows = new Int32Array(matrix.nonzeros >> 1);
    const cols = new Int32Array(rows.length);
    const values = new Float64Array(rows.length);
    let count = 0;
    for (let j = 0; j < size; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        if (index[k] === j) diagonal[j] = all[k];
        if (index[k] <= j) continue;
        rows[count] = index[k];
        cols[count] = j;
        values[count++] = all[k];
      }
    }
    return {
      diagonal,
      rows: rows.subarray(0, count),
      cols: cols.subarray(0, count),
      values,
      lowRank: undefined,
    };
  }

  private isDiagonallyDominant(): boolean {
    const { start, index, values } = this.matrix;
    for (let j = 0; j < this.size; j++) {
      let margin = 0;
      for (let k = start[j]; k < start[j + 1]; k++) {
        margin += index[k] === j ? values[k] * (1 + SEMIDEFINITE_MARGIN) : -Math.abs(values[k]);
      }
      if (margin < 0) return false;
    }
    return true;
  }

  private *hasCholeskyFactor(): Sliced<boolean> {
    const { diagonal, rows, cols, values } = this.sparseForm;
    if (diagonal.some((value) => value < 0)) return false;
    const ldl = new SparseLdl(yield* analyse(yield* orderByDegree(this.size, rows, cols)));
    const { place, slot } = ldl.analysis;
    for (let j = 0; j < this.size; j++) {
      ldl.diagonal[place[j]] = diagonal[j] * (1 + SEMIDEFINITE_MARGIN) + this.noise;
    }
    for (let e = 0; e < rows.length; e++) ldl.values[slot[e]] = values[e];
    return (yield* ldl.factorize(THRESHOLD)).negative === 0;
  }
}
