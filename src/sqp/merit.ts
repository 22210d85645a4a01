import type { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, dot, fill, violation } from "../linalg/vector.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Subproblem } from "./subproblem.js";

/** Penalties this many times the least that will do need raising less often. */
const PENALTY_MARGIN = 2;

/**
 * The augmented Lagrangian (9) along the search (10) in x, s and π together:
 *
 *     M = f₀(x) − πᵀ(f(x) − s) + ½ Σ ρᵢ (fᵢ(x) − sᵢ)²,
 *
 * over the nonlinear rows. In elastic mode it also holds the price of the slacks' violations.
 */
export class Merit {
  private readonly pi: Float64Array;
  /** The slope at the start of the search. */
  slope = 0.0;
  private readonly rho: Float64Array;
  private readonly s: Float64Array;
  private readonly deltaPi: Float64Array;
  private readonly deltaS: Float64Array;
  /** The rows' multipliers in the gradient of M, with zeros for the linear rows. */
  private readonly weights: Float64Array;
  /** The terms that are linear along the search: their value at its start, and their slope. */
  private offset = 0.0;
  private offsetSlope = 0.0;
  /** Δ: penalties may fall to about this. It doubles when they turn, so they cannot oscillate. */
  private floor = 1.0;
  private trend = 0;
  private isFresh = true;
  private estimates: Float64Array | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly subproblem: Subproblem,
    arena: Arena,
  ) {
    const count = form.nonlinearRows;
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
    this.estimates = estimates;
    this.isFresh = true;
  }

  /** Aims at the subproblem's solution, with penalties that make the slope at most −½ pᵀHp. */
  aim(point: Point, multipliers: Float64Array, curvature: number, unit: number): void {
    if (this.isFresh) this.initialize(this.estimates ?? multipliers, unit);
    const { form, subproblem, pi, s, deltaPi, deltaS } = this;
    const { n, m, nonlinearRows, lower, upper } = form;
    const { values } = point;
    const { step: p, prices } = subproblem;
    this.offset = this.offsetSlope = 0;
    let slope = dot(n, point.gradient, p);
    for (let i = 0, j = n; i < nonlinearRows; i++, j++) {
      const price = prices?.[j] ?? 0;
      if (price > 0) pi[i] = clamp(pi[i], -price, price);
      s[i] = this.bestSlack(i, values[j], price);
      deltaS[i] = p[j] + (values[j] - s[i]);
      deltaPi[i] = multipliers[j] - pi[i];
      slope += (pi[i] - deltaPi[i]) * (values[j] - s[i]);
      if (price === 0) continue;
      const before = price * violation(s[i], lower[j], upper[j]);
      const after = subproblem.isViolated
        ? price * violation(values[j] + p[j], lower[j], upper[j])
        : 0;
      this.offset += before;
      this.offsetSlope += after - before;
    }
    // The step also mends rounding in the linear rows. What that costs is no reason to refuse it.
    for (let j = n + nonlinearRows; j < n + m; j++) {
      this.offsetSlope += multipliers[j] * (values[j] - clamp(values[j], lower[j], upper[j]));
    }
    slope += this.offsetSlope;
    // A step that only mends the rows through linear variables has no curvature, yet must go downhill.
    const wanted =
      curvature > 0 || slope < 0 ? 0.5 * curvature : 1e-6 * (unit + this.magnitude(point));
    this.slope = slope - this.updatePenalties(values, slope + wanted);
  }

  value(point: Point, step: number): number {
    const { pi, rho, s, deltaPi, deltaS } = this;
    const { n } = this.form;
    let value = point.objective + this.offset + step * this.offsetSlope;
    for (let i = 0; i < s.length; i++) {
      const residual = point.values[n + i] - (s[i] + step * deltaS[i]);
      value += residual * (0.5 * rho[i] * residual - (pi[i] + step * deltaPi[i]));
    }
    return value;
  }

  slopeAt(point: Point, step: number): number {
    const { pi, rho, s, deltaPi, deltaS, weights } = this;
    const { n, matrix } = this.form;
    const { start, index } = matrix;
    const { jacobian } = point;
    const p = this.subproblem.step;
    let slope = dot(n, point.gradient, p) + this.offsetSlope;
    for (let i = 0; i < s.length; i++) {
      const residual = point.values[n + i] - (s[i] + step * deltaS[i]);
      weights[i] = rho[i] * residual - (pi[i] + step * deltaPi[i]);
      slope -= deltaPi[i] * residual + weights[i] * deltaS[i];
    }
    for (let j = 0; j < n && s.length > 0; j++) {
      let sum = 0;
      for (let k = start[j], end = start[j + 1]; k < end; k++)
        sum += jacobian[k] * weights[index[k]];
      slope += sum * p[j];
    }
    return slope;
  }

  /** The size of the terms that make up M, from which its rounding error follows. */
  magnitude({ objective, values }: Point): number {
    const { pi } = this;
    let size = Math.abs(objective) + this.offset;
    for (let i = 0; i < pi.length; i++) size += Math.abs(pi[i] * values[this.form.n + i]);
    return size;
  }

  advance(step: number): void {
    const { pi, deltaPi } = this;
    for (let i = 0; i < pi.length; i++) pi[i] += step * deltaPi[i];
  }

  private initialize(multipliers: Float64Array, unit: number): void {
    const { n, nonlinearRows } = this.form;
    for (let i = 0; i < nonlinearRows; i++) this.pi[i] = multipliers[n + i];
    fill(nonlinearRows, 0, this.rho);
    this.floor = unit;
    this.trend = 0;
    this.isFresh = false;
  }

  /** The slack that minimizes M for a row of this value. */
  private bestSlack(i: number, value: number, price: number): number {
    const lower = this.form.lower[this.form.n + i];
    const upper = this.form.upper[this.form.n + i];
    const pi = this.pi[i];
    const rho = this.rho[i];
    if (rho === 0) {
      // M is linear in the slack. Staying on the bound keeps a row from earning by overshooting it.
      const bound = pi > 0 ? lower : pi < 0 ? upper : Infinity;
      if (price > 0 && Math.abs(pi) === price) return value;
      return Number.isFinite(bound) ? bound : clamp(value, lower, upper);
    }
    const free = value - pi / rho;
    if (price === 0) return clamp(free, lower, upper);
    if (free < lower) return Math.min(lower, free + price / rho);
    return free > upper ? Math.max(upper, free - price / rho) : free;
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
