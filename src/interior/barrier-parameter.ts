import type { StandardForm } from "../core/standard-form.js";
import { Filter } from "../globalization/filter.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, maxNorm, oneNorm } from "../linalg/vector.js";
import type { Barrier, Direction } from "./barrier.js";
import {
  CONVEX_SAFEGUARD,
  DECREASE,
  GAIN_SHARE,
  LEAST_CENTRING,
  LEAST_TO_BOUNDARY,
  MARGIN,
  MODERATE_MULTIPLIER,
  MOST_LOWERINGS,
  NONCONVEX_SAFEGUARD,
  SAFEGUARD,
  SMALL_MU,
  SOLVED,
  SUPERLINEAR,
} from "./tuning.js";

/**
 * Chooses μ, after Nocedal, Wächter and Waltz: freely by Mehrotra's probe while the iterates pass a filter
 * on the violation and the objective, and otherwise by Fiacco and McCormick's monotone rule until they do.
 */
export class BarrierParameter {
  mu = NaN;
  isFree = true;

  /** The largest error in the KKT conditions, beside the objective's scale. */
  error = NaN;
  private isShifted = false;
  private stepsAtFloor = 0;
  private scale = 1.0;
  private readonly filter = new Filter();
  private infeasibility = NaN;
  private largest = NaN;
  private divisor = NaN;
  private readonly dual: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly barrier: Barrier,
    arena: Arena,
  ) {
    this.dual = arena.floats(barrier.v.length);
  }

  /** The part of the way to the bounds that a step may go. */
  get toBoundary(): number {
    return Math.max(
      LEAST_TO_BOUNDARY,
      1 - Math.max(1e-10, this.isFree ? this.error : this.mu / this.scale),
    );
  }

  restart(scale: number): void {
    this.scale = scale;
    this.isFree = true;
    this.filter.clear();
    this.largest = 1e3 * this.average;
  }

  /** Takes in a new iterate, where the Lagrangian's gradient, without z, is d. */
  observe(d: Float64Array, residual: Float64Array, objective: number): void {
    this.measure(d, residual);
    this.error = this.errorFor(0);

    const violation = oneNorm(residual.length, residual);
    const margin = MARGIN * Math.min(1, this.error);
    if (this.filter.admits(violation + margin, objective + margin * this.scale)) {
      this.filter.add(violation, objective);
      this.isFree = true;
    } else if (this.isFree) {
      this.fix();
    }
  }

  /** Leaves the free mode. */
  fix(): void {
    this.isFree = false;
    this.mu = Math.min(this.largest, Math.max(0.8 * this.average, this.safeguard));
  }

  /** `predictor` is the direction for μ = 0. */
  choose(predictor: Direction, negligibleGain: number, isShifted: boolean): number {
    this.isShifted = isShifted;
    const { barrier, scale, average } = this;
    if (barrier.count === 0) return (this.mu = 0);
    const floor = Math.min(SMALL_MU * scale, (GAIN_SHARE * negligibleGain) / barrier.count);
    // Steps at the floor that bring no verdict show that the first gradient has set it too high.
    if (this.mu <= 1.5 * floor) this.stepsAtFloor++;
    const least = floor * DECREASE ** clamp(this.stepsAtFloor - 2, 0, MOST_LOWERINGS);
    if (this.isFree) {
      const after = barrier.complementarityAfter(
        predictor,
        Math.min(1, predictor.primalStep),
        Math.min(1, predictor.dualStep),
      );
      const centring = clamp((after / barrier.count / average) ** 3, LEAST_CENTRING, 1);
      this.mu = Math.min(this.largest, Math.max(centring * average, this.safeguard));
    } else {
      while (this.mu > least && this.errorFor(this.mu) <= (SOLVED * this.mu) / scale)
        this.mu *= Math.min(DECREASE, (this.mu / scale) ** (SUPERLINEAR - 1));
    }
    return (this.mu = Math.max(this.mu, least));
  }

  private get average(): number {
    return this.barrier.complementarity / this.barrier.count || 0;
  }

  /** A μ that fell much faster than the other errors would pin the point to the wrong bounds. */
  private get safeguard(): number {
    const level = this.scale * SAFEGUARD * Math.min(1, this.infeasibility) ** SUPERLINEAR;
    return Math.min(
      level,
      this.average * (this.isShifted ? NONCONVEX_SAFEGUARD : CONVEX_SAFEGUARD),
    );
  }

  private measure(d: Float64Array, residual: Float64Array): void {
    const { dual, scale } = this;
    const { lower, upper, m } = this.form;
    const { count, z, pi } = this.barrier;
    for (let j = 0; j < dual.length; j++)
      dual[j] = j < lower.length && lower[j] === upper[j] ? 0 : d[j];
    this.barrier.subtractMultipliers(dual);
    const average = (oneNorm(m, pi) + oneNorm(count, z)) / (m + count) || 0;
    this.divisor = Math.max(scale, average / MODERATE_MULTIPLIER);
    this.infeasibility = Math.max(maxNorm(dual.length, dual) / this.divisor, maxNorm(m, residual));
  }

  /** Wächter and Biegler's (5). */
  private errorFor(mu: number): number {
    const { count, gap, z, weight } = this.barrier;
    let largest = 0;
    for (let k = 0; k < count; k++)
      largest = Math.max(largest, Math.abs(gap[k] * z[k] - weight[k] * mu));
    return Math.max(this.infeasibility, largest / this.divisor);
  }
}
