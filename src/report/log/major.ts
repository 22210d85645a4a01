import type { OptionValues } from "../../options/values.js";
import type { MajorIteration } from "../../problem/steps.js";
import { type Column, formatLine } from "./table.js";
import { scientific, unlessZero } from "../text.js";

type Brief = Omit<MajorIteration, "kind" | "x" | "stop">;

/** A major iteration in the user's units, with what only the print file shows. */
export interface MajorLine extends Brief {
  readonly totalMinors: number;
  readonly factorNonzeros: number;
  readonly swaps: number;
}

/** After E04VHF, section 12.1. A quantity that does not apply to an iteration is left blank. */
const BRIEF = {
  major: { heading: "Major", width: 5, cell: ({ major }) => String(major) },
  minors: { heading: "Minors", width: 6, cell: ({ minors }) => String(minors) },
  step: { heading: "Step", width: 8, cell: ({ step }) => unlessZero(step) },
  evaluations: { heading: "Evals", width: 6, cell: ({ evaluations }) => String(evaluations) },
  feasibility: { heading: "Feasible", width: 8, cell: (line) => scientific(line.feasibility, 1) },
  optimality: { heading: "Optimal", width: 8, cell: (line) => scientific(line.optimality, 1) },
  merit: { heading: "MeritFunction", width: 15, cell: ({ merit }) => scientific(merit, 7) },
  nS: { heading: "nS", width: 5, cell: ({ nS }) => String(nS) },
  condHz: { heading: "condHz", width: 8, cell: ({ nS, condHz }) => unlessZero(nS && condHz) },
  penalty: { heading: "Penalty", width: 8, cell: ({ penalty }) => unlessZero(penalty) },
  flags: { heading: "", width: 0, cell: ({ flags }) => flags },
} satisfies Record<string, Column<Brief>>;

/** The columns of the command and the summary file. */
export const BRIEF_MAJOR_COLUMNS: readonly Column<Brief>[] = Object.values(BRIEF);

/** The command's line, under a heading where one is due or asked for. */
export function formatMajorIteration(iteration: Brief, withHeading = false): string {
  return formatLine(BRIEF_MAJOR_COLUMNS, iteration, withHeading ? 0 : iteration.major);
}

/** The print file's columns. Those about nonlinear rows appear only if there are some. */
export function fullMajorColumns(
  hasNonlinearRows: boolean,
  { majorFeasibilityTolerance, majorOptimalityTolerance }: OptionValues,
): Column<MajorLine>[] {
  const feasibility = tested("feasibility", majorFeasibilityTolerance);
  const optimality = tested("optimality", majorOptimalityTolerance);
  return [
    { heading: "Itns", width: 7, cell: ({ totalMinors }) => String(totalMinors) },
    BRIEF.major,
    BRIEF.minors,
    BRIEF.step,
    BRIEF.evaluations,
    ...(hasNonlinearRows
      ? [feasibility, optimality, BRIEF.merit]
      : [optimality, { ...BRIEF.merit, heading: "Objective" }]),
    { heading: "L+U", width: 8, cell: ({ factorNonzeros }) => String(factorNonzeros) },
    { heading: "BSwap", width: 5, cell: ({ swaps }) => String(swaps || "") },
    BRIEF.nS,
    BRIEF.condHz,
    ...(hasNonlinearRows ? [BRIEF.penalty] : []),
    BRIEF.flags,
  ];
}

/** A measure that stands in parentheses once it meets its tolerance. */
function tested(measure: "feasibility" | "optimality", tolerance: number): Column<Brief> {
  const { heading, cell } = BRIEF[measure];
  return {
    heading: `${heading} `,
    width: 9,
    cell: (line) => (line[measure] <= tolerance ? `(${cell(line)})` : `${cell(line)} `),
  };
}
