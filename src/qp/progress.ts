import type { MinorMeasures, MinorRecord, Work } from "../core/events.js";
import { State } from "../core/method.js";
import { HEARTBEAT } from "../linalg/slices.js";
import { REAL_ZERO, violation } from "../linalg/vector.js";
import type { QpContext } from "./context.js";
import type { WorkingSet } from "./working-set.js";

/** How a run of minor iterations, or one of them, ends. */
export const enum QpStatus {
  Continue,
  Optimal,
  Infeasible,
  Unbounded,
  /** No feasible point costs as little as the program's cutoff. */
  Cutoff,
  /** The variables must be put back on their bounds, and feasibility checked, before going on. */
  Restart,
  /** B must be factorized anew, or R formed anew, which is work for the loop that can pause. */
  Refactorize,
  Reform,
  IterationLimit,
  SuperbasicsLimit,
  /** Optimal in the variables that had moved when `Minor iterations limit` was reached. */
  TruncatedByMinors,
  /** The same for `New superbasics limit`. */
  TruncatedBySuperbasics,
  IllConditioned,
}

/** Whether the variables were left at a point that is feasible and worth going to. */
export function givesStep(outcome: QpStatus): boolean {
  return (
    outcome !== QpStatus.Infeasible &&
    outcome !== QpStatus.IllConditioned &&
    outcome !== QpStatus.IterationLimit
  );
}

/** Counts the minor iterations and describes the latest. */
export class Progress implements MinorRecord {
  readonly kind = "minor";
  step = REAL_ZERO;
  entering = -1;
  reducedCost = REAL_ZERO;
  leavingSuperbasic = -1;
  leavingBasic = -1;
  pivot = REAL_ZERO;

  /** The count at which the solve in hand is taken to be cycling. */
  lastAllowed = Infinity;
  private isInterruptible = false;

  constructor(
    private readonly set: WorkingSet,
    private readonly context: QpContext,
    private readonly describe: () => Omit<MinorMeasures, "nInf" | "sInf">,
  ) {}

  get minor(): number {
    return this.context.counts.minor;
  }

  get limit(): number {
    return this.context.counts.minorLimit;
  }

  get exhausted(): boolean {
    return this.context.counts.isMinorExhausted || this.minor >= this.lastAllowed;
  }

  /** Whether anyone needs an event for each iteration. */
  get wantsEvents(): boolean {
    return this.isInterruptible || this.context.host.wantsIterations;
  }

  /** Lets work go on until it ends, or until `isEnough` holds after one of its iterations. */
  *until<T>(work: Work<T>, isEnough: () => boolean): Work<T | undefined> {
    this.isInterruptible = true;
    let next = work.next();
    for (; !next.done; next = work.next()) {
      yield next.value;
      if (next.value !== HEARTBEAT && isEnough()) break;
    }
    this.isInterruptible = false;
    this.lastAllowed = Infinity;
    return next.done ? next.value : undefined;
  }

  record(step: number, entering = -1, reducedCost = 0): void {
    this.context.counts.minor++;
    this.entering = entering;
    this.reducedCost = reducedCost;
    this.leavingSuperbasic = this.leavingBasic = -1;
    this.pivot = 0;
    this.step = step;
  }

  measure(): MinorMeasures {
    const { size, x, lower, upper } = this.set;
    const measures = { ...this.describe(), nInf: 0, sInf: 0 };
    for (let j = 0; j < size; j++) {
      const excess = violation(x[j], lower[j], upper[j]);
      if (excess <= this.context.options.minorFeasibilityTolerance) continue;
      measures.nInf++;
      measures.sInf += excess;
    }
    return measures;
  }
}

/** How fast the objective falls if a variable in this state moves the way its reduced cost d asks. */
export function gain(state: State, d: number): number {
  if (state === State.AtLower) return -d;
  if (state === State.AtUpper) return d;
  return state === State.Basic || state === State.Fixed ? 0 : Math.abs(d);
}
