import { State } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Standing } from "../globalization/method.js";
import { type Departure, firstTrialStep } from "../globalization/path.js";
import type { Remedy } from "../globalization/recovery.js";
import type { Learnt } from "../hessian/model.js";
import type { Arena } from "../linalg/arena.js";
import type { Sliced } from "../linalg/slices.js";
import { SparseVector } from "../linalg/sparse-vector.js";
import { axpy, copy, dot, fill, maxNorm, REAL_ZERO } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Basis } from "../qp/basis/basis.js";
import { RatioTest } from "../qp/basis/ratio-test.js";
import { gain, type Progress } from "../qp/progress.js";
import { boundStep } from "../qp/subproblem.js";
import type { Iterate } from "../termination/iterate.js";
import { Metric } from "./metric.js";
import { DEFAULT_HESSIAN_DIMENSION, NEGLIGIBLE_MOVE } from "./tuning.js";

/**
 * The steps of a reduced-gradient method on the rows as linearized at some point. The values and
 * bounds in the working set are measured from that point.
 */
export class Subspace {
  readonly superbasics: Int32Array;
  /** How far the variables and rows have moved from that point. */
  readonly offset: Float64Array;
  /** The reduced gradients from the last `reduce`. `pi` is the rows' part of them. */
  readonly multipliers: Float64Array;
  readonly pi: Float64Array;
  metric: Metric;
  /** The search direction in all variables and slacks, and the objective's slope along it. */
  readonly p: Float64Array;
  slope = REAL_ZERO;
  /** The step to the first bound, the variable that meets it or −1, and the side that it is on. */
  longest = Infinity;
  blocker = -1;
  side = 0;
  /** The step to the first bound of a superbasic variable. */
  longestFree = Infinity;
  /** The superbasics' reduced gradient, now and when the direction was chosen, and their direction. */
  private readonly h: Float64Array;
  private readonly oldH: Float64Array;
  private readonly pS: Float64Array;
  private readonly y: SparseVector;
  private readonly ratio: RatioTest;
  private readonly isListed: Int32Array;
  /** The steps that it has learnt from. */
  private steps = 0;

  constructor(
    private readonly form: StandardForm,
    readonly basis: Basis,
    private readonly progress: Progress,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    const { n, m } = form;
    this.offset = basis.set.x;
    this.multipliers = arena.floats(n + m);
    this.pi = arena.view(this.multipliers, n, m);
    this.superbasics = arena.ints(n);
    this.metric = new Metric(
      n,
      options.hessianDimension ?? DEFAULT_HESSIAN_DIMENSION,
      options.conjugateGradientMethod,
      arena,
    );
    this.p = arena.floats(n + m);
    this.h = arena.floats(n);
    this.oldH = arena.floats(n);
    this.pS = arena.floats(n);
    this.y = new SparseVector(m, arena);
    this.ratio = new RatioTest(basis.set, options);
    this.isListed = arena.ints(n + m);
  }

  get count(): number {
    return this.metric.count;
  }

  /** Comes first. It takes over the reduced Hessian of an earlier run, if there is one. */
  start(point: Point, { reduced }: Learnt = {}): void {
    if (!(reduced?.metric instanceof Metric)) return this.restart(point);
    this.metric = reduced.metric;
    this.steps = Infinity;
    this.superbasics.set(reduced.superbasics);
    for (const j of reduced.superbasics) this.isListed[j] = 1;
  }

  /** Does its share of a remedy that recovery has chosen. */
  apply(remedy: Remedy, point: Point): void {
    if (remedy === "second look") this.holdActiveBounds(point, 0);
    if (remedy !== "reset Hessian") return;
    // The choice of B may have led the steps astray too.
    this.restart(point);
    this.basis.set.dropBasis();
  }

  standing({ point, measures }: Iterate): Standing {
    const reduced = { superbasics: this.superbasics.slice(0, this.count), metric: this.metric };
    return {
      point,
      multipliers: measures.multipliers,
      partition: this.basis.set.partition(),
      learnt: { reduced },
    };
  }

  /** Forgets the curvature, and guesses one that makes the first step about as long as x. */
  private restart({ values, gradient }: Point): void {
    const { n, nonlinearVariables } = this.form;
    this.metric.curvature = maxNorm(n, gradient) / (1 + maxNorm(nonlinearVariables, values)) || 1;
    this.metric.reset();
  }

  /** Starts from the rows as linearized at this point. Returns whether the partition is as it was. */
  *linearize({ values, jacobian }: Point): Sliced<boolean> {
    const { basis, count } = this;
    boundStep(this.form, values, basis.set);
    basis.set.recentre(jacobian.values, basis.set);
    yield* basis.ensureChosen();
    yield* basis.factorizeWell();
    return this.follow() && this.count === count;
  }

  /** Holds whatever is within `near` of a bound, and leaves B to be chosen from the rest. */
  holdActiveBounds({ values }: Point, near: number): void {
    const { lower, upper } = this.form;
    const { set } = this.basis;
    set.setBounds(this.form);
    values.forEach((value, j) => {
      if (lower[j] === upper[j] || value <= lower[j] + near) set.restOnBound(j, -1);
      else if (value >= upper[j] - near) set.restOnBound(j, 1);
      else set.free(j);
    });
    set.dropBasis();
  }

  /** The curvature along the last step that showed any, or zero. */
  get curvature(): number {
    return this.metric.updates > 0 ? this.metric.curvature : 0;
  }

  /** Catches up with changes that others made to the states. Returns whether B is as it was. */
  follow(): boolean {
    const { superbasics, metric, isListed } = this;
    const { size, state } = this.basis.set;
    let isSameBasis = true;
    for (let k = this.count - 1; k >= 0; k--) {
      if (state[superbasics[k]] === State.Superbasic) continue;
      isSameBasis &&= state[superbasics[k]] !== State.Basic;
      metric.remove(k);
      this.unlist(k);
    }
    for (let j = 0; j < size; j++) {
      if (state[j] !== State.Superbasic || isListed[j]) continue;
      if (this.isFull) this.basis.set.hold(j);
      else this.add(j);
    }
    if (!isSameBasis) metric.reset();
    this.ratio.restart(1e-4 * this.options.minorFeasibilityTolerance);
    return isSameBasis;
  }

  get isFull(): boolean {
    return this.count >= (this.options.superbasicsLimit ?? Infinity);
  }

  /** Sets the multipliers for this gradient. Returns the norm of the reduced gradient. */
  reduce(gradient: Float64Array): number {
    const { multipliers, superbasics, h, count } = this;
    this.basis.computeReducedGradients(gradient, multipliers);
    for (let k = 0; k < count; k++) h[k] = multipliers[superbasics[k]];
    return maxNorm(count, h);
  }

  /** Frees the `most` nonbasic variables with the largest gains above `least`. True if it freed any. */
  price(least: number, most: number): boolean {
    const { count, multipliers: d } = this;
    const { size, state } = this.basis.set;
    const candidates: number[] = [];
    for (let j = 0; j < size; j++) {
      if (state[j] !== State.Superbasic && gain(state[j], d[j]) > least) candidates.push(j);
    }
    candidates.sort((a, b) => Math.abs(d[b]) - Math.abs(d[a]));
    for (let k = 0; k < Math.min(most, candidates.length) && !this.isFull; k++) {
      this.h[this.count] = d[candidates[k]];
      this.add(candidates[k]);
    }
    return this.count > count;
  }

  /** Chooses the direction p = Z p_S, and finds how far the bounds let it go. */
  aim(): void {
    const { superbasics, p, pS, h, y, ratio, count } = this;
    const { size, x, lower, upper, basic, matrix } = this.basis.set;
    this.metric.direction(h, pS);
    this.slope = dot(count, h, pS);
    copy(count, h, this.oldH);
    fill(size, 0, p);
    y.clear();
    for (let k = 0; k < count; k++)
      matrix.scatterColumn(superbasics[k], (p[superbasics[k]] = pS[k]), y);
    this.basis.lu.solve(y);
    for (let k = 0; k < y.count; k++) p[basic[y.index[k]]] = -y.values[y.index[k]];

    this.longestFree = Infinity;
    this.blocker = -1;
    for (let k = 0; k < count; k++) {
      const j = superbasics[k];
      const step = Math.max(0, ((p[j] > 0 ? upper[j] : lower[j]) - x[j]) / p[j]);
      if (p[j] === 0 || step >= this.longestFree) continue;
      this.longestFree = step;
      this.blocker = j;
    }
    if (ratio.exhausted) ratio.restart(ratio.tolerance);
    ratio.run(y, 1, this.longestFree, maxNorm(size, p));
    this.longest = ratio.step;
    if (ratio.row >= 0) this.blocker = basic[ratio.row];
    this.side = this.blocker < 0 ? 0 : Math.sign(p[this.blocker]);
  }

  /** Whether a bound blocks the direction at once. */
  get isDegenerate(): boolean {
    return this.longest * maxNorm(this.p.length, this.p) <= NEGLIGIBLE_MOVE;
  }

  /** The start of a search along p. A move in the linear variables alone may go all the way. */
  departure({ values }: Point, value: number, magnitude: number, limit: number): Departure {
    const { form, p, slope, longest } = this;
    const isLinear = maxNorm(form.nonlinearVariables, p) === 0;
    const first = isLinear ? longest : firstTrialStep(form, values, p, limit, this.steps);
    return { p, value, slope, magnitude, first, longest };
  }

  /** Moves `offset` along p. */
  advance(step: number): void {
    axpy(this.p.length, step, this.p, this.offset);
  }

  /** Learns the curvature along the last step, once `reduce` has seen the gradient at its end. */
  learn(step: number): void {
    const { h, oldH, pS, count } = this;
    for (let k = 0; k < count; k++) {
      oldH[k] = h[k] - oldH[k];
      pS[k] *= step;
    }
    this.steps++;
    this.metric.update(pS, oldH, step, this.slope);
  }

  /** Makes j nonbasic on the given side. False if it is basic and no superbasic can replace it. */
  *fix(j: number, side: number): Sliced<boolean> {
    const { progress } = this;
    const { set } = this.basis;
    if (set.state[j] === State.Basic) return yield* this.exchange(set.basic.indexOf(j), side);
    if (set.state[j] !== State.Superbasic) return true;
    const k = this.superbasics.indexOf(j);
    progress.leavingSuperbasic = j;
    set.restOnBound(j, side);
    this.metric.remove(k);
    this.unlist(k);
    return true;
  }

  private *exchange(row: number, side: number): Sliced<boolean> {
    const { superbasics, pS: w, count } = this;
    const { basis, progress } = this;
    const { set } = basis;
    const k = basis.chooseReplacement(row, superbasics, count, w);
    if (k < 0 || Math.abs(w[k]) <= this.options.pivotTolerance * basis.inverseRow.maxNorm())
      return false;
    const q = superbasics[k];
    this.metric.moveToBasis(k, w);
    this.unlist(k);
    progress.pivot = basis.solveColumn(q).values[row];
    progress.leavingSuperbasic = q;
    progress.leavingBasic = set.basic[row];
    set.restOnBound(set.basic[row], side);
    if (!basis.exchange(row, q)) {
      yield* basis.factorize();
      this.follow();
    }
    return true;
  }

  private add(j: number): void {
    this.superbasics[this.count] = j;
    this.isListed[j] = 1;
    this.basis.set.free(j);
    this.metric.add();
  }

  /** Closes the gap at k, which the metric has already dropped. */
  private unlist(k: number): void {
    this.isListed[this.superbasics[k]] = 0;
    this.superbasics.copyWithin(k, k + 1, this.count + 1);
  }
}
