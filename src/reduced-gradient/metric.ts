import { updateFactor } from "../hessian/full-memory.js";
import type { Arena } from "../linalg/arena.js";
import { UpperTriangle } from "../linalg/upper-triangle.js";
import { copy, dot, fill } from "../linalg/vector.js";
import { LARGEST_SHRINK } from "./tuning.js";

/**
 * Turns reduced gradients into directions for the superbasic variables. While they are few enough
 * it keeps a quasi-Newton factor RᵀR of the reduced Hessian. Beyond that it uses conjugate
 * gradients, scaled by the last curvature so that they come with a natural length.
 */
export class Metric {
  /** The curvature that is assumed along a direction of which nothing is known. */
  curvature = 1.0;
  count = 0;
  updates = 0;
  private readonly R: UpperTriangle;
  /** The last step and the change in gradient over it, if `hasPair`. */
  private readonly s: Float64Array;
  private readonly y: Float64Array;
  private hasPair = false;

  constructor(
    capacity: number,
    private readonly largestFactor: number,
    private readonly formula: number,
    arena: Arena,
  ) {
    this.R = new UpperTriangle(Math.min(capacity, 24), arena);
    this.s = arena.floats(capacity);
    this.y = arena.floats(capacity);
  }

  private get isFactored(): boolean {
    return this.R.size === this.count;
  }

  condition(): number {
    return this.isFactored ? this.R.condition() : 1;
  }

  /** Forgets all but the scale. */
  reset(): void {
    const { R, count, s } = this;
    R.size = this.updates = 0;
    this.hasPair = false;
    fill(count, 0, s);
    while (count <= this.largestFactor && R.size < count)
      R.appendColumn(s, Math.sqrt(this.curvature));
  }

  /** The new variable is not coupled to the others, so it will move away from its bound. */
  add(): void {
    const wasFactored = this.isFactored;
    this.hasPair = false;
    if (++this.count > this.largestFactor) this.R.size = 0;
    else if (wasFactored)
      this.R.appendColumn(this.s.fill(0, 0, this.count), Math.sqrt(this.curvature));
  }

  remove(k: number): void {
    const wasFactored = this.isFactored;
    this.count--;
    if (wasFactored) this.R.deleteColumn(k);
    else this.reset();
  }

  /** Follows superbasic k into B, in a row where B⁻¹S is w, which it overwrites. */
  moveToBasis(k: number, w: Float64Array): void {
    if (this.isFactored) this.R.eliminate(k, w, this.s);
    this.remove(k);
  }

  direction(h: Float64Array, p: Float64Array): void {
    const { count, s, y, curvature } = this;
    for (let k = 0; k < count; k++) p[k] = -h[k];
    if (this.isFactored) {
      this.R.solveTransposed(p);
      this.R.solve(p);
      return;
    }
    const [ofS, ofY] = this.hasPair ? this.conjugation(h) : [0, 0];
    for (let k = 0; k < count; k++) p[k] = p[k] / curvature + ofS * s[k] + ofY * y[k];
    if (dot(count, h, p) >= 0) for (let k = 0; k < count; k++) p[k] = -h[k] / curvature;
  }

  /**
   * Learns from a step s, unless it shows no positive curvature. It was `step` times a direction
   * with this slope.
   */
  update(s: Float64Array, y: Float64Array, step: number, slope: number): void {
    const sHs = -step * step * slope;
    const { count, R } = this;
    const ys = dot(count, y, s);
    const yy = dot(count, y, y);
    this.hasPair = false;
    if (!(ys > -1e-8 * step * slope && yy < Infinity)) return;
    if (!this.isFactored) {
      this.curvature = yy / ys;
      copy(count, s, this.s);
      copy(count, y, this.y);
      this.hasPair = true;
      return;
    }
    this.curvature = Math.sqrt(yy / dot(count, s, s));
    if (this.updates === 0) this.reset();
    else if (ys < sHs) R.scale(Math.sqrt(Math.max(ys / sHs, LARGEST_SHRINK)));
    updateFactor(R, s, y, this.s, this.y);
    this.updates++;
  }

  /** The multiples of the last s and y that make the scaled steepest descent conjugate. */
  private conjugation(h: Float64Array): [number, number] {
    const { count, s, y } = this;
    const gamma = 1 / this.curvature;
    const [ys, sh, yh] = [dot(count, y, s), dot(count, s, h), dot(count, y, h)];
    const formulas: [number, number][] = [
      [(gamma * dot(count, h, h)) / (ys - sh), 0], // Fletcher and Reeves
      [(gamma * yh) / (ys - sh), 0], // Polak and Ribière
      [(gamma * yh - sh) / ys, 0], // Perry
      [-sh / ys, (gamma * gamma * yh) / ys], // one step of DFP
      [(gamma * yh - 2 * sh) / ys, (gamma * sh) / ys], // one step of BFGS, after Shanno
    ];
    return formulas[this.formula - 1];
  }

  /** The reduced Hessian that the directions stand for, by rows. */
  entries(): Float64Array {
    const { count, R } = this;
    const values = new Float64Array(count * count);
    const column = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      if (!this.isFactored) {
        values[k * count + k] = this.curvature;
        continue;
      }
      R.readColumn(k, column.fill(0));
      R.multiplyTransposed(column, values.subarray(k * count));
    }
    return values;
  }
}
