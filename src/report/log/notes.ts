// A method's notes as text: the crash, the factorizations, the scales and the derivative checks.
import type { CrashNote, DerivativeNote, FactorNote } from "../../core/notes.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Problem } from "../../problem/problem.js";
import { indexAndName, userLabel } from "../labels.js";
import { scientific, section } from "../text.js";
import type { Column } from "./table.js";

const VERDICTS = { ok: "OK", doubtful: "Doubtful", wrong: "Bad?" };

/** After E04VHF, section 12.3. */
export function formatCrash(note: CrashNote): string {
  const { slacks, free, preferred, unit, double, triangle, pad } = note;
  return section("Crash", [
    figures({ Slacks: slacks, "Free cols": free, Preferred: preferred }),
    figures({ Unit: unit, Double: double, Triangle: triangle, Pad: pad }),
  ]);
}

/** After E04VHF, section 12.4. `minor` is the number of minor iterations so far. */
export function formatFactorization(
  note: FactorNote,
  form: StandardForm,
  minor: number,
  inFull: boolean,
): string {
  const count = (from: number, to: number): number =>
    note.basic.subarray(0, form.m).filter((j) => j >= from && j < to).length;
  const head = figures({
    Factor: note.number,
    Demand: note.demand,
    Itn: minor,
    Nonlin: count(0, form.nonlinearVariables),
    Linear: count(form.nonlinearVariables, form.n),
    Slacks: count(form.n, Infinity),
  });
  const title = `${note.matrix} factorize`;
  return section(title, [head, ...(inFull ? factorDetails(note) : [])]);
}

function factorDetails(note: FactorNote): string[] {
  const { rows, cols, entries, largestEntry, lengthL, lengthU, largestU } = note;
  const { largestPivot, smallestPivot } = note;
  const ratio = (a: number, b: number): number => (b === 0 ? 0 : a / b);
  const real = (value: number): string => scientific(value, 1);
  return [
    figures({
      m: rows,
      n: cols,
      Rank: note.rank,
      Elems: entries,
      Amax: real(largestEntry),
      Density: (100 * ratio(entries, rows * cols)).toFixed(2),
    }),
    figures({
      lenL: lengthL,
      lenU: lengthU,
      "L+U": lengthL + lengthU,
      Incres: (100 * ratio(lengthL + lengthU - entries, entries)).toFixed(2),
      bump: note.nucleus,
      dense2: note.dense,
    }),
    figures({
      Pivoting: note.pivoting,
      Ltol: real(note.factorTolerance),
      Lmax: real(note.largestL),
      Umax: real(largestU),
      Ugrwth: real(ratio(largestU, largestEntry)),
    }),
    figures({
      DUmax: real(largestPivot),
      DUmin: real(smallestPivot),
      condU: real(ratio(largestPivot, smallestPivot)),
    }),
  ];
}

/** The user's value of each row and variable is its scale times the solver's. */
export function formatScales(form: StandardForm, scales = form.scales): string {
  const { n, rowOf, columnOf, objective } = form;
  const line = (j: number): string => `${userLabel(form, j)} ${scientific(scales[j], 5)}`;
  const rows = [...rowOf].filter((_, i) => i !== objective).map((i) => line(n + i));
  const ofObjective = form.hasObjective ? [scientific(Math.abs(form.objectiveScale), 5)] : [];
  return (
    section("Row scales", rows) +
    section("Column scales", Array.from(columnOf, line)) +
    section("Objective scale", ofObjective)
  );
}

/** The columns of the derivative check. */
export function derivativeColumns(problem: Problem): Column<DerivativeNote>[] {
  const { xNames, FNames, indexBase = 0 } = problem;
  return [
    { heading: "Row", width: 16, cell: ({ row }) => indexAndName(row, FNames, indexBase) },
    {
      heading: "Variable",
      width: 16,
      cell: ({ variable }) => (variable < 0 ? "all" : indexAndName(variable, xNames, indexBase)),
    },
    { heading: "Derivative", width: 16, cell: ({ given }) => scientific(given, 8) },
    { heading: "Difference", width: 16, cell: ({ estimate }) => scientific(estimate, 8) },
    { heading: "Check", width: 8, cell: ({ verdict }) => VERDICTS[verdict] },
  ];
}

function figures(values: Readonly<Record<string, number | string>>): string {
  return Object.entries(values)
    .map(([label, value]) => `${label} ${String(value).padStart(16 - label.length)}`)
    .join("   ");
}
