import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Hessian } from "../../hessian/hessian.js";
import type { Arena } from "../../linalg/arena.js";
import { axpy, copy, fill, maxNorm, REAL_ZERO, violation } from "../../linalg/vector.js";
import { defaultsOf, type OptionValues } from "../../options/values.js";
import { ElasticPieces } from "../active-set/elastic-pieces.js";
import type { QpAlgorithm } from "../algorithm.js";
import type { Program } from "../program.js";
import { gain, QpStatus, type Progress } from "../progress.js";
import type { WorkingSet } from "../working-set.js";
import { ReducedFactor } from "./reduced-factor.js";
import { Tableau } from "./tableau.js";
import {
  DENSE_PATH_ROW_ERROR,
  MOST_ENTRIES,
  PATIENCE,
  DUAL_NOISE,
  MAX_NEWTON_STEPS,
} from "../tuning.js";

/** An option about the sparse factors or the pricing keeps its meaning by keeping the sparse path. */
const leavesSparseOptions = /* @__PURE__ */ defaultsOf(
  "superbasicsLimit",
  "newSuperbasicsLimit",
  "minorIterationsLimit",
  "partialPrice",
  "factorizationFrequency",
  "checkFrequency",
  "expandFrequency",
  "luFactorTolerance",
  "luUpdateTolerance",
  "luDensityTolerance",
  "luSingularityTolerance",
  "luPivoting",
  "crashOption",
  "crashTolerance",
);

export function suitsDensePath({ n, m, squares }: StandardForm, options: OptionValues): boolean {
  return n * (n + m) <= MOST_ENTRIES && !squares && leavesSparseOptions(options);
}

/** What the dense path needs of the sparse machinery. */
export interface SparseServices {
  /** Goes on from the same working set. */
  solve(program: Program): Work<QpStatus>;
  /** Gives the logs their statistics of B, if they want them, and changes nothing. */
  describeBasis(): void;
}

/**
 * The simplex and reduced-Hessian methods on a dense tableau, for small subproblems, where the sparse
 * machinery costs more to build and warm up than to use. Whatever is doubtful it leaves to that machinery.
 */
export class DensePath implements QpAlgorithm {
  readonly tableau: Tableau;
  private readonly factor: ReducedFactor;
  private readonly gradient: Float64Array;
  private readonly p: Float64Array;
  private pieces: ElasticPieces | undefined = undefined;
  private tolerance = REAL_ZERO;
  private lastMinor = 0;
  private isFactorCurrent = false;
  /** Whether a ratio test has chosen a pivot, which unlike those of the first basis may be small. */
  private hasExchanged = false;
  private newtonSteps = 0;

  constructor(
    private readonly set: WorkingSet,
    nonlinearVariables: number,
    private readonly progress: Progress,
    private readonly sparse: SparseServices,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    this.tableau = new Tableau(set, arena);
    this.factor = new ReducedFactor(set, this.tableau, nonlinearVariables, arena);
    this.gradient = arena.floats(set.size);
    this.p = arena.floats(set.size);
  }

  solve(program: Program): Work<QpStatus> | undefined {
    return program.hessian && this.run(program, program.hessian);
  }

  condition(): number {
    return this.factor.R.condition();
  }

  private *run(program: Program, H: Hessian): Work<QpStatus> {
    const { set, progress } = this;
    const { elastic } = program;
    const pieces =
      elastic && (this.pieces ??= new ElasticPieces(set, program, elastic, this.arena));
    this.begin(program, H);
    if (elastic) pieces?.release(program, elastic);

    const first = progress.minor;
    let outcome = elastic || !this.jump(program.cost, H) ? QpStatus.Continue : QpStatus.Optimal;
    if (progress.minor > first && progress.wantsEvents) yield progress;
    while (outcome === QpStatus.Continue) {
      outcome = this.seekFeasible();
      if (outcome === QpStatus.Continue && progress.wantsEvents) yield progress;
    }
    if (
      outcome === QpStatus.Infeasible &&
      program.mayGiveUp &&
      this.infeasibility() > program.acceptableViolation
    )
      return outcome;
    if (outcome !== QpStatus.Optimal) return yield* this.sparse.solve(program);

    pieces?.confine();
    const cost = pieces?.cost ?? program.cost;
    do {
      const before = progress.minor;
      outcome = this.improve(cost, H, program.optimalityTolerance);
      if (progress.minor > before && progress.wantsEvents) yield progress;
      if (
        outcome === QpStatus.Optimal &&
        elastic &&
        pieces?.cross(set.multipliers, this.noise(program.optimalityTolerance))
      )
        outcome = QpStatus.Continue;
    } while (outcome === QpStatus.Continue);

    const isSound =
      outcome === QpStatus.Optimal &&
      (!this.hasExchanged || (this.infeasibility() <= this.tolerance && this.rowsHold()));
    pieces?.restore();
    for (let j = 0; elastic && j < set.size; j++) set.multipliers[j] -= cost[j] - program.cost[j];
    return isSound ? outcome : yield* this.sparse.solve(program);
  }

  private begin(program: Program, H: Hessian): void {
    const { set, tableau, progress } = this;
    this.tolerance = program.feasibilityTolerance;
    this.lastMinor = Math.min(
      progress.limit,
      progress.minor + PATIENCE * (set.size + MAX_NEWTON_STEPS),
    );
    this.isFactorCurrent = this.hasExchanged = false;
    this.newtonSteps = 0;
    set.setBounds(program);
    tableau.load();
    this.sparse.describeBasis();
    set.placeNonbasics();
    tableau.completeAll(set.x);
    this.factor.load(H);
  }

  /**
   * Goes straight to the minimizer on the working set, if that is feasible, as it is once the
   * active set has settled.
   */
  private jump(cost: Float64Array, H: Hessian): boolean {
    const { set, factor, p, tolerance } = this;
    const { size, x, lower, upper } = set;
    if (this.progress.exhausted || !factor.form(H)) return false;
    this.price(cost);
    const moves = factor.direction(set.multipliers, p) !== 0;
    for (let j = 0; j < size; j++)
      if (!(violation(x[j] + p[j], lower[j], upper[j]) <= tolerance)) return false;
    axpy(size, 1, p, x);
    if (moves) this.progress.record(1);
    this.isFactorCurrent = true;
    this.newtonSteps = 1;
    return true;
  }

  /** One iteration of the simplex method on the sum of the violations. */
  private seekFeasible(): QpStatus {
    const { set, tableau, gradient, p, tolerance } = this;
    const { size, x, lower, upper, multipliers: d } = set;
    if (this.infeasibility() <= tolerance) return QpStatus.Optimal;
    if (this.progress.minor >= this.lastMinor) return QpStatus.IllConditioned;
    for (let j = 0; j < size; j++)
      gradient[j] = x[j] < lower[j] - tolerance ? -1 : x[j] > upper[j] + tolerance ? 1 : 0;
    tableau.reduceAll(gradient, d);
    const q = this.mostPromising(this.options.pivotTolerance, true);
    if (q < 0) return QpStatus.Infeasible;
    fill(size, 0, p);
    p[q] = -Math.sign(d[q]);
    set.free(q);
    tableau.completeAll(p);
    return this.move(Infinity, q);
  }

  /** One iteration of the reduced-Hessian method. */
  private improve(cost: Float64Array, H: Hessian, tolerance: number): QpStatus {
    const { set, factor } = this;
    const d = set.multipliers;
    if (!this.isFactorCurrent && !factor.form(H)) return this.convexify(H);
    this.isFactorCurrent = true;
    this.price(cost);
    const noise = this.noise(tolerance);
    let steepest = 0;
    for (let k = 0; k < factor.R.size; k++)
      steepest = Math.max(steepest, Math.abs(d[factor.superbasics[k]]));
    let q = -1;
    if (steepest === 0 || this.newtonSteps >= (steepest <= noise ? 1 : MAX_NEWTON_STEPS)) {
      q = this.mostPromising(noise, false);
      if (q < 0) return QpStatus.Optimal;
      this.newtonSteps = 0;
      if (!factor.add(q, H)) return this.convexify(H);
    }
    if (this.progress.minor >= this.lastMinor || !(factor.direction(d, this.p) <= 0))
      return QpStatus.IllConditioned;
    this.newtonSteps++;
    return this.move(factor.isSingular ? Infinity : 1, q);
  }

  private convexify(H: Hessian): QpStatus {
    if (!H.convexify?.()) return QpStatus.IllConditioned;
    this.factor.load(H);
    this.isFactorCurrent = false;
    this.newtonSteps = 0;
    return QpStatus.Continue;
  }

  /** Sets the multipliers to the reduced gradients. */
  private price(cost: Float64Array): void {
    const { set, gradient } = this;
    copy(set.size, cost, gradient);
    this.factor.addProduct(set.x, gradient);
    this.tableau.reduceAll(gradient, set.multipliers);
  }

  /** The size of reduced gradient that counts as zero. */
  private noise(tolerance: number): number {
    const { n, size, multipliers } = this.set;
    let largest = 0;
    for (let j = n; j < size; j++)
      largest = Math.max(largest, Math.abs(multipliers[j] - this.gradient[j]));
    return tolerance + DUAL_NOISE * largest;
  }

  /** The variable that gains most by moving, and more than `least`, or −1. */
  private mostPromising(least: number, withSuperbasics: boolean): number {
    const { size, state, multipliers } = this.set;
    let best = -1;
    for (let j = 0; j < size; j++) {
      const rate = gain(state[j], multipliers[j]);
      if (rate <= least || (state[j] === State.Superbasic && !withSuperbasics)) continue;
      least = rate;
      best = j;
    }
    return best;
  }

  /**
   * Moves along p to `ideal`, or to the bound that Harris's ratio test chooses, whose variable then
   * leaves.
   */
  private move(ideal: number, entering: number): QpStatus {
    const { set, tableau, p, progress } = this;
    const { size, x, multipliers } = set;
    const smallest = this.options.pivotTolerance * maxNorm(size, p);
    let reach = ideal;
    for (let j = 0; j < size; j++)
      if (Math.abs(p[j]) > smallest)
        reach = Math.min(
          reach,
          (this.boundAhead(j) - x[j]) / p[j] + (0.5 * this.tolerance) / Math.abs(p[j]),
        );
    if (!(reach < Infinity)) return QpStatus.IllConditioned;
    let blocker = -1;
    for (let j = 0, largest = smallest; reach < ideal && j < size; j++) {
      if (Math.abs(p[j]) <= largest || (this.boundAhead(j) - x[j]) / p[j] > reach) continue;
      largest = Math.abs(p[j]);
      blocker = j;
    }
    const bound = blocker < 0 ? NaN : this.boundAhead(blocker);
    const step = blocker < 0 ? ideal : Math.max(0, (bound - x[blocker]) / p[blocker]);
    axpy(size, step, p, x);
    progress.record(step, entering, entering < 0 ? 0 : multipliers[entering]);
    if (blocker < 0) return QpStatus.Continue;

    const row = ~tableau.places[blocker];
    const leaving = row < 0 ? blocker : this.replacementIn(row);
    x[blocker] = bound;
    set.rest(blocker, State.Between);
    progress.leavingSuperbasic = leaving;
    if (row >= 0) {
      this.hasExchanged = true;
      progress.leavingBasic = blocker;
      progress.pivot = -tableau.T[row * set.n + tableau.places[leaving]];
      tableau.exchange(row, tableau.places[leaving]);
    }
    tableau.completeAll(x);
    this.isFactorCurrent = false;
    this.newtonSteps = 0;
    return QpStatus.Continue;
  }

  /** The first bound that variable j meets along p: the one that it violates, if it is on its way back. */
  private boundAhead(j: number): number {
    const { x, lower, upper } = this.set;
    const isBelow = x[j] < lower[j] - this.tolerance;
    const isAbove = x[j] > upper[j] + this.tolerance;
    if (this.p[j] > 0) return isBelow ? lower[j] : isAbove ? Infinity : upper[j];
    return isAbove ? upper[j] : isBelow ? -Infinity : lower[j];
  }

  /** The superbasic with the largest pivot in a row. */
  private replacementIn(row: number): number {
    const { T, columns } = this.tableau;
    const { n, state } = this.set;
    let best = -1;
    for (let c = 0, largest = 0; c < n; c++) {
      if (state[columns[c]] !== State.Superbasic || Math.abs(T[row * n + c]) <= largest) continue;
      largest = Math.abs(T[row * n + c]);
      best = columns[c];
    }
    return best;
  }

  private infeasibility(): number {
    const { size, x, lower, upper } = this.set;
    let worst = 0;
    for (let j = 0; j < size; j++) worst = Math.max(worst, violation(x[j], lower[j], upper[j]));
    return worst;
  }

  /** Small pivots may have spoilt the tableau. */
  private rowsHold(): boolean {
    const { m, size, x, matrix } = this.set;
    matrix.multiply(size, x, this.p);
    return maxNorm(m, this.p) <= 0.01 * this.tolerance + DENSE_PATH_ROW_ERROR * maxNorm(size, x);
  }
}
