import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { clamp, maxNorm } from "../linalg/vector.js";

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

/** Sets the variables of `to`. A step that was made to reach a bound lands on it, whatever the rounding. */
export function placeAlong(
  { n, lower, upper }: StandardForm,
  from: Float64Array,
  p: Float64Array,
  step: number,
  to: Float64Array,
): void {
  for (let j = 0; j < n; j++) {
    const move = step * p[j];
    if (move <= lower[j] - from[j]) to[j] = lower[j];
    else if (move >= upper[j] - from[j]) to[j] = upper[j];
    else to[j] = clamp(from[j] + move, lower[j], upper[j]);
  }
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
