import { violation, REAL_ZERO } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { MinorMeasures, MinorRecord } from "../problem/events.js";
import { type Exit, State } from "../problem/method.js";
import type { Basis } from "./basis.js";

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

  private readonly limit: number;

  constructor(
    private readonly basis: Basis,
    private readonly options: OptionValues,
    private readonly describe: () => Pick<MinorMeasures, "objective" | "rgNorm" | "condHz" | "nS">,
  ) {
    this.limit = options.iterationsLimit ?? Math.max(100_000, 100 * basis.size);
  }

  get exhausted(): boolean {
    return this.minor >= this.limit;
  }

  restart(): void {
    this.minor = 0;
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
    const { size, x, lower, upper } = this.basis;
    const measures = {
      ...this.describe(),
      nInf: 0,
      sInf: 0,
      factorNonzeros: this.basis.factorNonzeros,
    };
    for (let j = 0; j < size; j++) {
      const excess = violation(x[j], lower[j], upper[j]);
      if (excess <= this.options.minorFeasibilityTolerance) continue;
      measures.nInf++;
      measures.sInf += excess;
    }
    return measures;
  }

  /** What it means for a run when a program over the linear rows ends this way. */
  exitFor(outcome: Outcome): Exit {
    switch (outcome) {
      case Outcome.Optimal:
        return { reason: "optimal" };
      case Outcome.Infeasible:
        return { reason: "infeasible-linear" };
      case Outcome.Unbounded:
        return { reason: "unbounded-ray" };
      case Outcome.IterationLimit:
        return { reason: "minor-limit", limit: this.limit };
      case Outcome.SuperbasicsLimit:
        return { reason: "superbasics-limit", limit: this.options.superbasicsLimit };
      default:
        return { reason: "ill-conditioned" };
    }
  }
}

/** How fast the objective falls if a variable in this state moves the way its reduced cost d asks. */
export function gain(state: State, d: number): number {
  if (state === State.AtLower) return -d;
  if (state === State.AtUpper) return d;
  return state === State.Basic || state === State.Fixed ? 0 : Math.abs(d);
}
