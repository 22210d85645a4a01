import { State } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { Sliced } from "../linalg/slices.js";
import type { Basis } from "./basis/basis.js";

/** Products with Z = (−B⁻¹S; I), whose columns keep the linearized rows. S may be any columns outside B. */
export interface NullSpace {
  /** Settles B at this point. */
  choose(point: Point): Sliced<void> | undefined;
  /** Readies the products below, if `choose` has not. */
  factorize?(): Sliced<void>;
  isBasic(j: number): boolean;
  /** Fills in the basic variables of p, which is zero but for the first `count` of `columns`. */
  complete(columns: Int32Array, count: number, p: Float64Array): void;
  /** Sets `reduced` to Zᵀy. */
  reduce(y: Float64Array, columns: Int32Array, count: number, reduced: Float64Array): void;
  /** Newton's step in the basic variables of v, from a point whose rows should have had v's values. */
  correct(v: Float64Array, point: Point): void;
}

/** By the sparse factors of B. */
export class FactorizedNullSpace implements NullSpace {
  constructor(private readonly basis: Basis) {}

  choose({ jacobian }: Point): Sliced<void> {
    this.basis.set.loadMatrix(jacobian.values);
    return this.basis.ensureChosen();
  }

  *factorize(): Sliced<void> {
    if (this.basis.set.m > 0) yield* this.basis.factorize();
  }

  isBasic(j: number): boolean {
    return this.basis.set.state[j] === State.Basic;
  }

  complete(columns: Int32Array, count: number, p: Float64Array): void {
    const { column, set } = this.basis;
    if (set.m === 0) return;
    column.clear();
    for (let k = 0; k < count; k++) {
      if (p[columns[k]] !== 0) set.matrix.scatterColumn(columns[k], p[columns[k]], column);
    }
    this.subtractSolution(p);
  }

  reduce(y: Float64Array, columns: Int32Array, count: number, reduced: Float64Array): void {
    const { matrix } = this.basis.set;
    const pi = this.basis.computeMultipliers(y).values;
    for (let k = 0; k < count; k++) reduced[k] = y[columns[k]] - matrix.columnDot(columns[k], pi);
  }

  correct(v: Float64Array, { values }: Point): void {
    const { column, set } = this.basis;
    column.clear();
    for (let i = 0, j = set.n; i < set.m; i++, j++) {
      if (values[j] !== v[j]) column.add(i, values[j] - v[j]);
    }
    this.subtractSolution(v);
  }

  private subtractSolution(v: Float64Array): void {
    const { column, lu, set } = this.basis;
    if (column.count > 0) lu.solve(column);
    const { index, values, count } = column;
    for (let k = 0; k < count; k++) v[set.basic[index[k]]] -= values[index[k]];
  }
}
