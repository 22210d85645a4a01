import {
  clear,
  type Int,
  type Ints,
  ints,
  type Real,
  type Reals,
  reals,
  subtract,
  update,
} from "./primitives.js";

/** The pivots that are gathered before the rest of a front is updated. */
const PANEL = 32;
/** A front of up to this many rows is updated at once after each pivot, since gathering gains it nothing. */
const SMALL_FRONT = 14;
/** The products in one strip of that update, between which the work may pause. */
const STRIP = 4000000;
/** An entry this small beside the terms that it was summed from is lost to rounding. */
const LOST = 1e-13;

/** The doubles that a front of this size needs, with its panel. */
export function frontRoom(size: Int): Int {
  return size * size + 4 + 2 * (PANEL + 1) * (size + 4);
}

/**
 * The dense part of the multifrontal method: eliminates what it safely can of a front's fully summed
 * columns, by Duff and Reid's threshold test for 1×1 and 2×2 pivots. The front is the lower triangle
 * of a square array, stored by columns.
 */
export class Front {
  /** No multiplier may exceed the inverse of this. */
  threshold: Real = 0.01;
  mayDelay: boolean = true;
  /** The negative and the zero eigenvalues of the pivots so far. */
  negative: Int = 0;
  zero: Int = 0;
  entries: Reals;
  /** The row of the matrix behind each of the front's. */
  labels: Ints;
  /** For each row of the matrix: the size of the terms in its diagonal, and its largest other entry. */
  diagonalTerms: Reals;
  rowSizes: Reals;
  /** D⁻¹ by the rows of the matrix: its diagonal, and below the first row of a 2×2 pivot, the other entry. */
  inverse: Reals;
  coupling: Reals;
  size: Int = 0;
  summed: Int = 0;
  /** The columns that have been eliminated. They come first, and hold L. */
  pivots: Int = 0;
  /** The first pivot of the last panel, its last candidate, and the columns that have had its update. */
  private panelStart: Int = 0;
  private panelEnd: Int = 0;
  private updated: Int = 0;
  private isStuck: boolean = false;
  /** The last factorization's pivots, of which this front's stand from `firstPlace` on unless delays have changed. */
  private lastOrder: Ints;
  private firstPlace: Int = 0;
  /** From `scan`: the largest entry off the diagonal, and the row of the largest within the panel. */
  private largest: Real = 0;
  private partner: Int = -1;

  constructor(order: Int, largestSize: Int, lastOrder: Ints) {
    this.lastOrder = lastOrder;
    this.entries = reals(frontRoom(largestSize));
    this.labels = ints(order);
    this.diagonalTerms = reals(order);
    this.rowSizes = reals(order);
    this.inverse = reals(order);
    this.coupling = reals(order);
  }

  /** A new front of zeros, whose first `summed` columns may be eliminated, after `firstPlace` others. */
  open(size: Int, summed: Int, firstPlace: Int): void {
    this.firstPlace = firstPlace;
    this.size = size;
    this.summed = summed;
    this.pivots = 0;
    this.panelEnd = 0;
    this.updated = size;
    this.isStuck = false;
    if (size <= SMALL_FRONT) clear(size * size, this.entries, 0);
    else for (let j = 0; j < size; j++) clear(size - j, this.entries, j * size + j);
  }

  /** Takes the next panel of pivots, or updates a strip of the rest. Returns the work, or 0 at the end. */
  advance(): Int {
    const size = this.size;
    const first = this.updated;
    if (first < size) {
      const depth = this.pivots - this.panelStart;
      const work = (size - first) * depth;
      const end = first + 4 + 4 * (((STRIP >> 2) / work) | 0);
      this.updated = end < size ? end : size;
      update(this.entries, size, first, this.updated, this.panelStart, depth, size * size + 4);
      return work * (this.updated - first);
    }
    if (this.pivots < this.summed && !this.isStuck) return this.takePanel();
    // With nowhere to delay them to, what has failed is zero, or is not a number.
    while (!this.mayDelay && this.pivots < this.summed)
      this.takeZeroPivot(this.pivots++, size * size + 4);
    return 0;
  }

  private takePanel(): Int {
    const a = this.entries;
    const size = this.size;
    const first = this.pivots;
    const end = this.panelEnd + PANEL < this.summed ? this.panelEnd + PANEL : this.summed;
    const reach = size <= SMALL_FRONT ? size : end;
    let done = first;
    let failures = 0;
    for (let c = done; failures < end - done && done - first < PANEL; c++) {
      if (c < done || c >= end) c = done;
      if (failures === 0) c = this.lastPivot(done, end, c);
      const w = size * size + 4 + (done - first) * size;
      const order = this.tryPivot(done, c, end, w);
      for (let t = 0; t < order; t++) {
        for (let j = done + order; j < reach; j++) {
          const factor = a[w + t * size + j];
          if (factor !== 0) subtract(size - j, factor, a, (done + t) * size + j, a, j * size + j);
        }
      }
      failures = order > 0 ? 0 : failures + 1;
      done += order;
    }
    this.panelStart = first;
    this.panelEnd = end;
    this.pivots = done;
    this.updated = done > first ? reach : size;
    this.isStuck = end === this.summed && failures > 0;
    return size * (end - first) * PANEL;
  }

  /** The column that was pivot k the last time, or else c. While it passes the test, there is no search. */
  private lastPivot(k: Int, end: Int, c: Int): Int {
    const label = this.lastOrder[this.firstPlace + k];
    for (let i = k; i < end; i++) if (this.labels[i] === label) return i;
    return c;
  }

  /** Makes column c, alone or with a partner, the pivot at k. Returns the pivot's order, or 0. */
  private tryPivot(k: Int, c: Int, end: Int, w: Int): Int {
    const a = this.entries;
    const size = this.size;
    const d = this.diagonal(c);
    this.scan(k, c, end);
    const largest = this.largest;
    const r = this.partner;
    // Lost entries leave their squares on the diagonal.
    const lost = 10 * LOST * this.rowSizes[this.labels[c]];
    const isZero = largest <= lost && Math.abs(d) <= LOST * lost;
    if (isZero || (d !== 0 && Math.abs(d) >= this.threshold * largest)) {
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
    if (!(determinant >= this.threshold * growth && determinant > 10 * LOST * b * b)) return 0;
    if (c !== k) this.swap(k, c);
    const moved = r === k ? c : r;
    if (moved !== k + 1) this.swap(k + 1, moved);
    this.takeDoublePivot(k, w);
    return 2;
  }

  /** The diagonal entry of column c, which is set to zero if it is only rounding error. */
  private diagonal(c: Int): Real {
    const a = this.entries;
    const at = c * this.size + c;
    if (Math.abs(a[at]) <= LOST * this.diagonalTerms[this.labels[c]]) a[at] = 0;
    return a[at];
  }

  private scan(k: Int, c: Int, end: Int): void {
    const a = this.entries;
    const size = this.size;
    let largest: Real = 0;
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
  private swap(p: Int, q: Int): void {
    const a = this.entries;
    const size = this.size;
    const labels = this.labels;
    for (let j = 0; j < p; j++) exchange(a, j * size + p, j * size + q);
    for (let j = p + 1; j < q; j++) exchange(a, p * size + j, j * size + q);
    for (let i = q + 1; i < size; i++) exchange(a, p * size + i, q * size + i);
    exchange(a, p * size + p, q * size + q);
    const label = labels[p];
    labels[p] = labels[q];
    labels[q] = label;
  }

  private takeSinglePivot(k: Int, w: Int): void {
    const a = this.entries;
    const size = this.size;
    const labels = this.labels;
    const terms = this.diagonalTerms;
    const column = k * size;
    const inverse = 1 / a[column + k];
    this.inverse[labels[k]] = inverse;
    this.coupling[labels[k]] = 0;
    if (inverse < 0) this.negative++;
    for (let i = k + 1; i < size; i++) {
      const entry = a[column + i];
      const multiplier = entry * inverse;
      a[w + i] = entry;
      a[column + i] = multiplier;
      terms[labels[i]] += Math.abs(multiplier * entry);
    }
  }

  private takeDoublePivot(k: Int, w: Int): void {
    const a = this.entries;
    const size = this.size;
    const labels = this.labels;
    const terms = this.diagonalTerms;
    const first = k * size;
    const second = first + size;
    const determinant = a[first + k] * a[second + k + 1] - a[first + k + 1] * a[first + k + 1];
    const p = a[second + k + 1] / determinant;
    const q = -a[first + k + 1] / determinant;
    const r = a[first + k] / determinant;
    this.inverse[labels[k]] = p;
    this.coupling[labels[k]] = q;
    this.inverse[labels[k + 1]] = r;
    this.coupling[labels[k + 1]] = 0;
    this.negative += determinant < 0 ? 1 : a[first + k] > 0 ? 0 : 2;
    a[first + k + 1] = 0;
    for (let i = k + 2; i < size; i++) {
      const u = a[first + i];
      const v = a[second + i];
      a[w + i] = u;
      a[w + size + i] = v;
      a[first + i] = p * u + q * v;
      a[second + i] = q * u + r * v;
      terms[labels[i]] += Math.abs(p * u * u) + Math.abs(2 * q * u * v) + Math.abs(r * v * v);
    }
  }

  /** The solves will give this row's unknown the value zero. */
  private takeZeroPivot(k: Int, w: Int): void {
    const size = this.size;
    this.inverse[this.labels[k]] = 0;
    this.coupling[this.labels[k]] = 0;
    this.zero++;
    clear(size - k - 1, this.entries, k * size + k + 1);
    clear(size - k - 1, this.entries, w + k + 1);
  }
}

function exchange(a: Reals, i: Int, j: Int): void {
  const held = a[i];
  a[i] = a[j];
  a[j] = held;
}
