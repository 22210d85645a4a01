import { type Int, type Ints, ints, type Real, type Reals, reals } from "./primitives.js";

/** The part of the largest unknown below which the others count as zero in a backward error. */
const VANISHING = 1e-6;

/** A symmetric matrix: its diagonal, and by columns what is below that. */
export class SymmetricMatrix {
  size: Int;
  start: Ints;
  index: Ints;
  /** An infinite entry takes its row and column out. */
  diagonal: Reals;
  values: Reals;
  private terms: Reals;

  constructor(size: Int, entries: Int) {
    this.size = size;
    this.start = ints(size + 1);
    this.index = ints(entries);
    this.diagonal = reals(size);
    this.values = reals(entries);
    this.terms = reals(size);
  }

  /** Sets the size of each diagonal entry and of each row's largest other. Returns how many rows are out. */
  measure(diagonalSizes: Reals, rowSizes: Reals): Int {
    const start = this.start;
    const index = this.index;
    const values = this.values;
    let out = 0;
    for (let j = 0; j < this.size; j++) {
      diagonalSizes[j] = Math.abs(this.diagonal[j]);
      rowSizes[j] = 0;
      if (diagonalSizes[j] === Infinity) out++;
    }
    for (let j = 0; j < this.size; j++) {
      let largest = rowSizes[j];
      for (let k = start[j], end = start[j + 1]; k < end; k++) {
        const i = index[k];
        // With zeros beside them, rows that are out are taken as zero pivots.
        if (out > 0 && diagonalSizes[i] + diagonalSizes[j] === Infinity) values[k] = 0;
        const entry = Math.abs(values[k]);
        if (entry > rowSizes[i]) rowSizes[i] = entry;
        if (entry > largest) largest = entry;
      }
      rowSizes[j] = largest;
    }
    return out;
  }

  /** Sets the residual b − Kx, and measures each entry against its own terms, after Arioli, Demmel and Duff. */
  backwardError(x: Reals, b: Reals, residual: Reals, rowSizes: Reals): Real {
    const start = this.start;
    const index = this.index;
    const values = this.values;
    const diagonal = this.diagonal;
    const terms = this.terms;
    let norm: Real = 0;
    for (let j = 0; j < this.size; j++) {
      residual[j] = b[j];
      terms[j] = Math.abs(b[j]);
      if (Math.abs(x[j]) > norm) norm = Math.abs(x[j]);
    }
    let error: Real = 0;
    for (let j = 0; j < this.size; j++) {
      const xj = x[j];
      let sum: Real = xj === 0 ? 0 : diagonal[j] * xj;
      let magnitude = Math.abs(sum);
      for (let k = start[j], end = start[j + 1]; k < end; k++) {
        const i = index[k];
        const term = values[k] * x[i];
        const mirror = values[k] * xj;
        sum += term;
        magnitude += Math.abs(term);
        residual[i] -= mirror;
        terms[i] += Math.abs(mirror);
      }
      residual[j] = Math.abs(diagonal[j]) < Infinity ? residual[j] - sum : 0;
      // A row whose terms all but vanish cannot be met to their size.
      const allowed = terms[j] + magnitude + VANISHING * rowSizes[j] * norm;
      if (!(Math.abs(residual[j]) <= error * allowed))
        error = Math.max(error, Math.abs(residual[j]) / allowed);
    }
    return error;
  }
}
