import type { MajorRecord, MinorRecord } from "../core/events.js";
import type { Solution } from "../core/method.js";
import type { Note } from "../core/notes.js";
import type { StandardForm } from "../core/standard-form.js";
import type { OptionsInput } from "../options/resolve.js";
import type { OptionValues } from "../options/values.js";
import type { Result } from "../problem/result.js";
import { Printer } from "../report/log/printer.js";
import { solutionFile } from "../report/solution.js";
import { saveFinalBasis, saveInterimBasis } from "./basis-files.js";
import type { Files, Write } from "./files.js";
import { toResult } from "./result.js";

/** What the logs say before the first iteration. */
interface Opening {
  readonly form: StandardForm;
  readonly warnings: readonly string[];
  readonly startSource: string | undefined;
}

/** Writes the logs and the files of one run. A run whose options name no file has none. */
export class Recorder {
  private readonly output: { print?: Write; summary?: Write };
  private readonly startedAt = performance.now();
  /** Set by `begin`. */
  private form: StandardForm | undefined = undefined;
  private printer: Printer | undefined = undefined;
  private isClosed = false;
  /** When the caller was given the evaluation in hand, and the time spent on those before it. */
  private askedAt: number | undefined = undefined;
  private functionMs = 0;
  /** The iterations at which the basis was last saved. */
  private readonly saved = { major: 0, minor: 0 };

  constructor(
    private readonly files: Files,
    private readonly options: OptionValues,
    private readonly phrases: OptionsInput,
    private readonly solution: () => Solution,
  ) {
    this.output = { print: files.log("printFile"), summary: files.log("summaryFile") };
  }

  get wantsStatistics(): boolean {
    return this.printer?.wantsStatistics ?? false;
  }

  /** Starts the logs, unless they have begun, once the standard form is known. */
  begin({ form, warnings, startSource }: Opening): void {
    if (this.form || this.isClosed) return;
    this.form = form;
    if (!this.output.print && !this.output.summary) return;
    this.printer = new Printer(form, this.options, this.phrases, this.output);
    this.printer.begin(warnings);
    if (startSource) this.printer.text(`The start is the basis in the ${startSource}.`);
  }

  note(note: Note): void {
    this.printer?.note(note);
  }

  beginEvaluation(): void {
    this.files.flushIfDue(performance.now());
    this.askedAt = performance.now();
  }

  endEvaluation(): void {
    if (this.askedAt !== undefined) this.functionMs += performance.now() - this.askedAt;
    this.askedAt = undefined;
  }

  iteration(record: MajorRecord | MinorRecord, evaluations: number): void {
    if (record.kind === "major") this.printer?.major(record, evaluations, this.solution);
    else this.printer?.minor(record);
    // Major iterations count too, since they may need no minor ones.
    const count = record.kind === "major" ? record.major : record.minor;
    if (count - this.saved[record.kind] >= this.options.saveFrequency) this.saveBasis();
    this.files.flushIfDue(performance.now());
  }

  /** Writes all that is due at the end, and adds a warning for each file that failed. */
  end(result: Result, solution: Solution): void {
    const { files, form, options } = this;
    if (!form || this.isClosed) return;
    this.endEvaluation();
    saveFinalBasis(files, form.problem, result);
    const total = (performance.now() - this.startedAt) / 1000;
    this.printer?.end(result, solution, { total, functions: this.functionMs / 1000 });
    files.save("solutionFile", () =>
      solutionFile(form.problem, result, { form, options, solution }),
    );
    this.close();
    result.warnings.push(...files.takeFailures());
  }

  close(): void {
    this.isClosed = true;
    this.files.flush();
  }

  private saveBasis(): void {
    const { form, options } = this;
    if (!form || !(options.newBasisFile || options.backupBasisFile)) return;
    const solution = this.solution();
    this.saved.major = solution.major;
    this.saved.minor = solution.minor;
    const iterate = toResult(form, solution, { reason: "stopped" }, 0, [], options);
    saveInterimBasis(this.files, form.problem, iterate);
  }
}
