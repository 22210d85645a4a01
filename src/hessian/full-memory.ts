import type { Arena } from "../linalg/arena.js";
import { UpperTriangle } from "../linalg/upper-triangle.js";
import { dot, scale } from "../linalg/vector.js";
import type { QuasiNewton } from "./hessian.js";

/** Dense BFGS, held as H = RᵀR so that rounding cannot make it indefinite. */
export class FullMemoryBfgs implements QuasiNewton {
  readonly noise = 0;
  readonly isConvex = true;
  readonly sparseForm = undefined;
  updates = 0;
  private readonly R: UpperTriangle;
  private readonly u: Float64Array;
  private readonly v: Float64Array;

  constructor(
    readonly size: number,
    arena: Arena,
  ) {
    this.R = new UpperTriangle(size, arena);
    this.u = arena.floats(size);
    this.v = arena.floats(size);
    this.reset(1);
  }

  multiply(v: Float64Array, product: Float64Array): void {
    this.R.multiplyGram(v, product);
  }

  solve(v: Float64Array): void {
    this.R.solveTransposed(v);
    this.R.solve(v);
  }

  condition(): number {
    return this.R.condition();
  }

  reset(curvature: number): void {
    this.R.setIdentity(this.size, Math.sqrt(curvature));
    this.updates = 0;
  }

  update(s: Float64Array, y: Float64Array): void {
    updateFactor(this.R, s, y, this.u, this.v);
    this.updates++;
  }

  shrink(factor: number): boolean {
    this.R.scale(Math.sqrt(factor));
    return true;
  }
}

/** The BFGS update of RᵀR, as R + u vᵀ with u = Rs/‖Rs‖ and v = y/√(yᵀs) − Rᵀu. Those two are workspace. */
export function updateFactor(
  R: UpperTriangle,
  s: Float64Array,
  y: Float64Array,
  u: Float64Array,
  v: Float64Array,
): void {
  const { size } = R;
  R.multiply(s, u);
  scale(size, 1 / Math.sqrt(dot(size, u, u)), u);
  R.multiplyTransposed(u, v);
  const factor = 1 / Math.sqrt(dot(size, y, s));
  for (let j = 0; j < size; j++) v[j] = factor * y[j] - v[j];
  R.addRankOne(u, size - 1, v);
}
