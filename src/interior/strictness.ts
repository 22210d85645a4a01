import type { StandardForm } from "../core/standard-form.js";
import type { Sliced } from "../linalg/slices.js";
import { REAL_ZERO } from "../linalg/vector.js";
import type { Barrier, Direction } from "./barrier.js";
import type { NewtonSystem } from "./newton-system.js";
import { FAST, MAX_EXTRA_STEPS, MOST_LOOKED_AT, SETTLED } from "./tuning.js";

/**
 * Tells a strict minimum from the last factors, so that a large problem needs no second look. If the true
 * Hessian needed no shift, it is definite on the tangent space. That is also so on the way to a flat
 * saddle, such as x³ has, but there Newton's steps shrink slowly.
 */
export class Strictness {
  private lastLength = REAL_ZERO;
  private extraSteps = 0;

  constructor(
    private readonly form: StandardForm,
    private readonly barrier: Barrier,
    private readonly system: NewtonSystem,
  ) {}

  noteStep(p: Float64Array, step: number): void {
    this.lastLength = step * this.lengthOf(p);
  }

  /** For a point that passes the first-order tests, with the true Hessian in the factors. `work` is overwritten. */
  *test(
    d: Float64Array,
    residual: Float64Array,
    work: Direction,
  ): Sliced<"strict" | "not yet" | "unknown"> {
    if (this.form.n <= MOST_LOOKED_AT) return "unknown";
    // With each gapₖzₖ kept as it is, no part of the step is the barrier's doing.
    const gradient = d.slice();
    this.barrier.subtractMultipliers(gradient);
    yield* this.system.solve(gradient, residual, 0, work);
    if (this.lengthOf(work.p) <= Math.min(SETTLED, FAST * this.lastLength)) return "strict";
    return this.extraSteps++ < MAX_EXTRA_STEPS ? "not yet" : "unknown";
  }

  /** The largest move of a nonlinear variable, beside its size. */
  private lengthOf(p: Float64Array): number {
    const { v } = this.barrier;
    let length = 0;
    for (let j = 0; j < this.form.nonlinearVariables; j++)
      length = Math.max(length, Math.abs(p[j]) / (1 + Math.abs(v[j])));
    return length;
  }
}
