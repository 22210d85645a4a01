import type { Analysis } from "./symbolic.js";

/** A pivot this small beside the terms that it was summed from is lost to rounding. */
const LOST_PIVOT = 1e-15;

/**
 * The sparse factors L D Lᵀ of a quasi-definite matrix, which exist for any order of pivots. The
 * caller fills `diagonal` and `values` in the order of the analysis, and vectors use it too.
 */
export class SparseLdl {
  /** Its signs are those that the pivots should have. An infinite entry takes its row out. */
  readonly diagonal: Float64Array;
  readonly values: Float64Array;
  /** D⁻¹. */
  readonly inversePivots: Float64Array;
  private readonly pattern: Int32Array;
  private readonly factor: Float64Array;
  private readonly column: Float64Array;
  /** Lists of the finished columns that have their next entry in each row, and where that is. */
  private readonly waiting: Int32Array;
  private readonly nextWaiting: Int32Array;
  private readonly cursor: Int32Array;
  /** Columns j and j + 1 are in one run if they have the same pattern below row j + 1. */
  private readonly runEnd: Int32Array;

  constructor(readonly analysis: Analysis) {
    const { size, factorStart: start } = analysis;
    this.diagonal = new Float64Array(size);
    this.values = new Float64Array(analysis.index.length);
    this.inversePivots = new Float64Array(size);
    this.pattern = analysis.factorPattern();
    this.factor = new Float64Array(this.pattern.length);
    this.column = new Float64Array(size);
    this.waiting = new Int32Array(size);
    this.nextWaiting = new Int32Array(size);
    this.cursor = new Int32Array(size);
    this.runEnd = new Int32Array(size);
    for (let j = size - 1; j >= 0; j--) {
      const length = start[j + 1] - start[j];
      const continues =
        length > 0 &&
        this.pattern[start[j]] === j + 1 &&
        start[j + 2] - start[j + 1] === length - 1;
      this.runEnd[j] = continues ? this.runEnd[j + 1] : j + 1;
    }
  }

  /** Left-looking, by runs of columns. Returns how many pivots had to be moved to the right sign. */
  factorize(): number {
    const {
      diagonal,
      values,
      inversePivots,
      pattern,
      factor,
      column,
      waiting,
      nextWaiting,
      cursor,
      runEnd,
    } = this;
    const { size, start, index, factorStart } = this.analysis;
    let corrected = 0;
    waiting.fill(-1);
    for (let j = 0, runStart = 0; j < size; j++) {
      const isOut = !Number.isFinite(diagonal[j]);
      if (j === runEnd[runStart]) runStart = j;
      for (let k = start[j]; k < start[j + 1]; k++) column[index[k]] = values[k];
      let magnitude = Math.abs(diagonal[j]);
      for (let run = waiting[j], next; run >= 0; run = next) {
        next = nextWaiting[run];
        if (!isOut) magnitude += this.subtract(run, runEnd[run], cursor[run]);
        this.enlist(run, cursor[run] - 1);
      }
      const first = factorStart[j];
      const end = factorStart[j + 1];
      if (!isOut && j > runStart) magnitude += this.subtract(runStart, j, end - first + 1);

      let pivot = diagonal[j] + column[j];
      const sign = diagonal[j] < 0 ? -1 : 1;
      if (!isOut && !(sign * pivot > LOST_PIVOT * magnitude)) {
        pivot = sign * Math.max(Math.abs(pivot), 100 * LOST_PIVOT * magnitude);
        corrected++;
      }
      const inverse = (inversePivots[j] = 1 / pivot);
      column[j] = 0;
      for (let k = first; k < end; k++) {
        factor[k] = column[pattern[k]] * inverse;
        column[pattern[k]] = 0;
      }
      if (j + 1 === runEnd[runStart]) this.enlist(runStart, end - first);
    }
    return corrected;
  }

  /** Solves L x = b in place. */
  solveLower(x: Float64Array): void {
    const { pattern, factor } = this;
    const { size, factorStart: start } = this.analysis;
    for (let j = 0; j < size; j++) {
      const value = x[j];
      if (value === 0) continue;
      for (let k = start[j], end = start[j + 1]; k < end; k++) x[pattern[k]] -= value * factor[k];
    }
  }

  /** Solves D Lᵀ x = b in place. */
  solveUpper(x: Float64Array): void {
    const { pattern, factor, inversePivots } = this;
    const { size, factorStart: start } = this.analysis;
    for (let j = size - 1; j >= 0; j--) {
      let value = x[j] * inversePivots[j];
      for (let k = start[j], end = start[j + 1]; k < end; k++) value -= factor[k] * x[pattern[k]];
      x[j] = value;
    }
  }

  /** Files a finished run under the next row that it has an entry in, with `left` rows to go. */
  private enlist(run: number, left: number): void {
    if (left === 0) return;
    const row = this.pattern[this.analysis.factorStart[run + 1] - left];
    this.cursor[run] = left;
    this.nextWaiting[run] = this.waiting[row];
    this.waiting[row] = run;
  }

  /**
   * Subtracts the share of columns `from` up to `to`, all of one run, from the current column. That
   * involves their last `length` entries. Returns the size of the terms taken from the diagonal.
   */
  private subtract(from: number, to: number, length: number): number {
    const { pattern, factor, column } = this;
    const { factorStart: start } = this.analysis;
    let magnitude = 0;
    let k = from;
    // Four columns at a time share the indirect access, which is what costs most.
    for (; k + 3 < to; k += 4) {
      const a = start[k + 1] - length;
      const b = start[k + 2] - length;
      const c = start[k + 3] - length;
      const d = start[k + 4] - length;
      const wa = this.weight(k, a);
      const wb = this.weight(k + 1, b);
      const wc = this.weight(k + 2, c);
      const wd = this.weight(k + 3, d);
      magnitude +=
        Math.abs(wa * factor[a]) +
        Math.abs(wb * factor[b]) +
        Math.abs(wc * factor[c]) +
        Math.abs(wd * factor[d]);
      for (let p = 0; p < length; p++) {
        column[pattern[a + p]] -=
          wa * factor[a + p] + wb * factor[b + p] + (wc * factor[c + p] + wd * factor[d + p]);
      }
    }
    for (; k < to; k++) {
      const end = start[k + 1];
      const weight = this.weight(k, end - length);
      if (weight === 0) continue;
      magnitude += Math.abs(weight * factor[end - length]);
      for (let p = end - length; p < end; p++) column[pattern[p]] -= weight * factor[p];
    }
    return magnitude;
  }

  /** The entry of L D in column k that is stored at `at`. */
  private weight(k: number, at: number): number {
    const entry = this.factor[at];
    return entry === 0 ? 0 : entry / this.inversePivots[k];
  }
}
