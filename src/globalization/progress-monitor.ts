import { REAL_ZERO } from "../linalg/vector.js";
import type { Measures } from "../termination/measures.js";

/** A relative decrease that is more than polishing, and one that is more than rounding. */
const REAL_GAIN = 1e-8;
const LEAST_GAIN = 1e-13;
/** So many steps in a row that gain nothing, or are this short, count as a failed search. */
const MAX_POOR_STEPS = 10;
const SHORT_STEP = 0.1;
/** So many damped steps, this far from feasible, that do not halve the violation make it the only aim. */
const MAX_DAMPED_STEPS = 30;
const FAR_FROM_FEASIBLE = 1e-4;

/** Notices when searches that succeed have stopped making progress. */
export class ProgressMonitor {
  /** Whether the last step gained more than polishing does, and how many have. */
  isGaining = true;
  gains = 0;
  private idleSteps = 0;
  /** How far the function is above its least value, on the same scale. */
  private loss = REAL_ZERO;
  private shortSteps = 0;
  /** The violation to halve, and the damped steps that have been taken since it was reached. */
  private leastViolation = Infinity;
  private dampedSteps = 0;

  /** Whether another search would be wasted. */
  get isStalled(): boolean {
    return this.idleSteps >= MAX_POOR_STEPS || this.shortSteps >= MAX_POOR_STEPS;
  }

  /** Rows that conflict can still have consistent linearizations, met by steps too long to take. */
  get isViolationStagnant(): boolean {
    return this.dampedSteps >= MAX_DAMPED_STEPS;
  }

  reset(): void {
    this.clearStall();
    this.dampedSteps = 0;
    this.leastViolation = Infinity;
    this.isGaining = true;
    this.gains++;
  }

  clearStall(): void {
    this.idleSteps = this.shortSteps = this.loss = 0;
  }

  /** `gain` is the decrease in the function that was searched, relative to its size. */
  noteGain(gain: number): void {
    this.isGaining = gain > REAL_GAIN;
    // Within its noise, a function rises as often as it falls, and winning back a rise is no gain.
    this.loss = Math.max(0, this.loss) - gain;
    this.idleSteps = -this.loss > LEAST_GAIN ? 0 : this.idleSteps + 1;
    if (this.isGaining) this.gains++;
  }

  /** For a method whose full step, 1, would meet the linearized rows. */
  noteStep(step: number, { violation, feasibility }: Measures): void {
    this.shortSteps = step < SHORT_STEP ? this.shortSteps + 1 : 0;
    if (violation < 0.5 * this.leastViolation || feasibility < FAR_FROM_FEASIBLE) {
      this.leastViolation = violation;
      this.dampedSteps = 0;
    } else if (step < 1) {
      this.dampedSteps++;
    }
  }
}
