import {
  type Batch,
  hasAnswer,
  type MajorRecord,
  type MinorRecord,
  type Work,
} from "../core/events.js";
import type { Exit, Method, Solution } from "../core/method.js";
import type { Note, UndefinedNote } from "../core/notes.js";
import { ROUNDINGS } from "../linalg/vector.js";
import type { Result } from "../problem/result.js";
import type { Evaluation, MajorIteration, MinorIteration } from "../problem/steps.js";
import { Warnings } from "../report/warnings.js";
import { UNDEFINED_START } from "../termination/verdicts.js";
import { Recorder } from "./recorder.js";
import { solutionAtOrigin, toResult } from "./result.js";
import { toEvaluation, toMajor, toMinor } from "./steps.js";
import type { Workspace } from "./workspace.js";

export type Iteration = MajorIteration | MinorIteration;

/** Drives one run of a method: it counts, watches the limits, and turns events into public steps. */
export class Engine {
  /** Set by `finish`. */
  result: Result | undefined = undefined;
  wantsIterations: boolean;
  private readonly warnings: Warnings;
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
  private hessians = 0;
  /** The values of the last request for a Hessian, until they have been counted. */
  private pendingHessian: Float64Array | undefined = undefined;
  private x: Float64Array | undefined = undefined;
  private firstFailure: UndefinedNote | undefined = undefined;
  private lastFailure: UndefinedNote | undefined = undefined;

  /** With `showsProgress`, iterations are steps even if no one has a callback. */
  constructor(
    private readonly workspace: Workspace,
    private readonly showsProgress: boolean,
    private readonly onEnd?: (result: Result) => void,
  ) {
    const { files, options, form, settings } = workspace;
    this.warnings = new Warnings(form.problem, workspace.warnings);
    this.recorder = files && new Recorder(files, options, settings.options, () => this.solution());
    this.deadline =
      options.timeLimit === Infinity ? Infinity : performance.now() + 1000 * options.timeLimit;
    const watcher = files ?? settings.onIteration ?? settings.signal;
    this.wantsIterations = showsProgress || watcher !== undefined || this.deadline < Infinity;
    workspace.listener = this;
    // V8 allocates an arrow that is assigned to a field as old, and it would keep the run alive.
    this.stop = this.stop.bind(this);
  }

  get wantsStatistics(): boolean {
    return this.recorder?.wantsStatistics ?? false;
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
  next(pauseAt = Infinity): Evaluation | Iteration | undefined {
    this.wantsIterations ||= pauseAt < Infinity;
    this.recorder?.endEvaluation();
    if (this.pendingHessian && hasAnswer(this.pendingHessian)) this.hessians++;
    this.pendingHessian = undefined;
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
        const step = next.value.kind === "heartbeat" ? undefined : this.announce(next.value);
        if (step) return step;
        if (pauseAt < Infinity && performance.now() >= pauseAt) break;
      }
    }
    return undefined;
  }

  stop(): void {
    this.exit ??= { reason: "stopped" };
  }

  /** Stops as if the last `surplus` evaluations had not been asked for, nor a limit met in asking. */
  stopBefore(surplus: number): void {
    this.evaluations -= surplus;
    this.exit = { reason: "stopped" };
  }

  /** Ends the run, if it has not ended. */
  finish(): Result {
    if (this.result) return this.result;
    const { form, options } = this.workspace;
    this.exit ??= { reason: "stopped" };
    const solution = this.solution();
    const exit = this.withCauses(this.method?.reinterpret?.(this.exit) ?? this.exit, solution);
    const result = toResult(
      form,
      solution,
      exit,
      this.evaluations,
      this.warnings.finish(),
      options,
    );
    if (this.hessians > 0) result.counts.hessians = this.hessians;
    this.result = result;
    this.onEnd?.(result);
    this.recorder?.begin(this.workspace);
    this.recorder?.end(result, solution);
    return result;
  }

  /** Ends a run that an exception has cut short. The logs are kept, and no file is replaced. */
  abandon(): void {
    this.stop();
    this.recorder?.close();
  }

  note(note: Note): void {
    if (note.kind === "undefined") {
      this.firstFailure ??= note;
      this.lastFailure = note;
    }
    this.recorder?.note(note);
    this.warnings.note(note);
  }

  private withCauses(exit: Exit, { jacobianError = 0 }: Solution): Exit {
    if (exit.reason === "optimal") return exit;
    const failure = exit.reason === "undefined-region" ? this.lastFailure : this.firstFailure;
    return { ...exit, failure, isEstimated: jacobianError > ROUNDINGS };
  }

  private run(): Work<Exit> {
    this.recorder?.begin(this.workspace);
    this.method = this.workspace.method;
    return this.method.run(this.workspace.origin());
  }

  private *probeAndRun(): Work<Exit> {
    return (yield* this.workspace.findPattern()) ? yield* this.run() : UNDEFINED_START;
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
    const { options, form } = this.workspace;
    if (!this.mayGoOn()) return undefined;
    const request = requests[this.served++];
    this.pendingHessian = request.hessian?.values;
    if (!request.hessian && this.evaluations >= options.evaluationLimit) {
      this.exit = { reason: "evaluation-limit", limit: options.evaluationLimit };
      return undefined;
    }
    if (!request.hessian) this.evaluations++;
    this.recorder?.beginEvaluation();
    return toEvaluation(request, this.stop, form.problem.parameters);
  }

  private announce(record: MajorRecord | MinorRecord): Iteration | undefined {
    const { settings, options, form } = this.workspace;
    const { onIteration } = settings;
    this.recorder?.iteration(record, this.evaluations);
    if (!onIteration && !this.showsProgress) return undefined;
    let step: Iteration;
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
