import type { MajorIteration } from "../problem/steps.js";
import { scientific } from "./text.js";

interface Column {
  readonly heading: string;
  readonly width: number;
  readonly cell: (iteration: MajorIteration) => string;
}

/** After E04VHF, section 12.1. A quantity that does not apply to an iteration is left blank. */
const COLUMNS: readonly Column[] = [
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

/** About a screenful, so that a heading is always in sight. */
const LINES_PER_HEADING = 20;

/** The log's line for one major iteration, under a heading where one is due. */
export function formatMajorIteration(iteration: MajorIteration): string {
  const cells = formatRow((column) => column.cell(iteration));
  const line = `${cells} ${iteration.flags}`.trimEnd() + "\n";
  if (iteration.major % LINES_PER_HEADING !== 0) return line;
  return `\n${formatRow((column) => column.heading)}\n${line}`;
}

function formatRow(text: (column: Column) => string): string {
  return COLUMNS.map((column) => text(column).padStart(column.width)).join(" ");
}

function unlessZero(value: number): string {
  return value === 0 ? "" : scientific(value, 1);
}
