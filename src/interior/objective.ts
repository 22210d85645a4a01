import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import { LARGEST_GRADIENT, PRICE } from "./tuning.js";

/** What the interior iterations lower, as a function of the point and of v. */
export interface BarrierObjective {
  /** The size of its gradient. */
  readonly scale: number;
  /** What it adds to the Hessian's diagonal, for each variable. */
  readonly diagonal: Float64Array | undefined;
  value(point: Point, v: Float64Array): number;
  gradient(point: Point, v: Float64Array, g: Float64Array): void;
}

/** The user's own. */
export class UsersObjective implements BarrierObjective {
  readonly scale: number;

  constructor(
    { n }: StandardForm,
    first: Point,
    readonly diagonal: Float64Array | undefined,
  ) {
    this.scale = Math.max(1, maxNorm(n, first.gradient) / LARGEST_GRADIENT);
  }

  value({ objective }: Point): number {
    return objective;
  }

  gradient({ gradient }: Point, _: Float64Array, g: Float64Array): void {
    g.set(gradient);
  }
}

/**
 * Wächter and Biegler's (29): ρ Σ wᵢ(pᵢ + nᵢ) + ½ ζ ‖D(x − x_R)‖², where each nonlinear row has an excess p
 * and a shortfall n, and D makes changes relative.
 */
export class Violations implements BarrierObjective {
  readonly scale = 1;
  readonly diagonal: Float64Array;
  /** ρw. */
  readonly prices: Float64Array;
  /** While it is positive, the violations cost ½ this times Σ(pᵢ² + nᵢ²) instead, and have no price. */
  stiffness = 0.0;
  private readonly reference: Float64Array;

  constructor(
    private readonly form: StandardForm,
    arena: Arena,
  ) {
    this.diagonal = arena.floats(form.n + form.m + 2 * form.nonlinearRows);
    this.reference = arena.floats(form.n);
    this.prices = arena.floats(form.nonlinearRows).fill(PRICE);
  }

  /** Sets x_R and ζ. */
  stayNear(x: Float64Array, zeta: number): void {
    for (let j = 0; j < this.form.n; j++) {
      this.reference[j] = x[j];
      this.diagonal[j] = zeta / Math.max(1, x[j] * x[j]);
    }
  }

  /** A violation of this size then has the slope ρ. With Infinity, every violation has. */
  weighSquares(size: number): void {
    this.stiffness = PRICE / size;
    this.prices.fill(this.stiffness > 0 ? 0 : PRICE);
    this.diagonal.fill(this.stiffness, this.form.n + this.form.m);
  }

  /** The smaller of p and n on the central path, for a row with this violation: Wächter and Biegler's (33). */
  centralPart(i: number, violation: number, mu: number): number {
    const level = mu / (this.stiffness || this.prices[i]);
    return this.stiffness > 0
      ? (2 * level) / (violation + Math.sqrt(violation ** 2 + 4 * level))
      : 0.5 * level * (1 + level / (Math.hypot(level, violation) + violation));
  }

  /** Prices the violations in the user's units. Returns whether that changes anything. */
  weighAsUser(): boolean {
    const { prices } = this;
    const scales = this.form.scales.subarray(this.form.n);
    const largest = maxNorm(prices.length, scales);
    const changes = prices.some((price, i) => price !== (PRICE * scales[i]) / largest);
    this.weighSquares(Infinity);
    for (let i = 0; i < prices.length; i++) prices[i] = (PRICE * scales[i]) / largest;
    return changes;
  }

  value(_: Point, v: Float64Array): number {
    const { diagonal, reference, prices } = this;
    const { n, m } = this.form;
    let sum = 0;
    for (let j = 0; j < n; j++) sum += 0.5 * diagonal[j] * (v[j] - reference[j]) ** 2;
    for (let i = 0, j = n + m; i < prices.length; i++, j += 2)
      sum += prices[i] * (v[j] + v[j + 1]) + 0.5 * this.stiffness * (v[j] ** 2 + v[j + 1] ** 2);
    return sum;
  }

  gradient(_: Point, v: Float64Array, g: Float64Array): void {
    const { diagonal, reference, prices } = this;
    const { n, m } = this.form;
    for (let j = 0; j < n; j++) g[j] = diagonal[j] * (v[j] - reference[j]);
    for (let j = n + m; j < g.length; j++) g[j] = prices[(j - n - m) >> 1] + this.stiffness * v[j];
  }
}
