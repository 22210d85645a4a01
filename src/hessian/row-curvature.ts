import type { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";

/** Nothing unless the problem is a fit. */
export function rowCurvatureOf(form: StandardForm, arena: Arena): RowCurvature | undefined {
  return form.squares && new RowCurvature(form, form.squares, arena);
}

/**
 * The term Jᵀ diag(h) J of a fit's Hessian. It is kept as J and h, since the product would square
 * J's condition.
 */
export class RowCurvature {
  /** The second derivative of the objective by each row. */
  readonly h: Float64Array;
  /** That of the point which was loaded, for as long as the point keeps it. */
  readonly jacobian: SparseMatrix;
  private readonly change: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly squares: Squares,
    arena: Arena,
  ) {
    this.h = arena.floats(form.m);
    this.jacobian = form.matrix.withValues(form.matrix.values);
    this.change = arena.floats(form.m);
  }

  /**
   * A robust loss has little or no curvature on its outliers. They get at least `least` times the
   * reweighted one.
   */
  load({ values, jacobian }: Pick<Point, "values" | "jacobian">, least = -Infinity): void {
    const { squares, h } = this;
    this.jacobian.values = jacobian.values;
    for (const i of squares.rows)
      h[i] = Math.max(squares.curvature(i, values), least * squares.reweighted(i, values));
  }

  /** The root of diagonal entry j. */
  columnNorm(j: number): number {
    const { start, index, values } = this.jacobian;
    let sum = 0;
    for (let k = start[j]; k < start[j + 1]; k++) sum += this.h[index[k]] * values[k] * values[k];
    return Math.sqrt(Math.abs(sum));
  }

  addProduct(v: Float64Array, product: Float64Array): void {
    const { h, jacobian, change } = this;
    const size = this.form.nonlinearVariables;
    jacobian.multiply(size, v, change);
    for (let i = 0; i < h.length; i++) change[i] *= h[i];
    for (let j = 0; j < size; j++) product[j] += jacobian.columnDot(j, change);
  }

  /** Adds the sizes of the terms in that product. */
  addTerms(v: Float64Array, terms: Float64Array): void {
    const { h, jacobian, change } = this;
    const size = this.form.nonlinearVariables;
    jacobian.sumTerms(size, v, change);
    for (let i = 0; i < h.length; i++) change[i] *= h[i];
    for (let j = 0; j < size; j++) terms[j] += jacobian.columnMagnitude(j, change);
  }

  /** The same for vᵀ times that product. */
  termsAlong(v: Float64Array): number {
    const { h, jacobian, change } = this;
    jacobian.sumTerms(this.form.nonlinearVariables, v, change);
    let sum = 0;
    for (let i = 0; i < h.length; i++) sum += Math.abs(h[i]) * change[i] * change[i];
    return sum;
  }
}
