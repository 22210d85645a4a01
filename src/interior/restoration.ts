import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { dot, maxNorm, oneNorm } from "../linalg/vector.js";
import { LEAST_TO_BOUNDARY } from "./barrier-parameter.js";
import type { Barrier, Direction } from "./barrier.js";
import type { NewtonSystem } from "./newton-system.js";
import type { Trial } from "./trial.js";

/**
 * Restoration must leave at most this part of the violation. While that falls fast, it goes on to a
 * part of that.
 */
const ENOUGH = 0.5;
const PLENTY = 0.1;
/** It is no longer fast after this many steps in a row that leave more than the given part of the squares. */
const MAX_SLOW = 4;
const SLOW = 0.8;
/** It has stalled after this many steps in a row that each remove less than the given part. */
const MAX_IDLE = 8;
const LEAST_GAIN = 2e-3;
const SHORTEST = 1e-6;
/** The factor within which each z is brought to μ/gap. */
const CENTRED = 100;

/**
 * The restoration phase of the interior method: Levenberg and Marquardt's steps on ½‖c − s‖², inside the
 * barrier and on the linear rows. The filter's own KKT matrix serves, with other diagonals.
 */
export class InteriorRestoration {
  private target = NaN;
  private proximity = NaN;
  private idle = 0;
  private slowSteps = 0;
  private readonly noGradient: Float64Array;

  constructor(
    private readonly barrier: Barrier,
    private readonly system: NewtonSystem,
    private readonly trial: Trial,
    private readonly direction: Direction,
    arena: Arena,
  ) {
    this.noGradient = arena.floats(barrier.v.length);
  }

  get isDone(): boolean {
    const { violation } = this.trial;
    return (
      violation <= this.target && (this.slowSteps >= MAX_SLOW || violation <= PLENTY * this.target)
    );
  }

  begin(residual: Float64Array): void {
    this.target = ENOUGH * oneNorm(residual.length, residual);
    this.proximity = 1e-3 * Math.min(1, maxNorm(residual.length, residual));
    this.idle = this.slowSteps = 0;
  }

  /** Returns the step that led to the `Trial`, or zero if there is no more progress. */
  *step(from: Point, residual: Float64Array, pattern: Hessian): Work<number> {
    const { barrier, system, trial, direction } = this;
    const { p } = direction;
    const squares = (r: Float64Array): number => 0.5 * dot(r.length, r, r);
    const before = squares(residual);
    const mu = before / (1 + barrier.count);
    barrier.moveDual(direction.z, 0, mu, CENTRED);
    if (
      this.idle === MAX_IDLE ||
      !(yield* system.factorizeProximal(from.jacobian, pattern, this.proximity, 1))
    )
      return 0;
    yield* system.solve(this.noGradient, residual, mu, direction);
    const value = before + mu * barrier.valueOf(barrier.gap);
    const first = Math.min(1, LEAST_TO_BOUNDARY * direction.primalStep);
    for (let step = first; step > SHORTEST * first; step /= 2) {
      if (!(yield* trial.evaluate(from, p, step))) continue;
      const after = squares(trial.residual);
      if (!(after + mu * trial.logarithms < value && (yield* trial.complete()))) continue;
      this.proximity *= step === first ? 0.25 : first / step;
      this.idle = after < (1 - 2 * LEAST_GAIN) * before ? 0 : this.idle + 1;
      this.slowSteps = after < SLOW * before ? 0 : this.slowSteps + 1;
      barrier.moveTo(trial);
      barrier.moveDual(direction.z, Math.min(1, LEAST_TO_BOUNDARY * direction.dualStep), mu);
      return step;
    }
    return 0;
  }
}
