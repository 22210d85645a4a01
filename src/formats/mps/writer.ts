import { Repeats } from "../../core/repeats.js";
import { bucket } from "../../linalg/buckets.js";
import { INFINITE_BOUND } from "../../options/argument.js";
import { InputError } from "../../problem/input-error.js";
import { objectiveRow } from "../../problem/objective-row.js";
import { bindProblem } from "../../problem/parameters.js";
import { NO_ENTRIES, type Problem } from "../../problem/problem.js";
import { quote } from "../../problem/text.js";
import { NAME_WIDTH, NUMBER_WIDTH, toBound } from "./fields.js";
import { spellCard, spellNumber, spellTitle, writableNames } from "./spelling.js";

/**
 * The linear and quadratic part of a problem as MPS text, which {@link readMps} reads back as the
 * same model. Numbers are exact, except that a row with two bounds keeps the larger in size only to
 * rounding. A name that MPS cannot hold, or that repeats, is replaced by a similar one. Integer
 * variables stand between markers, each with both its bounds.
 *
 * @throws {@link InputError} if the problem is invalid, or has `residualRows` or `complementary` pairs.
 *
 * @example
 * ```ts
 * import { writeMps } from "sparse-sqp";
 *
 * const problem = { n: 1, nF: 1, objRow: 0, A: { rows: [0], cols: [0], values: [3] }, xLow: [2] };
 * console.log(writeMps(problem).includes("ENDATA")); // true
 * ```
 */
export function writeMps(problem: Problem): string {
  problem = bindProblem(problem, INFINITE_BOUND);
  if (problem.residualRows) {
    throw new InputError(
      "MPS cannot hold a sum of squares, so a problem with residualRows cannot be written. To write its rows alone, leave residualRows out.",
    );
  }
  if (problem.complementary?.rows.length) {
    throw new InputError(
      "MPS cannot hold complementary pairs, so this problem cannot be written. To write its rows alone, leave complementary out.",
    );
  }
  // Only the fixed format holds names with spaces, and only if all else fits its fields too.
  const writer = new MpsWriter(problem, true);
  const text = writer.write();
  return writer.hasSpaces && !writer.fitsFixed ? new MpsWriter(problem, false).write() : text;
}

class MpsWriter {
  readonly hasSpaces: boolean;
  fitsFixed = true;
  private readonly lines: string[] = [];
  private readonly xNames: string[];
  private readonly FNames: string[];
  /** Counted from 0; −1 if there is none. */
  private readonly objective: number;
  private readonly integers: ReadonlySet<number>;

  constructor(
    private readonly problem: Problem,
    spaces: boolean,
  ) {
    this.xNames = writableNames(problem.xNames, problem.n, "C", spaces);
    this.FNames = writableNames(problem.FNames, problem.nF, "R", spaces);
    this.hasSpaces = [...this.xNames, ...this.FNames].some((name) => name.includes(" "));
    this.objective = objectiveRow(problem);
    const { integer = [], indexBase = 0 } = problem;
    this.integers = new Set(Array.from(integer, (j) => j - indexBase));
  }

  write(): string {
    const { problem, lines, xNames, FNames, integers } = this;
    const rows = FNames.map((_, i) => this.describeRow(i));
    lines.push(`NAME          ${spellTitle(problem.name)}`.trimEnd());
    if (problem.maximize) lines.push("OBJSENSE", "    MAX");

    lines.push("ROWS");
    rows.forEach(({ type }, i) => this.card(type, FNames[i]));
    lines.push("COLUMNS");
    this.eachColumn("A", problem.A, (j, entries) => {
      // Only an entry declares a column.
      if (entries.length === 0) entries.push([Math.max(this.objective, 0), 0]);
      if (integers.has(j) && !integers.has(j - 1)) lines.push(marker("INTORG"));
      for (const [i, value] of entries) this.card("", xNames[j], FNames[i], value);
      if (integers.has(j) && !integers.has(j + 1)) lines.push(marker("INTEND"));
    });
    lines.push("RHS");
    rows.forEach(({ rhs }, i) => rhs && this.card("", "RHS", FNames[i], rhs));
    this.optionalSection("RANGES", () =>
      rows.forEach(({ range }, i) => range && this.card("", "RNG", FNames[i], range)),
    );
    this.optionalSection("BOUNDS", () => xNames.forEach((_, j) => this.writeBounds(j)));
    this.optionalSection("QUADOBJ", () =>
      this.eachColumn("Q", problem.Q, (j, entries) => {
        for (const [i, value] of entries) this.card("", xNames[j], xNames[i], value);
      }),
    );
    lines.push("ENDATA", "");
    return lines.join("\n");
  }

  private describeRow(i: number): { type: string; rhs: number; range?: number } {
    const { problem, objective } = this;
    if (i === objective) return { type: "N", rhs: -(problem.objAdd ?? 0) };
    const low = toBound(problem.FLow?.[i] ?? -Infinity);
    const upp = toBound(problem.FUpp?.[i] ?? Infinity);
    if (low === upp) return { type: "E", rhs: low };
    if (upp === Infinity) {
      // The first N row is the objective, so a free row before that one is written as ≥ −∞.
      const isSpare = low === -Infinity && objective >= 0 && i > objective;
      return isSpare ? { type: "N", rhs: 0 } : { type: "G", rhs: low };
    }
    if (low === -Infinity) return { type: "L", rhs: upp };
    if (upp - low >= INFINITE_BOUND) {
      throw new InputError(
        `The bounds of row ${quote(this.FNames[i])} are ${upp - low} apart, ` +
          `but a finite range in MPS must be below 1e20.`,
      );
    }
    // The range's rounding error is small only beside the larger bound.
    return Math.abs(low) <= Math.abs(upp)
      ? { type: "G", rhs: low, range: rangeBetween(low, upp) }
      : { type: "L", rhs: upp, range: rangeBetween(upp, low) };
  }

  private writeBounds(j: number): void {
    const low = toBound(this.problem.xLow?.[j] ?? -Infinity);
    const upp = toBound(this.problem.xUpp?.[j] ?? Infinity);
    const bound = (type: string, value?: number): void =>
      this.card(type, "BND", this.xNames[j], value);
    if (low === upp) return bound("FX", low);
    // Readers disagree on the default bounds of an integer.
    const isInteger = this.integers.has(j);
    if (low === -Infinity) bound(upp === Infinity ? "FR" : "MI");
    else if (low !== 0 || isInteger) bound("LO", low);
    if (upp < Infinity) bound("UP", upp);
    else if (isInteger && low > -Infinity) bound("PL");
  }

  /** Visits each column of A, or of Q's lower triangle, with its distinct rows and their values. */
  private eachColumn(
    name: "A" | "Q",
    matrix = NO_ENTRIES,
    visit: (column: number, entries: [number, number][]) => void,
  ): void {
    const { n, nF, indexBase = 0 } = this.problem;
    const { rows, cols, values } = matrix;
    const isMirrored = (e: number): boolean => name === "Q" && rows[e] < cols[e];
    const rowOf = (e: number): number => (isMirrored(e) ? cols : rows)[e] - indexBase;
    const columnOf = (e: number): number => (isMirrored(e) ? rows : cols)[e] - indexBase;
    const columns = new Int32Array(values.length).map((_, e) => columnOf(e));
    const { start, items } = bucket(columns, n);
    const repeats = new Repeats(name, matrix);
    const latest = new Int32Array(name === "Q" ? n : nF).fill(-1);
    for (let j = 0; j < n; j++) {
      const entries: [number, number][] = [];
      for (let k = start[j]; k < start[j + 1]; k++) {
        const e = items[k];
        const i = rowOf(e);
        if (latest[i] >= 0 && columns[latest[i]] === j) repeats.note(latest[i], e);
        else entries.push([i, values[e]]);
        latest[i] = e;
      }
      visit(j, entries);
    }
  }

  private optionalSection(header: string, writeCards: () => void): void {
    const length = this.lines.push(header);
    writeCards();
    if (this.lines.length === length) this.lines.pop();
  }

  private card(key: string, first: string, second = "", value?: number): void {
    const number = value === undefined ? "" : spellNumber(value);
    this.fitsFixed &&=
      Math.max(first.length, second.length) <= NAME_WIDTH && number.length <= NUMBER_WIDTH;
    this.lines.push(spellCard(key, first, second, number));
  }
}

/** The line that opens or closes a run of integer columns. In fixed format, its kind is field 5. */
function marker(kind: "INTORG" | "INTEND"): string {
  return `    MARKER    'MARKER'                 '${kind}'`;
}

/** The range that leads from one bound to the other, without the digits that rounding adds. */
function rangeBetween(near: number, far: number): number {
  const short = Number((far - near).toPrecision(NUMBER_WIDTH - 1));
  return Math.abs(near + short === far ? short : far - near);
}
