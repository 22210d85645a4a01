import type { Arena } from "../linalg/arena.js";
import { SLICE } from "../linalg/slices.js";
import { exchange, REAL_ZERO } from "../linalg/vector.js";
import type { Kernel } from "./kernel.js";

/** The pivots that are gathered before the rest of a front is updated. */
const PANEL = 32;
/** An entry this small beside the terms that it was summed from is lost to rounding. */
const LOST = 1e-13;

/** The numbers of positive, negative and zero eigenvalues. */
export class Inertia {
  positive = 0;
  negative = 0;
  zero = 0;
}

/**
 * The dense part of the multifrontal method: eliminates what it safely can of a front's fully summed
 * columns, by Duff and Reid's threshold test for 1×1 and 2×2 pivots. The front is the lower triangle
 * of a square array, stored by columns at the start of the kernel's memory.
 */
export class Front {
  /** No multiplier may exceed the inverse of this. */
  threshold = 0.01;
  readonly inertia = new Inertia();
  /** The row of the matrix behind each of the front's. */
  readonly labels: Int32Array;
  /** For each row of the matrix: the size of the terms in its diagonal, and its largest other entry. */
  readonly diagonalTerms: Float64Array;
  readonly rowSizes: Float64Array;
  /** D⁻¹ by the rows of the matrix: its diagonal, and below the first row of a 2×2 pivot, the other entry. */
  readonly inverse: Float64Array;
  readonly coupling: Float64Array;
  /** The columns that have been eliminated. They come first, and hold L. */
  pivots = 0;
  size = 0;
  summed = 0;
  /** The first pivot of the last panel, its last candidate, and the columns that have had its update. */
  private panelStart = 0;
  private panelEnd = 0;
  private updated = 0;
  private isStuck = false;
  /** Where the columns of L D for the present panel are. */
  private w = 0;
  /** From `scan`: the largest entry off the diagonal, and the row of the largest within the panel. */
  private largest = REAL_ZERO;
  private partner = -1;

  constructor(
    order: number,
    private readonly kernel: Kernel,
    arena: Arena,
  ) {
    this.labels = arena.ints(order);
    this.diagonalTerms = arena.floats(order);
    this.rowSizes = arena.floats(order);
    this.inverse = arena.floats(order);
    this.coupling = arena.floats(order);
  }

  get entries(): Float64Array {
    return this.kernel.memory;
  }

  /** A new front of zeros. */
  open(size: number): Float64Array {
    this.size = size;
    this.w = size * size + 4;
    this.kernel.reserve(this.w + 2 * (PANEL + 1) * (size + 4), size);
    const a = this.kernel.memory;
    for (let j = 0, at = 0; j < size; j++, at += size) {
      if (size - j > 40) a.fill(0, at + j, at + size);
      else for (let i = j; i < size; i++) a[at + i] = 0;
    }
    return a;
  }

  /** Readies the elimination of as many as it can of the first `summed` columns. */
  begin(summed: number): void {
    this.summed = summed;
    this.pivots = this.panelStart = this.panelEnd = 0;
    this.updated = this.size;
    this.isStuck = false;
  }

  /** Takes the next panel of pivots, or updates a strip of the rest. Returns the work, or 0 at the end. */
  advance(): number {
    const { size, summed, pivots, panelStart, updated } = this;
    if (updated < size) {
      const work = (size - updated) * (pivots - panelStart);
      this.updated = Math.min(size, updated + 4 * Math.ceil((4 * SLICE) / work));
      this.kernel.update(size, updated, this.updated, panelStart, pivots - panelStart, this.w);
      return work * (this.updated - updated);
    }
    if (pivots < summed && !this.isStuck) return this.takePanel();
    // With nowhere to delay them to, only entries that are not numbers can have failed.
    while (summed === size && this.pivots < size) this.takeZeroPivot(this.pivots++, this.w);
    return 0;
  }

  private takePanel(): number {
    const { size, summed, kernel } = this;
    const first = (this.panelStart = this.pivots);
    const end = (this.panelEnd = Math.min(summed, this.panelEnd + PANEL));
    let done = first;
    let failures = 0;
    for (let c = done; failures < end - done && done - first < PANEL; c++) {
      if (c < done || c >= end) c = done;
      const w = this.w + (done - first) * size;
      const order = this.tryPivot(done, c, end, w);
      if (order > 0 && done + order < end) kernel.update(size, done + order, end, done, order, w);
      failures = order > 0 ? 0 : failures + 1;
      done += order;
    }
    this.pivots = done;
    this.updated = done > first ? end : size;
    this.isStuck = end === summed && failures > 0;
    return size * (end - first) * (end - first);
  }

  /** Makes column c, alone or with a partner, the pivot at k. Returns the pivot's order, or 0. */
  private tryPivot(k: number, c: number, end: number, w: number): number {
    const { size, threshold, labels } = this;
    const a = this.kernel.memory;
    const d = this.diagonal(c);
    this.scan(k, c, end);
    const { largest, partner: r } = this;
    // Lost entries leave their squares on the diagonal.
    const lost = 10 * LOST * this.rowSizes[labels[c]];
    const isZero = largest <= lost && Math.abs(d) <= LOST * lost;
    if (isZero || (d !== 0 && Math.abs(d) >= threshold * largest)) {
      if (c !== k) this.swap(k, c);
      if (isZero) this.takeZeroPivot(k, w);
      else this.takeSinglePivot(k, w);
      return 1;
    }
    if (r < 0) return 0;

    const b = Math.abs(r > c ? a[c * size + r] : a[r * size + c]);
    const e = this.diagonal(r);
    const determinant = Math.abs(d * e - b * b);
    this.scan(k, r, end);
    const growth = Math.max(
      Math.abs(e) * largest + b * this.largest,
      b * largest + Math.abs(d) * this.largest,
    );
    if (!(determinant >= threshold * growth && determinant > 10 * LOST * b * b)) return 0;
    if (c !== k) this.swap(k, c);
    const moved = r === k ? c : r;
    if (moved !== k + 1) this.swap(k + 1, moved);
    this.takeDoublePivot(k, w);
    return 2;
  }

  /** The diagonal entry of column c, which is set to zero if it is only rounding error. */
  private diagonal(c: number): number {
    const a = this.kernel.memory;
    const at = c * this.size + c;
    if (Math.abs(a[at]) <= LOST * this.diagonalTerms[this.labels[c]]) a[at] = 0;
    return a[at];
  }

  private scan(k: number, c: number, end: number): void {
    const { size } = this;
    const a = this.kernel.memory;
    let largest = 0;
    let partner = -1;
    for (let i = k; i < end; i++) {
      const entry = Math.abs(i < c ? a[i * size + c] : a[c * size + i]);
      if (entry > largest && i !== c) {
        largest = entry;
        partner = i;
      }
    }
    for (let at = c * size + end, last = c * size + size; at < last; at++) {
      const entry = Math.abs(a[at]);
      if (entry > largest) largest = entry;
    }
    this.largest = largest;
    this.partner = partner;
  }

  /** Exchanges rows and columns p < q. */
  private swap(p: number, q: number): void {
    const { size, labels } = this;
    const a = this.kernel.memory;
    for (let j = 0; j < p; j++) exchange(a, j * size + p, j * size + q);
    for (let j = p + 1; j < q; j++) exchange(a, p * size + j, j * size + q);
    for (let i = q + 1; i < size; i++) exchange(a, p * size + i, q * size + i);
    exchange(a, p * size + p, q * size + q);
    const label = labels[p];
    labels[p] = labels[q];
    labels[q] = label;
  }

  private takeSinglePivot(k: number, w: number): void {
    const { size, labels, diagonalTerms } = this;
    const a = this.kernel.memory;
    const column = k * size;
    const pivot = a[column + k];
    const inverse = 1 / pivot;
    this.inverse[labels[k]] = inverse;
    this.coupling[labels[k]] = 0;
    if (pivot > 0) this.inertia.positive++;
    else this.inertia.negative++;
    for (let i = k + 1; i < size; i++) {
      const entry = a[column + i];
      const multiplier = entry * inverse;
      a[w + i] = entry;
      a[column + i] = multiplier;
      diagonalTerms[labels[i]] += Math.abs(multiplier * entry);
    }
  }

  private takeDoublePivot(k: number, w: number): void {
    const { size, labels, diagonalTerms, inertia } = this;
    const a = this.kernel.memory;
    const first = k * size;
    const second = first + size;
    const determinant = a[first + k] * a[second + k + 1] - a[first + k + 1] * a[first + k + 1];
    const p = (this.inverse[labels[k]] = a[second + k + 1] / determinant);
    const q = (this.coupling[labels[k]] = -a[first + k + 1] / determinant);
    const r = (this.inverse[labels[k + 1]] = a[first + k] / determinant);
    this.coupling[labels[k + 1]] = 0;
    const positives = determinant < 0 ? 1 : a[first + k] > 0 ? 2 : 0;
    inertia.positive += positives;
    inertia.negative += 2 - positives;
    a[first + k + 1] = 0;
    for (let i = k + 2; i < size; i++) {
      const u = (a[w + i] = a[first + i]);
      const v = (a[w + size + i] = a[second + i]);
      a[first + i] = p * u + q * v;
      a[second + i] = q * u + r * v;
      diagonalTerms[labels[i]] +=
        Math.abs(p * u * u) + Math.abs(2 * q * u * v) + Math.abs(r * v * v);
    }
  }

  /** The solves will give this row's unknown the value zero. */
  private takeZeroPivot(k: number, w: number): void {
    const { size, labels } = this;
    const a = this.kernel.memory;
    this.inverse[labels[k]] = this.coupling[labels[k]] = 0;
    this.inertia.zero++;
    for (let i = k + 1; i < size; i++) a[k * size + i] = a[w + i] = 0;
  }
}
