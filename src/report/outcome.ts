import type { Result } from "../problem/result.js";
import { ifKnown } from "./log/search.js";
import { joinLines, labelled, printable, scientific } from "./text.js";

/** How a run ended: its warnings, its message, the final measures and the work done. */
export function formatOutcome(result: Result): string {
  const { counts, nInf, sInf, search } = result;
  return joinLines([
    ...result.warnings.map(formatWarning),
    printable(result.message),
    "",
    ...labelled({
      Status: `${result.status} (ifail ${result.ifail})`,
      Objective: scientific(result.objective, 10),
      ...(search && {
        Bound: ifKnown(search.bound, 10),
        Gap: ifKnown(search.gap, 1),
        Nodes: search.nodes,
      }),
      Feasibility: scientific(result.feasibility, 1),
      Optimality: scientific(result.optimality, 1),
      ...(nInf > 0 && { Violations: `${nInf}, with sum ${scientific(sInf, 5)}` }),
      Superbasics: result.nS,
      "Major iterations": counts.major,
      "Minor iterations": counts.minor,
      Evaluations: counts.evaluations,
    }),
  ]);
}

export function formatWarning(warning: string): string {
  return `Warning: ${printable(warning)}`;
}
