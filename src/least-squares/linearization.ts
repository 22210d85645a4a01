import type { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import { isDenseFit } from "../hessian/residual-qr.js";
import { RowCurvature } from "../hessian/row-curvature.js";
import type { Analyses } from "../kkt/analyses.js";
import type { Arena } from "../linalg/arena.js";
import type { Sliced } from "../linalg/slices.js";
import { clamp } from "../linalg/vector.js";
import { DenseModel } from "./dense-model.js";
import type { FitModel, FitStep } from "./model.js";
import { SecondOrderTerm } from "./second-order-term.js";
import { SparseModel } from "./sparse-model.js";
import { FADING, LEAST_OF_REWEIGHTED, LOSS_FACTOR, REMEMBERED } from "./tuning.js";

/** All that Levenberg–Marquardt knows of a fit near its iterate: the scales D, and the quadratic model. */
export class Linearization {
  /** Moré's scales, the largest norm that each column has had, make the steps the same in any units. */
  readonly D: Float64Array;
  readonly model: FitModel;
  readonly dense: DenseModel | undefined;
  readonly secondOrder: SecondOrderTerm | undefined;
  private readonly curvature: RowCurvature;
  private readonly largestNorms: Float64Array;
  /** The least part of its reweighted curvature that an outlier gets. */
  private ofReweighted = 1.0;
  private points = 0;

  constructor(
    private readonly form: StandardForm,
    private readonly squares: Squares,
    analyses: Analyses,
    arena: Arena,
  ) {
    const D = (this.D = arena.floats(form.n));
    const curvature = (this.curvature = new RowCurvature(form, squares, arena));
    this.secondOrder = isDenseFit(form) ? new SecondOrderTerm(form, arena) : undefined;
    this.dense = this.secondOrder && new DenseModel(squares, curvature, D, this.secondOrder, arena);
    this.model = this.dense ?? new SparseModel(form, squares, curvature, D, analyses, arena);
    this.largestNorms = arena.floats(form.n);
  }

  forget(): void {
    this.largestNorms.fill(0);
    this.secondOrder?.forget();
    this.ofReweighted = 1;
    this.points = 0;
  }

  moveTo(point: Point, jacobianError: number): Sliced<void> {
    const { curvature, largestNorms, D, dense } = this;
    const memory = this.points++ < REMEMBERED ? 1 : FADING;
    curvature.load(point, 1);
    for (let j = 0; j < D.length; j++) {
      largestNorms[j] = Math.max(memory * largestNorms[j], curvature.columnNorm(j));
      D[j] = largestNorms[j] || Math.sqrt(point.objective) / (Math.abs(point.values[j]) || 1) || 1;
    }
    if (this.squares.isRobust) curvature.load(point, this.ofReweighted);
    if (dense) dense.jacobianError = jacobianError;
    return this.model.moveTo(point);
  }

  /** ‖Dp‖. */
  lengthOf(p: Float64Array): number {
    const { D } = this;
    let sum = 0;
    for (let j = 0; j < D.length; j++) sum += (D[j] * p[j]) ** 2;
    return Math.sqrt(sum);
  }

  foreseenGain(from: Point, p: Float64Array): number {
    const { secondOrder } = this;
    return this.gaussNewtonGain(from, p) - (secondOrder?.isInUse ? 0.5 * secondOrder.along(p) : 0);
  }

  /** Lets what a step did to the Lagrangian choose the model at the next point. */
  review(from: Point, to: Point, { p, pi }: Readonly<FitStep>): void {
    const { n, nonlinearRows } = this.form;
    let gain = from.objective - to.objective;
    for (let i = 0; i < nonlinearRows; i++)
      gain += pi[i] * (to.values[n + i] - from.values[n + i] - p[n + i]);
    const foreseen = this.gaussNewtonGain(from, p);
    const factor = gain > foreseen ? 1 / LOSS_FACTOR : gain > 0.5 * foreseen ? 1 : LOSS_FACTOR;
    this.ofReweighted = clamp(factor * this.ofReweighted, LEAST_OF_REWEIGHTED, 1);
    this.secondOrder?.review(p, gain, foreseen, from.objective);
  }

  /** Sets the slope of the model by each residual, were the residuals these `values`. */
  slopesAt(from: Point, values: Float64Array, slopes: Float64Array): void {
    const { squares } = this;
    const { n } = this.form;
    for (const i of squares.rows)
      slopes[i] =
        squares.slope(i, from.values) + this.curvature.h[i] * (values[n + i] - from.values[n + i]);
  }

  private gaussNewtonGain({ values }: Point, p: Float64Array): number {
    const { squares } = this;
    const { n } = this.form;
    const { h } = this.curvature;
    let gain = 0;
    for (const i of squares.rows)
      gain -= p[n + i] * (squares.slope(i, values) + 0.5 * h[i] * p[n + i]);
    return gain;
  }
}
