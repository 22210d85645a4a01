import type { MajorRecord, MinorRecord } from "../problem/events.js";
import type { Solution } from "../problem/method.js";
import type { Note } from "../problem/notes.js";
import type { Result } from "../problem/result.js";
import { Printer, wantsOutput } from "../report/log/printer.js";
import { solutionFile } from "../report/solution.js";
import { saveFinalBasis, saveInterimBasis } from "./basis-files.js";
import type { Files, Write } from "./files.js";
import { toResult } from "./result.js";
import type { Workspace } from "./workspace.js";

/** Writes the logs and the files of one run. A run whose options name no file has none. */
export class Recorder {
  private readonly output: { print?: Write; summary?: Write };
  private readonly startedAt = performance.now();
  private printer: Printer | undefined = undefined;
  private isClosed = false;
  /** When the caller was given the evaluation in hand, and the time spent on those before it. */
  private askedAt: number | undefined = undefined;
  private functionMs = 0;
  /** The iterations at which the basis was last saved. */
  private readonly saved = { major: 0, minor: 0 };

  constructor(
    private readonly workspace: Workspace,
    private readonly files: Files,
    private readonly solution: () => Solution,
  ) {
    this.output = { print: files.log("printFile"), summary: files.log("summaryFile") };
  }

  /** Starts the logs, once the standard form is known. */
  begin(): void {
    const { workspace } = this;
    const { form, options, settings, warnings, startSource } = workspace;
    if (this.printer || !wantsOutput(options)) return;
    this.printer = new Printer(form, options, settings.options, this.output);
    workspace.wantsStatistics = this.printer.wantsStatistics;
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
    if (count - this.saved[record.kind] >= this.workspace.options.saveFrequency) this.saveBasis();
    this.files.flushIfDue(performance.now());
  }

  /** Writes all that is due at the end, and adds a warning for each file that failed. */
  end(result: Result, solution: Solution): void {
    if (this.isClosed) return;
    const { files } = this;
    const { problem } = this.workspace.form;
    this.endEvaluation();
    this.begin();
    saveFinalBasis(files, problem, result);
    const total = (performance.now() - this.startedAt) / 1000;
    this.printer?.end(result, solution, { total, functions: this.functionMs / 1000 });
    files.save("solutionFile", () =>
      solutionFile(problem, result, {
        form: this.workspace.form,
        options: this.workspace.options,
        solution,
      }),
    );
    this.close();
    result.warnings.push(...files.takeFailures());
  }

  close(): void {
    this.isClosed = true;
    this.files.flush();
  }

  private saveBasis(): void {
    const { form, options, awaitsPattern } = this.workspace;
    if (awaitsPattern || !(options.newBasisFile || options.backupBasisFile)) return;
    const solution = this.solution();
    this.saved.major = solution.major;
    this.saved.minor = solution.minor;
    const iterate = toResult(form, solution, { reason: "stopped" }, 0, [], options);
    saveInterimBasis(this.files, form.problem, iterate);
  }
}
