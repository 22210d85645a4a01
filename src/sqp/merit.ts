import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Departure, Ray, Visit } from "../globalization/path.js";
import type { Arena } from "../linalg/arena.js";
import { axpy, clamp, copy, dot, fill, REAL_ZERO, violation } from "../linalg/vector.js";
import type { QpStep } from "../qp/subproblem.js";
import type { Measures } from "../termination/measures.js";
import { LEAST_SLOPE, PENALTY_MARGIN } from "./tuning.js";

/**
 * The augmented Lagrangian (9) along the search (10) in x, s and π together:
 *
 *     M = f₀(x) − πᵀ(f(x) − s) + ½ Σ ρᵢ (fᵢ(x) − sᵢ)²,
 *
 * over the nonlinear rows. In elastic mode it also holds the price of the slacks' violations.
 */
export class Merit implements Ray, Departure {
  p: Float64Array;
  value = REAL_ZERO;
  slope = REAL_ZERO;
  magnitude = REAL_ZERO;
  first = 1.0;
  readonly longest = 1;
  private readonly pi: Float64Array;
  private readonly rho: Float64Array;
  private readonly s: Float64Array;
  private readonly deltaPi: Float64Array;
  private readonly deltaS: Float64Array;
  /** The rows' multipliers in the gradient of M, with zeros for the linear rows. */
  private readonly weights: Float64Array;
  /** The price of the slacks' violations, and its slope along the search. */
  private price = REAL_ZERO;
  private priceSlope = REAL_ZERO;
  /** Δ: penalties may fall to about this. It doubles when they turn, so they cannot oscillate. */
  private floor = 1.0;
  private trend = 0;
  /** Whether π is to start from the multipliers of the next step. */
  private awaitsMultipliers = true;
  private isFresh = true;

  constructor(
    private readonly form: StandardForm,
    arena: Arena,
  ) {
    const count = form.nonlinearRows;
    this.p = arena.floats(0);
    this.pi = arena.floats(count);
    this.rho = arena.floats(count);
    this.s = arena.floats(count);
    this.deltaPi = arena.floats(count);
    this.deltaS = arena.floats(count);
    this.weights = arena.floats(form.m);
  }

  get penalty(): number {
    return Math.sqrt(dot(this.rho.length, this.rho, this.rho));
  }

  /** Forgets the penalties, and takes π from `estimates` or else from the next subproblem. */
  restart(estimates?: Float64Array): void {
    this.isFresh = true;
    this.awaitsMultipliers = !estimates;
    if (estimates) copy(this.pi.length, estimates, this.pi);
  }

  /**
   * Aims at the solution of a subproblem with the elastic weight γ, and sets penalties that make the
   * slope at most −½ pᵀHp (Gill, Murray, Saunders and Wright, 1992).
   */
  aim(
    point: Point,
    step: QpStep,
    gamma: number,
    pHp: number,
    measures: Pick<Measures, "unit" | "violation">,
  ): void {
    const { unit } = measures;
    if (this.isFresh) this.initialize(step, unit);
    this.p = step.p;
    const slope = this.resetSlacks(point, step, gamma);
    // A step that only mends the rows through linear variables has no curvature, yet must go downhill.
    // Rounding error is nothing to mend: a slope drawn from it would pass for a gain that is left.
    const isMending = !(pHp > 0 || slope < 0) && measures.violation > 0;
    const wanted = isMending ? LEAST_SLOPE * (unit + this.magnitude) : 0.5 * pHp;
    this.slope = slope - this.updatePenalties(point.values, slope + wanted);
    this.value = this.valueAt(point, 0);
  }

  score(trial: Point, visit: Visit): void {
    visit.value = this.valueAt(trial, visit.step);
    if (trial.hasDerivatives) visit.slope = this.slopeAt(trial, visit.step);
  }

  valueAt(point: Point, step: number): number {
    const { pi, rho, s, deltaPi, deltaS } = this;
    const { n } = this.form;
    let value = point.objective + this.price + step * this.priceSlope;
    for (let i = 0; i < s.length; i++) {
      const residual = point.values[n + i] - (s[i] + step * deltaS[i]);
      value += residual * (0.5 * rho[i] * residual - (pi[i] + step * deltaPi[i]));
    }
    return value;
  }

  /** Moves π along the search. The slacks need not follow, since they are reset. */
  advance(step: number): void {
    axpy(this.pi.length, step, this.deltaPi, this.pi);
  }

  private slopeAt({ values, gradient, jacobian }: Point, step: number): number {
    const { p, pi, rho, s, deltaPi, deltaS, weights } = this;
    const { n } = this.form;
    let slope = dot(n, gradient, p) + this.priceSlope;
    for (let i = 0; i < s.length; i++) {
      const residual = values[n + i] - (s[i] + step * deltaS[i]);
      weights[i] = rho[i] * residual - (pi[i] + step * deltaPi[i]);
      slope -= deltaPi[i] * residual + weights[i] * deltaS[i];
    }
    for (let j = 0; j < n && s.length > 0; j++) slope += jacobian.columnDot(j, weights) * p[j];
    return slope;
  }

  private initialize(step: QpStep, unit: number): void {
    if (this.awaitsMultipliers) copy(this.pi.length, step.pi, this.pi);
    fill(this.rho.length, 0, this.rho);
    this.floor = unit;
    this.trend = 0;
    this.isFresh = false;
  }

  /** Sets s to minimize M, and the directions in s and π. Returns the slope without the penalties. */
  private resetSlacks(
    { objective, values, gradient }: Point,
    step: QpStep,
    weight: number,
  ): number {
    const { pi, s, deltaPi, deltaS } = this;
    const { n, nonlinearRows, lower, upper } = this.form;
    const { p, multipliers, isViolated } = step;
    let slope = dot(n, gradient, p);
    let magnitude = Math.abs(objective);
    let before = 0;
    let after = 0;
    for (let i = 0, j = n; i < nonlinearRows; i++, j++) {
      s[i] = bestSlack(values[j], lower[j], upper[j], pi[i], this.rho[i], weight);
      deltaS[i] = p[j] + (values[j] - s[i]);
      deltaPi[i] = multipliers[j] - pi[i];
      slope += (pi[i] - deltaPi[i]) * (values[j] - s[i]);
      magnitude += Math.abs(pi[i] * values[j]);
      before += violation(s[i], lower[j], upper[j]);
      if (isViolated) after += violation(values[j] + p[j], lower[j], upper[j]);
    }
    this.price = weight * before;
    this.priceSlope = weight * (after - before);
    this.magnitude = magnitude + this.price;
    return slope + this.priceSlope;
  }

  /**
   * The penalties lower the slope by Σ ρᵢ rᵢ², which is returned. The least ρ* that lowers it by
   * `needed` is a multiple of r². Each ρᵢ rises to ρ*ᵢ, or falls part of the way towards it.
   */
  private updatePenalties(values: Float64Array, needed: number): number {
    const { rho, s, floor } = this;
    const { n } = this.form;
    let norm = 0;
    for (let i = 0; i < s.length; i++) {
      const squared = (values[n + i] - s[i]) ** 2;
      norm += squared * squared;
    }
    if (!(norm > 0)) return 0;
    const multiple = (PENALTY_MARGIN * Math.max(needed, 0)) / norm;
    let change = 0;
    let lowered = 0;
    for (let i = 0; i < s.length; i++) {
      const squared = (values[n + i] - s[i]) ** 2;
      const least = multiple * squared;
      const old = rho[i];
      rho[i] = Math.max(least, old < 4 * (least + floor) ? old : Math.sqrt(old * (least + floor)));
      change += rho[i] * rho[i] - old * old;
      lowered += rho[i] * squared;
    }
    const trend = Math.sign(change);
    if (trend * this.trend < 0) this.floor *= 2;
    if (trend !== 0) this.trend = trend;
    return lowered;
  }
}

/** The slack that minimizes M for a row of this value. It may leave its bounds if γ > 0. */
function bestSlack(
  value: number,
  lower: number,
  upper: number,
  pi: number,
  rho: number,
  gamma: number,
): number {
  if (rho === 0) return gamma > 0 && Math.abs(pi) >= gamma ? value : clamp(value, lower, upper);
  const free = value - pi / rho;
  if (gamma === 0) return clamp(free, lower, upper);
  if (free < lower) return Math.min(lower, free + gamma / rho);
  return free > upper ? Math.max(upper, free - gamma / rho) : free;
}
