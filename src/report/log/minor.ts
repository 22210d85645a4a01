import type { MinorMeasures, MinorRecord } from "../../core/events.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { MinorIteration } from "../../problem/steps.js";
import { userMultiplier, userNumber } from "../labels.js";
import { scientific, unlessZero } from "../text.js";
import { type Column, formatLine } from "./table.js";

type Brief = Omit<MinorIteration, "kind" | "stop">;

/** A minor iteration, with what only the print file shows. Variables have the user's numbers. */
export interface MinorLine extends Brief, Readonly<MinorMeasures> {
  readonly reducedCost: number;
  readonly entering: string;
  readonly leavingSuperbasic: string;
  readonly leavingBasic: string;
  readonly pivot: number;
}

/** The columns of the command and the summary file. */
export const BRIEF_MINOR_COLUMNS: readonly Column<Brief>[] = [
  { heading: "Minor", width: 8, cell: ({ minor }) => String(minor) },
  { heading: "Step", width: 8, cell: ({ step }) => scientific(step, 1) },
  { heading: "nInf", width: 7, cell: ({ nInf }) => String(nInf) },
  { heading: "sInf", width: 10, cell: ({ sInf }) => scientific(sInf, 3) },
  { heading: "Objective", width: 16, cell: ({ objective }) => scientific(objective, 8) },
  { heading: "nS", width: 6, cell: ({ nS }) => String(nS) },
];

/** The command's line. `line` counts the lines since other output, from 0. */
export function formatMinorIteration(iteration: Brief, line: number): string {
  return formatLine(BRIEF_MINOR_COLUMNS, iteration, line);
}

/** The print file's columns, after E04VHF, section 12.2. An LP has none about superbasics. */
export function fullMinorColumns(isLinear: boolean): Column<MinorLine>[] {
  const kind = isLinear ? "LP" : "QP";
  const ifCurved = (...columns: Column<MinorLine>[]): Column<MinorLine>[] =>
    isLinear ? [] : columns;
  return [
    { heading: "Itn", width: 7, cell: ({ minor }) => String(minor) },
    { heading: `${kind}mult`, width: 8, cell: ({ reducedCost }) => unlessZero(reducedCost) },
    { heading: `${kind}step`, width: 8, cell: ({ step }) => scientific(step, 1) },
    { heading: "nInf", width: 6, cell: ({ nInf }) => String(nInf) },
    { heading: "SumInf", width: 8, cell: ({ sInf }) => unlessZero(sInf) },
    ...ifCurved({ heading: "rgNorm", width: 8, cell: ({ rgNorm }) => unlessZero(rgNorm) }),
    { heading: `${kind}objective`, width: 16, cell: ({ objective }) => scientific(objective, 8) },
    { heading: "+SBS", width: 6, cell: ({ entering }) => entering },
    { heading: "-SBS", width: 6, cell: ({ leavingSuperbasic }) => leavingSuperbasic },
    { heading: "-BS", width: 6, cell: ({ leavingBasic }) => leavingBasic },
    { heading: "Pivot", width: 8, cell: ({ pivot }) => unlessZero(pivot) },
    { heading: "L+U", width: 8, cell: ({ factorNonzeros }) => String(factorNonzeros) },
    ...ifCurved(
      { heading: "nS", width: 5, cell: ({ nS }) => String(nS) },
      { heading: "condHz", width: 8, cell: ({ nS, condHz }) => unlessZero(nS && condHz) },
    ),
  ];
}

/** Measures an iteration, and puts it in the user's terms. */
export function toMinorLine(record: MinorRecord, form: StandardForm): MinorLine {
  const { minor, step, entering, leavingBasic } = record;
  const measures = record.measure();
  const number = (j: number): string => (j < 0 ? "" : String(userNumber(form, j)));
  return {
    ...measures,
    minor,
    step,
    objective: form.userObjective(measures.objective),
    reducedCost: entering < 0 ? 0 : userMultiplier(form, entering, record.reducedCost),
    entering: number(entering),
    leavingSuperbasic: number(record.leavingSuperbasic),
    leavingBasic: number(leavingBasic),
    pivot: leavingBasic < 0 ? 0 : record.pivot,
  };
}
