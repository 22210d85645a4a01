import type { Hessian } from "../../hessian/hessian.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { copy, fill, maxNorm, REAL_ZERO } from "../../linalg/vector.js";

/** Minimize cᵀv + ½ vᵀHv + Σ wⱼ · (violation of vⱼ) subject to (A −I) v = 0, with H convex. */
export interface ConvexProgram {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cost: Float64Array;
  readonly hessian: Hessian;
  /** The w of each elastic slack, and zero for all else. */
  readonly weights: Float64Array | undefined;
  readonly optimalityTolerance: number;
  readonly feasibilityTolerance: number;
  readonly acceptableViolation: number;
}

/** A primal-dual point of such a program, with its residuals. */
export class PrimalDual {
  readonly n: number;
  readonly m: number;
  readonly pi: Float64Array;
  /** (A −I) v. */
  readonly rowResidual: Float64Array;
  /** H v. */
  readonly product: Float64Array;
  /** The largest of the terms that `d` and `rowResidual` are summed from, which sets their noise. */
  dualSize = REAL_ZERO;
  primalSize = REAL_ZERO;

  /** `v` and the reduced gradients `d` are the caller's arrays. */
  constructor(
    readonly matrix: SparseMatrix,
    readonly v: Float64Array,
    readonly d: Float64Array,
  ) {
    this.m = matrix.rows;
    this.n = matrix.cols - matrix.rows;
    this.pi = new Float64Array(this.m);
    this.rowResidual = new Float64Array(this.m);
    this.product = new Float64Array(matrix.cols);
  }

  /** Sets d = c + Hv − (A −I)ᵀπ and the row residual. */
  evaluate({ cost, hessian }: ConvexProgram): void {
    const { n, m, v, d, pi, product, rowResidual } = this;
    const { start, index, values } = this.matrix;
    if (maxNorm(hessian.size, v) > 0) hessian.multiply(v, product);
    else fill(hessian.size, 0, product);
    for (let i = 0; i < m; i++) {
      rowResidual[i] = -v[n + i];
      d[n + i] = pi[i];
    }
    let dualSize = 0;
    for (let j = 0; j < n; j++) {
      const x = v[j];
      let sum = 0;
      for (let k = start[j], end = start[j + 1]; k < end; k++) {
        sum += values[k] * pi[index[k]];
        rowResidual[index[k]] += values[k] * x;
      }
      d[j] = cost[j] + product[j] - sum;
      const size = Math.abs(cost[j]) + Math.abs(product[j]);
      if (size > dualSize) dualSize = size;
    }
    this.dualSize = Math.max(dualSize, 1e-3 * maxNorm(m, pi));
    this.primalSize = maxNorm(n + m, v);
  }

  save(to: Float64Array): void {
    copy(this.v.length, this.v, to);
    to.set(this.pi, this.v.length);
  }

  restore(from: Float64Array): void {
    copy(this.v.length, from, this.v);
    this.pi.set(from.subarray(this.v.length));
  }
}
