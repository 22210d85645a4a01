import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import { clamp, REAL_ZERO } from "../linalg/vector.js";
import { QpStatus } from "../qp/progress.js";
import type { Linearization } from "./linearization.js";
import type { FitStep } from "./model.js";
import type { Penalty } from "./penalty.js";
import type { FitSubproblem } from "./subproblem.js";
import {
  GOOD_RATIO,
  LARGEST_GROWTH,
  MAX_TRIES,
  NEARLY_LINEAR,
  NORMAL_SHARE,
  OVERWHELMING,
  POOR_RATIO,
} from "./tuning.js";

/** A step may miss the radius by this factor. Each try costs a sparse model a factorization. */
const LEEWAY = { dense: 1.1, sparse: 2 };

/** Damps a fit's steps until ‖Dp‖ is within a radius, as Moré does. */
export class TrustRegion {
  private radius = REAL_ZERO;
  /** λ‖Dp‖ in the last damped step, which changes slowly. */
  private pull = REAL_ZERO;

  constructor(
    private readonly linearization: Linearization,
    private readonly subproblem: FitSubproblem,
    private readonly penalty: Penalty,
  ) {}

  /** The first step may change the residuals by as much as the parameters themselves do. */
  restart({ values, objective }: Point): void {
    this.radius = this.linearization.lengthOf(values) || Math.sqrt(objective) || 1;
    this.pull = 0;
  }

  /**
   * The last step if that fits the radius. Else one that is damped to it, by the secant method on
   * 1/‖Dp(λ)‖.
   */
  *fit(
    point: Point,
    last: Pick<FitStep, "length" | "lambda">,
  ): Work<Readonly<FitStep> | undefined> {
    const { radius, subproblem } = this;
    const { dense, D } = this.linearization;
    const leeway = LEEWAY[dense ? "dense" : "sparse"];
    let { lambda: before, length: lengthBefore } = last;
    let low = before;
    let high = Infinity;
    const steepest =
      Math.sqrt(D.reduce((sum, d, j) => sum + (point.gradient[j] / d) ** 2, 0)) / radius;
    if (yield* this.relaxRows(point, OVERWHELMING * (1 + steepest))) low = 0;
    let lambda = Math.max(Math.min(this.pull / radius || 1e-3 * steepest, steepest), 2 * low) || 1;
    for (let tries = 1; tries <= MAX_TRIES && subproblem.outcome === QpStatus.Optimal; tries++) {
      const step = yield* subproblem.solve(point, lambda);
      const length = step?.length ?? Infinity;
      if (length <= leeway * radius && (length * leeway >= radius || 2 * tries > MAX_TRIES)) {
        this.pull = lambda * length;
        return step;
      }
      if (length > radius) low = lambda;
      else high = lambda;
      const secant =
        lambda + ((1 / radius - 1 / length) * (lambda - before)) / (1 / length - 1 / lengthBefore);
      [before, lengthBefore] = [lambda, length];
      if (secant > low && secant < high && tries % 3 !== 0) lambda = secant;
      else lambda = high === Infinity ? 10 * low : Math.max(1e-3 * high, Math.sqrt(low * high));
    }
    return undefined;
  }

  admits({ length }: Readonly<FitStep>): boolean {
    return length <= LEEWAY.dense * this.radius;
  }

  /**
   * Takes in the `ratio` of a step's gain to what was foreseen. After a poor one, it shrinks to the
   * `share`.
   */
  adapt(length: number, ratio: number, share: number): void {
    if (!(ratio >= POOR_RATIO)) this.radius = share * Math.min(this.radius, length);
    if (!(ratio >= GOOD_RATIO)) return;
    const growth = clamp(NEARLY_LINEAR / Math.abs(1 - ratio), 2, LARGEST_GROWTH);
    this.radius = Math.max(this.radius, growth * length);
  }

  /**
   * No damping shortens the part of a step that mends violations, so it mends only what fits
   * (Vardi, 1985).
   */
  private *relaxRows(point: Point, overwhelming: number): Work<boolean> {
    const { penalty, subproblem } = this;
    if (!penalty.keepViolations(point.values, 1, subproblem.origin)) return false;
    const normal = yield* subproblem.solve(point, overwhelming);
    const part = (NORMAL_SHARE * this.radius) / (normal?.length ?? 0);
    return part < 1 && penalty.keepViolations(point.values, part, subproblem.origin);
  }
}
