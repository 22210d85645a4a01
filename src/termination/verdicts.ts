// Verdicts that need no history of the run.
import type { Exit } from "../core/method.js";
import type { DerivativeNote } from "../core/notes.js";
import type { StandardForm } from "../core/standard-form.js";
import type { QpContext } from "../qp/context.js";
import { QpStatus } from "../qp/progress.js";

export const OPTIMAL: Exit = { reason: "optimal" };
export const NO_PROGRESS: Exit = { reason: "no-progress" };
export const OUT_OF_MEMORY: Exit = { reason: "out-of-memory" };
export const UNDEFINED_START: Exit = { reason: "undefined-start" };

export function badDerivative(derivative: DerivativeNote): Exit {
  return { reason: "bad-derivatives", derivative };
}

/** What it means for a run when a program over the linear rows ends without a solution. */
export function verdictOnProgram(outcome: QpStatus, { counts, options }: QpContext): Exit {
  switch (outcome) {
    case QpStatus.Infeasible:
      return { reason: "infeasible-linear" };
    case QpStatus.Unbounded:
      return { reason: "unbounded-ray" };
    case QpStatus.IterationLimit:
      return { reason: "minor-limit", limit: counts.minorLimit };
    case QpStatus.SuperbasicsLimit:
      return { reason: "superbasics-limit", limit: options.superbasicsLimit };
    default:
      return { reason: "ill-conditioned" };
  }
}

/** A global method proves nothing of the objective, so its best sample is at most feasible. */
export function verdictOnSamples(
  form: StandardForm,
  count: number,
  best: { readonly violation: number } | undefined,
  budget: number,
): Exit {
  if (count === 0) return { reason: "evaluation-limit", limit: budget };
  if (!best) return { reason: "undefined-samples" };
  if (best.violation > 0) return { reason: "infeasible-samples" };
  return { reason: form.hasObjective ? "best-found" : "optimal" };
}
