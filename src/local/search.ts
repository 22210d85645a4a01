import type { Evaluator } from "../evaluation/evaluator.js";
import { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import { shortestStep, StepSearch, Verdict } from "../linesearch/step-search.js";
import type { Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";

/** What was found at a trial point. A path may end sooner than was known, and then says where. */
export interface Visit {
  value: number;
  slope: number;
  step: number;
  isEnd: boolean;
}

/** A curve through the variables, with a function along it. */
export interface Path {
  /** Evaluates `trial` at `visit.step`, and fills in the rest. It leaves NaN for what it cannot know. */
  visit(trial: Point, visit: Visit): Work<void>;
}

/** The start of a search, and its limits. */
export interface Departure {
  readonly value: number;
  readonly slope: number;
  readonly p: Float64Array;
  readonly first: number;
  readonly longest: number;
  /** Values closer than this count as equal. */
  readonly noise: number;
}

/** Runs the step-length search along any path, and keeps the points that it needs. */
export class PathSearch {
  /** The step that was taken, and whether the path ends there. */
  step = 0.0;
  isAtEnd = false;
  /** Whether the last search could evaluate nothing. */
  wasUndefined = false;
  private trial: Point;
  private best: Point;
  private readonly search: StepSearch;
  private readonly visit: Visit = { value: NaN, slope: NaN, step: NaN, isEnd: false };

  constructor(
    private readonly form: StandardForm,
    private readonly evaluator: Evaluator,
    tolerance: number,
    arena: Arena,
  ) {
    this.trial = new Point(form, arena);
    this.best = new Point(form, arena);
    this.search = new StepSearch(tolerance);
  }

  /** The step at which x has changed by `limit` times its size. */
  stepLimit({ values }: Point, p: Float64Array, limit: number): number {
    const count = this.form.nonlinearVariables;
    return (limit * (1 + maxNorm(count, values))) / maxNorm(count, p);
  }

  /** A better point, with its derivatives, if there is one. The search then keeps `from` as spare. */
  *run(
    from: Point,
    path: Path,
    { value, slope, p, first, longest, noise }: Departure,
  ): Work<Point | undefined> {
    const { search, visit } = this;
    this.wasUndefined = false;
    if (!(slope < 0)) return undefined;
    const shortest = shortestStep(this.form.n, from.values, p);
    for (let tries = 0, limit = longest; tries < 5; tries++, limit = 0.25 * this.step) {
      search.start(value, slope, Math.min(first, limit), shortest, limit, noise);
      this.wasUndefined = true;
      let verdict = Verdict.Retry;
      while (verdict === Verdict.Retry || verdict === Verdict.Improved) {
        visit.value = visit.slope = NaN;
        visit.step = search.step;
        visit.isEnd = search.step >= longest;
        yield* path.visit(this.trial, visit);
        this.wasUndefined &&= Number.isNaN(visit.value);
        if (visit.isEnd && !Number.isNaN(visit.value)) search.endAt(visit.step);
        verdict = search.judge(visit.value, visit.slope);
        if (verdict !== Verdict.Accept && verdict !== Verdict.Improved) continue;
        [this.best, this.trial] = [this.trial, this.best];
        this.isAtEnd = visit.isEnd;
      }
      this.step = verdict === Verdict.Accept ? visit.step : search.bestStep;
      if (this.step === 0) return undefined;
      const next = this.best;
      if (next.hasDerivatives || (yield* this.evaluator.differentiate(next))) {
        this.best = from;
        return next;
      }
    }
    return undefined;
  }
}
