import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import type { SparseVector } from "../../linalg/sparse-vector.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import type { WorkingSet } from "../working-set.js";
import { COLUMN_COST, SCATTER_COST } from "../tuning.js";

/** The nonzeros of yᵀ times the columns that could enter B: for a row y of B⁻¹, that row of the tableau. */
export class PivotRow {
  readonly index: Int32Array;
  readonly values: Float64Array;
  count = 0;
  /** A second vector's products with the same columns. */
  readonly overlap: Float64Array;
  /** While it is set, only the columns that it holds are looked at. */
  sifted: SparseMatrix | undefined = undefined;
  /** Zero between uses. */
  private readonly sums: Float64Array;

  constructor(
    private readonly set: WorkingSet,
    arena: Arena,
  ) {
    this.index = arena.ints(set.size + 1);
    this.values = arena.floats(set.size);
    this.overlap = arena.floats(set.size);
    this.sums = arena.floats(set.size);
  }

  /** With `u`, it sets `overlap` too. */
  compute(y: SparseVector, u?: Float64Array): void {
    if (this.sifted || this.isCheaperByRows(y, u ? 2 : 1)) this.multiplyByRows(y, u);
    else if (u) this.multiplyBoth(y.values, u);
    else this.multiplyByColumns(y.values);
  }

  private isCheaperByRows({ index, count }: SparseVector, products: number): boolean {
    const { size, rows, matrix } = this.set;
    const { start } = rows;
    let entries = 0;
    for (let p = 0; p < count; p++) entries += start[index[p] + 1] - start[index[p]];
    return SCATTER_COST * products * entries < matrix.nonzeros + COLUMN_COST * size;
  }

  private multiplyByColumns(y: Float64Array): void {
    const { index: found, values: products } = this;
    const { size, state, matrix } = this.set;
    const { start, index, values } = matrix;
    let count = 0;
    for (let j = 0; j < size; j++) {
      if (state[j] === State.Basic || state[j] === State.Fixed) continue;
      let sum = 0;
      for (let k = start[j], end = start[j + 1]; k < end; k++) sum += values[k] * y[index[k]];
      found[count] = j;
      products[count] = sum;
      count += +(sum !== 0);
    }
    this.count = count;
  }

  private multiplyBoth(y: Float64Array, u: Float64Array): void {
    const { index: found, values: products, overlap } = this;
    const { size, state, matrix } = this.set;
    const { start, index, values } = matrix;
    let count = 0;
    for (let j = 0; j < size; j++) {
      if (state[j] === State.Basic || state[j] === State.Fixed) continue;
      let withY = 0;
      let withU = 0;
      for (let k = start[j], end = start[j + 1]; k < end; k++) {
        const i = index[k];
        const value = values[k];
        withY += value * y[i];
        withU += value * u[i];
      }
      if (withY === 0) continue;
      found[count] = j;
      products[count] = withY;
      overlap[count++] = withU;
    }
    this.count = count;
  }

  private multiplyByRows(y: SparseVector, u: Float64Array | undefined): void {
    const { index: touched, values: products, overlap, sums } = this;
    const { state, matrix } = this.set;
    const { start, index, values } = this.sifted ?? this.set.rows;
    let found = 0;
    for (let p = 0; p < y.count; p++) {
      const i = y.index[p];
      const factor = y.values[i];
      for (let k = start[i], end = start[i + 1]; k < end; k++) {
        const j = index[k];
        const old = sums[j];
        // Listing without a branch is faster. The tiny term keeps a sum that cancels from being listed twice.
        touched[found] = j;
        found += +(old === 0);
        sums[j] = old + factor * values[k] + 1e-150;
      }
    }
    let count = 0;
    for (let k = 0; k < found; k++) {
      const j = touched[k];
      const sum = sums[j];
      sums[j] = 0;
      if (state[j] === State.Basic || state[j] === State.Fixed || Math.abs(sum) < 1e-100) continue;
      touched[count] = j;
      if (u !== undefined) overlap[count] = matrix.columnDot(j, u);
      products[count++] = sum;
    }
    this.count = count;
  }
}
