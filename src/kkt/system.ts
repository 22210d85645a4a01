import type { SparseForm } from "../hessian/hessian.js";
import { SparseLdl } from "../ldl/ldl.js";
import { Analysis } from "../ldl/symbolic.js";
import { addColumns, dotColumns } from "../linalg/columns.js";
import { DenseLu } from "../linalg/dense-lu.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";

/**
 * What is added to the two diagonal blocks, relative to a typical curvature, so that any order of
 * pivots will do. More makes the factors stabler, and leaves more for refinement to remove.
 */
const PRIMAL_REGULARIZATION = 1e-9;
const DUAL_REGULARIZATION = 1e-11;
const LESS = 1e-3;

/**
 * Solves, for a sparse A and a Hessian of the form sparse − W M⁻¹ Wᵀ,
 *
 *     [H + Σ  Aᵀ] [p]   [r₁]
 *     [A     −Θ ] [y] = [r₂],
 *
 * where Σ and Θ are diagonal. An infinite entry of Σ fixes its variable, and one of Θ drops its
 * row, so one analysis of the pattern serves every working set. The low-rank term is taken in by
 * Woodbury's formula, between the two triangular solves.
 */
export class KktSystem {
  /** The caller sets Σ and then Θ here, before `factorize`. */
  readonly diagonal: Float64Array;
  private readonly n: number;
  private primalRegularization = PRIMAL_REGULARIZATION;
  private readonly analysis: Analysis;
  private ldl: SparseLdl | undefined = undefined;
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
  ) {
    const { cols: size, start, index } = matrix;
    const n = (this.n = size - matrix.rows);
    const rows = new Int32Array(start[n] + form.rows.length);
    const cols = new Int32Array(rows.length);
    for (let j = 0; j < n; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        rows[k] = n + index[k];
        cols[k] = j;
      }
    }
    rows.set(form.rows, start[n]);
    cols.set(form.cols, start[n]);
    this.analysis = new Analysis(size, rows, cols);
    this.diagonal = new Float64Array(size);
    this.capacitance = new DenseLu(form.lowRank?.largestRank ?? 0);
    this.weights = new Float64Array(form.lowRank?.largestRank ?? 0);
    this.permuted = new Float64Array(size);
    this.scaled = new Float64Array(size);
  }

  /** Roughly the multiplications in one factorization and a few solves. */
  get cost(): number {
    const { size, work, factorStart } = this.analysis;
    const rank = this.weights.length;
    return work + (rank + 12) * (factorStart[size] + 2 * size) + 0.25 * rank * rank * size;
  }

  /** A typical diagonal entry of H, or 1 if it has none. */
  curvature(): number {
    const { diagonal } = this.form;
    const stride = 1 + (diagonal.length >> 7);
    let logSum = 0;
    let count = 0;
    for (let j = 0; j < diagonal.length; j += stride) {
      if (diagonal[j] <= 0) continue;
      logSum += Math.log(diagonal[j]);
      count++;
    }
    return count > 0 ? Math.exp(logSum / count) : 1;
  }

  /** Where the solution is far larger than the data, refinement is too slow to remove the usual amount. */
  regularizeLess(): void {
    this.primalRegularization *= LESS;
  }

  factorize(): void {
    const { n, matrix, form, diagonal } = this;
    const { size, place, slot } = this.analysis;
    const ldl = (this.ldl ??= new SparseLdl(this.analysis));
    const curvature = this.curvature();
    const primal = this.primalRegularization * curvature;
    const dual = DUAL_REGULARIZATION / curvature;
    // A quasi-Newton Hessian is definite, so its variables need no help.
    const helped = form.lowRank ? 0 : primal;
    for (let j = 0; j < n; j++) {
      ldl.diagonal[place[j]] =
        diagonal[j] + (j < form.diagonal.length ? form.diagonal[j] + helped : primal);
    }
    for (let j = n; j < size; j++) ldl.diagonal[place[j]] = -diagonal[j] - dual;
    const inA = matrix.start[n];
    for (let k = 0; k < inA; k++) ldl.values[slot[k]] = matrix.values[k];
    for (let k = 0; k < form.rows.length; k++) ldl.values[slot[inA + k]] = form.values[k];
    ldl.factorize();
    this.factorizeLowRank(ldl);
  }

  /** Overwrites (r₁, r₂) with (p, y). */
  solve(r: Float64Array): void {
    const { permuted, weights, T } = this;
    const ldl = this.ldl as SparseLdl;
    const { size, place } = this.analysis;
    const { lowRank } = this.form;
    for (let j = 0; j < size; j++) permuted[place[j]] = r[j];
    ldl.solveLower(permuted);
    if (lowRank && lowRank.rank > 0) {
      dotColumns(size, T, lowRank.rank, this.overPivots(permuted, ldl), weights);
      this.capacitance.solve(weights);
      addColumns(size, T, lowRank.rank, weights, permuted);
    }
    ldl.solveUpper(permuted);
    for (let j = 0; j < size; j++) r[j] = permuted[place[j]];
  }

  private factorizeLowRank(ldl: SparseLdl): void {
    const { lowRank, diagonal } = this.form;
    if (!lowRank) return;
    const { T, weights, capacitance } = this;
    const { size, place, index } = this.analysis;
    const { rank } = lowRank;
    for (let i = 0; i < rank; i++) {
      const t = (T[i] ??= new Float64Array(size)).fill(0);
      const w = lowRank.column(i);
      for (let j = 0; j < diagonal.length; j++) t[place[j]] = w[j];
      if (index.length > 0) ldl.solveLower(t);
      dotColumns(size, T, i + 1, this.overPivots(t, ldl), weights);
      for (let j = 0; j <= i; j++) {
        capacitance.values[i * rank + j] = capacitance.values[j * rank + i] =
          lowRank.middle(i, j) - weights[j];
      }
    }
    capacitance.factorize(rank);
  }

  private overPivots(v: Float64Array, { inversePivots }: SparseLdl): Float64Array {
    const { scaled } = this;
    for (let j = 0; j < scaled.length; j++) scaled[j] = v[j] * inversePivots[j];
    return scaled;
  }
}
