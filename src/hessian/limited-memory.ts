import type { Arena } from "../linalg/arena.js";
import { addColumns, dotColumns } from "../linalg/columns.js";
import { UpperTriangle } from "../linalg/upper-triangle.js";
import { axpy, copy, dot, fill, maxNorm } from "../linalg/vector.js";
import type { LowRank, QuasiNewton, SparseForm } from "./hessian.js";
import { DEPENDENT } from "./tuning.js";

const NO_INDICES = new Int32Array(0);

/**
 * BFGS from the latest few pairs, in the compact form of Byrd, Nocedal and Schnabel:
 *
 *     H = D − (DS Y) [SᵀDS L; Lᵀ −E]⁻¹ (DS Y)ᵀ,
 *
 * where E is the diagonal of SᵀY and L is the part below it. The oldest pair makes room for each
 * new one. The diagonal matrix D remembers them all, by Gilbert and Lemaréchal's update.
 */
export class LimitedMemoryBfgs implements QuasiNewton, LowRank {
  readonly noise = 0;
  readonly isConvex = true;
  readonly sparseForm: SparseForm;
  updates = 0;
  private readonly D: Float64Array;
  /** The pairs in use, oldest first. */
  private pairs = 0;
  private readonly S: Float64Array[] = [];
  private readonly Y: Float64Array[] = [];
  /** The lower triangles of SᵀDS and SᵀY, by rows. */
  private readonly sds: Float64Array[] = [];
  private readonly sy: Float64Array[] = [];
  /** The Cholesky factor of SᵀDS + L E⁻¹ Lᵀ. */
  private readonly factor: UpperTriangle;
  private readonly a: Float64Array;
  private readonly b: Float64Array;
  private readonly work: Float64Array;

  constructor(
    readonly size: number,
    private readonly memory: number,
    arena: Arena,
  ) {
    for (let k = 0; k < memory; k++) {
      this.S.push(arena.floats(size));
      this.Y.push(arena.floats(size));
      this.sds.push(arena.floats(memory));
      this.sy.push(arena.floats(memory));
    }
    this.D = arena.floats(size).fill(1);
    this.factor = new UpperTriangle(memory, arena);
    this.a = arena.floats(memory);
    this.b = arena.floats(memory);
    this.work = arena.floats(size);
    this.sparseForm = {
      diagonal: this.D,
      rows: NO_INDICES,
      cols: NO_INDICES,
      values: new Float64Array(0),
      lowRank: this,
    };
  }

  get rank(): number {
    return 2 * this.pairs;
  }

  get largestRank(): number {
    return 2 * this.memory;
  }

  multiply(v: Float64Array, product: Float64Array): void {
    const { size, pairs, D, S, Y, sy, a, b, work } = this;
    for (let j = 0; j < size; j++) work[j] = D[j] * v[j];
    dotColumns(size, S, pairs, work, a);
    dotColumns(size, Y, pairs, v, b);
    for (let i = 0; i < pairs; i++) {
      b[i] /= sy[i][i];
      a[i] += dot(i, sy[i], b);
    }
    this.factor.solveTransposed(a);
    this.factor.solve(a);
    for (let j = 0; j < pairs; j++) {
      for (let i = j + 1; i < pairs; i++) b[j] -= (sy[i][j] * a[i]) / sy[j][j];
      a[j] = -a[j];
    }
    copy(size, v, product);
    addColumns(size, S, pairs, a, product);
    for (let j = 0; j < size; j++) product[j] *= D[j];
    addColumns(size, Y, pairs, b, product);
  }

  /** Nocedal's two-loop recursion. */
  solve(v: Float64Array): void {
    const { size, pairs, D, S, Y, sy, a } = this;
    for (let k = pairs - 1; k >= 0; k--) {
      a[k] = dot(size, S[k], v) / sy[k][k];
      axpy(size, -a[k], Y[k], v);
    }
    for (let j = 0; j < size; j++) v[j] /= D[j];
    for (let k = 0; k < pairs; k++) axpy(size, a[k] - dot(size, Y[k], v) / sy[k][k], S[k], v);
  }

  /** That of D, which stands in for the whole. */
  condition(): number {
    const { size, D } = this;
    let smallest = Infinity;
    for (let j = 0; j < size; j++) if (D[j] < smallest) smallest = D[j];
    return maxNorm(size, D) / smallest;
  }

  column(k: number): Float64Array {
    const { size, pairs, D, work } = this;
    if (k >= pairs) return this.Y[k - pairs];
    const s = this.S[k];
    for (let j = 0; j < size; j++) work[j] = D[j] * s[j];
    return work;
  }

  middle(i: number, j: number): number {
    const { pairs, sds, sy } = this;
    if (i < pairs) return sds[i][j];
    if (j < pairs) return j > i - pairs ? sy[j][i - pairs] : 0;
    return i === j ? -sy[i - pairs][i - pairs] : 0;
  }

  reset(curvature: number): void {
    fill(this.size, curvature, this.D);
    this.updates = this.pairs = this.factor.size = 0;
  }

  update(s: Float64Array, y: Float64Array): void {
    const { size, S, Y, sds, sy } = this;
    if (this.pairs === this.memory) this.dropOldest();
    const k = this.pairs++;
    copy(size, s, S[k]);
    copy(size, y, Y[k]);
    dotColumns(size, Y, k + 1, s, sy[k]);
    this.updateDiagonal(s, y, sy[k][k]);
    for (let i = 0; i <= k; i++) dotColumns(size, S, i + 1, this.column(i), sds[i]);
    while (!this.factorize()) this.dropOldest();
    this.updates++;
  }

  /** The newest pair sets the size of D at every update, so nothing is left to shrink. */
  shrink(): boolean {
    return false;
  }

  /** Scales D so that yᵀD⁻¹y = yᵀs, and then takes the diagonal of its BFGS update. */
  private updateDiagonal(s: Float64Array, y: Float64Array, ys: number): void {
    const { size, D } = this;
    let sDs = 0;
    let yDy = 0;
    for (let j = 0; j < size; j++) {
      sDs += s[j] * D[j] * s[j];
      yDy += (y[j] * y[j]) / D[j];
    }
    const factor = yDy / ys;
    for (let j = 0; j < size; j++) {
      const kept = Math.max(1 - (s[j] * D[j] * s[j]) / sDs, Number.EPSILON);
      D[j] = factor * D[j] * kept + (y[j] * y[j]) / ys;
    }
  }

  private dropOldest(): void {
    for (const list of [this.S, this.Y, this.sds, this.sy]) list.push(list.shift() as Float64Array);
    this.pairs--;
    for (let i = 0; i < this.pairs; i++) {
      this.sds[i].copyWithin(0, 1);
      this.sy[i].copyWithin(0, 1);
    }
  }

  /** False if the steps are so nearly dependent that rounding would spoil the compact form. */
  private factorize(): boolean {
    const { pairs, sds, sy, factor, a: column } = this;
    factor.size = 0;
    for (let i = 0; i < pairs; i++) {
      for (let j = 0; j <= i; j++) {
        column[j] = sds[i][j];
        for (let k = 0; k < j; k++) column[j] += (sy[i][k] * sy[j][k]) / sy[k][k];
      }
      factor.solveTransposed(column);
      const pivot = column[i] - dot(i, column, column);
      if (i > 0 && !(pivot > DEPENDENT * column[i])) return false;
      factor.appendColumn(column, Math.sqrt(pivot));
    }
    return true;
  }
}
