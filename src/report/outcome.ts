import type { Result } from "../problem/result.js";
import { printable, scientific } from "./text.js";

const LABEL_WIDTH = 18;

/** How a run ended: its warnings, its message, the final measures and the work done. */
export function formatOutcome(result: Result): string {
  const { counts, nInf, sInf } = result;
  return [
    ...result.warnings.map((warning) => `Warning: ${printable(warning)}`),
    printable(result.message),
    "",
    labelled("Status", `${result.status} (ifail ${result.ifail})`),
    labelled("Objective", scientific(result.objective, 10)),
    labelled("Feasibility", scientific(result.feasibility, 1)),
    labelled("Optimality", scientific(result.optimality, 1)),
    ...(nInf > 0 ? [labelled("Violations", `${nInf}, with sum ${scientific(sInf, 5)}`)] : []),
    labelled("Superbasics", result.nS),
    labelled("Major iterations", counts.major),
    labelled("Minor iterations", counts.minor),
    labelled("Evaluations", counts.evaluations),
    "",
  ].join("\n");
}

function labelled(label: string, value: string | number): string {
  return label.padEnd(LABEL_WIDTH) + value;
}
