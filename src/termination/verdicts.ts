// Verdicts that need no history of the run.
import type { Exit } from "../core/method.js";
import type { DerivativeNote } from "../core/notes.js";
import type { StandardForm } from "../core/standard-form.js";
import type { OptionValues } from "../options/values.js";
import { Outcome } from "../qp/progress.js";
import type { QpSolver } from "../qp/solver.js";

export const OPTIMAL: Exit = { reason: "optimal" };
export const UNDEFINED_START: Exit = { reason: "undefined-start" };

export function badDerivative(derivative: DerivativeNote): Exit {
  return { reason: "bad-derivatives", derivative };
}

/** What it means for a run when a program over the linear rows ends without a solution. */
export function verdictOnProgram(outcome: Outcome, qp: QpSolver, options: OptionValues): Exit {
  switch (outcome) {
    case Outcome.Infeasible:
      return { reason: "infeasible-linear" };
    case Outcome.Unbounded:
      return { reason: "unbounded-ray" };
    case Outcome.IterationLimit:
      return { reason: "minor-limit", limit: qp.progress.limit };
    case Outcome.SuperbasicsLimit:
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
