import type { Evaluator } from "../evaluation/evaluator.js";
import type { Point } from "../evaluation/point.js";
import type { Exit, Work } from "../problem/events.js";
import type { Convergence } from "./convergence.js";
import type { Curvature } from "./curvature.js";
import type { FirstPoint } from "./first-point.js";
import type { Merit } from "./merit.js";
import type { Subproblem } from "./subproblem.js";

/** Forward differences give way to central ones once the gap is this small. */
const NEAR_SOLUTION = 1e-4;
/** So many steps in a row that gain nothing beyond rounding count as a failed search. */
const MAX_IDLE_STEPS = 10;
/** So many steps in a row this short show that the model has gone wrong. */
const SHORT_STEP = 0.1;
const MAX_SHORT_STEPS = 10;
/** A relative fall in the merit function that is more than polishing. */
const REAL_GAIN = 1e-8;
/** Fresh starts to try before a real gain is needed to earn more. */
const MAX_RESTARTS = 2;
/** How far to move off a stationary point of the infeasibility, each time, before believing it. */
const ESCAPES = [1e-2, 0.3];
/** An end within this multiple of the optimality tolerance is inaccurate rather than a failure. */
const NEAR_MISS = 100;

/** Notices when the iterations stop making progress, and tries the remedies in turn. */
export class Recovery {
  private idleSteps = 0;
  private shortSteps = 0;
  /** Whether the last step lowered the merit function by more than polishing does. */
  isGaining = true;
  /** The smallest gap since the last real gain. */
  private smallestGap = Infinity;
  private restarts = 0;
  private escapes = 0;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly firstPoint: FirstPoint,
    private readonly curvature: Curvature,
    private readonly subproblem: Subproblem,
    private readonly merit: Merit,
    private readonly convergence: Convergence,
  ) {}

  reset(): void {
    this.idleSteps = this.shortSteps = this.restarts = this.escapes = 0;
    this.isGaining = true;
    this.smallestGap = Infinity;
  }

  /** `gain` is the fall in the merit function, relative to its size. */
  noteStep(step: number, gain: number): void {
    const { relativeGap } = this.convergence;
    const isCloser = relativeGap < 0.9 * this.smallestGap;
    if (isCloser || gain > REAL_GAIN) this.smallestGap = relativeGap;
    this.idleSteps = gain > 1e-15 || isCloser ? 0 : this.idleSteps + 1;
    this.shortSteps = step < SHORT_STEP ? this.shortSteps + 1 : 0;
    this.isGaining = gain > REAL_GAIN;
    if (this.isGaining) this.restarts = 0;
  }

  needsBetterDerivatives(): boolean {
    const { evaluator, convergence } = this;
    if (!evaluator.isRough || !convergence.needsOptimality) return false;
    return !this.isGaining || (convergence.isFeasible && convergence.relativeGap < NEAR_SOLUTION);
  }

  /** Whether a line search from here would be wasted. */
  isStuck(point: Point): boolean {
    if (this.idleSteps >= MAX_IDLE_STEPS || this.shortSteps >= MAX_SHORT_STEPS) return true;
    return !this.subproblem.isSolved || this.minimizesViolations(point);
  }

  /** Changes something so that the next iteration may do better, or else says how the run ends. */
  *tryNextRemedy(point: Point, wasUndefined: boolean): Work<Exit | undefined> {
    const { convergence, subproblem } = this;
    this.idleSteps = this.shortSteps = 0;
    if (this.evaluator.isRough && (yield* this.evaluator.sharpen(point))) return undefined;
    if (convergence.isAcceptable) return { reason: "optimal" };
    if (!this.minimizesViolations(point) && this.restarts++ < MAX_RESTARTS) {
      this.restart(point);
      return undefined;
    }
    if (convergence.isFeasible) {
      const gap = convergence.finalGap();
      if (gap <= 1) return { reason: "optimal" };
      if (yield* this.evaluator.sharpen(point)) return undefined;
      if (gap <= NEAR_MISS) return { reason: "inaccurate" };
    } else {
      this.merit.restart();
      if (subproblem.pressForFeasibility(point, convergence.unit)) return undefined;
      if (this.escapes < ESCAPES.length) return yield* this.escape(point);
      if (subproblem.isViolated) return { reason: "infeasible-nonlinear" };
    }
    return { reason: wasUndefined ? "undefined-region" : "no-progress" };
  }

  /** Whether the point is infeasible, yet optimal for the elastic problem (12). */
  private minimizesViolations(point: Point): boolean {
    const { subproblem, convergence } = this;
    return (
      subproblem.isViolated &&
      !convergence.isFeasible &&
      convergence.solvesElasticProblem(point, subproblem.prices)
    );
  }

  /** Forgets the Hessian, the penalties and the choice of basis. */
  private restart(point: Point): void {
    this.curvature.reset(point);
    this.merit.restart();
    this.subproblem.renewBasis();
  }

  /** The violations may have a saddle or a maximum here rather than a minimum, so step aside. */
  private *escape(point: Point): Work<Exit | undefined> {
    const before = point.values.slice();
    if (yield* this.firstPoint.nudge(point, ESCAPES[this.escapes++])) {
      point.values.set(before);
      if (yield* this.firstPoint.nudge(point, 0)) return { reason: "undefined-region" };
    }
    this.restarts = 0;
    this.restart(point);
    this.subproblem.leaveElasticMode();
    this.convergence.observe(point, 0);
    return undefined;
  }
}
