import type { MajorIteration } from "../problem/steps.js";
import { type Column, formatLogLine } from "./log-line.js";
import { scientific } from "./text.js";

/** After E04VHF, section 12.1. A quantity that does not apply to an iteration is left blank. */
const COLUMNS: readonly Column<MajorIteration>[] = [
  { heading: "Major", width: 5, cell: ({ major }) => String(major) },
  { heading: "Minors", width: 6, cell: ({ minors }) => String(minors) },
  { heading: "Step", width: 8, cell: ({ step }) => unlessZero(step) },
  { heading: "Evals", width: 6, cell: ({ evaluations }) => String(evaluations) },
  { heading: "Feasible", width: 8, cell: ({ feasibility }) => scientific(feasibility, 1) },
  { heading: "Optimal", width: 8, cell: ({ optimality }) => scientific(optimality, 1) },
  { heading: "MeritFunction", width: 15, cell: ({ merit }) => scientific(merit, 7) },
  { heading: "nS", width: 5, cell: ({ nS }) => String(nS) },
  { heading: "condHz", width: 8, cell: ({ nS, condHz }) => (nS > 0 ? unlessZero(condHz) : "") },
  { heading: "Penalty", width: 8, cell: ({ penalty }) => unlessZero(penalty) },
];

/** The log's line for one major iteration, under a heading where one is due or is asked for. */
export function formatMajorIteration(iteration: MajorIteration, withHeading = false): string {
  const cells = formatLogLine(COLUMNS, iteration, withHeading ? 0 : iteration.major);
  return `${cells} ${iteration.flags}`.trimEnd() + "\n";
}

function unlessZero(value: number): string {
  return value === 0 ? "" : scientific(value, 1);
}
