import { State, type SuperbasicCurvature } from "../../core/method.js";
import type { Hessian } from "../../hessian/hessian.js";
import type { Arena } from "../../linalg/arena.js";
import { atOnce, HEARTBEAT, SLICE, type Sliced } from "../../linalg/slices.js";
import type { SparseVector } from "../../linalg/sparse-vector.js";
import { UpperTriangle } from "../../linalg/upper-triangle.js";
import { dot, fill } from "../../linalg/vector.js";
import type { Basis } from "../basis/basis.js";
import { Curvature, curvatureOf, extendFactor, isLinearDirection } from "../curvature.js";
import { LOST_PIVOT } from "../tuning.js";

/**
 * The superbasic variables and the factor RᵀR = ZᵀHZ, where Z = (−B⁻¹S; I; 0). The inertia is
 * controlled: only the last superbasic may lack positive curvature, and its diagonal is then zero.
 */
export class ReducedHessian {
  readonly superbasics: Int32Array;
  readonly R: UpperTriangle;
  /** The curvature that the last superbasic adds. */
  last = Curvature.Positive;
  /** A direction's nonlinear part, and H times that, from `curvatureAlong`. */
  private readonly direction: Float64Array;
  readonly product: Float64Array;
  private readonly column: Float64Array;

  constructor(
    private readonly basis: Basis,
    arena: Arena,
  ) {
    const { nonlinearVariables, set } = basis;
    const most = Math.min(set.n, nonlinearVariables + 1);
    this.superbasics = arena.ints(set.n);
    this.R = new UpperTriangle(Math.min(most, 24), arena);
    this.direction = arena.floats(nonlinearVariables);
    this.product = arena.floats(nonlinearVariables);
    this.column = arena.floats(set.n);
  }

  get count(): number {
    return this.R.size;
  }

  /** Forms R afresh. Superbasics that add no curvature, or are too many, wait between bounds. */
  *form(H: Hessian, limit: number): Sliced<void> {
    const { size, state } = this.basis.set;
    this.R.size = 0;
    this.last = Curvature.Positive;
    for (let j = 0; j < size; j++) {
      if (state[j] !== State.Superbasic) continue;
      if (this.count >= limit) this.basis.set.hold(j);
      else if (this.add(j, H) === Curvature.Negative && H.convexify?.())
        return yield* this.form(H, limit);
      else if (this.last !== Curvature.Positive) this.dropLast();
      if (size * this.count > SLICE) yield HEARTBEAT;
    }
  }

  /** Makes q the last superbasic. */
  add(q: number, H: Hessian): Curvature {
    const { basis, superbasics, column, product, count } = this;
    const { matrix } = basis.set;
    const { size } = H;
    superbasics[count] = q;
    basis.set.free(q);
    column[count] = 1;
    const diagonal = this.curvatureAlong(H, column, count, count + 1, basis.solveColumn(q));

    // The new column of ZᵀHZ is Zᵀ(Hz).
    const pi = count > 0 && matrix.rows > 0 ? basis.computeMultipliers(product, size) : undefined;
    for (let k = 0; k < count; k++) {
      const j = superbasics[k];
      column[k] = j < size ? product[j] : 0;
      if (pi && pi.count > 0) column[k] -= matrix.columnDot(j, pi.values);
    }
    this.R.solveTransposed(column);
    return (this.last = extendFactor(this.R, column, diagonal));
  }

  /**
   * pᵀHp, or zero if that is rounding error, for the direction in which superbasics `first` up to
   * `end` move by `pS` and the basic variables by −y. It leaves Hp in `product`.
   */
  curvatureAlong(
    H: Hessian,
    pS: Float64Array,
    first: number,
    end: number,
    y: SparseVector,
  ): number {
    const { superbasics, direction, product } = this;
    const { n, basic } = this.basis.set;
    const { size } = H;
    fill(size, 0, direction);
    let whole = 0;
    for (let k = first; k < end; k++) {
      if (superbasics[k] < size) direction[superbasics[k]] = pS[k];
      if (superbasics[k] < n) whole += pS[k] * pS[k];
    }
    for (let k = 0; k < y.count; k++) {
      const r = y.index[k];
      if (basic[r] < size) direction[basic[r]] = -y.values[r];
      if (basic[r] < n) whole += y.values[r] * y.values[r];
    }
    if (isLinearDirection(size, direction, whole)) {
      fill(size, 0, product);
      return 0;
    }
    H.multiply(direction, product);
    return curvatureOf(H, direction, product);
  }

  /**
   * Sets pS to the Newton step for the reduced gradient dS or, if there is none, to a direction
   * of zero or negative curvature that does not go uphill.
   */
  searchDirection(dS: Float64Array, pS: Float64Array): void {
    const { R, count } = this;
    if (this.last === Curvature.Positive) {
      for (let k = 0; k < count; k++) pS[k] = -dS[k];
      R.solveTransposed(pS);
      R.solve(pS);
      return;
    }
    fill(count, 0, pS);
    pS[count - 1] = 1;
    R.solve(pS, count - 1);
    if (dot(count, dS, pS) > 0) for (let k = 0; k < count; k++) pS[k] = -pS[k];
  }

  /** Records curvature that was found along a direction that had seemed to have none. */
  setLastCurvature(curvature: number): void {
    this.R.setDiagonal(this.count - 1, Math.sqrt(curvature));
    this.last = Curvature.Positive;
  }

  /** Leaves the last superbasic where it stands, as a nonbasic variable. */
  dropLast(): void {
    this.basis.set.rest(this.superbasics[--this.R.size], State.Between);
    this.last = Curvature.Positive;
  }

  /** Takes out superbasic k, which has become nonbasic. */
  remove(k: number): void {
    const { superbasics, R } = this;
    R.deleteColumn(k);
    for (let i = k; i < R.size; i++) superbasics[i] = superbasics[i + 1];
    if (this.last !== Curvature.Positive) this.reviewLast();
  }

  /**
   * Takes out superbasic k, which enters B in a row where B⁻¹S is w. Each other column of Z
   * becomes zⱼ − (wⱼ/wₖ) zₖ. It overwrites w.
   */
  moveToBasis(k: number, w: Float64Array): void {
    this.R.eliminate(k, w, this.column);
    this.remove(k);
  }

  private reviewLast(): void {
    const { R, column, count } = this;
    this.last = Curvature.Positive;
    if (count === 0) return;
    R.readColumn(count - 1, column);
    if (column[count - 1] ** 2 > LOST_PIVOT * dot(count, column, column)) return;
    R.setDiagonal(count - 1, 0);
    this.last = Curvature.Zero;
  }
}

/** ZᵀHZ itself, for the user, whatever its inertia. It is empty if there is no basis yet. */
export function formReducedHessian(basis: Basis, H: Hessian | undefined): SuperbasicCurvature {
  const { m, size, state, basic, matrix } = basis.set;
  const having = (role: State): Int32Array =>
    Int32Array.from(state.keys()).filter((j) => state[j] === role);
  const superbasics =
    having(State.Basic).length === m ? having(State.Superbasic) : new Int32Array(0);
  const count = superbasics.length;
  const values = new Float64Array(count * count);
  const z = new Float64Array(size);
  const Hz = new Float64Array(size);
  if (count > 0) atOnce(basis.factorize());
  for (let a = 0; H && a < count; a++) {
    const y = basis.solveColumn(superbasics[a]).values;
    z.fill(0)[superbasics[a]] = 1;
    basic.forEach((j, r) => (z[j] = -y[r]));
    H.multiply(z, Hz);
    const pi = basis.computeMultipliers(Hz).values;
    for (let b = 0; b <= a; b++) {
      const j = superbasics[b];
      values[a * count + b] = values[b * count + a] = Hz[j] - matrix.columnDot(j, pi);
    }
  }
  return { superbasics, values };
}
