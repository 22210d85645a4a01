import { Factor } from "./factor.js";
import { Front } from "./front.js";
import { SymmetricMatrix } from "./matrix.js";
import {
  copy,
  type Int,
  type Ints,
  ints,
  type Real,
  type Reals,
  reals,
  subtract,
} from "./primitives.js";

/**
 * Delays that pile up would make L dense, so a front with this many more than its own rows takes
 * poor pivots, and refinement shows the harm. It counts the rest as zero, which asks for regularization.
 */
const MANY_DELAYS = 32;
const POOREST_PIVOT = 1e-16;
/** The products in one slice of a factorization, and what it costs to move an entry of a front. */
const SLICE = 20000000;
const MOVE = 8;
const MAX_REFINEMENTS = 8;

export const enum Advance {
  Paused,
  Done,
  NeedsRoom,
}

/**
 * Duff and Reid's multifrontal method. A pivot that fails the threshold test is delayed to the parent
 * front, so D has the matrix's inertia. The caller fills in the matrix and the tree of fronts.
 */
export class Multifrontal {
  matrix: SymmetricMatrix;
  front: Front;
  factor: Factor;
  /** As in `Fronts`. */
  firstPivot: Ints;
  rowStart: Ints;
  children: Ints;
  rows: Ints;
  placeInParent: Ints;
  placeOfEntry: Ints;
  /** The vector that a solve overwrites. */
  x: Reals;
  private b: Reals;
  private residual: Reals;
  private count: Int;
  private largestFront: Int;
  private stackRoom: Int;
  private threshold: Real = 0;
  /** The front in hand, and whether it has been assembled. */
  private current: Int = 0;
  private isOpen: boolean = false;
  /** What each front leaves for its parent: a packed triangle, and the labels of its delayed rows. */
  private stack: Reals;
  private stackTop: Int = 0;
  private delayedLabels: Ints;
  private delayedTop: Int = 0;
  /** The fronts whose parents are yet to come, and how many pivots each delayed. */
  private waiting: Ints;
  private delays: Ints;
  private waitingTop: Int = 0;
  /** Where each row of a child goes in its parent. */
  private places: Ints;

  constructor(
    matrix: SymmetricMatrix,
    count: Int,
    rows: Int,
    entries: Int,
    factor: Factor,
    largestFront: Int,
    stackRoom: Int,
  ) {
    const size = matrix.size;
    this.matrix = matrix;
    this.factor = factor;
    this.front = new Front(size, largestFront, factor.order);
    this.count = count;
    this.largestFront = largestFront;
    this.stackRoom = stackRoom;
    this.firstPivot = ints(count + 1);
    this.rowStart = ints(count + 1);
    this.children = ints(count);
    this.rows = ints(rows);
    this.placeInParent = ints(rows);
    this.placeOfEntry = ints(entries);
    this.x = reals(size);
    this.b = reals(size);
    this.residual = reals(size);
    this.stack = reals(stackRoom);
    this.delayedLabels = ints(size);
    this.waiting = ints(count);
    this.delays = ints(count);
    this.places = ints(size);
  }

  begin(threshold: Real): void {
    const front = this.front;
    front.negative = 0;
    front.zero = 0 - this.matrix.measure(front.diagonalTerms, front.rowSizes);
    this.factor.clear();
    // A higher threshold means that the last pivots proved too poor.
    if (threshold > this.threshold)
      for (let k = 0; k < this.matrix.size; k++) this.factor.order[k] = -1;
    this.threshold = threshold;
    this.stackTop = this.delayedTop = this.waitingTop = this.current = 0;
    this.isOpen = false;
  }

  /** Does one slice of the factorization. */
  advance(): Advance {
    const front = this.front;
    for (let work = 0; this.current < this.count;) {
      if (work > SLICE) return Advance.Paused;
      if (!this.isOpen && !this.open(this.current)) return Advance.NeedsRoom;
      const done = front.advance();
      work += done;
      this.isOpen = done > 0;
      if (this.isOpen) continue;
      if (!this.factor.append(front) || !this.push(this.current++)) return Advance.NeedsRoom;
      work += front.size > 2000 ? SLICE : MOVE * front.size * front.size;
    }
    return Advance.Done;
  }

  solve(x: Reals): void {
    this.factor.solveLower(x);
    this.factor.solveDiagonal(x, this.front);
    this.factor.solveUpper(x);
  }

  /** With iterative refinement, until the backward error is within `accuracy`. Returns that error. */
  solveAccurately(accuracy: Real): Real {
    const size = this.matrix.size;
    let previous: Real = Infinity;
    copy(size, this.x, 0, this.b, 0);
    this.solve(this.x);
    for (let steps = 0; steps <= MAX_REFINEMENTS; steps++) {
      const error = this.matrix.backwardError(this.x, this.b, this.residual, this.front.rowSizes);
      if (error <= accuracy || steps === MAX_REFINEMENTS || !(error < 0.5 * previous)) return error;
      previous = error;
      this.solve(this.residual);
      subtract(size, -1, this.residual, 0, this.x, 0);
    }
    return previous;
  }

  /** A front lists the rows that its children delayed, then its own pivots, and then the rest. */
  private open(f: Int): boolean {
    let delayed = 0;
    for (let k = this.waitingTop - this.children[f]; k < this.waitingTop; k++)
      delayed += this.delays[k];
    const summed = delayed + this.firstPivot[f + 1] - this.firstPivot[f];
    const size = summed + this.rowStart[f + 1] - this.rowStart[f];
    if (size > this.largestFront) return false;
    const isCrowded = delayed > MANY_DELAYS + size - delayed;
    this.front.threshold = isCrowded ? POOREST_PIVOT : this.threshold;
    this.front.mayDelay = summed < size && !isCrowded;
    this.front.open(size, summed, this.factor.eliminated);
    this.assembleEntries(f, size, delayed);
    this.assembleChildren(f, size, delayed);
    return true;
  }

  private assembleEntries(f: Int, size: Int, delayed: Int): void {
    const a = this.front.entries;
    const labels = this.front.labels;
    const start = this.matrix.start;
    const values = this.matrix.values;
    const placeOfEntry = this.placeOfEntry;
    const rows = this.rows;
    let c = delayed;
    for (let j = this.firstPivot[f], last = this.firstPivot[f + 1]; j < last; j++, c++) {
      labels[c] = j;
      a[c * size + c] = this.matrix.diagonal[j];
      for (let k = start[j], end = start[j + 1], top = c * size + delayed; k < end; k++)
        a[top + placeOfEntry[k]] += values[k];
    }
    for (let r = this.rowStart[f]; c < size; r++, c++) labels[c] = rows[r];
  }

  private assembleChildren(f: Int, size: Int, delayed: Int): void {
    const a = this.front.entries;
    const labels = this.front.labels;
    const stack = this.stack;
    const places = this.places;
    const placeInParent = this.placeInParent;
    for (let left = this.children[f], next = 0; left > 0; left--) {
      this.waitingTop--;
      const child = this.waiting[this.waitingTop];
      const delays = this.delays[this.waitingTop];
      let order = 0;
      for (this.delayedTop -= delays; order < delays; order++, next++) {
        places[order] = next;
        labels[next] = this.delayedLabels[this.delayedTop + order];
      }
      for (let r = this.rowStart[child], end = this.rowStart[child + 1]; r < end; r++, order++)
        places[order] = delayed + placeInParent[r];
      this.stackTop -= (order * (order + 1)) >> 1;
      for (let j = 0, at = this.stackTop; j < order; j++) {
        const column = places[j] * size;
        for (let i = j; i < order; i++, at++) {
          const target = column + places[i];
          a[target] += stack[at];
        }
      }
    }
  }

  /** Leaves what is left of a front for its parent. False if there is no room. */
  private push(f: Int): boolean {
    const front = this.front;
    const size = front.size;
    const pivots = front.pivots;
    if (size === front.summed) return true;
    if (((size - pivots) * (size - pivots + 1)) >> 1 > this.stackRoom - this.stackTop) return false;
    let at = this.stackTop;
    for (let j = pivots; j < size; j++) {
      copy(size - j, front.entries, j * size + j, this.stack, at);
      at += size - j;
    }
    this.stackTop = at;
    for (let k = pivots; k < front.summed; k++, this.delayedTop++)
      this.delayedLabels[this.delayedTop] = front.labels[k];
    this.waiting[this.waitingTop] = f;
    this.delays[this.waitingTop] = front.summed - pivots;
    this.waitingTop++;
    return true;
  }
}
