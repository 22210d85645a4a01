import type { Evaluator } from "../evaluation/evaluator.js";
import { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import { shortestStep, StepSearch, Verdict } from "../linesearch/step-search.js";
import { placeAlong, STEP_MARGIN, violationLimit, worstViolation } from "../local/step.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Merit } from "./merit.js";

/** A jump of more than this part of the first objective is no rounding error. */
const CREDIBLE_NOISE = 1e-10;
/** The size, beside a large gradient, below which rounding in the objective is taken as absolute. */
const SMALLEST_MAGNITUDE = 1e-6;

/** Searches along a subproblem's step for a point where the merit function is lower. */
export class LineSearch {
  /** The length of the last step, and the log's letters for its search. */
  step = 0.0;
  flags = "";
  /** How far the last step moved x. */
  distance = 0.0;
  /** Whether the last search found the functions undefined wherever it looked. */
  wasUndefined = false;
  private trial: Point;
  private best: Point;
  private readonly search: StepSearch;
  private violationLimit = Infinity;
  /** The error that has been seen in the merit function's values, and the most that is credible. */
  private noise = 0.0;
  private credibleNoise = 0.0;
  private isNoisier = false;

  constructor(
    private readonly form: StandardForm,
    private readonly evaluator: Evaluator,
    private readonly merit: Merit,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.trial = new Point(form, arena);
    this.best = new Point(form, arena);
    this.search = new StepSearch(options.linesearchTolerance);
  }

  /** Sets how far the rows may be violated, from how far they are at the first point. */
  restart(first: Point): void {
    this.distance = this.noise = 0;
    this.credibleNoise = CREDIBLE_NOISE * Math.abs(first.objective);
    this.flags = "";
    this.violationLimit = violationLimit(this.form, first, this.options);
  }

  /** The new point, with its derivatives, if there is one. The search then keeps `from` as spare. */
  *run(from: Point, p: Float64Array, unit: number): Work<Point | undefined> {
    const { evaluator, merit, search } = this;
    this.flags = "";
    this.wasUndefined = false;
    if (!(merit.slope < 0) || maxNorm(this.form.n, p) === 0) return undefined;
    for (let longest = this.longestStep(from, p), tries = 0; tries < 5; tries++) {
      this.start(from, p, longest, unit);
      this.wasUndefined = true;
      let verdict = Verdict.Retry;
      while (verdict === Verdict.Retry || verdict === Verdict.Improved) {
        placeAlong(this.form, from.values, p, search.step, this.trial.values);
        yield evaluator.ask(this.trial);
        verdict = this.judge();
      }
      this.step = verdict === Verdict.Accept ? search.step : search.bestStep;
      if (this.step === 0 && this.isNoisier) continue;
      if (this.step === 0) return undefined;
      const next = this.best;
      if (next.hasDerivatives || (yield* evaluator.differentiate(next))) {
        this.best = from;
        this.distance = this.step * maxNorm(this.form.n, p);
        return next;
      }
      this.wasUndefined = true;
      longest = 0.25 * this.step;
    }
    return undefined;
  }

  private start(from: Point, p: Float64Array, longest: number, unit: number): void {
    const { form, merit, options } = this;
    const { values } = from;
    const count = form.nonlinearVariables;
    const limit = (options.majorStepLimit * (1 + maxNorm(count, values))) / maxNorm(count, p);
    if (limit < Math.min(1, longest)) this.flags = "l";
    const noise = options.functionPrecision * (unit * SMALLEST_MAGNITUDE + merit.magnitude(from));
    this.isNoisier = false;
    const first = Math.min(1, limit, longest);
    this.search.start(
      merit.value(from, 0),
      merit.slope,
      first,
      shortestStep(form.n, values, p),
      longest,
      Math.max(noise, this.noise),
    );
  }

  /** With only linear rows, the search may go past the subproblem's solution to the next bound. */
  private longestStep({ values }: Point, p: Float64Array): number {
    const { n, m, nonlinearRows, lower, upper } = this.form;
    if (nonlinearRows > 0) return 1;
    let longest = Infinity;
    for (let j = 0; j < n + m; j++) {
      const room = p[j] > 0 ? upper[j] - values[j] : values[j] - lower[j];
      const slack = j < n ? 0 : STEP_MARGIN * this.options.minorFeasibilityTolerance;
      if (room + slack < longest * Math.abs(p[j])) longest = (room + slack) / Math.abs(p[j]);
    }
    return Math.max(1, longest);
  }

  private judge(): Verdict {
    const { trial, merit, search } = this;
    if (!this.evaluator.receive(trial)) return this.refuse("D");
    this.wasUndefined = false;
    if (worstViolation(this.form, trial) > this.violationLimit) return this.refuse("d");
    const slope = trial.hasDerivatives ? merit.slopeAt(trial, search.step) : NaN;
    const value = merit.value(trial, search.step);
    const stray = search.strayOf(value, slope);
    const verdict = search.judge(value, slope);
    if (
      verdict === Verdict.Retry &&
      search.bestStep === 0 &&
      stray > this.noise &&
      stray <= this.credibleNoise
    ) {
      // Cancellation has cost f more digits than was assumed. Start over, and go by the slopes.
      this.noise = 4 * stray;
      this.isNoisier = true;
      return Verdict.Finished;
    }
    if (verdict === Verdict.Accept || verdict === Verdict.Improved) {
      this.trial = this.best;
      this.best = trial;
    }
    return verdict;
  }

  private refuse(flag: string): Verdict {
    if (!this.flags.includes(flag)) this.flags += flag;
    return this.search.judge(NaN, NaN);
  }
}
