import type { Convergence } from "./convergence.js";

/** A relative gain that is more than polishing, and one that is more than rounding. */
const REAL_GAIN = 1e-8;
const LEAST_GAIN = 1e-13;
/** So many steps in a row that gain nothing, or are this short, count as a failed search. */
const MAX_POOR_STEPS = 10;
const SHORT_STEP = 0.1;
/** So many cut steps, this far from feasible, that do not halve the violation make it the only aim. */
const MAX_WANDERINGS = 30;
const FAR_FROM_FEASIBLE = 1e-4;
/** Fresh starts to try before a real gain is needed to earn more. */
const MAX_RESTARTS = 2;

/** Notices when the iterations stop making progress, and rations the fresh starts. */
export class Watchdog {
  /** Whether the last step gained more than polishing does. */
  isGaining = true;
  private idleSteps = 0;
  private shortSteps = 0;
  /** The violation to halve, and the cut steps that have been taken since it was reached. */
  private leastViolation = Infinity;
  private wanderings = 0;
  private restarts = 0;

  /** Whether another search would be wasted. */
  get isStuck(): boolean {
    return this.idleSteps >= MAX_POOR_STEPS || this.shortSteps >= MAX_POOR_STEPS;
  }

  /** Rows that conflict can still have consistent linearizations, met by steps too long to take. */
  get isWandering(): boolean {
    return this.wanderings >= MAX_WANDERINGS;
  }

  reset(): void {
    this.idleSteps = this.shortSteps = this.wanderings = this.restarts = 0;
    this.leastViolation = Infinity;
    this.isGaining = true;
  }

  /** `gain` is the fall in the function that was searched, relative to its size. */
  noteGain(gain: number): void {
    this.isGaining = gain > REAL_GAIN;
    this.idleSteps = gain > LEAST_GAIN ? 0 : this.idleSteps + 1;
    if (this.isGaining) this.restarts = 0;
  }

  /** For a method whose full step, 1, would meet the linearized rows. */
  noteStep(step: number, { violation, feasibility }: Convergence): void {
    this.shortSteps = step < SHORT_STEP ? this.shortSteps + 1 : 0;
    if (violation < 0.5 * this.leastViolation || feasibility < FAR_FROM_FEASIBLE) {
      this.leastViolation = violation;
      this.wanderings = 0;
    } else if (step < 1) {
      this.wanderings++;
    }
  }

  /** Gives a remedy a fair chance. */
  forgive(): void {
    this.idleSteps = this.shortSteps = 0;
  }

  /** Counts a fresh start, if one is left. */
  mayRestart(): boolean {
    return this.restarts++ < MAX_RESTARTS;
  }
}
