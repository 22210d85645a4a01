import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import type { Hessian } from "../../hessian/hessian.js";
import type { Arena } from "../../linalg/arena.js";
import type { Sliced } from "../../linalg/slices.js";
import { SparseVector } from "../../linalg/sparse-vector.js";
import { axpy, copy, dot, fill, maxNorm, REAL_ZERO } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import type { Basis } from "../basis/basis.js";
import type { RatioTest } from "../basis/ratio-test.js";
import { Curvature } from "../curvature.js";
import { gain, type Progress, QpStatus } from "../progress.js";
import type { WorkingSet } from "../working-set.js";
import { ReducedHessian } from "./reduced-hessian.js";
import { DUAL_NOISE, MAX_NEWTON_STEPS } from "../tuning.js";

/** The reduced-Hessian active-set method for minimizing cᵀx + ½ xᵀHx from a feasible point. */
export class ActiveSet {
  readonly reduced: ReducedHessian;
  private readonly set: WorkingSet;
  readonly gradient: Float64Array;
  /** The superbasics' reduced gradient and direction. The basic variables move by −y. */
  readonly dS: Float64Array;
  private readonly pS: Float64Array;
  private readonly y: SparseVector;
  /** For each variable, the count of `advances` when it last proved useless. */
  private readonly uselessAt: Int32Array;
  private advances = 1;
  /** Likewise, the count of `descents` when each was last explored for negative curvature. */
  private readonly exploredAt: Int32Array;
  private descents = 1;
  /** The full Newton steps that have been taken on the current working set. */
  private newtonSteps = 0;
  private isFactorWrong = false;
  private tolerance = REAL_ZERO;
  private firstMinor = 0;
  private firstCount = 0;
  /** Where partial pricing goes on. */
  private cursor = 0;

  constructor(
    private readonly basis: Basis,
    private readonly ratio: RatioTest,
    private readonly progress: Progress,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.set = basis.set;
    this.reduced = new ReducedHessian(basis, arena);
    this.gradient = arena.floats(this.set.size);
    this.dS = arena.floats(this.set.n);
    this.pS = arena.floats(this.set.n);
    this.y = new SparseVector(this.set.m, arena);
    this.exploredAt = arena.ints(this.set.size);
    this.uselessAt = arena.ints(this.set.size);
  }

  /** Forms the reduced Hessian for the current basis. */
  *prepare(H: Hessian): Sliced<void> {
    yield* this.reduced.form(H, this.options.superbasicsLimit ?? Infinity);
    this.firstMinor = this.progress.minor;
    this.firstCount = this.reduced.count;
  }

  /** With `mayTruncate`, the limits on one subproblem's work apply. */
  *minimize(
    cost: Float64Array,
    H: Hessian,
    tolerance: number,
    mayTruncate: boolean,
  ): Work<QpStatus> {
    const { progress } = this;
    this.tolerance = tolerance;
    this.newtonSteps = 0;
    this.advances++;
    this.computeGradient(cost, H);
    while (true) {
      const before = progress.minor;
      let outcome = this.iterate(H, mayTruncate);
      if (outcome === QpStatus.Refactorize || outcome === QpStatus.Reform)
        outcome = yield* this.renew(outcome, cost, H);
      if (progress.minor > before && progress.wantsEvents) yield progress;
      if (outcome !== QpStatus.Continue) return outcome;
    }
  }

  private iterate(H: Hessian, mayTruncate: boolean): QpStatus {
    const { basis, reduced, gradient, dS } = this;
    const multipliers = basis.computeMultipliers(gradient);
    const pi = multipliers.values;
    const tolerance = this.tolerance + DUAL_NOISE * multipliers.maxNorm();
    for (let k = 0; k < reduced.count; k++) {
      const j = reduced.superbasics[k];
      dS[k] = gradient[j] - this.set.matrix.columnDot(j, pi);
    }
    let q = -1;
    if (this.isStationary(tolerance)) {
      q = this.price(pi, tolerance);
      if (q < 0) return this.explore(H, pi, tolerance);
      const refusal = this.mayAddSuperbasic(mayTruncate);
      if (refusal !== QpStatus.Continue) return refusal;
    }
    if (this.progress.exhausted) return QpStatus.IterationLimit;
    if (this.ratio.exhausted) return QpStatus.Restart;
    if (q >= 0) {
      dS[reduced.count] = gradient[q] - this.set.matrix.columnDot(q, pi);
      this.newtonSteps = 0;
      if (reduced.add(q, H) === Curvature.Negative && H.convexify?.()) return QpStatus.Reform;
    }
    reduced.searchDirection(dS, this.pS);
    return this.step(H, q, false);
  }

  /**
   * A stationary point of a nonconvex program may be a saddle. So each nonbasic variable with a zero
   * multiplier is moved inwards, unless the curvature that way is positive. Even a level move
   * helps: it can show that another variable has something to gain.
   */
  private explore(H: Hessian, pi: Float64Array, tolerance: number): QpStatus {
    const { reduced, gradient, exploredAt, dS, pS } = this;
    const { size, state, matrix } = this.set;
    for (let q = 0; q < size; q++) {
      const role: State = state[q];
      if (role === State.Basic || role === State.Superbasic || role === State.Fixed) continue;
      if (exploredAt[q] === this.descents) continue;
      if (Math.abs(gradient[q] - matrix.columnDot(q, pi)) > tolerance) continue;
      if (H.isConvex) break;
      if (this.progress.exhausted) return QpStatus.IterationLimit;
      exploredAt[q] = this.descents;
      if (reduced.add(q, H) === Curvature.Positive) return QpStatus.Continue;
      fill(reduced.count, 0, dS);
      dS[reduced.count - 1] = role === State.AtUpper ? tolerance : -tolerance;
      reduced.searchDirection(dS, pS);
      return this.step(H, q, true);
    }
    return QpStatus.Optimal;
  }

  private isStationary(tolerance: number): boolean {
    const { reduced, newtonSteps } = this;
    if (reduced.count === 0) return true;
    if (reduced.last !== Curvature.Positive || newtonSteps === 0) return false;
    return newtonSteps >= MAX_NEWTON_STEPS || maxNorm(reduced.count, this.dS) <= tolerance;
  }

  private mayAddSuperbasic(mayTruncate: boolean): QpStatus {
    const { superbasicsLimit, minorIterationsLimit, newSuperbasicsLimit } = this.options;
    const { count } = this.reduced;
    if (count >= (superbasicsLimit ?? Infinity)) return QpStatus.SuperbasicsLimit;
    if (!mayTruncate || this.progress.minor === this.firstMinor) return QpStatus.Continue;
    if (this.progress.minor - this.firstMinor >= (minorIterationsLimit ?? Infinity)) {
      return QpStatus.TruncatedByMinors;
    }
    const tooMany = count - this.firstCount > (newSuperbasicsLimit ?? Infinity);
    return tooMany ? QpStatus.TruncatedBySuperbasics : QpStatus.Continue;
  }

  /** The nonbasic variable with the most to gain, in the first segment that has one, or −1. */
  private price(pi: Float64Array, tolerance: number): number {
    const { gradient, uselessAt, advances } = this;
    const { size, state, matrix } = this.set;
    const segment = size / this.options.partialPrice;
    let best = -1;
    let bestGain = tolerance;
    let j = this.cursor;
    for (let seen = 0; seen < size && (best < 0 || seen < segment); seen++) {
      const role: State = state[j];
      if (role !== State.Basic && role !== State.Superbasic && role !== State.Fixed) {
        const rate = gain(role, gradient[j] - matrix.columnDot(j, pi));
        if (rate > bestGain && uselessAt[j] !== advances) {
          best = j;
          bestGain = rate;
        }
      }
      if (++j === size) j = 0;
    }
    this.cursor = j;
    return best;
  }

  /** Moves along the search direction, to the minimizer on it or to the first bound. */
  private step(H: Hessian, entering: number, isExploring: boolean): QpStatus {
    const { basis, reduced, ratio, pS, y } = this;
    const { count, superbasics } = reduced;
    const isNewton = reduced.last === Curvature.Positive;
    this.computeBasicDirection();
    const slope = dot(count, this.dS, pS);
    const curvature = reduced.curvatureAlong(H, pS, 0, count, y);
    const norm = Math.max(maxNorm(count, pS), y.maxNorm());
    if (!(Math.abs(slope) + norm < Infinity)) return QpStatus.IllConditioned;
    if (!(slope < (isNewton ? 0 : -DUAL_NOISE * norm * this.tolerance)) && curvature >= 0) {
      if (entering >= 0) this.uselessAt[entering] = this.advances;
      if (isNewton) this.newtonSteps = MAX_NEWTON_STEPS;
      else reduced.dropLast();
      return QpStatus.Continue;
    }

    const isLevel = isExploring && reduced.last === Curvature.Zero;
    const ideal = isLevel ? 1 / norm : curvature > 0 ? -slope / curvature : Infinity;
    const blocker = this.nearestSuperbasicBound(ideal, norm);
    ratio.run(y, 1, blocker < 0 ? ideal : this.stepToBound(blocker), norm);
    const { step, row } = ratio;
    if (step === Infinity) {
      // A definite Hessian allows rays only in the linear variables. Any other is rounding's work.
      return H.noise === 0 && maxNorm(H.size, reduced.product) > 0
        ? QpStatus.IllConditioned
        : QpStatus.Unbounded;
    }
    for (let k = 0; k < count; k++) this.set.x[superbasics[k]] += step * pS[k];
    basis.moveBasics(step, y);
    axpy(H.size, step, reduced.product, this.gradient);
    this.progress.record(step, entering, entering < 0 ? 0 : this.dS[count - 1]);
    if (!isLevel && step * norm > ratio.tolerance) this.descents++;
    if (step > 0) this.advances++;
    else if (entering >= 0) this.uselessAt[entering] = this.advances;

    if (row < 0 && blocker < 0) {
      if (isLevel) reduced.dropLast();
      else if (!isNewton) reduced.setLastCurvature(curvature);
      this.newtonSteps++;
      return QpStatus.Continue;
    }
    // Refining an unchanged working set would pass for an advance, and let the same variable in again.
    const isUnchanged = entering >= 0 && step === 0 && row < 0 && blocker === count - 1;
    this.newtonSteps = isUnchanged ? MAX_NEWTON_STEPS : 0;
    // R holds a zero in place of a negative pivot, so its update is wrong.
    this.isFactorWrong = reduced.last === Curvature.Negative;
    if (row < 0) this.fixSuperbasic(blocker);
    else if (!this.fixBasic(row)) return QpStatus.Refactorize;
    return this.isFactorWrong ? QpStatus.Reform : QpStatus.Continue;
  }

  private computeBasicDirection(): void {
    const { basis, reduced, pS, y } = this;
    if (this.set.m === 0) return;
    y.clear();
    for (let k = 0; k < reduced.count; k++) {
      if (pS[k] !== 0) this.set.matrix.scatterColumn(reduced.superbasics[k], pS[k], y);
    }
    basis.lu.solve(y);
  }

  /** The superbasic that reaches a bound first, if it does so within `limit`, or −1. */
  private nearestSuperbasicBound(limit: number, norm: number): number {
    const smallest = this.options.pivotTolerance * norm;
    let nearest = -1;
    for (let k = 0; k < this.reduced.count; k++) {
      if (Math.abs(this.pS[k]) <= smallest) continue;
      const step = this.stepToBound(k);
      if (step >= limit) continue;
      limit = step;
      nearest = k;
    }
    return nearest;
  }

  private stepToBound(k: number): number {
    const { x, lower, upper } = this.set;
    const j = this.reduced.superbasics[k];
    return Math.max(0, ((this.pS[k] > 0 ? upper[j] : lower[j]) - x[j]) / this.pS[k]);
  }

  private fixSuperbasic(k: number): void {
    const { reduced } = this;
    const j = reduced.superbasics[k];
    if (this.ratio.step > 0) this.set.x[j] = this.pS[k] > 0 ? this.set.upper[j] : this.set.lower[j];
    this.progress.leavingSuperbasic = j;
    this.set.restOnBound(j, this.pS[k]);
    reduced.remove(k);
  }

  /** Replaces the basic variable that met its bound. Returns whether the factors followed. */
  private fixBasic(row: number): boolean {
    const { basis, reduced, pS: w } = this;
    const { count, superbasics } = reduced;
    const best = basis.chooseReplacement(row, superbasics, count, w);
    const q = superbasics[best];
    reduced.moveToBasis(best, w);
    this.progress.pivot = basis.solveColumn(q).values[row];
    this.progress.leavingSuperbasic = q;
    this.progress.leavingBasic = this.set.basic[row];
    this.set.restOnBound(this.set.basic[row], this.ratio.side);
    return basis.exchange(row, q);
  }

  /** Renews the factors that an iteration has asked for. The partition may not survive that. */
  private *renew(need: QpStatus, cost: Float64Array, H: Hessian): Sliced<QpStatus> {
    const { basis } = this;
    const { repairs } = basis;
    if (need === QpStatus.Refactorize) {
      yield* basis.refresh();
      if (basis.repairs > repairs || basis.infeasibility() > 100 * this.ratio.tolerance)
        return QpStatus.Restart;
    }
    if (need === QpStatus.Reform || this.isFactorWrong) yield* this.reduced.form(H, Infinity);
    this.computeGradient(cost, H);
    return QpStatus.Continue;
  }

  private computeGradient(cost: Float64Array, H: Hessian): void {
    const { gradient } = this;
    copy(this.set.size, cost, gradient);
    if (maxNorm(H.size, this.set.x) === 0) return;
    H.multiply(this.set.x, this.reduced.product);
    axpy(H.size, 1, this.reduced.product, gradient);
  }
}
