import { type Answer, startAt, toAnswer } from "../core/answer.js";
import { type Batch, MajorRecord, type Work } from "../core/events.js";
import type { Exit, Solution } from "../core/method.js";
import type { Host, Note } from "../core/notes.js";
import { toOrigin } from "../core/origin.js";
import { StandardForm } from "../core/standard-form.js";
import { Analyses } from "../kkt/analyses.js";
import { Arena } from "../linalg/arena.js";
import { HEARTBEAT } from "../linalg/slices.js";
import type { OptionValues } from "../options/values.js";
import { type Limits, joinReals, PlainProblem } from "../problem/plain-problem.js";
import type { Start } from "../problem/result.js";
import type { Inheritance, Legacy } from "../qp/inheritance.js";
import { Feasibility } from "../termination/feasibility.js";
import type { Build, Runner, Task } from "./task.js";
import { AS_IT_IS, outerCurvature } from "./transformed.js";

/** How one solve ended. It owns its arrays. */
export interface Trial extends Answer {
  readonly exit: Exit;
  /** The objective as one to minimize, without `objAdd`. */
  readonly cost: number;
  /** Whether the rows hold there, whatever the exit. */
  readonly isFeasible: boolean;
  /** The slots of the unscaled standard form. */
  readonly jacobian: Float64Array;
  readonly jacobianError: number | undefined;
  readonly reducedHessian: Legacy["reducedHessian"];
}

/** The iterations of all the solves that make one run. */
export interface Tally {
  major: number;
  minor: number;
}

/** Solves one problem again and again with other limits, each time with what the last solve has left. */
export class HotSolver implements Host {
  readonly wantsStatistics = false;
  readonly form: StandardForm;
  /** Whether its major iterations are those of the run. Otherwise they pass in silence. */
  showsIterations = false;
  /** Turns its requests into the user's. */
  relay: ((batch: Batch) => Work<void>) | undefined = undefined;
  private inheritance: Inheritance;
  private runner: Runner | undefined = undefined;
  private readonly record = new MajorRecord();
  /** Only a first solve speaks for the user's problem. */
  isQuiet = false;

  constructor(
    private readonly task: Pick<Task, "form" | "options" | "host">,
    private readonly problem: PlainProblem,
    private readonly build: Build,
    private readonly tally: Tally,
    isVerified: boolean,
  ) {
    this.form = new StandardForm(problem, problem.pattern, AS_IT_IS, new Arena());
    this.form.H = problem.H;
    this.inheritance = {
      analyses: new Analyses(this.form.matrix),
      isScaled: false,
      isVerified,
      learnt: undefined,
    };
  }

  get width(): number {
    return this.task.host.width;
  }

  get wantsIterations(): boolean {
    return this.task.host.wantsIterations;
  }

  get wantsFigures(): boolean | undefined {
    return this.showsIterations && this.task.host.wantsFigures;
  }

  /** Where the solve in hand stands, if there is one. */
  get standing(): Trial | undefined {
    const solution = this.runner?.solution();
    return solution && this.trial(solution, { reason: "stopped" }, undefined);
  }

  /** The variables alone, in the problem's order and units. */
  get variables(): Float64Array | undefined {
    const { runner, form } = this;
    if (!runner) return undefined;
    const x = new Float64Array(form.n);
    form.toUser(runner.variables?.() ?? runner.solution().values, x);
    return x;
  }

  /** A user's limits on iterations are for the whole run. */
  *solve(
    changes: Partial<PlainProblem>,
    start: Start,
    given: Partial<OptionValues> = {},
  ): Work<Trial> {
    const { form, tally } = this;
    const { majorIterationsLimit: majors, iterationsLimit: minors } = this.task.options;
    const options = { ...this.task.options, ...given };
    if (majors !== undefined)
      options.majorIterationsLimit = Math.min(
        options.majorIterationsLimit ?? majors,
        Math.max(0, majors - tally.major),
      );
    if (minors !== undefined) options.iterationsLimit = Math.max(0, minors - tally.minor);
    form.load({ ...this.problem, ...changes });
    const origin = (): ReturnType<typeof toOrigin> => toOrigin(form, start, false, new Arena());
    const { major, minor } = tally;
    const runner = (this.runner = this.build({
      form,
      options,
      host: this,
      origin,
      inheritance: this.inheritance,
    }));
    const work = runner.run();
    let next = work.next();
    for (; !next.done; next = work.next()) {
      const event = next.value;
      if (event.kind === "major") tally.major = major + event.major;
      if (event.kind === "batch" && this.relay) yield* this.relay(event);
      else if (event.kind === "major" && this.showsIterations) yield this.major(event);
      else yield event.kind === "batch" ? event : HEARTBEAT;
    }
    const exit = runner.conclude?.(next.value, false) ?? next.value;
    const solution = runner.solution();
    const legacy = runner.legacy?.();
    this.runner = undefined;
    this.isQuiet = true;
    tally.major = major + solution.major;
    tally.minor = minor + solution.minor;
    const learnt = exit.reason === "optimal" ? legacy?.learnt : undefined;
    this.inheritance = {
      ...legacy,
      analyses: this.inheritance.analyses,
      isScaled: legacy?.isScaled ?? false,
      isVerified: true,
      learnt,
    };
    const limit =
      exit.reason === "major-limit" ? majors : exit.reason === "minor-limit" ? minors : undefined;
    const isSpent =
      limit !== undefined && (exit.reason === "major-limit" ? tally.major : tally.minor) >= limit;
    const isOwnLimit = !isSpent && (exit.reason === "major-limit" || exit.reason === "minor-limit");
    return this.trial(
      solution,
      isSpent ? { ...exit, limit } : isOwnLimit ? { reason: "no-progress" } : exit,
      legacy,
    );
  }

  note(note: Note): void {
    const isOfMethod = note.kind === "method" || note.kind === "scales";
    const isOwnIndex = note.kind === "warning" && this.relay !== undefined;
    if (note.kind === "undefined" || (!this.isQuiet && !isOfMethod && !isOwnIndex))
      this.task.host.note(note);
  }

  private major(record: MajorRecord): MajorRecord {
    const unit = Math.abs(this.form.objectiveScale);
    const { objective, merit } = record;
    return Object.assign(this.record, record, {
      major: this.tally.major,
      objective: objective * unit,
      merit: merit * unit,
    });
  }

  private trial(solution: Solution, exit: Exit, legacy: Legacy | undefined): Trial {
    const { form } = this;
    const { n, scales, matrix, objectiveScale } = form;
    const jacobian = solution.jacobian.slice();
    for (let j = 0; j < n; j++) {
      for (let k = matrix.start[j]; k < matrix.start[j + 1]; k++)
        jacobian[k] *= scales[n + matrix.index[k]] / scales[j];
      jacobian[matrix.nonzeros + j] *= Math.abs(objectiveScale) / scales[j];
    }
    const places = Int32Array.from(scales.keys());
    return {
      ...toAnswer(form, solution),
      exit,
      isFeasible:
        exit.reason === "optimal" ||
        exit.reason === "inaccurate" ||
        (Number.isFinite(solution.objective) &&
          new Feasibility(form, this.task.options).measure(solution.values, solution.jacobian)),
      cost: solution.objective * Math.abs(objectiveScale),
      jacobian,
      jacobianError: solution.jacobianError,
      reducedHessian: outerCurvature(form, places, legacy?.reducedHessian),
    };
  }
}

/** Whether the run as a whole must end with this solve. */
export function endsRun({ reason }: Exit): boolean {
  return reason.endsWith("limit") || reason === "bad-derivatives" || reason === "out-of-memory";
}

/** A trial of the form's own problem, as a solution of that form unscaled. */
export function toSolution(
  form: StandardForm,
  trial: Trial,
  limits: Limits,
  tally: Tally,
): Solution {
  const { n, userIndex, objectiveScale } = form;
  const ordered = (all: ArrayLike<number>): Float64Array =>
    Float64Array.from(userIndex, (k, j) => all[j < n ? k : n + k]);
  return {
    values: ordered(trial.values),
    objective: trial.cost,
    multipliers: ordered(trial.multipliers).map((value) => value * objectiveScale),
    states: ordered(trial.states),
    jacobian: trial.jacobian,
    jacobianError: trial.jacobianError,
    held: {
      lower: ordered(joinReals(limits.xLow, limits.FLow)),
      upper: ordered(joinReals(limits.xUpp, limits.FUpp)),
    },
    ...tally,
  };
}

/** The start of a task, in its problem's own order and units. The form must have no scales. */
export function startOf({ form, origin }: Task): Start {
  const { n, problem } = form;
  const { values, multipliers, states, warm } = origin();
  const none = new Float64Array(values.length);
  const solution = {
    values,
    multipliers: multipliers ?? none,
    states: states ?? none,
    objective: 0,
    jacobian: none,
    major: 0,
    minor: 0,
  };
  const { x, FMul, xState, FState } = startAt(toAnswer(form, solution), n);
  return {
    x: warm || problem.x0 || values.some(Boolean) ? x : undefined,
    FMul: multipliers && FMul,
    ...(warm && { xState, FState }),
  };
}
