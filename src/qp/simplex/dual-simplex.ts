import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import { Random } from "../../linalg/random.js";
import { SparseVector } from "../../linalg/sparse-vector.js";
import { dot, REAL_ZERO } from "../../linalg/vector.js";
import type { Basis } from "../basis/basis.js";
import type { Program } from "../program.js";
import { gain, type Progress, QpStatus } from "../progress.js";
import { dualBound } from "./dual-bound.js";
import { DualPricing } from "./dual-pricing.js";
import { DualRatioTest } from "./dual-ratio-test.js";
import { PivotRow } from "./pivot-row.js";
import {
  DEGENERATE_STEPS,
  FREE_BOX,
  HARRIS_TOLERANCE,
  PERTURBATION,
  PIVOT_ERROR,
  SMALLEST_LATE_PIVOT,
  SMALLEST_PIVOT,
  WIDE,
} from "../tuning.js";
import { sift } from "./sifting.js";

/**
 * The dual simplex method, after Koberstein. It works on costs of its own, which it perturbs and shifts to keep
 * the signs of d right. So "optimal" means feasible, and optimal for costs that are nearly the program's.
 */
export class DualSimplex {
  /** After "infeasible": the y for which no v within the bounds has yᵀ(A −I)v = 0. */
  proof: SparseVector | undefined = undefined;
  private readonly cost: Float64Array;
  private readonly d: Float64Array;
  private readonly pricing: DualPricing;
  private readonly row: PivotRow;
  private readonly ratio: DualRatioTest;
  /** What the flips do to the basic variables. */
  private readonly flipped: SparseVector;
  private readonly random = new Random(1);
  private objective = REAL_ZERO;
  private degenerateSteps = 0;
  /** Whether x and d come from solves rather than from updates. */
  private isExact = false;
  /** The d of a column that is sifted out goes stale. A restart that finds a wrong sign sifts again. */
  private sifts = false;

  constructor(
    private readonly basis: Basis,
    private readonly arena: Arena,
  ) {
    const { set } = basis;
    this.cost = arena.floats(set.size);
    this.d = arena.floats(set.size);
    this.pricing = new DualPricing(basis, arena);
    this.row = new PivotRow(set, arena);
    this.ratio = new DualRatioTest(set, this.row, this.d, arena);
    this.flipped = new SparseVector(set.m, arena);
  }

  /** Prices the basis, and returns how many variables have a reduced cost whose sign no flip can mend. */
  countWrongSigns(cost: Float64Array): number {
    const { d } = this;
    const { size, state, lower, upper } = this.basis.set;
    this.cost.set(cost);
    this.basis.computeReducedGradients(cost, d);
    let count = 0;
    for (let j = 0; j < size; j++) {
      const bound = d[j] > 0 ? lower[j] : upper[j];
      if (Math.abs(bound) === Infinity && gain(state[j], d[j]) > 10 * HARRIS_TOLERANCE) count++;
    }
    return count;
  }

  /** Phase 1, after `countWrongSigns`: the program with a small box about zero for its bounds has the best signs. */
  *mendSigns(program: Program, progress: Progress): Work<void> {
    const { set } = this.basis;
    const { size, state, lower, upper } = set;
    const [low, upp] = [this.arena.floats(size), this.arena.floats(size)];
    for (let j = 0; j < size; j++) {
      const width = lower[j] === -Infinity && upper[j] === Infinity ? FREE_BOX : 1;
      low[j] = lower[j] === -Infinity ? -width : 0;
      upp[j] = upper[j] === Infinity ? width : 0;
    }
    const { x } = set.snapshot();
    set.setBounds({ lower: low, upper: upp });
    for (let j = 0; j < size; j++) if (state[j] !== State.Basic) set.restOnBound(j, -this.d[j]);
    set.placeNonbasics();
    yield* this.solve({ ...program, cutoff: undefined }, progress);
    set.setBounds(program);
    set.x.set(x);
    set.placeNonbasics();
    this.countWrongSigns(program.cost);
  }

  /** After `countWrongSigns`. With `Restart`, rounding has defeated it, and the primal method must go on. */
  *solve(program: Program, progress: Progress): Work<QpStatus> {
    const { basis } = this;
    this.pricing.tolerance = program.feasibilityTolerance;
    this.degenerateSteps = 0;
    this.proof = undefined;
    this.sifts = program.dual === "cold" && basis.set.n > WIDE * basis.set.m;
    this.row.sifted = undefined;
    this.restart();
    while (true) {
      const before = progress.minor;
      let outcome = this.iterate(program, progress);
      if (outcome === QpStatus.Refactorize) {
        const { repairs } = basis;
        yield* basis.refresh();
        outcome = basis.repairs > repairs ? QpStatus.Restart : this.recompute();
      }
      if (progress.minor > before && progress.wantsEvents) yield progress;
      if (outcome !== QpStatus.Continue) return outcome;
    }
  }

  private iterate(program: Program, progress: Progress): QpStatus {
    const { basis, ratio } = this;
    const { x, lower, upper, basic } = basis.set;
    const { updates } = basis.lu;
    const r = this.pricing.choose();
    if (r < 0) return this.isExact ? QpStatus.Optimal : this.recompute();
    if (this.passesCutoff(program)) return QpStatus.Cutoff;
    if (progress.exhausted) return QpStatus.IterationLimit;
    const p = basic[r];
    const excess = x[p] - (x[p] < lower[p] ? lower[p] : upper[p]);
    const y = basis.solveRow(r);
    this.row.compute(y);
    ratio.run(excess, updates < 10 ? SMALLEST_PIVOT : SMALLEST_LATE_PIVOT, HARRIS_TOLERANCE);
    const q = ratio.entering;
    if (q < 0 && this.sifts) {
      this.sifts = false;
      this.row.sifted = undefined;
      return this.recompute();
    }
    const doubt = updates > 0 ? QpStatus.Refactorize : QpStatus.Restart;
    if (q < 0) return this.provesInfeasible(y, excess, program) ? QpStatus.Infeasible : doubt;
    const pivot = basis.solveColumn(q).values[r];
    const error = Math.abs(Math.abs(pivot) - ratio.pivot) / ratio.pivot;
    if (error > (updates > 0 ? PIVOT_ERROR : 0.5)) return doubt;

    const reducedCost = this.d[q];
    this.moveDual(p, q, pivot, Math.sign(excess));
    this.pricing.updateWeights(r, q);
    if (ratio.flips > 0) this.flip();
    const bound = excess < 0 ? lower[p] : upper[p];
    const step = (x[p] - bound) / pivot;
    this.objective -= this.d[p] * (x[p] - bound);
    basis.moveBasics(step, basis.column);
    x[q] += step;
    x[p] = bound;
    basis.set.restOnBound(p, excess);
    progress.record(Math.abs(step), q, reducedCost);
    progress.leavingBasic = p;
    progress.pivot = pivot;
    this.isExact = false;
    if (!basis.exchange(r, q)) return QpStatus.Refactorize;
    this.pricing.follow(basis.column);
    if (this.degenerateSteps === DEGENERATE_STEPS) this.perturb();
    return QpStatus.Continue;
  }

  /** A reduced cost that is slightly wrong would give a step backwards, so its cost is shifted instead. */
  private moveDual(p: number, q: number, pivot: number, side: number): void {
    const { d } = this;
    const { index, values, count } = this.row;
    let step = d[q] / pivot;
    if (side * step <= 0) {
      this.cost[q] -= d[q];
      step = 0;
    }
    if (Math.abs(d[q]) <= HARRIS_TOLERANCE) this.degenerateSteps++;
    if (step !== 0) for (let k = 0; k < count; k++) d[index[k]] -= step * values[k];
    d[q] = 0;
    d[p] = -step;
  }

  private flip(): void {
    const { basis, flipped, d } = this;
    const { set } = basis;
    const { x, lower, upper, state, matrix } = set;
    const { variables, flips } = this.ratio;
    flipped.clear();
    for (let k = 0; k < flips; k++) {
      const j = variables[k];
      const to = state[j] === State.AtLower ? upper[j] : lower[j];
      const change = to - x[j];
      x[j] = to;
      set.restOnBound(j, change);
      matrix.scatterColumn(j, change, flipped);
      this.objective += change * d[j];
    }
    basis.lu.solve(flipped);
    basis.moveBasics(1, flipped);
    this.pricing.follow(flipped);
  }

  /** Moves the nonbasic variables' costs away from the wrong sign, each by its own amount. */
  private perturb(): void {
    const { cost, d } = this;
    const { size, state } = this.basis.set;
    for (let j = 0; j < size; j++) {
      if (state[j] > State.AtUpper) continue;
      const change = this.perturbation(j);
      cost[j] += change;
      d[j] += change;
    }
    this.degenerateSteps++;
  }

  private perturbation(j: number): number {
    const size = PERTURBATION * (1 + Math.abs(this.cost[j])) * (1 + this.random.next());
    return this.basis.set.state[j] === State.AtUpper ? -size : size;
  }

  private recompute(): QpStatus {
    this.basis.computeReducedGradients(this.cost, this.d);
    this.restart();
    return QpStatus.Continue;
  }

  /** Mends each wrong sign of d by a flip, or else by a shift of the cost, and solves for the basic variables. */
  private restart(): void {
    const { basis, cost, d } = this;
    const { set } = basis;
    const { size, state, x, lower, upper } = set;
    for (let j = 0; j < size; j++) {
      if (gain(state[j], d[j]) <= 2 * HARRIS_TOLERANCE) continue;
      this.row.sifted = undefined;
      const bound = d[j] > 0 ? lower[j] : upper[j];
      if (Math.abs(bound) < Infinity) {
        x[j] = bound;
        set.restOnBound(j, -d[j]);
        continue;
      }
      const wanted = state[j] > State.AtUpper ? 0 : this.perturbation(j);
      cost[j] += wanted - d[j];
      d[j] = wanted;
    }
    if (this.sifts) this.row.sifted ??= sift(set, d);
    basis.computeBasics();
    this.pricing.recompute();
    this.objective = dot(size, cost, x);
    this.isExact = true;
  }

  /** The running objective is for the perturbed costs, so it only says when to work out the true bound. */
  private passesCutoff({ cost, cutoff = Infinity }: Program): boolean {
    if (!(this.objective > cutoff)) return false;
    const { basis } = this;
    this.objective = dualBound(basis.set, cost, basis.computeMultipliers(this.cost).values, 1);
    return this.objective > cutoff;
  }

  /** Farkas's lemma: with no costs, any multipliers that give a positive bound are a proof. */
  private provesInfeasible(
    y: SparseVector,
    excess: number,
    { acceptableViolation }: Program,
  ): boolean {
    const bound = dualBound(this.basis.set, undefined, y.values, Math.sign(excess));
    if (bound > acceptableViolation * Math.max(1, y.maxNorm())) this.proof = y;
    return this.proof !== undefined;
  }
}
