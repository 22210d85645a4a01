import type { MajorRecord, MinorRecord } from "../../core/events.js";
import type { Solution } from "../../core/method.js";
import { Demand, type DerivativeNote, type Note } from "../../core/notes.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { OptionsInput } from "../../options/resolve.js";
import type { OptionValues } from "../../options/values.js";
import type { Result } from "../../problem/result.js";
import { formatOutcome, formatWarning } from "../outcome.js";
import { solutionTables } from "../solution.js";
import { joinLines, printable, section } from "../text.js";
import { formatIterate, ITERATE_LEVEL } from "./iterate.js";
import { BRIEF_MAJOR_COLUMNS, fullMajorColumns, type MajorLine } from "./major.js";
import { BRIEF_MINOR_COLUMNS, fullMinorColumns, type MinorLine, toMinorLine } from "./minor.js";
import { derivativeColumns, formatCrash, formatFactorization, formatScales } from "./notes.js";
import { formatOptionsSet, formatParameters, formatProblemStatistics } from "./preamble.js";
import { isSearchStep, SEARCH_COLUMNS } from "./search.js";
import { type Column, Log } from "./table.js";

type Write = (text: string) => void;

/** The print level, major or minor, from which factorizations are described. */
const FACTOR_LEVEL = 10;

/** Whether the options ask for a log. */
/** Writes the print file and the summary file of one run, as the options ask. */
export class Printer {
  /** Whether the method should make the notes that cost time. */
  readonly wantsStatistics: boolean;
  private readonly print: Log | undefined;
  private readonly summary: Log | undefined;
  private readonly majorColumns: Column<MajorLine>[];
  private readonly minorColumns: Column<MinorLine>[];
  private readonly derivativeColumns: Column<DerivativeNote>[];
  private printedWarnings = new Set<string>();
  private totalMinors = 0;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    private readonly optionsInput: OptionsInput,
    { print, summary }: { print?: Write; summary?: Write },
  ) {
    const { majorPrintLevel, minorPrintLevel, systemInformation, verifyLevel } = options;
    // In a file that is both, the summary would only repeat the full log.
    const isShared = print && options.summaryFile === options.printFile;
    this.print = print && new Log(print);
    this.summary = summary && !isShared ? new Log(summary) : undefined;
    this.majorColumns = fullMajorColumns(form.nonlinearRows > 0, options);
    this.minorColumns = fullMinorColumns(form.nonlinearVariables === 0);
    this.derivativeColumns = derivativeColumns(form.problem);
    const level = Math.max(majorPrintLevel, minorPrintLevel);
    this.wantsStatistics =
      !!print && (level >= FACTOR_LEVEL || systemInformation || verifyLevel > 0);
  }

  begin(warnings: readonly string[]): void {
    const { form, options, print } = this;
    const { name, n, nF } = form.problem;
    const title = name ? `${printable(name)}, ` : "";
    this.both(`sparse-sqp: ${title}n = ${n}, nF = ${nF}\n`);
    if (options.list) this.both(formatOptionsSet(this.optionsInput));
    if (options.majorPrintLevel > 0) {
      if (!options.suppressParameters) print?.write(formatParameters(options));
      print?.write(formatProblemStatistics(form));
    }
    this.printedWarnings = new Set(warnings);
    if (warnings.length > 0) this.both(joinLines(["", ...warnings.map(formatWarning)]));
  }

  note(note: Note): void {
    const { form, options, print } = this;
    if (note.kind === "method" && options.majorPrintLevel > 0)
      for (const log of new Set([print, this.summary])) log?.write(`\n Method: ${note.name}\n`);
    if (!print) return;
    switch (note.kind) {
      case "scales":
        if (options.scalePrint) print.write(formatScales(form, note.scales));
        return;
      case "crash":
        if (options.systemInformation) print.write(formatCrash(note));
        return;
      case "factor": {
        const startsSolve = note.demand === Demand.First;
        if ((startsSolve ? options.majorPrintLevel : options.minorPrintLevel) < FACTOR_LEVEL)
          return;
        print.write(formatFactorization(note, form, this.totalMinors, options.systemInformation));
        return;
      }
      case "derivative":
        if (note.verdict !== "ok" || note.variable >= 0)
          print.writeLine(this.derivativeColumns, note);
    }
  }

  major(record: MajorRecord, evaluations: number, solution: () => Solution): void {
    const { form, print, summary, totalMinors } = this;
    const level = this.options.majorPrintLevel;
    if (level === 0) return;
    const objective = form.userObjective(record.objective);
    const merit = form.userObjective(record.merit);
    const line = { ...record, objective, merit, evaluations, totalMinors };
    if (isSearchStep(line)) {
      for (const log of [print, summary]) log?.writeLine(SEARCH_COLUMNS, line);
      return;
    }
    summary?.writeLine(BRIEF_MAJOR_COLUMNS, line);
    print?.writeLine(this.majorColumns, line);
    if (level >= ITERATE_LEVEL) print?.write(formatIterate(form, solution(), level));
  }

  /** Called on every minor iteration, so it measures only those that it prints. */
  minor(record: MinorRecord): void {
    const { minorPrintLevel, printFrequency, summaryFrequency } = this.options;
    const { minor } = record;
    const isNew = minor > this.totalMinors;
    this.totalMinors = minor;
    if (minorPrintLevel === 0 || !isNew) return;
    const print = minor % printFrequency === 0 ? this.print : undefined;
    const summary = minor % summaryFrequency === 0 ? this.summary : undefined;
    if (!print && !summary) return;
    const line = toMinorLine(record, this.form);
    summary?.writeLine(BRIEF_MINOR_COLUMNS, line);
    print?.writeLine(this.minorColumns, line);
  }

  /** A remark for both files. */
  text(line: string): void {
    this.both(`\n${printable(line)}\n`);
  }

  end(result: Result, solution: Solution, seconds: { total: number; functions: number }): void {
    const { form, options, print } = this;
    const warnings = result.warnings.filter((warning) => !this.printedWarnings.has(warning));
    this.both(`\n${formatOutcome({ ...result, warnings })}`);
    if (options.timingLevel > 0) print?.write(formatTimes(seconds.total, seconds.functions));
    if (options.printSolution) {
      print?.write(`\n${solutionTables(form.problem, result, { form, options, solution })}`);
    }
  }

  private both(text: string): void {
    this.print?.write(text);
    this.summary?.write(text);
  }
}

function formatTimes(total: number, functions: number): string {
  const times = { "In the functions": functions, "In the solver": total - functions, Total: total };
  return section(
    "Seconds",
    Object.entries(times).map(([label, time]) => label.padEnd(16) + time.toFixed(3).padStart(12)),
  );
}
