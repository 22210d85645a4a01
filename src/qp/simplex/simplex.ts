import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import type { Sliced } from "../../linalg/slices.js";
import { SparseVector } from "../../linalg/sparse-vector.js";
import { fill, REAL_ZERO } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import type { Basis } from "../basis/basis.js";
import type { RatioTest } from "../basis/ratio-test.js";
import { type Progress, QpStatus } from "../progress.js";
import { Pricing } from "./pricing.js";
import { MAX_WEIGHT_CUTS, PHASE_1_TOLERANCE } from "../tuning.js";
import { ElasticPieces } from "../active-set/elastic-pieces.js";
import { LongStep } from "./long-step.js";

/** The primal simplex method for bounded variables. */
export class Simplex {
  private readonly pricing: Pricing;
  /** The gradient of the sum of infeasibilities: −1 below the bounds and 1 above them. */
  private readonly violated: Float64Array;
  private readonly costChange: SparseVector;
  private cost: Float64Array;
  /** In phase 1, the costs are those plus a multiple of the true ones, to steer it. */
  private readonly composite: Float64Array;
  private steering: Float64Array;
  private weight = REAL_ZERO;
  private inPhase1 = false;
  /** Set while the costs are piecewise linear. */
  private pieces: ElasticPieces | undefined = undefined;
  private readonly longStep: LongStep;
  private infeasibles = 0;
  /** Whether the reduced costs come from a solve rather than from updates. */
  private exact = false;

  constructor(
    private readonly basis: Basis,
    private readonly ratio: RatioTest,
    private readonly progress: Progress,
    options: OptionValues,
    arena: Arena,
  ) {
    this.pricing = new Pricing(basis, options.partialPrice, arena);
    this.longStep = new LongStep(basis.set, arena);
    this.violated = arena.floats(basis.set.size);
    this.cost = this.steering = this.composite = arena.floats(basis.set.size);
    this.costChange = new SparseVector(basis.set.m, arena);
  }

  resetWeights(): void {
    this.pricing.resetWeights();
  }

  /** Phase 1: minimizes the sum of infeasibilities, plus `weight` times the cost while that helps. */
  *findFeasible(cost: Float64Array, weight: number): Work<QpStatus> {
    this.inPhase1 = true;
    this.pieces = undefined;
    this.steering = cost;
    for (let cuts = 0; ; cuts++) {
      this.weight = cuts < MAX_WEIGHT_CUTS ? weight * 0.1 ** cuts : 0;
      const tolerance = Math.max(PHASE_1_TOLERANCE, 1e-3 * this.weight);
      const outcome = yield* this.run(this.composite, tolerance);
      const isBlocked = outcome === QpStatus.Infeasible || outcome === QpStatus.Unbounded;
      if (this.weight === 0 || !isBlocked) return outcome;
    }
  }

  /** Phase 2, from a feasible basis. */
  minimize(cost: Float64Array, tolerance: number, pieces?: ElasticPieces): Work<QpStatus> {
    this.inPhase1 = false;
    this.pieces = pieces;
    pieces?.leavePoints();
    return this.run(cost, tolerance);
  }

  /** Moves each variable that is `Between` its bounds until it, or a basic one, reaches a bound. */
  *push(cost: Float64Array): Work<void> {
    const { basis, ratio, progress } = this;
    const { set } = basis;
    const { size, state, x, lower, upper } = set;
    this.cost = cost;
    for (let q = 0; q < size && !progress.exhausted; q++) {
      if (state[q] !== State.Between) continue;
      const y = basis.solveColumn(q);
      const d = this.reducedCost(q, y);
      const isFlat = Math.abs(d) <= PHASE_1_TOLERANCE;
      const sign = (isFlat ? upper[q] - x[q] < x[q] - lower[q] : d < 0) ? 1 : -1;
      ratio.run(y, sign, sign > 0 ? upper[q] - x[q] : x[q] - lower[q], Math.max(1, y.maxNorm()));
      const { step, row, side } = ratio;
      if (step === Infinity) continue;
      basis.moveBasics(sign * step, y);
      x[q] += sign * step;
      progress.record(step, q, d);
      set.restOnBound(row < 0 ? q : set.basic[row], row < 0 ? sign : side);
      if (row >= 0) basis.solveRow(row);
      if (row >= 0 && !basis.exchange(row, q)) yield* basis.refresh();
      if (progress.wantsEvents) yield progress;
    }
  }

  private *run(cost: Float64Array, tolerance: number): Work<QpStatus> {
    const { progress } = this;
    this.cost = cost;
    this.pricing.tolerance = tolerance;
    this.recompute();
    while (true) {
      const before = progress.minor;
      let outcome = this.iterate();
      if (outcome === QpStatus.Refactorize) outcome = yield* this.refresh();
      if (progress.minor > before && progress.wantsEvents) yield progress;
      if (outcome !== QpStatus.Continue) return outcome;
    }
  }

  private iterate(): QpStatus {
    const { basis, pricing, ratio, inPhase1, pieces } = this;
    if (inPhase1 && this.infeasibles === 0) return QpStatus.Optimal;
    const q = pieces ? pricing.chooseAcross(pieces, pricing.choose()) : pricing.choose();
    if (q < 0) return this.confirm(inPhase1 ? QpStatus.Infeasible : QpStatus.Optimal);
    if (this.progress.exhausted) return QpStatus.IterationLimit;
    if (ratio.exhausted) return QpStatus.Restart;

    const y = basis.solveColumn(q);
    const dq = this.reducedCost(q, y);
    const sign = pricing.d[q] < 0 ? 1 : -1;
    pricing.d[q] = dq;
    if (-sign * dq <= pricing.tolerance) return QpStatus.Continue;

    const norm = Math.max(1, y.maxNorm());
    const { x, lower, upper } = basis.set;
    const room = sign > 0 ? upper[q] - x[q] : x[q] - lower[q];
    ratio.run(y, sign, room, norm, inPhase1 ? this.violated : undefined);
    if (inPhase1) ratio.stopAtMinimum(y, sign, sign * dq, this.violated);
    if (ratio.step === Infinity) return this.confirm(QpStatus.Unbounded);
    if (!pieces) return this.move(q, sign);
    this.longStep.extend(ratio, pieces, y, sign, sign * dq, room);
    this.passBreakpoints(pieces, y, sign);
    const outcome = this.move(q, sign);
    if (outcome === QpStatus.Continue && this.costChange.count > 0)
      pricing.changeBasicCosts(this.costChange);
    return outcome;
  }

  private passBreakpoints(pieces: ElasticPieces, y: SparseVector, sign: number): void {
    const { costChange } = this;
    const { rows, passed } = this.longStep;
    costChange.clear();
    for (let k = 0; k < passed; k++) {
      const r = rows[k];
      costChange.add(r, pieces.advance(this.basis.set.basic[r], Math.sign(-sign * y.values[r])));
    }
  }

  private move(q: number, sign: number): QpStatus {
    const { basis, pricing, violated } = this;
    const { set } = basis;
    const { step, row, side } = this.ratio;
    basis.moveBasics(sign * step, basis.column);
    set.x[q] += sign * step;
    this.progress.record(step, q, pricing.d[q]);
    this.exact = false;
    if (row < 0) {
      set.x[q] = sign > 0 ? set.upper[q] : set.lower[q];
      set.restOnBound(q, sign);
    } else {
      const leaving = set.basic[row];
      this.progress.leavingBasic = leaving;
      this.progress.pivot = basis.column.values[row];
      pricing.update(row, q);
      set.restOnBound(leaving, side);
      if (this.inPhase1 && violated[leaving] !== 0) {
        pricing.d[leaving] -= violated[leaving];
        this.cost[leaving] -= violated[leaving];
        violated[leaving] = 0;
        this.infeasibles--;
      }
      pricing.consider(leaving);
      if (!basis.exchange(row, q)) return QpStatus.Refactorize;
    }
    if (this.inPhase1) this.followViolations();
    return QpStatus.Continue;
  }

  /** c_q − c_Bᵀy, which is more accurate than the updated value. */
  private reducedCost(q: number, { index, values, count }: SparseVector): number {
    const { cost } = this;
    const { basic } = this.basis.set;
    let d = cost[q];
    for (let k = 0; k < count; k++) d -= cost[basic[index[k]]] * values[index[k]];
    return d;
  }

  /** An outcome stands only if it was reached with fresh factors. */
  private confirm(outcome: QpStatus): QpStatus {
    return this.exact && this.basis.lu.updates === 0 ? outcome : QpStatus.Refactorize;
  }

  private *refresh(): Sliced<QpStatus> {
    const { basis } = this;
    const { repairs } = basis;
    yield* basis.refresh();
    if (basis.repairs > repairs) return QpStatus.Restart;
    if (!this.inPhase1 && basis.infeasibility() > 100 * this.ratio.tolerance)
      return QpStatus.Restart;
    this.recompute();
    return QpStatus.Continue;
  }

  private recompute(): void {
    const { size, m, basic } = this.basis.set;
    if (this.inPhase1) {
      fill(size, 0, this.violated);
      for (let j = 0; j < size; j++) this.cost[j] = this.weight * this.steering[j];
      this.infeasibles = 0;
      for (let r = 0; r < m; r++) this.classify(basic[r]);
    }
    this.pricing.recompute(this.cost);
    this.exact = true;
  }

  /** Brings the phase 1 costs up to date with the step that was just taken. */
  private followViolations(): void {
    const { costChange } = this;
    const { column } = this.basis;
    const { basic } = this.basis.set;
    costChange.clear();
    for (let k = 0; k < column.count; k++) {
      const change = this.classify(basic[column.index[k]]);
      if (change !== 0) costChange.add(column.index[k], change);
    }
    if (costChange.count > 0 && this.infeasibles > 0) this.pricing.changeBasicCosts(costChange);
  }

  /** Sets the phase 1 cost of j, and returns the change in it. */
  private classify(j: number): number {
    const { x, lower, upper } = this.basis.set;
    const { tolerance } = this.ratio;
    const old = this.violated[j];
    const side = x[j] < lower[j] - tolerance ? -1 : x[j] > upper[j] + tolerance ? 1 : 0;
    if (side === old) return 0;
    this.violated[j] = side;
    this.cost[j] = side + this.weight * this.steering[j];
    this.infeasibles += Math.abs(side) - Math.abs(old);
    return side - old;
  }
}
