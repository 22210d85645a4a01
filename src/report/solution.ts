import { INFINITE_BOUND } from "../options/argument.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { checkResult } from "./items.js";
import { type RunDetails, type SolutionLine, solutionLines } from "./solution-lines.js";
import { joinLines, labelled, printable, scientific } from "./text.js";

/** A table's title, and the headings of its name, its five values and its index. */
const ROWS = {
  title: "Section 1 - Rows",
  name: "Row",
  values: ["Activity", "Slack Activity", "Lower Limit", "Upper Limit", "Dual Activity"],
  index: "i",
};
const COLUMNS = {
  title: "Section 2 - Columns",
  name: "Column",
  values: ["Activity", "Obj Gradient", "Lower Limit", "Upper Limit", "Reduced Gradnt"],
  index: "m+j",
};

/** The width of a name in the solution file, and the most to which other tables widen it. */
const NAME_WIDTH = 8;
const WIDEST_NAME = 40;

/**
 * The ROWS and COLUMNS tables of E04VHF: the state, value, bounds and multiplier of each row and
 * variable. Nothing is evaluated, so the objective's gradient is blank where it depends on `f`.
 *
 * @throws InputError if the problem is invalid, or the result does not have its sizes.
 * @example
 * ```ts
 * import { formatSolution, solve } from "sparse-sqp";
 *
 * const problem = { n: 1, nF: 1, objRow: 0, A: { rows: [0], cols: [0], values: [3] }, xLow: [2] };
 * console.log(formatSolution(problem, solve(problem)));
 * ```
 */
export function formatSolution(problem: Problem, result: Result): string {
  problem = checkResult(problem, result);
  return solutionTables(problem, result);
}

/** The tables as people read them. */
export function solutionTables(problem: Problem, result: Result, run?: RunDetails): string {
  const { rows, columns } = solutionLines(problem, result, run);
  const longest = [...rows, ...columns].reduce((most, { name }) => Math.max(most, name.length), 0);
  const width = Math.min(Math.max(longest, NAME_WIDTH), WIDEST_NAME);
  return joinLines([
    ...header(problem, result),
    "",
    ...table(ROWS, rows, width, readable),
    "",
    ...table(COLUMNS, columns, width, readable),
  ]);
}

/**
 * The tables as programs read them, after E04VHF, section 12.5: 14 records come before the rows,
 * and a "1" and 4 more records before the columns.
 */
export function solutionFile(problem: Problem, result: Result, run?: RunDetails): string {
  const { rows, columns } = solutionLines(problem, result, run);
  const cut = (line: SolutionLine): SolutionLine => ({
    ...line,
    name: line.name.replace(/[^ -~]/gu, "?").slice(0, NAME_WIDTH),
  });
  return joinLines([
    "1",
    ...header(problem, result),
    "",
    ...table(ROWS, rows.map(cut), NAME_WIDTH, exponential),
    "1",
    ...table(COLUMNS, columns.map(cut), NAME_WIDTH, exponential),
  ]);
}

function header({ name = "", n, nF }: Problem, result: Result): string[] {
  return labelled({
    Name: printable(name),
    Status: `${result.status} (ifail ${result.ifail})`,
    Objective: scientific(result.objective ?? NaN, 10),
    Rows: nF,
    Columns: n,
    Superbasics: result.nS,
    "Major iterations": result.counts.major,
    "Minor iterations": result.counts.minor,
  }).map((line) => ` ${line}`);
}

/** Records in Fortran's (i8, 2x, a, 1x, a1, 1x, a3, 5a16, i7), after four of headings. */
function table(
  headings: typeof ROWS,
  lines: readonly SolutionLine[],
  nameWidth: number,
  format: (value: number) => string,
): string[] {
  const record = (
    number: string,
    name: string,
    state: string,
    cells: string[],
    index: string,
  ): string =>
    `${number.padStart(8)}  ${name.padEnd(nameWidth)} ${state.padEnd(5)}` +
    cells.map((cell) => cell.padStart(16)).join("") +
    index.padStart(7);
  return [
    ` ${headings.title}`,
    "",
    record("Number", headings.name, "State", headings.values, headings.index),
    "",
    ...lines.map(({ number, name, key, state, values, index }) =>
      record(`${number}`, name, `${key || " "} ${state}`, values.map(format), `${index}`),
    ),
  ];
}

/** Five decimals with the points in line, unless that would overflow or hide a small value. */
function readable(value: number): string {
  const size = Math.abs(value);
  if (Number.isNaN(value)) return "";
  if (size === Infinity) return "None";
  if (size === 0) return ".     ";
  if (size === 1) return `${value}.0    `;
  return size >= 1e-3 && size < 1e8 ? value.toFixed(5) : scientific(value, 4);
}

function exponential(value: number): string {
  const finite = Math.abs(value) === Infinity ? Math.sign(value) * INFINITE_BOUND : value;
  return scientific(finite, 6).replace("e", "E");
}
