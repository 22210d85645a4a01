import {
  type Batch,
  hasAnswer,
  isFinitePoint,
  type MajorRecord,
  type MinorRecord,
  type Work,
} from "../core/events.js";
import type { Exit, Origin, Solution } from "../core/method.js";
import type { Host, Note, UndefinedNote } from "../core/notes.js";
import { solutionAtOrigin } from "../core/origin.js";
import { Arena } from "../linalg/arena.js";
import { withinSlices } from "../linalg/slices.js";
import { ROUNDINGS } from "../linalg/vector.js";
import type { Result } from "../problem/result.js";
import type { Evaluation, MajorIteration, MinorIteration } from "../problem/steps.js";
import type { Legacy } from "../qp/inheritance.js";
import { Warnings } from "../report/warnings.js";
import { UNDEFINED_START } from "../termination/verdicts.js";
import { Runner } from "../transform/task.js";
import { type FitSpread, spreadOf } from "./fit.js";
import { chooseOptimizer } from "./methods.js";
import { Recorder } from "./recorder.js";
import { toResult } from "./result.js";
import { toEvaluation, toMajor, toMinor } from "./steps.js";
import type { Workspace } from "./workspace.js";

export type Iteration = MajorIteration | MinorIteration;

const STOPPED: Exit = { reason: "stopped" };
/** After a stop or a limit, a fit's covariance gets only this many slices. */
const LAST_SLICES = 20;

/** What a run leaves for a `Solver`. */
export interface End {
  readonly result: Result;

  readonly legacy: Legacy | undefined;
}

/** Drives one run of an optimizer: it counts, watches the limits, and turns events into public steps. */
export class Engine implements Host {
  readonly width: number;
  /** Set by `finish`. */
  result: Result | undefined = undefined;
  wantsIterations: boolean;
  readonly wantsFigures: boolean;
  private readonly warnings: Warnings;
  private readonly recorder: Recorder | undefined;
  private readonly deadline: number;
  private work: Work<Exit> | undefined = undefined;
  private optimizer: Runner | undefined = undefined;
  /** The optimizer's own exit, which stands whatever interrupts the work that follows it. */
  private verdict: Exit | undefined = undefined;
  private spread: FitSpread | undefined = undefined;
  private keepsPoint = false;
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
    private readonly options = workspace.options,
    private readonly onEnd?: (end: End) => void,
  ) {
    const { files, form, settings } = workspace;
    this.width = settings.concurrency ?? 1;
    this.warnings = new Warnings(form.problem, workspace.warnings);
    this.recorder = files && new Recorder(files, options, settings.options, () => this.solution());
    this.deadline =
      options.timeLimit === Infinity ? Infinity : performance.now() + 1000 * options.timeLimit;
    this.wantsFigures = showsProgress || (files ?? settings.onIteration) !== undefined;
    this.wantsIterations =
      this.wantsFigures || settings.signal !== undefined || this.deadline < Infinity;

    // V8 allocates an arrow that is assigned to a field as old, and it would keep the run alive.
    this.stop = this.stop.bind(this);
  }

  get wantsStatistics(): boolean {
    return this.recorder?.wantsStatistics ?? false;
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
    this.noteAnswer();
    if (this.workspace.settings.signal?.aborted) this.abort();
    while (!this.exit) {
      if (this.batch && this.served < this.batch.count) {
        const { evaluate } = this.batch;
        const step = this.serve(this.batch);
        if (!evaluate || !step) return step;
        evaluate(step);
        this.noteAnswer();
        continue;
      }
      this.batch = undefined;
      this.work ??= this.run();
      const next = this.work.next();
      if (next.done) {
        this.exit = next.value;
      } else if (next.value.kind === "batch") {
        this.batch = next.value;
        this.served = 0;
        this.refuseOverflows(next.value);
      } else if (this.mayGoOn()) {
        const step = next.value.kind === "heartbeat" ? undefined : this.announce(next.value);
        if (step) return step;
        if (pauseAt < Infinity && performance.now() >= pauseAt) break;
      }
    }
    return undefined;
  }

  /** At the present iterate, as a step's `stop` asks. */
  stop(): void {
    this.keepsPoint ||= !this.exit;
    this.abort();
  }

  private noteAnswer(): void {
    this.recorder?.endEvaluation();
    if (this.pendingHessian && hasAnswer(this.pendingHessian)) this.hessians++;
    this.pendingHessian = undefined;
  }

  private abort(): void {
    this.exit ??= STOPPED;
  }

  /** Stops as if the last `surplus` evaluations had not been asked for, nor a limit met in asking. */
  stopBefore(surplus: number): void {
    this.evaluations -= surplus;
    this.keepsPoint = true;
    this.exit = STOPPED;
  }

  /** Ends the run, if it has not ended. */
  finish(): Result {
    if (this.result) return this.result;
    const { options, optimizer, verdict } = this;
    const { form } = this.workspace;
    this.stop();
    const exit =
      verdict ??
      optimizer?.conclude?.(this.exit ?? STOPPED, this.keepsPoint) ??
      this.exit ??
      STOPPED;
    const solution = this.solution();
    const spread = this.spread ?? this.hastySpread(solution);
    const warnings = this.warnings.finish();
    const result = toResult(
      form,
      solution,
      this.withCauses(exit, solution),
      this.evaluations,
      warnings,
      options,
      spread,
    );
    if (this.hessians > 0) result.counts.hessians = this.hessians;
    this.result = result;
    // Whoever holds a finished run must not hold its factors.
    this.work = this.optimizer = this.batch = this.spread = undefined;
    this.workspace.kept.analyses.release();
    if (optimizer) this.onEnd?.({ result, legacy: optimizer.legacy?.() });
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

  private hastySpread(solution: Solution): FitSpread | undefined {
    const spread = withinSlices(LAST_SLICES, spreadOf(this.workspace.form, solution));
    if (!spread) this.note({ kind: "warning", about: "no-covariance", index: 0 });
    return spread;
  }

  private *run(): Work<Exit> {
    const { workspace } = this;
    let exit = yield* this.optimize();
    if (exit.reason === "undefined-start" && workspace.kept.isAnswer) {
      // The last answer is outside the domain of the new functions.
      workspace.reset({});
      this.firstFailure = this.optimizer = undefined;
      exit = yield* this.optimize();
    }
    this.verdict = this.optimizer?.conclude?.(exit, false) ?? exit;
    this.spread = workspace.form.squares
      ? yield* spreadOf(workspace.form, this.solution())
      : "unknown";
    return this.verdict;
  }

  private *optimize(): Work<Exit> {
    const { workspace } = this;
    if (!workspace.kept.hasPattern && !(yield* workspace.findPattern(this))) return UNDEFINED_START;
    const { kept } = workspace;
    const { options } = this;
    this.recorder?.begin(workspace);
    const origin = (): Origin => workspace.origin(new Arena());
    const task = { form: kept.form, options, host: this, origin, inheritance: kept };
    const rewritesKinks = !this.showsProgress;
    const exit = yield* (this.optimizer = chooseOptimizer(task, {
      presolves: true,
      rewritesKinks,
    })).run();
    if (!(exit.reason === "infeasible-linear" && exit.isPresolved)) return exit;
    // The least violation must be sought among all the rows, and not only those that presolve has left.
    const whole = { ...task, inheritance: { ...kept, isScaled: false } };
    return yield* (this.optimizer = chooseOptimizer(whole, {
      presolves: false,
      rewritesKinks,
    })).run();
  }

  private solution(): Solution {
    const { optimizer, workspace } = this;
    return optimizer?.solution() ?? solutionAtOrigin(workspace.form, workspace.origin(new Arena()));
  }

  private mayGoOn(): boolean {
    const { options } = this;
    const { settings } = this.workspace;
    if (settings.signal?.aborted) this.abort();
    else if (this.deadline < Infinity && performance.now() >= this.deadline) {
      this.exit = { reason: "time-limit", limit: options.timeLimit };
    }
    return !this.exit;
  }

  /** A step can overflow. Such a point counts as undefined, and the caller never sees it. */
  private refuseOverflows({ requests, count }: Batch): void {
    while (this.served < count && !isFinitePoint(requests[this.served]))
      requests[this.served++].rejected = true;
  }

  private serve(batch: Batch): Evaluation | undefined {
    const { options } = this;
    const { form } = this.workspace;
    if (!this.mayGoOn()) return undefined;
    const request = batch.requests[this.served++];
    this.refuseOverflows(batch);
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
      const variables = this.optimizer?.variables?.();
      const { values, samples } = variables
        ? { values: variables, samples: undefined }
        : this.solution();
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
