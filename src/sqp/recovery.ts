import type { Evaluator } from "../evaluation/evaluator.js";
import type { Point } from "../evaluation/point.js";
import type { Convergence } from "../local/convergence.js";
import type { Watchdog } from "../local/watchdog.js";
import type { Exit, Work } from "../problem/events.js";
import type { Curvature } from "../local/curvature.js";
import type { Merit } from "./merit.js";
import type { Subproblem } from "./subproblem.js";

/** So many steps in a row this short show that the model has gone wrong. */
const SHORT_STEP = 0.1;
const MAX_SHORT_STEPS = 10;
/** So many short steps, this far from feasible, that do not halve the violation make it the only aim. */
const MAX_WANDERINGS = 30;
const FAR_FROM_FEASIBLE = 1e-4;

/** The remedies for an iteration that cannot go on, in the order that they are tried. */
export class Recovery {
  private shortSteps = 0;
  /** The violation to halve, and the short steps that have been taken since it was reached. */
  private leastViolation = Infinity;
  private wanderings = 0;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly watchdog: Watchdog,
    private readonly curvature: Curvature,
    private readonly subproblem: Subproblem,
    private readonly merit: Merit,
    private readonly convergence: Convergence,
  ) {}

  reset(): void {
    this.shortSteps = this.wanderings = 0;
    this.leastViolation = Infinity;
  }

  noteStep(step: number): void {
    this.shortSteps = step < SHORT_STEP ? this.shortSteps + 1 : 0;
    const { violation, feasibility } = this.convergence;
    if (violation < 0.5 * this.leastViolation || feasibility < FAR_FROM_FEASIBLE) {
      this.leastViolation = violation;
      this.wanderings = 0;
    } else if (step < 1) {
      this.wanderings++;
    }
  }

  /** Rows that conflict can still have consistent linearizations, met by steps too long to take. */
  get isWandering(): boolean {
    return this.wanderings >= MAX_WANDERINGS;
  }

  /** Whether a line search from here would be wasted. */
  isStuck(point: Point): boolean {
    if (this.watchdog.isIdle || this.shortSteps >= MAX_SHORT_STEPS) return true;
    return !this.subproblem.isSolved || this.minimizesViolations(point);
  }

  /** Changes something so that the next iteration may do better, or else says how the run ends. */
  *tryNextRemedy(point: Point, wasUndefined: boolean): Work<Exit | undefined> {
    const { evaluator, watchdog, convergence, subproblem } = this;
    this.shortSteps = 0;
    watchdog.forgive();
    if (evaluator.isRough && (yield* evaluator.sharpen(point))) return undefined;
    if (convergence.isAcceptable) return { reason: "optimal" };
    if (!this.minimizesViolations(point) && watchdog.mayRestart()) {
      this.restart(point);
      return undefined;
    }
    if (convergence.isFeasible) return yield* watchdog.conclude(point, wasUndefined);

    this.merit.restart();
    if (subproblem.pressForFeasibility(point, convergence.unit)) return undefined;
    if (watchdog.mayEscape) {
      const exit = yield* watchdog.escape(point);
      this.restart(point);
      subproblem.leaveElasticMode();
      return exit;
    }
    if (subproblem.isViolated) return { reason: "infeasible-nonlinear" };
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
}
