import { Arena } from "../linalg/arena.js";
import { resolveOptions } from "../options/resolve.js";
import type { OptionValues } from "../options/values.js";
import type {
  Event,
  Exit,
  MajorRecord,
  Method,
  MinorRecord,
  Request,
  Work,
} from "../problem/events.js";
import { densePattern, NO_ENTRIES } from "../problem/layout.js";
import { toOrigin } from "../problem/origin.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { StandardForm } from "../problem/standard-form.js";
import type { Evaluation, MajorIteration, MinorIteration } from "../problem/steps.js";
import { validateProblem, validateStart } from "../problem/validate.js";
import { DirectMethod } from "../qp/direct.js";
import { Sqp } from "../sqp/sqp.js";
import { toResult } from "./result.js";
import type { Settings } from "./settings.js";

export type Progress = MajorIteration | MinorIteration;

/** Drives one run of a method: it counts, watches the limits, and turns events into public steps. */
export class Engine {
  private readonly options: OptionValues;
  private readonly warnings: string[];
  private readonly form: StandardForm;
  private readonly method: Method;
  private readonly work: Work<Exit>;
  private readonly deadline: number;
  private exit: Exit | undefined = undefined;
  private evaluations = 0;
  private x: Float64Array | undefined = undefined;

  readonly stop = (): void => {
    this.exit ??= { reason: "stopped" };
  };

  /** Validates everything. With `showsProgress`, iterations are steps even if no one has a callback. */
  constructor(
    problem: Problem,
    private readonly settings: Settings,
    private readonly showsProgress: boolean,
  ) {
    const { values: options, warnings } = resolveOptions(settings.options);
    validateProblem(problem, options.infiniteBound);
    const start = settings.start ?? problem.start;
    if (start) validateStart(start, problem, options.coldStart);

    const arena = new Arena();
    const G =
      typeof problem.G === "object"
        ? problem.G
        : problem.G || problem.evaluate
          ? densePattern(problem)
          : NO_ENTRIES;
    this.options = options;
    this.form = new StandardForm(problem, G, options, arena);
    this.warnings = [...(problem.warnings ?? []), ...warnings, ...this.form.warnings];
    const host = { width: 1, wantsStatistics: false, note: (): void => undefined };
    this.method =
      G.rows.length === 0
        ? new DirectMethod(this.form, options, host, arena)
        : new Sqp(this.form, options, host, arena);
    this.work = this.method.run(toOrigin(this.form, start ?? {}, options.coldStart, arena));
    this.deadline =
      options.timeLimit === Infinity ? Infinity : performance.now() + 1000 * options.timeLimit;
  }

  /** Runs to the next step that concerns the caller. There is none once the run has ended. */
  next(): Evaluation | Progress | undefined {
    if (this.settings.signal?.aborted) this.stop();
    while (!this.exit) {
      const next = this.work.next();
      if (next.done) this.exit = next.value;
      else if (this.mayGoOn(next.value)) {
        const step = this.toStep(next.value);
        if (step) return step;
      }
    }
    return undefined;
  }

  /** Ends the run, if it has not ended. */
  finish(): Result {
    const { form, method, evaluations, warnings, options } = this;
    return toResult(
      form,
      method.solution(),
      this.exit ?? { reason: "stopped" },
      evaluations,
      warnings,
      options,
    );
  }

  private mayGoOn(event: Event): boolean {
    const { timeLimit, evaluationLimit } = this.options;
    if (this.settings.signal?.aborted) this.stop();
    else if (this.deadline < Infinity && performance.now() >= this.deadline) {
      this.exit = { reason: "time-limit", limit: timeLimit };
    } else if (event.kind === "batch" && this.evaluations >= evaluationLimit) {
      this.exit = { reason: "evaluation-limit", limit: evaluationLimit };
    }
    return !this.exit;
  }

  private toStep(event: Event): Evaluation | Progress | undefined {
    if (event.kind === "batch") return this.toEvaluation(event.requests[0]);
    const { onIteration } = this.settings;
    if (!onIteration && !this.showsProgress) return undefined;
    if (event.kind === "minor" && event.minor % this.options.printFrequency !== 0) return undefined;
    const step = event.kind === "major" ? this.toMajor(event) : this.toMinor(event);
    onIteration?.(step);
    return this.showsProgress ? step : undefined;
  }

  private toEvaluation(request: Request): Evaluation {
    const { x, f, G, needF, needG } = request;
    this.evaluations++;
    const reject = (): void => {
      request.rejected = true;
    };
    return { kind: "evaluate", x, f, G, needF, needG, reject, stop: this.stop };
  }

  private toMajor(record: MajorRecord): MajorIteration {
    const { form, evaluations, stop } = this;
    const x = (this.x ??= new Float64Array(form.n));
    form.toUser(this.method.solution().values, x);
    const objective = form.userObjective(record.objective);
    const merit = form.userObjective(record.merit);
    const { kind, major, minors, step, feasibility, optimality, nS, penalty, condHz, flags } =
      record;
    return {
      kind,
      major,
      minors,
      step,
      evaluations,
      objective,
      merit,
      feasibility,
      optimality,
      nS,
      penalty,
      condHz,
      flags,
      x,
      stop,
    };
  }

  private toMinor(record: MinorRecord): MinorIteration {
    const { minor, step } = record;
    const { objective, nInf, sInf, nS } = record.measure();
    return {
      kind: "minor",
      minor,
      step,
      objective: this.form.userObjective(objective),
      nInf,
      sInf,
      nS,
      stop: this.stop,
    };
  }
}
