import { State } from "../../core/method.js";
import type { Hessian } from "../../hessian/hessian.js";
import type { Arena } from "../../linalg/arena.js";
import { UpperTriangle } from "../../linalg/upper-triangle.js";
import { fill } from "../../linalg/vector.js";
import { Curvature, curvatureOf, extendFactor, isLinearDirection } from "../curvature.js";
import type { WorkingSet } from "../working-set.js";
import type { Tableau } from "./tableau.js";

/**
 * `ReducedHessian` for a tableau: RᵀR = ZᵀHZ, from a dense copy of H. It is small enough to form
 * again after any change.
 */
export class ReducedFactor {
  readonly R: UpperTriangle;
  readonly superbasics: Int32Array;
  /** Whether the last superbasic adds no curvature. Its diagonal in R is then zero. */
  isSingular = false;
  private readonly H: Float64Array;
  private readonly z: Float64Array;
  private readonly Hz: Float64Array;
  private readonly column: Float64Array;

  constructor(
    private readonly set: WorkingSet,
    private readonly tableau: Tableau,
    private readonly size: number,
    arena: Arena,
  ) {
    this.R = new UpperTriangle(Math.min(set.n, size + 1), arena);
    this.superbasics = arena.ints(set.n);
    this.H = arena.floats(size * size);
    this.z = arena.floats(size);
    this.Hz = arena.floats(set.size);
    this.column = arena.floats(set.n);
  }

  load(hessian: Hessian): void {
    const { size, H, z, Hz } = this;
    const form = hessian.sparseForm;
    fill(H.length, 0, H);
    if (form && !form.lowRank) {
      const { diagonal, rows, cols, values } = form;
      for (let j = 0; j < size; j++) H[j * size + j] = diagonal[j];
      for (let e = 0; e < rows.length; e++)
        H[cols[e] * size + rows[e]] = H[rows[e] * size + cols[e]] += values[e];
      return;
    }
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) z[i] = i === j ? 1 : 0;
      hessian.multiply(z, Hz);
      for (let i = 0; i < size; i++) H[j * size + i] = Hz[i];
    }
  }

  /** y += H v. */
  addProduct(v: Float64Array, y: Float64Array): void {
    const { size, H } = this;
    for (let j = 0; j < size; j++) {
      const entry = v[j];
      for (let i = 0, at = j * size; entry !== 0 && i < size; i++) y[i] += entry * H[at + i];
    }
  }

  /**
   * Forms R for the superbasics. Those that add no curvature wait between their bounds. False if
   * some add negative.
   */
  form(hessian: Hessian): boolean {
    const { set, R } = this;
    const { size, state } = set;
    R.size = 0;
    for (let j = 0; j < size; j++) {
      if (state[j] !== State.Superbasic) continue;
      if (!this.add(j, hessian)) return false;
      if (!this.isSingular) continue;
      set.rest(j, State.Between);
      R.size--;
    }
    this.isSingular = false;
    return true;
  }

  /** Makes q the last superbasic. False if it adds negative curvature. */
  add(q: number, hessian: Hessian): boolean {
    const { size, z, Hz, column, superbasics, R } = this;
    const { T, places } = this.tableau;
    const { n, m, basic } = this.set;
    const count = R.size;
    this.set.free((superbasics[count] = q));
    let whole = q < n ? 1 : 0;
    for (let j = 0; j < size; j++) z[j] = Hz[j] = 0;
    if (q < size) z[q] = 1;
    for (let r = 0; r < m; r++) {
      const rate = T[r * n + places[q]];
      if (basic[r] < n) whole += rate * rate;
      if (basic[r] < size) z[basic[r]] = rate;
    }
    const diagonal = isLinearDirection(size, z, whole)
      ? 0
      : (this.addProduct(z, Hz), curvatureOf(hessian, z, Hz));
    this.tableau.reduce(Hz, superbasics, count, column);
    R.solveTransposed(column);
    const curvature = extendFactor(R, column, diagonal);
    this.isSingular = curvature !== Curvature.Positive;
    return curvature !== Curvature.Negative;
  }

  /**
   * Sets p to Newton's step for the reduced gradients d or, if there is none, to a level way
   * downhill. Returns its slope.
   */
  direction(d: Float64Array, p: Float64Array): number {
    const { R, superbasics, column } = this;
    const count = R.size;
    for (let k = 0; k < count; k++) column[k] = this.isSingular ? 0 : -d[superbasics[k]];
    if (this.isSingular) column[count - 1] = -Math.sign(d[superbasics[count - 1]]);
    else R.solveTransposed(column);
    R.solve(column, this.isSingular ? count - 1 : count);
    let slope = 0;
    fill(p.length, 0, p);
    for (let k = 0; k < count; k++) slope += d[superbasics[k]] * (p[superbasics[k]] = column[k]);
    this.tableau.completeAll(p);
    return slope;
  }
}
