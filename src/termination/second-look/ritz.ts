import type { Arena } from "../../linalg/arena.js";
import { diagonalize } from "../../linalg/jacobi.js";
import { axpy, dot, dotAt, fill, scale } from "../../linalg/vector.js";
import { HIDDEN_ERROR, LEAST_NOVELTY } from "../tuning.js";

/** An approximate eigenvector of the reduced Hessian. */
export interface RitzPair {
  /** Its coefficients in the directions that were probed. */
  readonly weights: Float64Array;
  readonly curvature: number;
  /** A bound on the error in the curvature. */
  readonly error: number;
  readonly slope: number;
}

/** The Rayleigh–Ritz approximation of a Hessian from its products with a few directions. */
export class RitzModel {
  /** Orthonormal directions, and the products with them. */
  private readonly V: Float64Array[] = [];
  readonly W: Float64Array[] = [];
  /** The error in each product. */
  private readonly noises: number[] = [];

  constructor(private readonly size: number) {}

  get count(): number {
    return this.V.length;
  }

  /** Takes the known directions out of v, and likewise out of its product. Returns the part of v left. */
  orthogonalize(v: Float64Array, product?: Float64Array): number {
    const { size, V, W } = this;
    const before = dot(size, v, v);
    for (let pass = 0; pass < 2; pass++) {
      for (let k = 0; k < V.length; k++) {
        const share = dot(size, V[k], v);
        axpy(size, -share, V[k], v);
        if (product) axpy(size, -share, W[k], product);
      }
    }
    return Math.sqrt(dot(size, v, v) / before);
  }

  isNovel(v: Float64Array): boolean {
    const { size, V } = this;
    let known = 0;
    for (const direction of V) known += dot(size, direction, v) ** 2;
    return known < (1 - LEAST_NOVELTY ** 2) * dot(size, v, v);
  }

  /** Keeps both arrays. */
  add(v: Float64Array, product: Float64Array, noise: number): void {
    const { size } = this;
    this.orthogonalize(v, product);
    const norm = Math.sqrt(dot(size, v, v));
    scale(size, 1 / norm, v);
    scale(size, 1 / norm, product);
    this.V.push(v);
    this.W.push(product);
    this.noises.push(noise);
  }

  /**
   * If every curvature is above `soft` by more than its error, the most that Newton's step can gain, and
   * the largest diagonal entry. One Cholesky factorization shows that, where `pairs` needs the eigenvectors.
   */
  newtonIfDefinite(
    gradient: Float64Array,
    soft: number,
    arena: Arena,
  ): { gain: number; largest: number } | undefined {
    const { size, count, V, W, noises } = this;
    const L = arena.floats(count * (count + 1));
    const slopes = count * count;
    for (let i = 0; i < count; i++) L[slopes + i] = soft + noises[i];
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        const one = dot(size, V[i], W[j]);
        const other = i === j ? one : dot(size, V[j], W[i]);
        const error = Math.abs(one - other) + HIDDEN_ERROR * Math.abs(one);
        L[i * count + j] = 0.5 * (one + other);
        // Gershgorin's bound on what the errors can do to an eigenvalue.
        L[slopes + i] += error;
        L[slopes + j] += error;
      }
    }
    let gain = 0;
    let largest = 0;
    for (let i = 0, row = 0; i < count; i++, row += count) {
      for (let j = 0; j < i; j++)
        L[row + j] = (L[row + j] - dotAt(j, L, row, L, j * count)) / L[j * count + j];
      largest = Math.max(largest, L[row + i]);
      const pivot = L[row + i] - L[slopes + i] - dotAt(i, L, row, L, row);
      if (!(pivot > 0)) return undefined;
      L[row + i] = Math.sqrt(pivot);
      L[slopes + i] = (dot(size, V[i], gradient) - dotAt(i, L, row, L, slopes)) / L[row + i];
      gain += 0.5 * L[slopes + i] * L[slopes + i];
    }
    return { gain, largest };
  }

  /** From the lowest curvature up. */
  pairs(gradient: Float64Array, arena: Arena): RitzPair[] {
    const { size, count, V, W } = this;
    const T = arena.floats(count * count);
    const errors = arena.floats(count * count);
    const vectors = arena.floats(count * count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        const one = dot(size, V[i], W[j]);
        const other = dot(size, V[j], W[i]);
        T[i * count + j] = T[j * count + i] = 0.5 * (one + other);
        errors[i * count + j] = errors[j * count + i] =
          Math.abs(one - other) + HIDDEN_ERROR * Math.abs(one);
      }
    }
    diagonalize(count, T, vectors);
    const slopes = V.map((v) => dot(size, v, gradient));
    const pairs = V.map((_, k): RitzPair => {
      const weights = arena.view(vectors, k * count, count);
      let error = 0;
      let slope = 0;
      for (let i = 0; i < count; i++) {
        error += weights[i] * weights[i] * this.noises[i];
        slope += weights[i] * slopes[i];
        for (let j = 0; j < count; j++)
          error += Math.abs(weights[i] * weights[j]) * errors[i * count + j];
      }
      return { weights, curvature: T[k * count + k], error, slope };
    });
    return pairs.sort((a, b) => a.curvature - b.curvature);
  }

  /** Sets u to the sum of the pairs' vectors, each times `multiple`. */
  combine(pairs: readonly RitzPair[], multiple: (pair: RitzPair) => number, u: Float64Array): void {
    fill(this.size, 0, u);
    for (const pair of pairs) {
      const factor = multiple(pair);
      for (let k = 0; k < this.count; k++) axpy(this.size, factor * pair.weights[k], this.V[k], u);
    }
  }
}
