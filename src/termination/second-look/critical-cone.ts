import type { Work } from "../../core/events.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Hessian } from "../../hessian/hessian.js";
import type { KktSystem } from "../../kkt/system.js";
import type { Arena } from "../../linalg/arena.js";
import type { Sliced } from "../../linalg/slices.js";
import { dot, fill, REAL_ZERO, violation } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import { ConeProjector } from "../../qp/cone-projector.js";
import type { QpSolver } from "../../qp/solver.js";
import { boundStep } from "../../qp/subproblem.js";
import type { Iterate } from "../iterate.js";
import type { Goal } from "./goal.js";
import { ON_BOUND, WEAK, CRITICAL_CONE_NEAR, NEGLIGIBLE_RATE } from "../tuning.js";

/**
 * The directions on which second-order conditions are tested (Nocedal and Wright, section 12.5): those
 * that keep the linearized rows, and every bound whose multiplier is not zero. A direction is given
 * by its coordinates u, the moves of the free variables outside B in units of their own sizes.
 */
export class CriticalCone {
  dimension = 0;
  /** The variable or slack of each coordinate. */
  readonly columns: Int32Array;
  /** The gradient of the Lagrangian in the coordinates. */
  readonly gradient: Float64Array;
  /** The rows' multipliers, with those of rows that are not held set to zero. */
  readonly pi: Float64Array;
  /** The gain from closing the small gaps between the held variables and their bounds. */
  gapGain = REAL_ZERO;
  /** The bounds on a move, which are zero for what is held. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly work: Float64Array;
  private projector: ConeProjector | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly iterate: Iterate,
    private readonly qp: QpSolver,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    const { n, m } = form;
    this.columns = arena.ints(n);
    this.gradient = arena.floats(n);
    this.pi = arena.floats(m);
    this.lower = arena.floats(n + m);
    this.upper = arena.floats(n + m);
    this.work = arena.floats(n + m);
  }

  /** How far variable j can be expected to move: as far as it is large, but not past its whole range. */
  sizeOf(j: number): number {
    const { lower, upper } = this.form;
    const size = 1 + Math.abs(this.iterate.point.values[j]);
    return lower[j] < upper[j] ? Math.min(size, upper[j] - lower[j]) : size;
  }

  /** Finds what the cone holds at the iterate. */
  open(goal: Goal): void {
    const { pi, work: d, lower, upper } = this;
    const { n, m } = this.form;
    const { point } = this.iterate;
    const weight = goal.kind === "objective" ? 1 : 0;
    const weak = WEAK * this.options.majorOptimalityTolerance;
    const least = goal.negligibleGain;
    boundStep(this.form, point.values, { lower, upper });
    this.gapGain = 0;
    for (let i = 0, j = n; i < m; i++, j++) {
      const isViolated = weight === 0 && this.freeIfViolated(j);
      pi[i] = isViolated || this.hold(j, goal.pi[i], weak * goal.unit, least) ? goal.pi[i] : 0;
      d[j] = 0;
    }
    for (let j = 0; j < n; j++) {
      d[j] = weight * point.gradient[j] - point.jacobian.columnDot(j, pi);
      const terms = goal.unit + Math.abs(weight * point.gradient[j]) * this.sizeOf(j);
      if (this.hold(j, d[j], weak * terms, least)) d[j] = 0;
    }
  }

  /**
   * What Newton's step on the cone can gain at most, if one factorization shows that H has more
   * than the curvature `soft` in every direction there. Otherwise Infinity.
   */
  *gainIfDefinite(system: KktSystem, H: Hessian, soft: number): Sliced<number> {
    const { lower, upper, work: d } = this;
    const { n, m } = this.form;
    for (let j = 0; j < n; j++)
      system.diagonal[j] = lower[j] < upper[j] ? -soft / this.sizeOf(j) ** 2 : Infinity;
    for (let j = n; j < n + m; j++) system.diagonal[j] = lower[j] < upper[j] ? Infinity : 0;
    if (!(yield* system.provesDefinite(H))) return Infinity;
    const p = this.arena.floats(n + m);
    p.set(d);
    system.solve(p);
    return 0.5 * Math.abs(dot(n, d, p));
  }

  /** Chooses the coordinates. */
  *span({ negligibleGain: least }: Goal): Sliced<void> {
    const { work: d, columns, lower, upper } = this;
    const { n, m } = this.form;
    const { nullSpace } = this.qp;
    this.dimension = 0;
    yield* nullSpace.choose(this.iterate.point) ?? [];
    for (let j = 0; j < n + m; j++) {
      if (lower[j] < upper[j] && !nullSpace.isBasic(j)) columns[this.dimension++] = j;
    }
    if (this.dimension === 0) return;
    yield* nullSpace.factorize?.() ?? [];
    this.reduce(d, this.gradient);
    for (let k = 0; k < this.dimension; k++) this.snapToBounds(k, least);
  }

  /** The coordinates of a gradient y. */
  reduce(y: Float64Array, reduced: Float64Array): void {
    const { columns, dimension } = this;
    this.qp.nullSpace.reduce(y, columns, dimension, reduced);
    for (let k = 0; k < dimension; k++) reduced[k] *= this.sizeOf(columns[k]);
  }

  /** The coordinates of a move p. */
  coordinates(p: Float64Array, u: Float64Array): void {
    for (let k = 0; k < this.dimension; k++)
      u[k] = p[this.columns[k]] / this.sizeOf(this.columns[k]);
  }

  /** 1 or −1, whichever leaves more of that multiple of u clear of the bounds. */
  freerSign(u: Float64Array): number {
    let balance = 0;
    for (let k = 0; k < this.dimension; k++) {
      if (this.isBlocked(k, u[k])) balance -= u[k] * u[k];
      if (this.isBlocked(k, -u[k])) balance += u[k] * u[k];
    }
    return balance < 0 ? -1 : 1;
  }

  /** Turns round the coordinates that a bound blocks. */
  turnInwards(u: Float64Array): void {
    for (let k = 0; k < this.dimension; k++) if (this.isBlocked(k, u[k])) u[k] = -u[k];
  }

  /** Sets p to the move with the coordinates `multiple` · u, less those that a bound blocks at once. */
  expand(u: Float64Array, multiple: number, p: Float64Array, ignoresBounds = false): void {
    const { columns, dimension } = this;
    fill(p.length, 0, p);
    for (let k = 0; k < dimension; k++) {
      if (ignoresBounds || !this.isBlocked(k, multiple * u[k]))
        p[columns[k]] = multiple * u[k] * this.sizeOf(columns[k]);
    }
    this.qp.nullSpace.complete(columns, dimension, p);
  }

  /** The largest move of a variable, relative to its size. */
  lengthOf(p: Float64Array): number {
    let length = 0;
    for (let j = 0; j < this.form.n; j++) {
      if (p[j] !== 0) length = Math.max(length, Math.abs(p[j]) / this.sizeOf(j));
    }
    return length;
  }

  /** The step along p to the first bound. */
  longestStep(p: Float64Array): number {
    const { lower, upper } = this;
    const negligible = NEGLIGIBLE_RATE * this.lengthOf(p);
    let longest = Infinity;
    for (let j = 0; j < p.length; j++) {
      if (Math.abs(p[j]) <= negligible) continue;
      longest = Math.min(longest, Math.max(0, (p[j] > 0 ? upper[j] : lower[j]) / p[j]));
    }
    return longest;
  }

  /** Replaces p by the nearest move that the bounds allow. False if next to nothing is left of it. */
  *project(p: Float64Array): Work<boolean> {
    const { form, options, arena, qp } = this;
    const projector = (this.projector ??= new ConeProjector(form, options, arena));
    const length = this.lengthOf(p);
    for (let j = 0; j < p.length; j++) {
      projector.lower[j] = Math.min(0, this.lower[j]);
      projector.upper[j] = Math.max(0, this.upper[j]);
    }
    const isFound = yield* projector.project(this.iterate.point.jacobian, qp.set.state, p);
    return isFound && this.lengthOf(p) > 1e-4 * length;
  }

  private isBlocked(k: number, direction: number): boolean {
    const j = this.columns[k];
    return (direction > 0 ? this.upper[j] : -this.lower[j]) <= 0;
  }

  /** Takes a variable to be on a bound that it all but touches, unless there is something to gain. */
  private snapToBounds(k: number, leastGain: number): void {
    const { lower, upper, gradient } = this;
    const j = this.columns[k];
    const near = Math.min(NEGLIGIBLE_RATE, (leastGain * this.sizeOf(j)) / Math.abs(gradient[k]));
    if (-lower[j] <= near) lower[j] = 0;
    if (upper[j] <= near) upper[j] = 0;
    if (this.isBlocked(k, -gradient[k])) gradient[k] = 0;
  }

  /** Holds j where it is if the reduced gradient d presses it against a bound. */
  private hold(j: number, d: number, weak: number, leastGain: number): boolean {
    const { lower, upper } = this;
    const room = Math.max(0, d > 0 ? -lower[j] : upper[j]);
    const gain = Math.abs(d) * room;
    const isFixed = this.form.lower[j] === this.form.upper[j];
    const size = this.sizeOf(j);
    if (
      !isFixed &&
      !(Math.abs(d) * size > weak && gain <= leastGain && room <= CRITICAL_CONE_NEAR * size)
    )
      return false;
    lower[j] = upper[j] = 0;
    const isOnBound =
      room * this.form.scales[j] <= ON_BOUND * this.options.majorFeasibilityTolerance;
    if (!isFixed && !isOnBound) this.gapGain += gain;
    return true;
  }

  /** A row that is violated may get better or worse. */
  private freeIfViolated(j: number): boolean {
    const { lower, upper } = this;
    const tolerance = this.options.majorFeasibilityTolerance / this.form.scales[j];
    if (violation(0, lower[j], upper[j]) <= tolerance) return false;
    lower[j] = -Infinity;
    upper[j] = Infinity;
    return true;
  }
}
