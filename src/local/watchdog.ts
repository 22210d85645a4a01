import type { Evaluator } from "../evaluation/evaluator.js";
import type { Point } from "../evaluation/point.js";
import type { Exit, Work } from "../problem/events.js";
import type { Convergence } from "./convergence.js";
import type { FirstPoint } from "./first-point.js";

/** Forward differences give way to central ones once the gap is this small. */
const NEAR_SOLUTION = 1e-4;
/** So many steps in a row that gain nothing beyond rounding count as a failed search. */
const MAX_IDLE_STEPS = 10;
/** A relative gain that is more than polishing. */
const REAL_GAIN = 1e-8;
/** Fresh starts to try before a real gain is needed to earn more. */
const MAX_RESTARTS = 2;
/** How far to move off a stationary point of the infeasibility, each time, before believing it. */
const ESCAPES = [1e-2, 0.3];
/** An end within this multiple of the optimality tolerance is inaccurate rather than a failure. */
const NEAR_MISS = 100;

/** Notices when the iterations stop making progress, and rations the remedies. */
export class Watchdog {
  /** Whether the last step gained more than polishing does. */
  isGaining = true;
  private idleSteps = 0;
  /** The smallest gap since the last real gain. */
  private smallestGap = Infinity;
  private restarts = 0;
  private escapes = 0;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly firstPoint: FirstPoint,
    private readonly convergence: Convergence,
  ) {}

  reset(): void {
    this.idleSteps = this.restarts = this.escapes = 0;
    this.isGaining = true;
    this.smallestGap = Infinity;
  }

  /** `gain` is the fall in the function that was searched, relative to its size. */
  noteGain(gain: number): void {
    const { relativeGap } = this.convergence;
    const isCloser = relativeGap < 0.9 * this.smallestGap;
    this.isGaining = gain > REAL_GAIN;
    if (isCloser || this.isGaining) this.smallestGap = relativeGap;
    this.idleSteps = gain > 1e-15 || isCloser ? 0 : this.idleSteps + 1;
    if (this.isGaining) this.restarts = 0;
  }

  get isIdle(): boolean {
    return this.idleSteps >= MAX_IDLE_STEPS;
  }

  /** Gives a remedy a fair chance. */
  forgive(): void {
    this.idleSteps = 0;
  }

  get needsBetterDerivatives(): boolean {
    const { evaluator, convergence } = this;
    if (!evaluator.isRough || !convergence.needsOptimality) return false;
    return !this.isGaining || (convergence.isFeasible && convergence.relativeGap < NEAR_SOLUTION);
  }

  /** Counts a fresh start, if one is left. */
  mayRestart(): boolean {
    return this.restarts++ < MAX_RESTARTS;
  }

  get mayEscape(): boolean {
    return this.escapes < ESCAPES.length;
  }

  /** The violations may have a saddle or a maximum here rather than a minimum, so step aside. */
  *escape(point: Point): Work<Exit | undefined> {
    const before = point.values.slice();
    if (yield* this.firstPoint.nudge(point, ESCAPES[this.escapes++])) {
      point.values.set(before);
      if (yield* this.firstPoint.nudge(point, 0)) return { reason: "undefined-region" };
    }
    this.restarts = 0;
    this.convergence.observe(point, 0);
    return undefined;
  }

  /** Judges a feasible point that cannot be improved, unless finer differences are left to try. */
  *conclude(point: Point, wasUndefined: boolean): Work<Exit | undefined> {
    const gap = this.convergence.finalGap();
    if (gap <= 1) return { reason: "optimal" };
    if (yield* this.evaluator.sharpen(point)) return undefined;
    if (gap <= NEAR_MISS) return { reason: "inaccurate" };
    return { reason: wasUndefined ? "undefined-region" : "no-progress" };
  }
}
