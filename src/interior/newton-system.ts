import type { StandardForm } from "../core/standard-form.js";
import { DenseCopy } from "../hessian/dense-copy.js";
import type { Hessian, SparseForm } from "../hessian/hessian.js";
import { InertiaCorrection } from "../hessian/shifted.js";
import { KktSystem } from "../kkt/system.js";
import type { Sliced } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { axpy, copy, maxNorm } from "../linalg/vector.js";
import type { Context } from "../termination/context.js";
import type { Barrier, Direction } from "./barrier.js";
import {
  ACCURACY,
  DUAL_REGULARIZATION,
  PRIMAL_REGULARIZATION,
  ROW_REFINEMENTS,
  ROW_SHARE,
  TOO_INACCURATE,
} from "./tuning.js";

/**
 * Newton's equations for a point on the central path (Wächter and Biegler's (13)). With z and the slacks
 * eliminated, and Σ = z/gap, they are
 *
 *     [H + Σₓ    Jᵀ ] [  p ]   [      rₓ      ]
 *     [  J     −Σₛ⁻¹] [−Δπ ] = [Σₛ⁻¹rₛ − c + s].
 */
export class NewtonSystem {
  /** The size of the objective's gradient. */
  scale = 1.0;
  /** One for each pattern of Hessian, so that none is analysed twice. */
  private readonly systems = new Map<SparseForm, KktSystem>();
  private kkt: KktSystem | undefined = undefined;
  private H: Hessian | undefined = undefined;
  private readonly correction = new InertiaCorrection();
  private readonly form: StandardForm;
  private dense: DenseCopy | undefined = undefined;
  private readonly matrix: SparseMatrix;
  /** Σ⁻¹ for the slacks, and any excesses and shortfalls, by their places in v. It is zero for an equation. */
  private readonly slackness: Float64Array;
  private readonly r: Float64Array;
  private readonly targets: Float64Array;
  private readonly miss: Float64Array;

  constructor(
    private readonly context: Context,
    private readonly barrier: Barrier,
  ) {
    const { form, arena } = context;
    this.form = form;
    this.matrix = form.matrix.withValues(form.matrix.values);
    this.slackness = arena.floats(barrier.v.length);
    this.r = arena.floats(barrier.v.length);
    this.miss = arena.floats(form.n + form.m);
    this.targets = arena.floats(barrier.z.length);
  }

  get factorNonzeros(): number {
    return this.kkt?.factorNonzeros ?? 0;
  }

  get hasDependentRows(): boolean {
    return this.kkt?.hasDependentRows ?? false;
  }

  /** Returns H as it had to be shifted, or nothing if no shift gives the inertia of a minimum. */
  *factorize(
    jacobian: SparseMatrix,
    hessian: Hessian,
    diagonal: Float64Array | undefined,
  ): Sliced<Hessian | undefined> {
    const H = (this.H = this.correction.of(hessian));
    const kkt = yield* this.systemFor(H);
    this.load(kkt, jacobian, diagonal);
    return (yield* this.factorizeLoaded(kkt)) ? H : undefined;
  }

  /** With a diagonal matrix in place of H, which lends only its pattern. */
  *factorizeDiagonal(
    jacobian: SparseMatrix,
    pattern: Hessian,
    diagonal: Float64Array,
  ): Sliced<boolean> {
    this.H = undefined;
    const kkt = yield* this.systemFor(this.correction.of(pattern));
    this.load(kkt, jacobian, diagonal);
    return yield* this.factorizeLoaded(kkt);
  }

  /** The direction for μ = 0. Where it only guides the next one, it needs no refinement. */
  *predict(d: Float64Array, residual: Float64Array, to: Direction): Sliced<void> {
    const { r, kkt, barrier } = this;
    if (barrier.count === 0 || !kkt) return yield* this.solve(d, residual, 0, to);
    for (let j = 0; j < r.length; j++) r[j] = -d[j];
    this.targets.fill(0, 0, barrier.count);
    this.solveReduced(kkt, residual, to, undefined);
    this.completeDual(to);
  }

  /**
   * The direction towards gapₖzₖ = μ, from a point where the Lagrangian's gradient, without z, is d.
   * With a `predictor`, it has Mehrotra's correction for as much of that direction as could be taken.
   */
  *solve(
    d: Float64Array,
    residual: Float64Array,
    mu: number,
    to: Direction,
    predictor?: Direction,
  ): Sliced<void> {
    const { kkt } = this;
    if (!kkt) return;
    this.aim(d, mu, to, predictor);
    while (
      !(this.solveReduced(kkt, residual, to, ACCURACY) <= TOO_INACCURATE) &&
      kkt.raiseThreshold()
    )
      yield* this.factorizeLoaded(kkt);
    for (let k = 0; k < ROW_REFINEMENTS && this.missesLinearRows(residual, to.p); k++)
      this.correctLinearRows(kkt, to);
    this.completeDual(to);
  }

  /**
   * A small backward error, or the regularization, can still leave a long step further off the linear rows
   * than the functions may be evaluated. This sets `miss` to what would cancel that.
   */
  private missesLinearRows(residual: Float64Array, p: Float64Array): boolean {
    const { miss, barrier } = this;
    const { n, m, nonlinearRows, scales } = this.form;
    if (nonlinearRows === m) return false;
    const tolerance = ROW_SHARE * this.context.options.minorFeasibilityTolerance;
    const ofRows = miss.fill(0).subarray(n);
    let misses = false;
    this.matrix.multiply(n + m, p, ofRows);
    for (let i = 0; i < m; i++) {
      ofRows[i] = i < nonlinearRows || barrier.isLeftOut(i) ? 0 : -ofRows[i] - residual[i];
      misses ||= Math.abs(ofRows[i]) * Math.max(1, scales[n + i]) > tolerance;
    }
    return misses;
  }

  private correctLinearRows(kkt: KktSystem, { p, pi }: Direction): void {
    const { miss, slackness } = this;
    const { n, m } = this.form;
    kkt.solve(miss);
    axpy(n, 1, miss, p);
    for (let i = 0, j = n; i < m; i++, j++) {
      pi[i] -= miss[j];
      p[j] += slackness[j] * miss[j];
    }
    for (let i = n, j = n + m; j < p.length; i++, j += 2) {
      p[j] += slackness[j] * miss[i];
      p[j + 1] -= slackness[j + 1] * miss[i];
    }
  }

  /** Sets the right-hand side. */
  private aim(d: Float64Array, mu: number, to: Direction, predictor: Direction | undefined): void {
    const { r, targets } = this;
    const { count, index, sign, gap, pull, weight } = this.barrier;
    for (let j = 0; j < r.length; j++) r[j] = -d[j];
    const taken = predictor
      ? Math.min(1, predictor.primalStep) * Math.min(1, predictor.dualStep)
      : 0;
    const { p, z: dz } = predictor ?? to;
    for (let k = 0; k < count; k++) {
      const j = index[k];
      const product = taken === 0 ? 0 : taken * sign[k] * p[j] * dz[k];
      targets[k] = (weight[k] * mu - product) / gap[k];
      r[j] += sign[k] * (targets[k] - mu * pull[k]);
    }
  }

  private *systemFor(H: Hessian): Sliced<KktSystem> {
    const { analyses, arena } = this.context;
    const form = H.sparseForm ?? (this.dense ??= new DenseCopy(H.size, arena)).of(H);
    this.kkt = this.systems.get(form) ?? new KktSystem(this.matrix, form, yield* analyses.of(form));
    this.systems.set(form, this.kkt);
    return this.kkt;
  }

  private load(
    { diagonal }: KktSystem,
    jacobian: SparseMatrix,
    added: Float64Array | undefined,
  ): void {
    const { barrier, slackness } = this;
    const { n, m, lower, upper } = this.form;
    const { count, index, gap, z } = barrier;
    // The array holds Σ until its entries from n on are inverted.
    const sigma = slackness.fill(0);
    this.matrix.values = jacobian.values;
    for (let k = 0; k < count; k++) sigma[index[k]] += z[k] / gap[k];
    for (let j = 0; j < n; j++)
      diagonal[j] = lower[j] === upper[j] ? Infinity : sigma[j] + (added ? added[j] : 0);
    for (let j = n; j < n + m; j++) {
      const isOut = barrier.isLeftOut(j - n);
      slackness[j] = isOut || lower[j] === upper[j] ? 0 : 1 / sigma[j];
      diagonal[j] = isOut ? Infinity : slackness[j];
    }
    for (let j = n + m; j < sigma.length; j++)
      diagonal[n + ((j - n - m) >> 1)] += slackness[j] = 1 / (sigma[j] + (added?.[j] ?? 0));
  }

  private factorizeLoaded(kkt: KktSystem): Sliced<boolean> {
    const scale = this.H ? this.scale : 1;
    // A row gives way by the regularization times Δπ, which must stay far below the tolerance.
    const multipliers = this.H ? maxNorm(this.form.m, this.barrier.pi) : 0;
    return kkt.factorize(
      this.H,
      PRIMAL_REGULARIZATION * scale,
      DUAL_REGULARIZATION / Math.max(scale, 0.01 * multipliers),
      scale,
    );
  }

  /** Returns the backward error. */
  private solveReduced(
    kkt: KktSystem,
    residual: Float64Array,
    { p, pi }: Direction,
    accuracy: number | undefined,
  ): number {
    const { r, slackness } = this;
    const { n, m } = this.form;
    copy(n, r, p);
    for (let j = n; j < n + m; j++) p[j] = slackness[j] * r[j] - residual[j - n];
    for (let i = 0, j = n + m; j < p.length; i++, j += 2)
      p[n + i] += slackness[j] * r[j] - slackness[j + 1] * r[j + 1];
    const error = kkt.solve(p, accuracy);
    for (let i = 0, j = n; i < m; i++, j++) {
      pi[i] = -p[j];
      p[j] = slackness[j] * (r[j] - pi[i]);
    }
    for (let i = 0, j = n + m; j < p.length; i++, j += 2) {
      p[j] = slackness[j] * (r[j] - pi[i]);
      p[j + 1] = slackness[j + 1] * (r[j + 1] + pi[i]);
    }
    return error;
  }

  private completeDual(direction: Direction): void {
    const { targets } = this;
    const { count, index, sign, gap, z } = this.barrier;
    const { p, z: dz } = direction;
    let primalRate = 0;
    let dualRate = 0;
    for (let k = 0; k < count; k++) {
      const growth = (sign[k] * p[index[k]]) / gap[k];
      dz[k] = targets[k] - z[k] * (1 + growth);
      if (-growth > primalRate) primalRate = -growth;
      if (-dz[k] > dualRate * z[k]) dualRate = -dz[k] / z[k];
    }
    direction.primalStep = 1 / primalRate;
    direction.dualStep = 1 / dualRate;
  }
}
