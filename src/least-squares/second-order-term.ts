import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { gradientChange, secondOrderChange } from "../hessian/lagrangian.js";
import type { Arena } from "../linalg/arena.js";
import { UpperTriangle } from "../linalg/upper-triangle.js";
import { axpy, axpyAt, dot, dotAt, scale } from "../linalg/vector.js";
import { CLEARLY_BETTER, SECOND_ORDER_TERM_SLOW } from "./tuning.js";

/**
 * A secant estimate of S = Σ rᵢ∇²rᵢ, the part of the Hessian that Gauss–Newton leaves out, as in Dennis,
 * Gay and Welsch's NL2SOL. It is used only while it foretells the objective better than nothing does.
 */
export class SecondOrderTerm {
  isInUse = false;
  private isWanted = false;
  private readonly size: number;
  private readonly S: Float64Array;
  private readonly s: Float64Array;
  private readonly y: Float64Array;
  private readonly z: Float64Array;
  /** T⁻ᵀS by columns, the factor U of I + T⁻ᵀST⁻¹, and the product UT. */
  private readonly halfWhitened: Float64Array;
  private readonly U: UpperTriangle;
  private readonly sum: UpperTriangle;

  constructor(
    private readonly form: StandardForm,
    arena: Arena,
  ) {
    const size = (this.size = form.n);
    this.S = arena.floats(size * size);
    this.s = arena.floats(size);
    this.y = arena.floats(size);
    this.z = arena.floats(size);
    this.halfWhitened = arena.floats(size * size);
    this.U = new UpperTriangle(size, arena);
    this.sum = new UpperTriangle(size, arena);
  }

  forget(): void {
    this.S.fill(0);
    this.isInUse = this.isWanted = false;
  }

  /** pᵀSp. */
  along(p: Float64Array): number {
    const { size, S } = this;
    let sum = 0;
    for (let j = 0; j < size; j++) sum += p[j] * dotAt(size, S, j * size, p, 0);
    return sum;
  }

  /** Chooses the model for the next point, from what p gained and what Gauss–Newton foresaw. */
  review(p: Float64Array, gain: number, foreseen: number, objective: number): void {
    const errorWithout = Math.abs(gain - foreseen);
    const errorWith = Math.abs(gain - foreseen + 0.5 * this.along(p));
    this.isWanted =
      Math.abs(gain) < SECOND_ORDER_TERM_SLOW * objective &&
      errorWith < (this.isInUse ? 1 : CLEARLY_BETTER) * errorWithout;
  }

  /** Takes up that choice. With multipliers it makes the sized update, after which S s = y♯. */
  moveOn(from: Point, to: Point, pi: Float64Array | undefined): void {
    const { form, size, S, s, y, z } = this;
    this.isInUse = this.isWanted;
    if (!pi) return;
    for (let j = 0; j < size; j++) s[j] = to.values[j] - from.values[j];
    gradientChange(form, from, to, 1, pi, y);
    secondOrderChange(form, from, to, pi, z);
    const ys = dot(size, y, s);
    scale(S.length, Math.min(1, Math.abs(dot(size, z, s) / this.along(s))) || 0, S);
    if (!(ys > 0)) return;
    for (let j = 0; j < size; j++) z[j] -= dotAt(size, S, j * size, s, 0);
    scale(size, 1 / ys, y);
    axpy(size, -0.5 * dot(size, z, s), y, z);
    for (let j = 0; j < size; j++) {
      axpyAt(size, z[j], y, 0, S, j * size);
      axpyAt(size, y[j], z, 0, S, j * size);
    }
  }

  /**
   * The factor of TᵀT + S, if S is in use and the sum is definite. It never forms TᵀT, and it changes c
   * so that the factor's transpose times c stays the same.
   */
  addTo(T: UpperTriangle, c: Float64Array): UpperTriangle | undefined {
    const { size, S, halfWhitened, U, sum, s: column, y: product } = this;
    if (!this.isInUse) return undefined;
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) column[i] = S[j * size + i];
      T.solveTransposed(column);
      for (let i = 0; i < size; i++) halfWhitened[i * size + j] = column[i];
    }
    U.size = sum.size = 0;
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) column[i] = halfWhitened[j * size + i];
      T.solveTransposed(column);
      if (!U.extendCholesky(column, 1 + column[j])) return undefined;
    }
    for (let j = 0; j < size; j++) {
      T.readColumn(j, column.fill(0));
      U.multiply(column, product);
      sum.appendColumn(product, product[j]);
    }
    U.solveTransposed(c);
    return sum;
  }
}
