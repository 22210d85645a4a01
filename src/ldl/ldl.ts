import { Arena, LARGEST_FACTOR } from "../linalg/arena.js";
import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";
import { axpy, copy, grown, maxNorm } from "../linalg/vector.js";
import { Factor } from "./factor.js";
import { Front, type Inertia } from "./front.js";
import { Kernel } from "./kernel.js";
import type { Analysis } from "./symbolic.js";

/**
 * Delays that pile up would make L dense, so a front with this many more than its own rows takes
 * poor pivots. Refinement shows the harm.
 */
const MANY_DELAYS = 32;
const POOREST_PIVOT = 1e-16;
const MAX_REFINEMENTS = 8;
/** The part of the largest unknown below which the others count as zero in a backward error. */
const VANISHING = 1e-6;

/**
 * The factors P L D Lᵀ Pᵀ of a sparse symmetric matrix, definite or not, by Duff and Reid's multifrontal
 * method. A pivot that fails the threshold test is delayed to the parent front, so D has the matrix's
 * inertia. The caller fills `diagonal` and `values` in the order of the analysis, and vectors use it too.
 */
export class SparseLdl {
  /** An infinite entry takes its row and column out: they count in no inertia, and the unknown is zero. */
  readonly diagonal: Float64Array;
  readonly values: Float64Array;
  readonly factor: Factor;
  private readonly front: Front;
  /** What each front leaves for its parent: a packed triangle, and the labels of its delayed rows. */
  private stack: Float64Array;
  private stackTop = 0;
  private readonly delayedLabels: Int32Array;
  private delayedTop = 0;
  /** The fronts whose parents are yet to come, and how many pivots each delayed. */
  private readonly waiting: Int32Array;
  private readonly delays: Int32Array;
  private waitingTop = 0;
  /** The front in hand, and whether it has been assembled. */
  private current = 0;
  private isOpen = false;
  /** Where each row of a child goes in its parent. */
  private readonly places: Int32Array;
  private readonly rhs: Float64Array;
  private readonly residual: Float64Array;
  private readonly terms: Float64Array;

  constructor(
    readonly analysis: Analysis,
    kernel = new Kernel(true),
    arena = new Arena(),
  ) {
    const { size, fronts } = analysis;
    if (analysis.factorNonzeros > LARGEST_FACTOR)
      throw new RangeError("The factors would not fit in memory.");
    this.diagonal = arena.floats(size);
    this.values = arena.floats(analysis.index.length);
    this.front = new Front(size, kernel, arena);
    this.factor = new Factor(
      size,
      analysis.factorNonzeros,
      fronts.rows.length + size,
      this.front,
      arena,
    );
    this.stack = arena.floats(64);
    this.delayedLabels = arena.ints(size);
    this.waiting = arena.ints(fronts.count);
    this.delays = arena.ints(fronts.count);
    this.places = arena.ints(size);
    this.rhs = arena.floats(size);
    this.residual = arena.floats(size);
    this.terms = arena.floats(size);
  }

  /** A larger `threshold`, up to 0.1, gives stabler factors and more fill. */
  *factorize(threshold: number): Sliced<Readonly<Inertia>> {
    const { inertia } = this.front;
    inertia.positive = inertia.negative = 0;
    inertia.zero = 0 - this.measureRows();
    this.factor.clear();
    this.stackTop = this.delayedTop = this.waitingTop = this.current = 0;
    this.isOpen = false;
    while (!this.factorizeSome(threshold)) yield HEARTBEAT;
    return inertia;
  }

  /** Does one slice of the work, and returns whether that was the last. */
  private factorizeSome(threshold: number): boolean {
    const { front } = this;
    const { count } = this.analysis.fronts;
    for (let work = 0; this.current < count && work < 10 * SLICE;) {
      if (!this.isOpen) this.open(this.current, threshold);
      const done = front.advance();
      work += done;
      if ((this.isOpen = done > 0)) continue;
      const { entries, size, pivots, summed } = front;
      this.factor.append(entries, size, pivots);
      if (size > summed) this.push(this.current, entries, size, pivots, summed);
      this.current++;
      work += 10 * size * size;
    }
    return this.current === count;
  }

  private open(f: number, threshold: number): void {
    const { front } = this;
    const { firstPivot, rowStart } = this.analysis.fronts;
    const delayed = this.countDelayed(f);
    const summed = delayed + firstPivot[f + 1] - firstPivot[f];
    const size = summed + rowStart[f + 1] - rowStart[f];
    front.threshold = delayed > MANY_DELAYS + size - delayed ? POOREST_PIVOT : threshold;
    const a = front.open(size);
    this.assembleEntries(f, a, size, delayed);
    this.assembleChildren(f, a, size, delayed);
    front.begin(summed);
  }

  /** Overwrites b with the solution. */
  solve(b: Float64Array): void {
    this.factor.solveLower(b);
    this.factor.solveDiagonal(b);
    this.factor.solveUpper(b);
  }

  /**
   * The same, with iterative refinement until the backward error is within `accuracy`. Returns that
   * error.
   */
  solveAccurately(b: Float64Array, accuracy: number): number {
    const { rhs, residual } = this;
    const { size } = this.analysis;
    copy(size, b, rhs);
    this.solve(b);
    for (let steps = 0, previous = Infinity; ; steps++) {
      const error = this.backwardError(b);
      if (error <= accuracy || steps === MAX_REFINEMENTS || !(error < 0.5 * previous)) return error;
      previous = error;
      this.solve(residual);
      axpy(size, 1, residual, b);
    }
  }

  /** Sets the residual, and measures each entry against its own terms, after Arioli, Demmel and Duff. */
  private backwardError(x: Float64Array): number {
    const { diagonal, values, rhs, residual, terms } = this;
    const { size, start, index } = this.analysis;
    for (let j = 0; j < size; j++) terms[j] = Math.abs((residual[j] = rhs[j]));
    const norm = maxNorm(size, x);
    let error = 0;
    for (let j = 0; j < size; j++) {
      const xj = x[j];
      let sum = xj === 0 ? 0 : diagonal[j] * xj;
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
      residual[j] = Number.isFinite(diagonal[j]) ? residual[j] - sum : 0;
      if (residual[j] === 0) continue;
      // A row whose terms all but vanish cannot be met to their size.
      const floor = VANISHING * this.front.rowSizes[j] * norm;
      error = Math.max(error, Math.abs(residual[j]) / (terms[j] + magnitude + floor));
    }
    return error;
  }

  /** Returns how many rows are out. Their entries become zeros, so they are taken as zero pivots. */
  private measureRows(): number {
    const { diagonal, values } = this;
    const { size, start, index } = this.analysis;
    const { diagonalTerms, rowSizes } = this.front;
    let out = 0;
    for (let j = 0; j < size; j++) {
      diagonalTerms[j] = Math.abs(diagonal[j]);
      rowSizes[j] = 0;
      if (diagonalTerms[j] === Infinity) out++;
    }
    for (let j = 0; j < size; j++) {
      for (let k = start[j], end = start[j + 1]; k < end; k++) {
        const i = index[k];
        if (out > 0 && diagonalTerms[i] + diagonalTerms[j] === Infinity) values[k] = 0;
        const entry = Math.abs(values[k]);
        if (entry > rowSizes[i]) rowSizes[i] = entry;
        if (entry > rowSizes[j]) rowSizes[j] = entry;
      }
    }
    return out;
  }

  private countDelayed(f: number): number {
    const { delays, waitingTop } = this;
    let delayed = 0;
    for (let k = waitingTop - this.analysis.fronts.children[f]; k < waitingTop; k++)
      delayed += delays[k];
    return delayed;
  }

  /** A front lists the rows that its children delayed, then its own pivots, and then the rest. */
  private assembleEntries(f: number, a: Float64Array, size: number, delayed: number): void {
    const { diagonal, values } = this;
    const { labels } = this.front;
    const { start, fronts } = this.analysis;
    const { firstPivot, rowStart, rows, placeOfEntry } = fronts;
    let c = delayed;
    for (let j = firstPivot[f], last = firstPivot[f + 1]; j < last; j++, c++) {
      labels[c] = j;
      a[c * size + c] = diagonal[j];
      for (let k = start[j], end = start[j + 1], top = c * size + delayed; k < end; k++)
        a[top + placeOfEntry[k]] += values[k];
    }
    for (let r = rowStart[f]; c < size; r++, c++) labels[c] = rows[r];
  }

  private assembleChildren(f: number, a: Float64Array, size: number, delayed: number): void {
    const { stack, places, delayedLabels } = this;
    const { labels } = this.front;
    const { children, rowStart, placeInParent } = this.analysis.fronts;
    for (let left = children[f], next = 0; left > 0; left--) {
      const child = this.waiting[--this.waitingTop];
      const delays = this.delays[this.waitingTop];
      let order = 0;
      for (this.delayedTop -= delays; order < delays; order++)
        labels[(places[order] = next++)] = delayedLabels[this.delayedTop + order];
      for (let r = rowStart[child], end = rowStart[child + 1]; r < end; r++)
        places[order++] = delayed + placeInParent[r];
      let at = (this.stackTop -= (order * (order + 1)) >>> 1);
      for (let j = 0; j < order; j++) {
        const column = places[j] * size;
        for (let i = j; i < order; i++) a[column + places[i]] += stack[at++];
      }
    }
  }

  private push(f: number, a: Float64Array, size: number, pivots: number, summed: number): void {
    const { labels } = this.front;
    const order = size - pivots;
    let at = this.stackTop;
    this.stackTop += (order * (order + 1)) >>> 1;
    if (this.stackTop > this.stack.length) this.stack = grown(this.stack, 1.5 * this.stackTop);
    const { stack } = this;
    for (let j = pivots; j < size; j++) {
      for (let from = j * size + j, end = j * size + size; from < end; from++)
        stack[at++] = a[from];
    }
    for (let k = pivots; k < summed; k++) this.delayedLabels[this.delayedTop++] = labels[k];
    this.waiting[this.waitingTop] = f;
    this.delays[this.waitingTop++] = summed - pivots;
  }
}
