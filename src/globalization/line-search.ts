import type { Work } from "../core/events.js";
import { meetsLinearRows, placeAlong } from "../core/placement.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import { maxNorm, REAL_ZERO } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Context } from "../termination/context.js";
import type { Departure, Path, Visit } from "./path.js";
import { Decision, shortestStep, StepSearch } from "./step-search.js";
import {
  CREDIBLE_NOISE,
  DEEP_CUT,
  DEFAULT_VIOLATION_LIMIT,
  DRIFT,
  MAX_ATTEMPTS,
} from "./tuning.js";

/** How a search went. */
export class Search {
  /** A better point, with its derivatives, if there is one. */
  next: Point | undefined = undefined;
  /** The step that was taken, whether the path ends there, and how far it moved x. */
  step = REAL_ZERO;
  isAtEnd = false;
  distance = REAL_ZERO;
  /** The part of the first trial that was taken: zero after a failure. */
  share = 1.0;
  /** Whether the step limit shortened the first trial. */
  wasLimited = false;
  /** Whether some trial point was undefined, and whether all were. */
  metUndefined = false;
  wasUndefined = false;
  /** Whether some trial point passed the violation limit, or fell off the path. */
  metViolationLimit = false;

  /** E04VHF's letters for the log. */
  get flags(): string {
    const { wasLimited, metUndefined, metViolationLimit } = this;
    return (wasLimited ? "l" : "") + (metUndefined ? "D" : "") + (metViolationLimit ? "d" : "");
  }
}

/** Looks along a path for a better point. Every method searches through this. */
export class LineSearch {
  /** The last search. The next one overwrites it. */
  private readonly result = new Search();
  /** The most by which a trial point may violate a nonlinear row. */
  violationLimit = Infinity;
  private trial: Point;
  private best: Point;
  private readonly search: StepSearch;
  private readonly visit: Visit = { value: NaN, slope: NaN, step: NaN, isEnd: false };
  /** The error that has been seen in the values, and the most that is credible. */
  private noise = REAL_ZERO;
  private credibleNoise = REAL_ZERO;

  private readonly form: StandardForm;
  private readonly evaluator: Evaluator;
  private readonly options: OptionValues;

  constructor({ form, evaluator, options, arena }: Context) {
    this.form = form;
    this.evaluator = evaluator;
    this.options = options;
    this.trial = new Point(form, arena);
    this.best = new Point(form, arena);
    this.search = new StepSearch(options.linesearchTolerance);
  }

  get last(): Readonly<Search> {
    return this.result;
  }

  /** Takes its limits from the method's first point. */
  start(first: Point): void {
    const { violationLimit = DEFAULT_VIOLATION_LIMIT } = this.options;
    this.violationLimit = violationLimit * Math.max(1, first.violation);
    this.credibleNoise = CREDIBLE_NOISE * Math.abs(first.objective);
  }

  /** Gives the better point in exchange for `from`, whose storage the next search reuses. */
  *run(from: Point, path: Path, departure: Departure): Work<Readonly<Search>> {
    const { form, evaluator, search, visit, result } = this;
    const { p, value, slope, magnitude, first } = departure;
    const length = maxNorm(form.n, p);
    this.begin(first < Math.min(1, departure.longest));
    if (!(slope < 0) || length === 0) return result;

    result.share = 0;
    const shortest = shortestStep(form.n, from.values, p);
    for (let attempt = 0, { longest } = departure; attempt < MAX_ATTEMPTS; attempt++) {
      const knownNoise = this.noise;
      const noise = magnitude && Math.max(this.options.functionPrecision * magnitude, knownNoise);
      search.start(value, slope, Math.min(first, longest), shortest, longest, noise);
      result.wasUndefined = true;
      let decision = Decision.Retry;
      while (decision === Decision.Retry || decision === Decision.Improved) {
        visit.value = visit.slope = NaN;
        visit.step = search.step;
        visit.isEnd = search.step >= departure.longest;
        const { trial } = this;
        if ("visit" in path) {
          yield* path.visit(from, trial, visit);
        } else {
          placeAlong(form, from.values, p, visit.step, trial.values);
          if (this.keepsLinearRows(from, trial, visit.step / first)) {
            yield evaluator.ask(trial);
            if (evaluator.receive(trial)) path.score(trial, visit);
          } else {
            visit.value = Infinity;
          }
        }
        decision = this.judge(from, magnitude > 0);
      }
      if (this.noise > knownNoise) continue;
      result.step = decision === Decision.Accept ? visit.step : search.bestStep;
      if (result.step === 0) break;

      const next = this.best;
      if (next.hasDerivatives || (yield* evaluator.differentiate(next))) {
        this.best = from;
        result.distance = result.step * length;
        result.share = result.isAtEnd ? 1 : result.step / first;
        result.next = next;
        return result;
      }
      result.wasUndefined = true;
      longest = 0.25 * result.step;
    }
    return result;
  }

  private begin(wasLimited: boolean): void {
    const { result } = this;
    result.next = undefined;
    result.share = 1;
    result.wasLimited = wasLimited;
    result.metUndefined = result.wasUndefined = result.metViolationLimit = false;
  }

  /**
   * An ill-conditioned subproblem can give a step that leaves them. An error that was there before,
   * and that cutting the step therefore leaves, is let pass.
   */
  private keepsLinearRows(from: Point, trial: Point, share: number): boolean {
    const tolerance = DRIFT * this.options.minorFeasibilityTolerance;
    const meets = (values: Float64Array): boolean => meetsLinearRows(this.form, values, tolerance);
    return meets(trial.values) || (share < DEEP_CUT && !meets(from.values.slice()));
  }

  private judge(from: Point, allowsNoise: boolean): Decision {
    const { search, trial, result } = this;
    const { value, slope, step, isEnd } = this.visit;
    if (Number.isNaN(value)) {
      result.metUndefined = true;
      return search.judge(NaN, NaN);
    }
    result.wasUndefined = false;
    if (trial.violation > Math.max(this.violationLimit, from.violation) || value === Infinity) {
      result.metViolationLimit = true;
      return search.judge(NaN, NaN);
    }
    if (isEnd) search.endAt(step);

    const jump = allowsNoise ? search.unexplainedJump(value, slope) : 0;
    const decision = search.judge(value, slope);
    if (decision === Decision.Accept || decision === Decision.Improved) {
      this.trial = this.best;
      this.best = trial;
      result.isAtEnd = isEnd;
    } else if (search.bestStep === 0 && jump > this.noise && jump <= this.credibleNoise) {
      // Cancellation has cost f more digits than was assumed. Start over, and go by the slopes.
      this.noise = 4 * jump;
      return Decision.Finished;
    }
    return decision;
  }
}
