import type { Arena } from "../linalg/arena.js";
import type { Sliced } from "../linalg/slices.js";
import { type Barrier, Direction } from "./barrier.js";
import type { NewtonSystem } from "./newton-system.js";
import { SMALLEST_SIZE } from "./tuning.js";

/**
 * Deuflhard's natural monotonicity test, for a square system: a step is good if the simplified Newton
 * correction at its end is shorter than the Newton step. Unlike θ, it does not depend on the rows' scales.
 */
export class NaturalMonotonicity {
  private newtonLength = NaN;
  private readonly noGradient: Float64Array;
  private readonly correction: Direction;

  constructor(
    private readonly nonlinearVariables: number,
    private readonly barrier: Barrier,
    private readonly system: NewtonSystem,
    arena: Arena,
  ) {
    this.noGradient = arena.floats(barrier.v.length);
    this.correction = new Direction(barrier, arena);
  }

  aim(newtonStep: Float64Array): void {
    this.newtonLength = this.lengthOf(newtonStep);
  }

  /** Tests the `residual` at this part of the Newton step. */
  *passes(residual: Float64Array, step: number): Sliced<boolean> {
    yield* this.system.predict(this.noGradient, residual, this.correction);
    return this.lengthOf(this.correction.p) <= (1 - step / 4) * this.newtonLength;
  }

  private lengthOf(p: Float64Array): number {
    const { v } = this.barrier;
    let sum = 0;
    for (let j = 0; j < this.nonlinearVariables; j++)
      sum += (p[j] / (Math.abs(v[j]) + SMALLEST_SIZE)) ** 2;
    return Math.sqrt(sum);
  }
}
