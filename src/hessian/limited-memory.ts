import type { Arena } from "../linalg/arena.js";
import { UpperTriangle } from "../linalg/upper-triangle.js";
import { axpy, copy, dot, scale } from "../linalg/vector.js";
import type { QuasiNewton } from "./hessian.js";

/**
 * BFGS from the latest few pairs, in the compact form of Byrd, Nocedal and Schnabel:
 *
 *     H = θI − (θS Y) [θSᵀS L; Lᵀ −D]⁻¹ (θS Y)ᵀ,
 *
 * where D is the diagonal of SᵀY and L is the part below it. The oldest pair makes room for each
 * new one, and θ follows the newest.
 */
export class LimitedMemoryBfgs implements QuasiNewton {
  readonly noise = 0;
  readonly isConvex = true;
  updates = 0;
  private theta = 1.0;
  /** The pairs in use, oldest first. */
  private pairs = 0;
  private readonly S: Float64Array[] = [];
  private readonly Y: Float64Array[] = [];
  /** The lower triangles of SᵀS and SᵀY, by rows of length `memory`. */
  private readonly ss: Float64Array;
  private readonly sy: Float64Array;
  /** The Cholesky factor of θSᵀS + L D⁻¹ Lᵀ. */
  private readonly factor: UpperTriangle;
  private readonly a: Float64Array;
  private readonly b: Float64Array;

  constructor(
    readonly size: number,
    private readonly memory: number,
    arena: Arena,
  ) {
    for (let k = 0; k < memory; k++) {
      this.S.push(arena.floats(size));
      this.Y.push(arena.floats(size));
    }
    this.ss = arena.floats(memory * memory);
    this.sy = arena.floats(memory * memory);
    this.factor = new UpperTriangle(memory, arena);
    this.a = arena.floats(memory);
    this.b = arena.floats(memory);
  }

  multiply(v: Float64Array, product: Float64Array): void {
    const { size, pairs, memory, theta, S, Y, sy, a, b } = this;
    for (let i = 0; i < pairs; i++) {
      b[i] = dot(size, Y[i], v) / sy[i * memory + i];
      a[i] = theta * dot(size, S[i], v);
      for (let j = 0; j < i; j++) a[i] += sy[i * memory + j] * b[j];
    }
    this.factor.solveTransposed(a);
    this.factor.solve(a);
    for (let j = 0; j < size; j++) product[j] = theta * v[j];
    for (let j = 0; j < pairs; j++) {
      let sum = 0;
      for (let i = j + 1; i < pairs; i++) sum += sy[i * memory + j] * a[i];
      axpy(size, -theta * a[j], S[j], product);
      axpy(size, b[j] - sum / sy[j * memory + j], Y[j], product);
    }
  }

  reset(curvature: number): void {
    this.theta = curvature;
    this.updates = this.pairs = this.factor.size = 0;
  }

  update(s: Float64Array, y: Float64Array): void {
    const { size, memory, S, Y, ss, sy } = this;
    if (this.pairs === memory) this.dropOldest();
    const k = this.pairs++;
    copy(size, s, S[k]);
    copy(size, y, Y[k]);
    for (let j = 0; j <= k; j++) {
      ss[k * memory + j] = dot(size, s, S[j]);
      sy[k * memory + j] = dot(size, s, Y[j]);
    }
    this.theta = dot(size, y, y) / sy[k * memory + k];
    while (!this.factorize()) this.dropOldest();
    this.updates++;
  }

  scale(factor: number): void {
    for (let k = 0; k < this.pairs; k++) scale(this.size, factor, this.Y[k]);
    scale(this.sy.length, factor, this.sy);
    this.theta *= factor;
    this.factor.scale(Math.sqrt(factor));
  }

  private dropOldest(): void {
    const { memory, S, Y, ss, sy } = this;
    S.push(S.shift() as Float64Array);
    Y.push(Y.shift() as Float64Array);
    ss.copyWithin(0, memory + 1);
    sy.copyWithin(0, memory + 1);
    this.pairs--;
  }

  /** False if the steps are so nearly dependent that rounding would spoil the compact form. */
  private factorize(): boolean {
    const { pairs, memory, theta, ss, sy, factor, a: column } = this;
    factor.size = 0;
    for (let i = 0; i < pairs; i++) {
      for (let j = 0; j <= i; j++) {
        column[j] = theta * ss[i * memory + j];
        for (let k = 0; k < j; k++) {
          column[j] += (sy[i * memory + k] * sy[j * memory + k]) / sy[k * memory + k];
        }
      }
      factor.solveTransposed(column);
      const pivot = column[i] - dot(i, column, column);
      if (i > 0 && !(pivot > 1e-13 * column[i])) return false;
      factor.appendColumn(column, Math.sqrt(pivot));
    }
    return true;
  }
}
