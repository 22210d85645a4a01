import type { Arena } from "./arena.js";
import type { SparseVector } from "./sparse-vector.js";
import { fill } from "./vector.js";

/** Compressed sparse columns: column j is entries `start[j]` up to `start[j + 1]`, in any order. */
export class SparseMatrix {
  constructor(
    readonly rows: number,
    readonly cols: number,
    readonly start: Int32Array,
    readonly index: Int32Array,
    public values: Float64Array,
  ) {}

  get nonzeros(): number {
    return this.start[this.cols];
  }

  /** Another matrix with this pattern. */
  withValues(values: Float64Array): SparseMatrix {
    return new SparseMatrix(this.rows, this.cols, this.start, this.index, values);
  }

  /** The dot product of column j and y. */
  columnDot(j: number, y: Float64Array): number {
    const { index, values } = this;
    let sum = 0;
    for (let k = this.start[j], end = this.start[j + 1]; k < end; k++) {
      sum += values[k] * y[index[k]];
    }
    return sum;
  }

  /** The sum of the sizes of its terms. */
  columnMagnitude(j: number, y: Float64Array): number {
    const { index, values } = this;
    let sum = 0;
    for (let k = this.start[j]; k < this.start[j + 1]; k++)
      sum += Math.abs(values[k] * y[index[k]]);
    return sum;
  }

  /** The dot product for the change in column j from that of an earlier matrix with this pattern. */
  changeDot(earlier: SparseMatrix, j: number, y: Float64Array): number {
    const { index, values } = this;
    let sum = 0;
    for (let k = this.start[j], end = this.start[j + 1]; k < end; k++) {
      sum += (values[k] - earlier.values[k]) * y[index[k]];
    }
    return sum;
  }

  /** y += a · column j. */
  addColumn(j: number, a: number, y: Float64Array): void {
    const { index, values } = this;
    for (let k = this.start[j], end = this.start[j + 1]; k < end; k++) y[index[k]] += a * values[k];
  }

  /** y += a · column j, keeping the pattern of y. */
  scatterColumn(j: number, a: number, y: SparseVector): void {
    const { index, values } = this;
    for (let k = this.start[j], end = this.start[j + 1]; k < end; k++) {
      y.add(index[k], a * values[k]);
    }
  }

  /** The sum of the sizes of the terms in each entry of the product below, for these values of the matrix. */
  sumTerms(cols: number, x: Float64Array, y: Float64Array, values = this.values): void {
    const { start, index } = this;
    fill(this.rows, 0, y);
    for (let j = 0; j < cols; j++) {
      for (let k = start[j], end = start[j + 1]; k < end; k++)
        y[index[k]] += Math.abs(values[k] * x[j]);
    }
  }

  /** y = the first `cols` columns times x. */
  multiply(cols: number, x: Float64Array, y: Float64Array): void {
    fill(this.rows, 0, y);
    for (let j = 0; j < cols; j++) if (x[j] !== 0) this.addColumn(j, x[j], y);
  }
}

/** The rows of a matrix whose pattern is fixed, with a quick way to follow its values. */
export class RowCopy extends SparseMatrix {
  /** Where each entry stands in the original. */
  private readonly source: Int32Array;

  constructor(
    private readonly original: SparseMatrix,
    arena: Arena,
  ) {
    const { rows, cols, nonzeros } = original;
    super(cols, rows, arena.ints(rows + 2), arena.ints(nonzeros), arena.floats(nonzeros));
    this.source = arena.ints(nonzeros);
    const { start, index, source } = this;
    for (let k = 0; k < nonzeros; k++) start[original.index[k] + 2]++;
    for (let i = 0; i < rows; i++) start[i + 2] += start[i + 1];
    for (let j = 0; j < cols; j++) {
      for (let k = original.start[j]; k < original.start[j + 1]; k++) {
        const at = start[original.index[k] + 1]++;
        index[at] = j;
        source[at] = k;
      }
    }
    this.refresh();
  }

  refresh(): void {
    const { values, source } = this;
    const from = this.original.values;
    for (let k = 0; k < source.length; k++) values[k] = from[source[k]];
  }
}
