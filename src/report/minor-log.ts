import type { MinorIteration } from "../problem/steps.js";
import { type Column, formatLogLine } from "./log-line.js";
import { scientific } from "./text.js";

const COLUMNS: readonly Column<MinorIteration>[] = [
  { heading: "Minor", width: 8, cell: ({ minor }) => String(minor) },
  { heading: "Step", width: 8, cell: ({ step }) => scientific(step, 1) },
  { heading: "nInf", width: 7, cell: ({ nInf }) => String(nInf) },
  { heading: "sInf", width: 10, cell: ({ sInf }) => scientific(sInf, 3) },
  { heading: "Objective", width: 16, cell: ({ objective }) => scientific(objective, 8) },
  { heading: "nS", width: 6, cell: ({ nS }) => String(nS) },
];

/** The log's line for one minor iteration. `line` counts the lines since other output, from 0. */
export function formatMinorIteration(iteration: MinorIteration, line: number): string {
  return `${formatLogLine(COLUMNS, iteration, line)}\n`;
}
