import { clamp, REAL_ZERO } from "../linalg/vector.js";
import { LAX, MAX_GROWTH, MAX_TRIALS, MIN_GROWTH, SUFFICIENT_DECREASE } from "./tuning.js";

export const enum Decision {
  /** Take the point just tried. */
  Accept,
  /** Keep the point just tried as the best so far, and try `step`. */
  Improved,
  /** Try `step`. */
  Retry,
  /** Take the best point so far. If `bestStep` is zero there is none, and the search has failed. */
  Finished,
}

/**
 * A safeguarded search for a step that meets the Wolfe conditions. It fits cubics where it is told
 * slopes, and parabolas where it is not. The caller evaluates at `step` and reports to `judge`.
 */
export class StepSearch {
  step = REAL_ZERO;
  /** The lowest acceptable point so far. */
  bestStep = REAL_ZERO;
  private bestValue = REAL_ZERO;
  private bestSlope = REAL_ZERO;
  /** A step on the other side of a minimizer, or NaN. Its value and slope may be unknown. */
  private farStep = NaN;
  private farValue = NaN;
  private farSlope = NaN;
  private value0 = REAL_ZERO;
  private slope0 = REAL_ZERO;
  private longest = REAL_ZERO;
  private shortest = REAL_ZERO;
  private noise = REAL_ZERO;
  private trials = 0;

  /** `tolerance` is the part of the first slope that may remain. */
  constructor(private readonly tolerance: number) {}

  /** Steps stay between `shortest` and `longest`. Values closer than `noise` count as equal. */
  start(
    value: number,
    slope: number,
    first: number,
    shortest: number,
    longest: number,
    noise: number,
  ): void {
    this.bestValue = this.value0 = value;
    this.bestSlope = this.slope0 = slope;
    this.bestStep = this.trials = 0;
    this.farStep = NaN;
    this.step = first;
    this.shortest = shortest;
    this.longest = longest;
    this.noise = noise;
  }

  /** Says that the path ends at this step, which was tried in place of the one asked for. */
  endAt(step: number): void {
    this.step = this.longest = step;
  }

  /** `value` is NaN if the point is undefined, and `slope` if it is not known. */
  judge(value: number, slope: number): Decision {
    const { step, bestStep, bestValue, bestSlope, slope0, tolerance } = this;
    this.trials++;
    if (!this.isLower(value, slope)) {
      this.setFar(step, value, slope);
      return this.narrow(Decision.Retry);
    }
    if (Number.isNaN(slope)) {
      if (Math.abs(value - this.value0) <= this.noise) return Decision.Accept;
      slope = (2 * (value - bestValue)) / (step - bestStep) - bestSlope;
    }
    const isFlat =
      slope >= tolerance * slope0 && (tolerance >= LAX || slope <= -tolerance * slope0);
    const isBlocked = step >= this.longest || (tolerance >= LAX && this.farStep > step);
    if (isFlat || (slope < 0 && isBlocked)) return Decision.Accept;

    if (slope * (step - bestStep) > 0) this.setFar(bestStep, bestValue, bestSlope);
    this.bestStep = step;
    this.bestValue = value;
    this.bestSlope = slope;
    if (this.trials >= MAX_TRIALS) return Decision.Accept;
    if (Number.isNaN(this.farStep)) {
      const secant =
        slope > bestSlope ? step + (slope * (step - bestStep)) / (bestSlope - slope) : Infinity;
      this.step = Math.min(clamp(secant, MIN_GROWTH * step, MAX_GROWTH * step), this.longest);
      return Decision.Improved;
    }
    return this.narrow(Decision.Improved) === Decision.Improved
      ? Decision.Improved
      : Decision.Accept;
  }

  /** The change in value up to the current step, if it is far more than the slopes can explain. */
  unexplainedJump(value: number, slope: number): number {
    const jump = Math.abs(value - this.value0);
    return jump > 10 * this.step * Math.max(-this.slope0, Math.abs(slope)) ? jump : 0;
  }

  private isLower(value: number, slope: number): boolean {
    const { step, value0, slope0 } = this;
    // Where rounding hides the change in value, Hager and Zhang judge it by the slopes.
    const isHidden = -step * slope0 <= 10 * this.noise;
    if (Math.abs(value - value0) <= this.noise && isHidden) {
      return Number.isNaN(slope) || slope <= (2 * SUFFICIENT_DECREASE - 1) * slope0;
    }
    // Cancellation can hide more than was assumed, and then leaves the value exactly as it was.
    if (value === value0 && Math.abs(slope) < -0.5 * slope0) return true;
    return value <= value0 + SUFFICIENT_DECREASE * step * slope0 && value < this.bestValue;
  }

  private setFar(step: number, value: number, slope: number): void {
    this.farStep = step;
    this.farValue = value;
    this.farSlope = slope;
  }

  /** Picks the next step between the best and the far one, if they are not too close. */
  private narrow(decision: Decision): Decision {
    const width = this.farStep - this.bestStep;
    if (Math.abs(width) <= this.shortest || this.trials >= MAX_TRIALS) return Decision.Finished;
    const fraction = minimizer(
      this.bestSlope * width,
      this.farValue - this.bestValue,
      this.farSlope * width,
    );
    this.step = this.bestStep + width * (Number.isNaN(fraction) ? 0.25 : clamp(fraction, 0.1, 0.7));
    return decision;
  }
}

/** Where in [0, 1] a function with these end slopes, which rises by `rise`, is likely to be least. */
function minimizer(slope0: number, rise: number, slope1: number): number {
  const excess = rise - slope0;
  const parabola = -slope0 / (2 * excess);
  // Model the excess over the tangent as c·tᵖ. A cubic is a poor guide to a steeper wall than its own.
  const power = (slope1 - slope0) / excess;
  if (excess > 0 && power > 3) return (-slope0 / (power * excess)) ** (1 / (power - 1));
  const a = slope0 + slope1 - 2 * rise;
  const b = excess - a;
  const cubic = -slope0 / (b + Math.sqrt(b * b - 3 * a * slope0));
  return cubic > 0 && cubic < 1 ? cubic : parabola;
}

/** The step along p below which rounding leaves x as it is. */
export function shortestStep(n: number, x: Float64Array, p: Float64Array): number {
  let relative = 0;
  for (let j = 0; j < n; j++)
    relative = Math.max(relative, Math.abs(p[j]) / (1e-3 + Math.abs(x[j])));
  return 1e-15 / relative;
}
