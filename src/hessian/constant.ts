import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { maxNorm } from "../linalg/vector.js";
import type { Hessian } from "./hessian.js";

/** The exact Hessian of a quadratic program, with both triangles stored. */
export class ConstantHessian implements Hessian {
  readonly size: number;
  readonly noise: number;

  constructor(readonly matrix: SparseMatrix) {
    this.size = matrix.cols;
    this.noise = 1e-15 * maxNorm(matrix.nonzeros, matrix.values);
  }

  multiply(v: Float64Array, product: Float64Array): void {
    this.matrix.multiply(this.size, v, product);
  }
}
