import type { Evaluator } from "../evaluation/evaluator.js";
import { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Departure, Path, Visit } from "./path.js";
import { shortestStep, StepSearch, Verdict } from "./step-search.js";

/** With no penalty yet, only this keeps the first steps near the feasible region. */
const DEFAULT_VIOLATION_LIMIT = 10;
/** A jump of more than this part of the first objective is no rounding error. */
const CREDIBLE_NOISE = 1e-10;
/** A search starts over if it finds more noise than was known, or ends where there is no gradient. */
const MAX_ATTEMPTS = 5;

/** Looks along a path for a better point. Every method searches through this. */
export class LineSearch {
  /** The step that was taken, whether the path ends there, and how far it moved x. */
  step = 0.0;
  isAtEnd = false;
  distance = 0.0;
  /** The log's letters for the last search. */
  flags = "";
  /** Whether it found the functions undefined wherever it looked. */
  wasUndefined = false;
  /** The most by which a trial point may violate a nonlinear row. */
  violationLimit = Infinity;
  private trial: Point;
  private best: Point;
  private readonly search: StepSearch;
  private readonly visit: Visit = { value: NaN, slope: NaN, step: NaN, isEnd: false };
  /** The error that has been seen in the values, and the most that is credible. */
  private noise = 0.0;
  private credibleNoise = 0.0;

  constructor(
    private readonly form: StandardForm,
    private readonly evaluator: Evaluator,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.trial = new Point(form, arena);
    this.best = new Point(form, arena);
    this.search = new StepSearch(options.linesearchTolerance);
  }

  /** Whether the last search met the violation limit. */
  get hasStrayed(): boolean {
    return this.flags.includes("d");
  }

  restart(first: Point): void {
    const { violationLimit = DEFAULT_VIOLATION_LIMIT } = this.options;
    this.violationLimit = violationLimit * Math.max(1, first.violation);
    this.credibleNoise = CREDIBLE_NOISE * Math.abs(first.objective);
    this.noise = 0;
    this.flags = "";
  }

  /** A better point, with its derivatives, if there is one. The search then keeps `from` as spare. */
  *run(from: Point, path: Path, departure: Departure): Work<Point | undefined> {
    const { form, search, visit } = this;
    const { p, value, slope, magnitude, first } = departure;
    const length = maxNorm(form.n, p);
    this.flags = first < Math.min(1, departure.longest) ? "l" : "";
    this.wasUndefined = false;
    if (!(slope < 0) || length === 0) return undefined;

    const shortest = shortestStep(form.n, from.values, p);
    for (let attempt = 0, { longest } = departure; attempt < MAX_ATTEMPTS; attempt++) {
      const knownNoise = this.noise;
      const noise = magnitude && Math.max(this.options.functionPrecision * magnitude, knownNoise);
      search.start(value, slope, Math.min(first, longest), shortest, longest, noise);
      this.wasUndefined = true;
      let verdict = Verdict.Retry;
      while (verdict === Verdict.Retry || verdict === Verdict.Improved) {
        visit.value = visit.slope = NaN;
        visit.step = search.step;
        visit.isEnd = search.step >= departure.longest;
        yield* path.visit(from, this.trial, visit);
        verdict = this.judge(from, magnitude > 0);
      }
      if (this.noise > knownNoise) continue;
      this.step = verdict === Verdict.Accept ? visit.step : search.bestStep;
      if (this.step === 0) break;

      const next = this.best;
      if (next.hasDerivatives || (yield* this.evaluator.differentiate(next))) {
        this.best = from;
        this.distance = this.step * length;
        return next;
      }
      this.wasUndefined = true;
      longest = 0.25 * this.step;
    }
    return undefined;
  }

  private judge(from: Point, allowsNoise: boolean): Verdict {
    const { search, trial } = this;
    const { value, slope, step, isEnd } = this.visit;
    if (Number.isNaN(value)) return this.refuse("D");
    this.wasUndefined = false;
    const isTooFar = trial.violation > Math.max(this.violationLimit, from.violation);
    if (isTooFar || value === Infinity) return this.refuse("d");
    if (isEnd) search.endAt(step);

    const jump = allowsNoise ? search.unexplainedJump(value, slope) : 0;
    const verdict = search.judge(value, slope);
    if (verdict === Verdict.Accept || verdict === Verdict.Improved) {
      this.trial = this.best;
      this.best = trial;
      this.isAtEnd = isEnd;
    } else if (search.bestStep === 0 && jump > this.noise && jump <= this.credibleNoise) {
      // Cancellation has cost f more digits than was assumed. Start over, and go by the slopes.
      this.noise = 4 * jump;
      return Verdict.Finished;
    }
    return verdict;
  }

  private refuse(flag: string): Verdict {
    if (!this.flags.includes(flag)) this.flags += flag;
    return this.search.judge(NaN, NaN);
  }
}
