import { powerOfTwo } from "../core/scaling/geometric.js";
import type { Hessian, LowRank, SparseForm } from "../hessian/hessian.js";
import { Factors } from "../ldl/kernel/exports.js";
import type { Inertia, SparseLdl } from "../ldl/ldl.js";
import type { Analysis } from "../ldl/symbolic.js";
import { addColumns, dotColumns } from "../linalg/columns.js";
import { DenseLu } from "../linalg/dense-lu.js";
import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import {
  DUAL_REGULARIZATION,
  FIRST_THRESHOLD,
  LARGEST_BOOST,
  LAST_THRESHOLD,
  LESS,
  NEGLIGIBLE,
  PRIMAL_REGULARIZATION,
  SAFE_THRESHOLD,
} from "./tuning.js";

/**
 * Solves, for a sparse A and a Hessian of the form sparse − W M⁻¹ Wᵀ,
 *
 *     [H + Σ  Aᵀ] [p]   [r₁]
 *     [A     −Θ ] [y] = [r₂],
 *
 * where Σ and Θ are diagonal. An infinite entry of Σ fixes its variable, and one of Θ drops its
 * row, so one analysis of the pattern serves every working set. The low-rank term is taken in by
 * Woodbury's formula, between the two triangular solves. A term Aᵀ diag(h) A of H is taken in by its rows,
 * whose diagonal becomes Θ/(1 + hΘ) for the unknown y + hAp, so it is never formed.
 */
export class KktSystem {
  /** The caller sets Σ and then Θ here, before `factorize`. */
  readonly diagonal: Float64Array;
  /** Whether the rows have proved dependent, so that they are regularized from the outset. */
  hasDependentRows = false;
  /** The size of H's entries, as a power of two. The factors are those for H over it, whose pivots are fairer. */
  private unit = 1.0;
  private readonly n: number;
  private readonly analysis: Analysis;
  private threshold = FIRST_THRESHOLD;
  private primalRegularization = PRIMAL_REGULARIZATION;
  /** Raises the rows' regularization where rounding has outweighed it. It fades with each factorization. */
  private dualBoost = 1.0;
  private rank = 0;
  /** The rows' curvature in the factors. */
  private h: Float64Array | undefined = undefined;
  /** L⁻¹W, and the factors of M − (L⁻¹W)ᵀ D⁻¹ (L⁻¹W). */
  private readonly T: Float64Array[] = [];
  private readonly capacitance: DenseLu;
  private readonly weights: Float64Array;
  private readonly permuted: Float64Array;
  private readonly scaled: Float64Array;

  /** `matrix` is (A −I). Its values, and those of H, may change between factorizations. */
  constructor(
    private readonly matrix: SparseMatrix,
    readonly form: SparseForm,
    private readonly ldl: SparseLdl,
  ) {
    const { size } = (this.analysis = ldl.analysis);
    this.n = size - matrix.rows;
    this.diagonal = new Float64Array(size);
    this.capacitance = new DenseLu(form.lowRank?.largestRank ?? 0);
    this.weights = new Float64Array(form.lowRank?.largestRank ?? 0);
    this.permuted = new Float64Array(size);
    this.scaled = new Float64Array(form.lowRank ? size : 0);
  }

  get factorNonzeros(): number {
    return this.ldl.nonzeros;
  }

  /** A typical diagonal entry of H, or 1 if it has none. */
  curvature(): number {
    const { diagonal, rowCurvature: h } = this.form;
    const { start, index, values } = this.matrix;
    const stride = 1 + (diagonal.length >> 7);
    let logSum = 0;
    let count = 0;
    for (let j = 0; j < diagonal.length; j += stride) {
      let entry = diagonal[j];
      for (let k = start[j]; h && k < start[j + 1]; k++) entry += h[index[k]] * values[k] ** 2;
      if (entry <= 0) continue;
      logSum += Math.log(entry);
      count++;
    }
    return count > 0 ? Math.exp(logSum / count) : 1;
  }

  /** Where the solution is far larger than the data, refinement is too slow to remove the usual amount. */
  regularizeLess(): void {
    this.primalRegularization *= LESS;
  }

  /** Makes the next factors stabler. False if they cannot be. */
  raiseThreshold(): boolean {
    const before = this.threshold;
    this.threshold = Math.min(100 * before, LAST_THRESHOLD);
    return this.threshold > before;
  }

  /** The same as `factorize`, with as much regularization as refinement can remove from a QP's solution. */
  factorizeForProgram(H: Hessian): Sliced<boolean> {
    const curvature = this.curvature();
    return this.factorize(
      H,
      this.primalRegularization * curvature,
      DUAL_REGULARIZATION / curvature,
    );
  }

  /**
   * Factorizes, and corrects the inertia to that of a minimum, as in Wächter and Biegler's algorithm IC:
   * `dual` is taken from the rows' diagonal if they are dependent, and H is convexified while it is not
   * positive on their null space. `primal` is added wherever H is not sure to be definite. False if
   * nothing will do. With no H, that block is zero. `scale` is the size of the objective.
   */
  *factorize(H: Hessian | undefined, primal: number, dual: number, scale = 1): Sliced<boolean> {
    this.unit = this.form.lowRank ? 1 : powerOfTwo(scale);
    const rows = this.countRows(H);
    let isRight: boolean;
    this.dualBoost = Math.max(1, this.dualBoost / 2);
    while (true) {
      const { negative, zero } = yield* this.factorizeAsItIs(
        H,
        primal,
        this.hasDependentRows ? this.dualBoost * dual : 0,
      );
      // Rounding can swallow the regularization of a dependent row, whose pivot is then zero.
      isRight = negative + zero <= rows;
      // Too few negative pivots, and none that is zero, are more often a sign of growth than of dependence.

      if (negative + zero < rows && this.hasDependentRows && this.dualBoost < LARGEST_BOOST)
        this.dualBoost *= 100;
      else if (negative + zero < rows && this.threshold < SAFE_THRESHOLD) this.raiseThreshold();
      else if (negative < rows && !this.hasDependentRows) this.hasDependentRows = true;
      else if (isRight || !H?.convexify?.()) break;
    }
    this.rank = H ? (this.form.lowRank?.rank ?? 0) : 0;
    if (this.form.lowRank) yield* this.factorizeLowRank(this.form.lowRank);
    return isRight;
  }

  /** Whether H + Σ, as it is, is positive definite on the null space of independent rows. */
  *provesDefinite(H: Hessian): Sliced<boolean> {
    const rows = this.countRows(H);
    const { negative, zero } = yield* this.factorizeAsItIs(H, 0, 0);
    this.rank = 0;
    return negative === rows && zero === 0 && !this.form.lowRank;
  }

  /** Overwrites (r₁, r₂) with (p, y). With an `accuracy`, it refines, and returns the backward error. */
  solve(r: Float64Array, accuracy?: number): number {
    const { n, h, diagonal, permuted, weights, T, ldl, rank, unit } = this;
    const { size, place } = this.analysis;
    let error = 0;
    for (let j = 0; j < n; j++) permuted[place[j]] = r[j] / unit;
    for (let j = n; j < size; j++) permuted[place[j]] = r[j];
    for (let j = n; h && j < size; j++)
      if (h[j - n] !== 0) permuted[place[j]] /= 1 + h[j - n] * diagonal[j];
    if (rank > 0) {
      ldl.solve(permuted, Factors.Lower);
      dotColumns(size, T, rank, this.overPivots(permuted), weights);
      this.capacitance.solve(weights);
      addColumns(size, T, rank, weights, permuted);
      ldl.solve(permuted, Factors.Diagonal | Factors.Upper);
    } else if (accuracy === undefined) {
      ldl.solve(permuted);
    } else {
      error = ldl.solveAccurately(permuted, accuracy);
    }
    // Subnormal numbers would slow all the arithmetic that follows.
    for (let j = 0; j < n; j++) r[j] = permuted[place[j]] + NEGLIGIBLE - NEGLIGIBLE;
    for (let j = n; j < size; j++) {
      const y = unit * permuted[place[j]];
      r[j] = h && h[j - n] !== 0 ? (y - h[j - n] * r[j]) / (1 + h[j - n] * diagonal[j]) : y;
    }
    return error;
  }

  /** Takes up the rows' curvature, and returns how many pivots a minimum has negative. */
  private countRows(H: Hessian | undefined): number {
    this.h = H && this.form.rowCurvature;
    let rows = 0;
    for (let j = this.n; j < this.diagonal.length; j++) {
      const theta = this.rowDiagonal(j);
      if (theta >= 0 && theta < Infinity) rows++;
    }
    return rows;
  }

  private rowDiagonal(j: number): number {
    const h = this.h?.[j - this.n];
    return h ? 1 / (1 / this.diagonal[j] + h) : this.diagonal[j];
  }

  private factorizeAsItIs(
    H: Hessian | undefined,
    primal: number,
    dual: number,
  ): Sliced<Readonly<Inertia>> {
    const { n, matrix, form, diagonal, ldl, unit } = this;
    const { size, place, slot } = this.analysis;
    const { diagonal: placed, values } = ldl;
    const { diagonal: ofH } = form;
    const length = H ? ofH.length : 0;
    const ofNonlinear = form.lowRank || H?.convexify ? 0 : primal;
    for (let j = 0; j < length; j++) placed[place[j]] = (diagonal[j] + ofH[j] + ofNonlinear) / unit;
    for (let j = length; j < n; j++) placed[place[j]] = (diagonal[j] + primal) / unit;
    for (let j = n; j < size; j++) placed[place[j]] = (-this.rowDiagonal(j) - dual) * unit;
    if (!H) values.fill(0);
    scatter(matrix.start[n], 1, matrix.values, slot, 0, values);
    if (H) scatter(form.rows.length, 1 / unit, form.values, slot, matrix.start[n], values);
    return ldl.factorize(this.threshold);
  }

  private *factorizeLowRank(lowRank: LowRank): Sliced<void> {
    const { diagonal } = this.form;
    const { T, weights, capacitance, rank } = this;
    const { size, place, index } = this.analysis;
    for (let i = 0; i < rank; i++) {
      const t = (T[i] ??= new Float64Array(size)).fill(0);
      const w = lowRank.column(i);
      for (let j = 0; j < diagonal.length; j++) t[place[j]] = w[j];
      if (index.length > 0) this.ldl.solve(t, Factors.Lower);
      dotColumns(size, T, i + 1, this.overPivots(t), weights);
      for (let j = 0; j <= i; j++) {
        capacitance.values[i * rank + j] = capacitance.values[j * rank + i] =
          lowRank.middle(i, j) - weights[j];
      }
      if (this.analysis.factorNonzeros > SLICE) yield HEARTBEAT;
    }
    capacitance.factorize(rank);
  }

  private overPivots(v: Float64Array): Float64Array {
    const { scaled } = this;
    scaled.set(v);
    this.ldl.solve(scaled, Factors.Diagonal);
    return scaled;
  }
}

function scatter(
  count: number,
  factor: number,
  from: Float64Array,
  slot: Int32Array,
  first: number,
  to: Float64Array,
): void {
  for (let k = 0; k < count; k++) to[slot[first + k]] = factor * from[k];
}
