import { REAL_ZERO } from "../linalg/vector.js";
import type { History } from "../termination/history.js";
import type { Iterate } from "../termination/iterate.js";
import type { Measures } from "../termination/measures.js";
import { Filter } from "./filter.js";
import {
  FAR_FROM_FEASIBLE,
  MAX_DAMPED_STEPS,
  MAX_POOR_STEPS,
  NOWHERE,
  PROGRESS_MONITOR_LEAST_GAIN,
  REAL_GAIN,
} from "./tuning.js";

/** How much progress the supervisor asks of a method. */
export interface Pace {
  /** The part by which an iterate must beat each earlier one, in its violation or its objective. */
  readonly margin: number;
  /** The major iterations that may pass without such an iterate, or one that halves the KKT error. */
  readonly patience: number;
  /** Whether the method may be learning its Hessian as it goes. */
  readonly learns: boolean;
}

/**
 * Watches one method for the supervisor. From its steps it tells a stall, which the method may have a
 * remedy for. From its iterates it tells a cycle, whatever each step looks like.
 */
export class ProgressMonitor {
  /** Whether the last step gained more than polishing does, and how many have. */
  isGaining = true;
  gains = 0;
  private idleSteps = 0;
  /** How far the function is above its least value, on the same scale. */
  private loss = REAL_ZERO;
  private poorSteps = 0;
  /** The violation to halve, and the damped steps that have been taken since it was reached. */
  private leastViolation = Infinity;
  private dampedSteps = 0;
  private readonly filter = new Filter();
  private leastError = Infinity;
  private recentError = Infinity;
  private idleIterations = 0;
  private iterations = 0;

  constructor(
    private readonly history: History,
    private readonly pace: Pace,
  ) {}

  /** Whether another search would be wasted. */
  get isStalled(): boolean {
    return this.idleSteps >= MAX_POOR_STEPS || this.poorSteps >= MAX_POOR_STEPS;
  }

  /** Rows that conflict can still have consistent linearizations, met by steps too long to take. */
  get isViolationStagnant(): boolean {
    return this.dampedSteps >= MAX_DAMPED_STEPS;
  }

  get isGoingNowhere(): boolean {
    return this.idleIterations >= NOWHERE;
  }

  /** Whether the method's remedies have had their chance. */
  get isCycling(): boolean {
    // A quasi-Newton method may need a step for each variable to show a gain.
    const { length: n } = this.history.firstValues;
    return (
      this.idleIterations >=
      this.pace.patience + (this.pace.learns ? Math.min(n, this.iterations / 2) : 0)
    );
  }

  /** Once in each major iteration. */
  review({ point: { objective }, measures }: Iterate): void {
    const violation = measures.isFeasible ? 0 : measures.violation;
    const error = Math.max(measures.violation, measures.relativeGap);
    // A constant in the objective must not widen the margin.
    const size = Math.min(Math.abs(objective), Math.abs(this.history.firstObjective - objective));
    const isNew = this.filter.isBeatenBy(violation, objective);
    const isNearer = error < 0.5 * this.leastError;
    const { margin } = this.pace;
    if (isNew) this.filter.add((1 - margin) * violation, objective - margin * size);
    if (isNearer) this.leastError = error;
    // Gains that rounding hides in the objective still show in the gradient.
    if (error < 0.9 * this.recentError) [this.recentError, this.idleSteps] = [error, 0];
    this.iterations++;
    this.idleIterations = isNew || isNearer ? 0 : this.idleIterations + 1;
  }

  /** For a method that has stepped aside on purpose, as it may only a few times. */
  forgetIterates(): void {
    this.filter.clear();
    this.leastError = Infinity;
  }

  /** After restoration, which has given the steps a new start. */
  forgetSteps(): void {
    this.clearStall();
    this.dampedSteps = 0;
    this.leastViolation = Infinity;
    this.isGaining = true;
    this.gains++;
  }

  clearStall(): void {
    this.idleSteps = this.poorSteps = this.loss = 0;
  }

  /** `gain` is the decrease in the function that was searched, relative to its size. */
  noteGain(gain: number): void {
    this.isGaining = gain > REAL_GAIN;
    // Within its noise, a function rises as often as it falls, and winning back a rise is no gain.
    this.loss = Math.max(0, this.loss) - gain;
    this.idleSteps = -this.loss > PROGRESS_MONITOR_LEAST_GAIN ? 0 : this.idleSteps + 1;
    if (this.isGaining) this.gains++;
  }

  /** `weight` is how many poor steps this one counts for, and zero for a good one. */
  noteStep(weight: number): void {
    this.poorSteps = weight > 0 ? this.poorSteps + weight : 0;
  }

  /** For a method whose full step, 1, would meet the linearized rows. */
  noteViolation(step: number, { violation, feasibility }: Measures): void {
    if (violation < 0.5 * this.leastViolation || feasibility < FAR_FROM_FEASIBLE) {
      this.leastViolation = violation;
      this.dampedSteps = 0;
    } else if (step < 1) {
      this.dampedSteps++;
    }
  }
}
