import type { Arena } from "./arena.js";
import { axpyAt, dotAt, fill } from "./vector.js";

/**
 * A dense upper triangular factor R that can grow, shrink and be updated by plane rotations.
 * Entry (i, j) is `values[i * stride + j]`, and everything below the diagonal is zero.
 */
export class UpperTriangle {
  size = 0;
  private values: Float64Array;

  constructor(
    private stride: number,
    private readonly arena: Arena,
  ) {
    this.values = arena.floats(stride * stride);
  }

  diagonal(i: number): number {
    return this.values[i * this.stride + i];
  }

  setDiagonal(i: number, value: number): void {
    this.values[i * this.stride + i] = value;
  }

  /** R = `value` · I, of the given size. */
  setIdentity(size: number, value: number): void {
    const { values, stride } = this;
    for (let i = 0; i < size; i++) {
      values[i * stride + i] = value;
      for (let j = i + 1; j < size; j++) values[i * stride + j] = 0;
    }
    this.size = size;
  }

  /** From one that has as much room, or more. What lies beyond its size comes too. */
  copyFrom(other: UpperTriangle): void {
    const { values, stride } = this;
    for (let i = 0; i < stride; i++)
      for (let j = i; j < stride; j++) values[i * stride + j] = other.values[i * other.stride + j];
    this.size = other.size;
  }

  scale(factor: number): void {
    const { values, stride, size } = this;
    for (let i = 0; i < size; i++) for (let j = i; j < size; j++) values[i * stride + j] *= factor;
  }

  /** y = R x. */
  multiply(x: Float64Array, y: Float64Array): void {
    const { values, stride, size } = this;
    for (let i = 0; i < size; i++) y[i] = dotAt(size - i, values, i * stride + i, x, i);
  }

  /** y = RᵀR x in one pass over R, skipping the zeros at both ends of x. */
  multiplyGram(x: Float64Array, y: Float64Array): void {
    const { values, stride, size } = this;
    let first = 0;
    let end = size;
    while (end > 0 && x[end - 1] === 0) end--;
    while (first < end && x[first] === 0) first++;
    fill(size, 0, y);
    for (let i = end - 1; i >= 0; i--) {
      const row = i * stride;
      // `dotAt` works in fours, so whole fours can be skipped without changing its rounding.
      const from = first > i ? i + ((first - i) & ~3) : i;
      const factor = dotAt(end - from, values, row + from, x, from);
      if (factor !== 0) axpyAt(size - i, factor, values, row + i, y, i);
    }
  }

  /** y = Rᵀ x. */
  multiplyTransposed(x: Float64Array, y: Float64Array): void {
    const { values, stride, size } = this;
    for (let i = size - 1; i >= 0; i--) {
      const factor = x[i];
      y[i] = 0;
      if (factor !== 0) axpyAt(size - i, factor, values, i * stride + i, y, i);
    }
  }

  /** Solves R x = b in place for the first `rows` entries; the others are taken as known. */
  solve(x: Float64Array, rows = this.size): void {
    const { values, stride, size } = this;
    for (let i = rows - 1; i >= 0; i--) {
      const at = i * stride + i;
      x[i] = (x[i] - dotAt(size - i - 1, values, at + 1, x, i + 1)) / values[at];
    }
  }

  /** Solves Rᵀ x = b in place. */
  solveTransposed(x: Float64Array): void {
    const { values, stride, size } = this;
    for (let i = 0; i < size; i++) {
      if (x[i] === 0) continue;
      const at = i * stride + i;
      x[i] /= values[at];
      axpyAt(size - i - 1, -x[i], values, at + 1, x, i + 1);
    }
  }

  readColumn(j: number, column: Float64Array): void {
    for (let i = 0; i <= j; i++) column[i] = this.values[i * this.stride + j];
  }

  appendColumn(column: Float64Array, diagonal: number): void {
    if (this.size === this.stride) this.grow();
    const { values, stride } = this;
    const j = this.size++;
    for (let i = 0; i < j; i++) values[i * stride + j] = column[i];
    values[j * stride + j] = diagonal;
  }

  /** Borders RᵀR with a column, which it overwrites, and a diagonal entry. False if that is not definite. */
  extendCholesky(column: Float64Array, diagonal: number): boolean {
    this.solveTransposed(column);
    const pivot = diagonal - dotAt(this.size, column, 0, column, 0);
    if (pivot > 0) this.appendColumn(column, Math.sqrt(pivot));
    return pivot > 0;
  }

  /**
   * Adds BᵀB to RᵀR by Householder reflections. B has `count` rows, and its columns are `height`
   * apart. It is overwritten.
   */
  absorbRows(count: number, B: Float64Array, height: number): void {
    const { values, stride, size } = this;
    for (let j = 0; j < size; j++) {
      const v = j * height;
      const below = dotAt(count, B, v, B, v);
      if (below === 0) continue;
      const old = values[j * stride + j];
      const diagonal = (old > 0 ? -1 : 1) * Math.sqrt(old * old + below);
      const head = old - diagonal;
      values[j * stride + j] = diagonal;
      for (let k = j + 1, at = j * stride + k; k < size; k++, at++) {
        const factor = (head * values[at] + dotAt(count, B, v, B, k * height)) / head / diagonal;
        if (factor === 0) continue;
        values[at] += factor * head;
        axpyAt(count, factor, B, v, B, k * height);
      }
    }
  }

  /** Removes row and column j from RᵀR. */
  deleteColumn(j: number): void {
    const { values, stride } = this;
    const size = --this.size;
    for (let i = 0; i <= size; i++) {
      const row = i * stride;
      for (let k = row + Math.max(j, i - 1); k < row + size; k++) values[k] = values[k + 1];
    }
    for (let i = j; i < size; i++) this.eliminateBelow(i);
  }

  /** Replaces R by the triangular factor of R + u vᵀ. u ends at entry `last`, and is overwritten. */
  addRankOne(u: Float64Array, last: number, v: Float64Array): void {
    for (let i = last - 1; i >= 0; i--) {
      if (u[i + 1] === 0) continue;
      const norm = Math.sqrt(u[i] * u[i] + u[i + 1] * u[i + 1]);
      if (norm > 0) this.rotate(i, u[i] / norm, u[i + 1] / norm);
      u[i] = norm;
    }
    axpyAt(this.size, u[0], v, 0, this.values, 0);
    for (let i = 0; i < last; i++) this.eliminateBelow(i);
  }

  /**
   * Substitutes for variable k from the equation wᵀp = 0: each other column j becomes
   * rⱼ − (wⱼ/wₖ) rₖ, after which column k can be deleted. It overwrites w and `work`.
   */
  eliminate(k: number, w: Float64Array, work: Float64Array): void {
    const pivot = w[k];
    for (let i = 0; i < this.size; i++) w[i] /= -pivot;
    w[k] = 0;
    this.readColumn(k, work);
    this.addRankOne(work, k, w);
  }

  /** The squared ratio of the extreme diagonals: a lower bound on the condition number of RᵀR. */
  condition(): number {
    let smallest = Infinity;
    let largest = 0;
    for (let i = 0; i < this.size; i++) {
      const size = Math.abs(this.diagonal(i));
      if (size > 0 && size < smallest) smallest = size;
      if (size > largest) largest = size;
    }
    return largest === 0 ? 1 : (largest / smallest) ** 2;
  }

  /** Rotates entry (i + 1, i) into the diagonal above it. */
  private eliminateBelow(i: number): void {
    const { values, stride } = this;
    const a = values[i * stride + i];
    const b = values[(i + 1) * stride + i];
    const norm = Math.sqrt(a * a + b * b);
    if (b !== 0 && norm > 0) this.rotate(i, a / norm, b / norm);
    values[(i + 1) * stride + i] = 0;
  }

  /** Applies a plane rotation to rows i and i + 1, from column i on. */
  private rotate(i: number, cosine: number, sine: number): void {
    const { values, stride } = this;
    for (let k = i * stride + i, end = i * stride + this.size; k < end; k++) {
      const upper = values[k];
      const lower = values[k + stride];
      values[k] = cosine * upper + sine * lower;
      values[k + stride] = cosine * lower - sine * upper;
    }
  }

  private grow(): void {
    const { values, stride } = this;
    this.stride = 2 * stride + 1;
    this.values = this.arena.floats(this.stride * this.stride);
    for (let i = 0; i < stride; i++) {
      for (let j = i; j < stride; j++) this.values[i * this.stride + j] = values[i * stride + j];
    }
  }
}
