import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { maxNorm } from "../linalg/vector.js";
import { CAUTIOUS_STEPS } from "./tuning.js";

/** A way through the variables, with a function along it. */
export type Path = Ray | Curve;

/** The straight line along the departure's p, on which the search itself places its trials. */
export interface Ray {
  /** Fills in the value at an evaluated point, and the slope if it can. */
  score(trial: Point, visit: Visit): void;
}

export interface Curve {
  /** Evaluates `trial` at `visit.step`, and fills in the rest. It leaves NaN for what it cannot know. */
  visit(from: Point, trial: Point, visit: Visit): Work<void>;
}

/** What was found at a trial point. A path may end sooner than was known, and then says where. */
export interface Visit {
  /** NaN where the functions are undefined, and Infinity where the path is lost. */
  value: number;
  slope: number;
  step: number;
  isEnd: boolean;
}

/** How a path leaves its first point. */
export interface Departure {
  readonly p: Float64Array;
  readonly value: number;
  readonly slope: number;
  /** The size of the terms in `value`, from which its rounding error follows. Zero allows no rise. */
  readonly magnitude: number;
  /** The first step to try, and the longest. */
  readonly first: number;
  readonly longest: number;
}

/** The step along p, up to 1, that changes the nonlinear variables by at most `limit` times their size. */
export function stepLimit(
  { nonlinearVariables: count }: StandardForm,
  x: Float64Array,
  p: Float64Array,
  limit: number,
): number {
  return Math.min(1, (limit * (1 + maxNorm(count, x))) / maxNorm(count, p));
}

/**
 * The first trial of a search. Until some curvature has been learnt, each variable is held to its own
 * size, so that a small one cannot jump onto a plateau because another is large.
 */
export function firstTrialStep(
  form: StandardForm,
  x: Float64Array,
  p: Float64Array,
  limit: number,
  stepsTaken: number,
): number {
  if (stepsTaken >= CAUTIOUS_STEPS) return stepLimit(form, x, p, limit);
  let longest = 0;
  for (let j = 0; j < form.nonlinearVariables; j++)
    longest = Math.max(longest, Math.abs(p[j]) / (1 + Math.abs(x[j])));
  return Math.min(1, (stepsTaken === 0 ? Math.min(limit, 1) : limit) / longest);
}
