import { detectPattern } from "../evaluation/structure.js";
import type { Batch, MajorRecord, MinorRecord, Work } from "../problem/events.js";
import type { Exit, Method, Solution } from "../problem/method.js";
import type { Note } from "../problem/notes.js";
import type { Result } from "../problem/result.js";
import type { Evaluation, MajorIteration, MinorIteration } from "../problem/steps.js";
import { describeDerivative, describeDoubt } from "../report/warnings.js";
import { Recorder } from "./recorder.js";
import { solutionAtOrigin, toResult } from "./result.js";
import { toEvaluation, toMajor, toMinor } from "./steps.js";
import type { Workspace } from "./workspace.js";

export type Progress = MajorIteration | MinorIteration;

/** How many suspect derivatives get a warning each. */
const MOST_SUSPECTS = 10;

/** Drives one run of a method: it counts, watches the limits, and turns events into public steps. */
export class Engine {
  /** Set by `finish`. */
  result: Result | undefined = undefined;
  private readonly warnings: string[];
  private readonly recorder: Recorder | undefined;
  private readonly deadline: number;
  private work: Work<Exit> | undefined = undefined;
  /** Set once the method has begun this run. */
  private method: Method | undefined = undefined;
  /** The batch in hand, and how many of its requests have been handed out. */
  private batch: Batch | undefined = undefined;
  private served = 0;
  private exit: Exit | undefined = undefined;
  private evaluations = 0;
  private suspects = 0;
  /** The kinds of doubt that have had their one warning. */
  private doubts: Set<string> | undefined = undefined;
  private x: Float64Array | undefined = undefined;

  readonly stop = (): void => {
    this.exit ??= { reason: "stopped" };
  };

  /** With `showsProgress`, iterations are steps even if no one has a callback. */
  constructor(
    private readonly workspace: Workspace,
    private readonly showsProgress: boolean,
    private readonly onEnd?: (result: Result) => void,
  ) {
    const { files, options } = workspace;
    this.warnings = workspace.warnings.slice();
    this.recorder = files && new Recorder(workspace, files, () => this.solution());
    this.deadline =
      options.timeLimit === Infinity ? Infinity : performance.now() + 1000 * options.timeLimit;
    workspace.listener = this;
  }

  get hasBegun(): boolean {
    return this.method !== undefined;
  }

  get hasEnded(): boolean {
    return this.exit !== undefined;
  }

  /**
   * Whether the next step is an evaluation that does not depend on those handed out so far. If not,
   * they must all be answered before `next` is called.
   */
  get hasIndependentStep(): boolean {
    return !this.exit && this.batch !== undefined && this.served < this.batch.count;
  }

  /**
   * Runs to the next step that concerns the caller. There is none once the run has ended, or if an
   * iteration ends after the time `pauseAt`.
   */
  next(pauseAt = Infinity): Evaluation | Progress | undefined {
    this.recorder?.endEvaluation();
    if (this.workspace.settings.signal?.aborted) this.stop();
    while (!this.exit) {
      if (this.batch && this.served < this.batch.count) return this.serve(this.batch);
      this.batch = undefined;
      this.work ??= this.workspace.awaitsPattern ? this.probeAndRun() : this.run();
      const next = this.work.next();
      if (next.done) {
        this.exit = next.value;
      } else if (next.value.kind === "batch") {
        this.batch = next.value;
        this.served = 0;
      } else if (this.mayGoOn()) {
        const step = this.announce(next.value);
        if (step) return step;
        if (pauseAt < Infinity && performance.now() >= pauseAt) break;
      }
    }
    return undefined;
  }

  /** Stops as if the last `surplus` evaluations had not been asked for, nor a limit met in asking. */
  stopBefore(surplus: number): void {
    this.evaluations -= surplus;
    this.exit = { reason: "stopped" };
  }

  /** Ends the run, if it has not ended. */
  finish(): Result {
    if (this.result) return this.result;
    const { workspace, evaluations, warnings, suspects } = this;
    this.exit ??= { reason: "stopped" };
    const exit = this.method?.reinterpret?.(this.exit) ?? this.exit;
    if (suspects > MOST_SUSPECTS) {
      warnings.push(`${suspects - MOST_SUSPECTS} more derivatives are in doubt.`);
    }
    const solution = this.solution();
    const result = toResult(
      workspace.form,
      solution,
      exit,
      evaluations,
      warnings,
      workspace.options,
    );
    this.result = result;
    this.onEnd?.(result);
    this.recorder?.end(result, solution);
    return result;
  }

  /** Ends a run that an exception has cut short. The logs are kept, and no file is replaced. */
  abandon(): void {
    this.stop();
    this.recorder?.close();
  }

  note(note: Note): void {
    this.recorder?.note(note);
    if (note.kind === "doubt" && !this.doubts?.has(note.about)) {
      (this.doubts ??= new Set()).add(note.about);
      this.warnings.push(describeDoubt(note, this.workspace.form.problem));
    }
    if (note.kind !== "derivative" || note.verdict === "ok") return;
    if (this.suspects++ < MOST_SUSPECTS) {
      this.warnings.push(describeDerivative(note, this.workspace.form.problem));
    }
  }

  private run(): Work<Exit> {
    this.recorder?.begin();
    this.method = this.workspace.method;
    return this.method.run(this.workspace.origin());
  }

  private *probeAndRun(): Work<Exit> {
    const { workspace } = this;
    const { form, options, width } = workspace;
    const x = new Float64Array(form.n);
    form.toUser(workspace.origin().values, x);
    const G = yield* detectPattern(form.problem, x, options.infiniteBound, width);
    if (!G) return { reason: "undefined-start" };
    if (G.rows.length === 0) this.note({ kind: "doubt", about: "flat-function", index: 0 });
    workspace.adoptPattern(G);
    return yield* this.run();
  }

  private solution(): Solution {
    const { method, workspace } = this;
    return method ? method.solution() : solutionAtOrigin(workspace.form, workspace.origin());
  }

  private mayGoOn(): boolean {
    const { settings, options } = this.workspace;
    if (settings.signal?.aborted) this.stop();
    else if (this.deadline < Infinity && performance.now() >= this.deadline) {
      this.exit = { reason: "time-limit", limit: options.timeLimit };
    }
    return !this.exit;
  }

  private serve({ requests }: Batch): Evaluation | undefined {
    const { options } = this.workspace;
    if (!this.mayGoOn()) return undefined;
    if (this.evaluations >= options.evaluationLimit) {
      this.exit = { reason: "evaluation-limit", limit: options.evaluationLimit };
      return undefined;
    }
    this.evaluations++;
    this.recorder?.beginEvaluation();
    return toEvaluation(requests[this.served++], this.stop);
  }

  private announce(record: MajorRecord | MinorRecord): Progress | undefined {
    const { settings, options, form } = this.workspace;
    const { onIteration } = settings;
    this.recorder?.iteration(record, this.evaluations);
    if (!onIteration && !this.showsProgress) return undefined;
    let step: Progress;
    if (record.kind === "major") {
      const { values, samples } = this.solution();
      form.toUser(values, (this.x ??= new Float64Array(form.n)));
      step = toMajor(form, record, this.evaluations, this.x, this.stop);
      if (samples) step = { ...step, samples };
    } else {
      if (record.minor % options.printFrequency !== 0) return undefined;
      step = toMinor(form, record, this.stop);
    }
    onIteration?.(step);
    return this.showsProgress ? step : undefined;
  }
}
