import { MajorRecord, type Work } from "../core/events.js";
import { type Exit, type Optimizer, type Origin, type Solution, State } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { Evaluator } from "../evaluation/evaluator.js";
import { prepare } from "../evaluation/requests.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { verdictOnSamples } from "../termination/verdicts.js";

/** A point at which the functions were asked for. */
export interface Trial {
  /** The variables that are not fixed, with their box mapped to the unit cube. */
  readonly u: Float64Array;
  /** The variables and the rows. */
  readonly values: Float64Array;
  /** NaN where the functions are undefined. */
  readonly objective: number;
  /** The sum of the violations beyond the tolerance, which is infinite where they are undefined. */
  readonly violation: number;
  /** Whether it was a close look at one valley, rather than a look at the box. */
  isLocal?: boolean;
}

/** Feasibility comes first. */
export function isBetter(a: Trial, b: Trial): boolean {
  return a.violation < b.violation || (a.violation === b.violation && a.objective < b.objective);
}

/** What the methods that sample a box have in common: the cube, the budget and the best trial. */
export abstract class GlobalMethod implements Optimizer {
  protected readonly trials: Trial[] = [];
  protected best: Trial | undefined = undefined;
  /** The variables that the cube's axes stand for. */
  protected readonly free: number[];
  private readonly evaluator: Evaluator;
  private readonly points: Point[];
  private readonly record = new MajorRecord();
  private evaluations = 0;

  constructor(
    protected readonly form: StandardForm,
    protected readonly options: OptionValues,
    private readonly host: Host,
    private readonly origin: Origin,
    arena: Arena,
  ) {
    this.evaluator = new Evaluator(form, options, host, arena);
    this.points = Array.from({ length: host.width }, () => new Point(form, arena));
    this.free = Array.from({ length: form.n }, (_, j) => j).filter(
      (j) => form.lower[j] < form.upper[j],
    );
  }

  *run(): Work<Exit> {
    this.host.note({ kind: "scales" });
    if (this.free.length > 0) yield* this.explore(this.origin);
    else yield* this.sample([new Float64Array(0)]);
    return this.verdict();
  }

  /** Time that has run out is a budget spent, like any other. */
  conclude(exit: Exit): Exit {
    return exit.reason === "time-limit" && this.best ? this.verdict() : exit;
  }

  solution(): Solution {
    const { n, m, lower, upper, matrix } = this.form;
    const { values = this.origin.values, objective = NaN } = this.best ?? {};
    const states = new Int32Array(n + m).fill(State.Basic);
    for (let j = 0; j < n; j++) {
      states[j] =
        values[j] <= lower[j]
          ? State.AtLower
          : values[j] >= upper[j]
            ? State.AtUpper
            : State.Superbasic;
    }
    const multipliers = new Float64Array(n + m).fill(NaN);
    return {
      values,
      objective,
      multipliers,
      states,
      major: this.record.major,
      minor: 0,
      jacobian: matrix.values,
    };
  }

  /** Samples until `isSpent`. */
  protected abstract explore(origin: Origin): Work<void>;

  /** The evaluations to spend if the user sets no limit. */
  protected abstract get defaultBudget(): number;

  private get budget(): number {
    const { evaluationLimit } = this.options;
    return evaluationLimit < Infinity ? evaluationLimit : this.defaultBudget;
  }

  protected get isSpent(): boolean {
    const isDone = !this.form.hasObjective && this.best?.violation === 0;
    return (
      isDone ||
      this.evaluations >= this.budget ||
      (this.trials.length > 0 &&
        this.record.major >= (this.options.majorIterationsLimit ?? Infinity))
    );
  }

  /**
   * Evaluates at as many of these points as the budget allows, and reports. The first samples are
   * all iteration 0.
   */
  protected *sample(units: Float64Array[], counts = true): Work<void> {
    const { form, points, evaluator } = this;
    const wanted = units.slice(0, this.budget - this.evaluations);
    for (let done = 0; done < wanted.length; done += points.length) {
      const batch = wanted.slice(done, done + points.length);
      batch.forEach((u, k) => {
        this.place(u, points[k].values);
        prepare(form, points[k].values, points[k].request, true, false);
      });
      yield { kind: "batch", requests: points.map(({ request }) => request), count: batch.length };
      for (const point of points.slice(0, batch.length)) {
        const isDefined = evaluator.receive(point);
        this.add(point.values.slice(), isDefined ? point.objective : NaN);
        this.evaluations++;
      }
    }
    if (counts && this.trials.length > wanted.length) this.record.major++;
    if (wanted.length > 0) yield this.report();
  }

  /** Reports after each batch, so that the samples can be saved as they come. */
  protected *sampleInBatches(units: Float64Array[]): Work<void> {
    const { width } = this.host;
    for (let done = 0; done < units.length; done += width)
      yield* this.sample(units.slice(done, done + width), false);
  }

  /** Keeps a trial. One from an earlier run may lie outside today's bounds, and is then infeasible. */
  protected add(values: Float64Array, objective: number): void {
    const { n, m, nonlinearRows, lower, upper } = this.form;
    const { majorFeasibilityTolerance: major, minorFeasibilityTolerance: minor } = this.options;
    let sum = 0;
    for (let j = 0; j < n + m; j++) {
      const excess = violation(values[j], lower[j], upper[j]);
      const isNonlinear = j >= n && j < n + nonlinearRows;
      if (excess > (isNonlinear ? major : minor)) sum += excess;
    }
    const trial = {
      u: this.toCube(values),
      values,
      objective,
      violation: Number.isNaN(objective) ? Infinity : sum,
    };
    this.trials.push(trial);
    if (trial.violation < Infinity && (!this.best || isBetter(trial, this.best))) this.best = trial;
  }

  protected toCube(x: Float64Array): Float64Array {
    const { lower, upper } = this.form;
    return Float64Array.from(this.free, (j) => (x[j] - lower[j]) / (upper[j] - lower[j]));
  }

  private place(u: Float64Array, x: Float64Array): void {
    const { n, lower, upper } = this.form;
    for (let j = 0; j < n; j++) x[j] = lower[j];
    // The way through the cube would cost x0 its last digit.
    const start = this.toCube(this.origin.values);
    this.free.forEach((j, k) => {
      const inBox = clamp((1 - u[k]) * lower[j] + u[k] * upper[j], lower[j], upper[j]);
      x[j] = u[k] === start[k] ? this.origin.values[j] : inBox;
    });
  }

  private verdict(): Exit {
    return verdictOnSamples(this.form, this.trials.length, this.best, this.budget);
  }

  private report(): MajorRecord {
    const { record, best } = this;
    record.objective = record.merit = best?.objective ?? NaN;
    record.feasibility = best?.violation ?? NaN;
    record.nS = this.free.length;
    return record;
  }
}
