import type { MinorMeasures, MinorRecord, Work } from "../core/events.js";
import { State } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { REAL_ZERO, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { WorkingSet } from "./working-set.js";

/** Reduced gradients this small beside π are rounding error. */
export const DUAL_NOISE = 1e-13;
/** Newton steps on one working set: the first should do, and the others refine it. */
export const MAX_NEWTON_STEPS = 3;

/** How a run of minor iterations, or one of them, ends. */
export const enum Outcome {
  Continue,
  Optimal,
  Infeasible,
  Unbounded,
  /** The variables must be put back on their bounds, and feasibility checked, before going on. */
  Restart,
  IterationLimit,
  SuperbasicsLimit,
  /** Optimal in the variables that had moved when `Minor iterations limit` was reached. */
  TruncatedByMinors,
  /** The same for `New superbasics limit`. */
  TruncatedBySuperbasics,
  IllConditioned,
}

/** Whether the variables were left at a point that is feasible and worth going to. */
export function givesStep(outcome: Outcome): boolean {
  return (
    outcome !== Outcome.Infeasible &&
    outcome !== Outcome.IllConditioned &&
    outcome !== Outcome.IterationLimit
  );
}

/** Counts the minor iterations and describes the latest. */
export class Progress implements MinorRecord {
  readonly kind = "minor";
  minor = 0;
  step = REAL_ZERO;
  entering = -1;
  reducedCost = REAL_ZERO;
  leavingSuperbasic = -1;
  leavingBasic = -1;
  pivot = REAL_ZERO;

  readonly limit: number;
  private isInterruptible = false;

  constructor(
    private readonly set: WorkingSet,
    private readonly options: OptionValues,
    private readonly host: Host,
    private readonly describe: () => Omit<MinorMeasures, "nInf" | "sInf">,
  ) {
    this.limit = options.iterationsLimit ?? Math.max(100_000, 100 * set.size);
  }

  get exhausted(): boolean {
    return this.minor >= this.limit;
  }

  /** Whether anyone needs an event for each iteration. */
  get isWatched(): boolean {
    return this.isInterruptible || this.host.wantsIterations;
  }

  restart(): void {
    this.minor = 0;
  }

  /** Lets work go on until it ends, or until `isEnough` holds after one of its iterations. */
  *until<T>(work: Work<T>, isEnough: () => boolean): Work<T | undefined> {
    this.isInterruptible = true;
    let next = work.next();
    for (; !next.done; next = work.next()) {
      yield next.value;
      if (isEnough()) break;
    }
    this.isInterruptible = false;
    return next.done ? next.value : undefined;
  }

  record(step: number, entering = -1, reducedCost = 0): void {
    this.minor++;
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
      if (excess <= this.options.minorFeasibilityTolerance) continue;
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
