import type { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { Bfgs } from "./bfgs.js";
import { FullMemoryBfgs } from "./full-memory.js";
import type { Hessian } from "./hessian.js";
import { curvatureGuess, remainderChange } from "./lagrangian.js";
import type { HessianModel, HessianUpdate, Move } from "./model.js";
import { ResidualQr } from "./residual-qr.js";
import { RowCurvature } from "./row-curvature.js";

/** A step that changes the objective by this part of its size shows that the residuals are small. */
const QUICK = 0.2;
/** Marquardt's damping before anything is known, and the least that keeps the matrix definite. */
const FIRST_DAMPING = 1e-3;
const LEAST_DAMPING = 1e-12;

/**
 * Fletcher and Xu's hybrid method for a dense fit under SQP. While the objective changes quickly, each
 * matrix starts from that of Gauss–Newton. Once it does not, BFGS goes on from the last, and so learns
 * the curvature of the constraints and of residuals that stay large.
 */
export class GaussNewtonHybrid implements HessianModel {
  readonly isExact = false;
  readonly isNewton = false;
  private readonly bfgs: Bfgs;
  private readonly factor: FullMemoryBfgs;
  private readonly curvature: RowCurvature;
  private readonly qr: ResidualQr;
  private readonly norms: Float64Array;
  private readonly s: Float64Array;
  private readonly y: Float64Array;

  constructor(
    private readonly form: StandardForm,
    squares: Squares,
    options: OptionValues,
    arena: Arena,
  ) {
    const size = form.nonlinearVariables;
    this.factor = new FullMemoryBfgs(size, arena);
    this.bfgs = new Bfgs(form, 1, options, arena, this.factor);
    this.curvature = new RowCurvature(form, squares, arena);
    this.qr = new ResidualQr(squares, this.curvature, size, arena);
    this.norms = arena.floats(size);
    this.s = arena.floats(size);
    this.y = arena.floats(size);
  }

  get matrix(): Hessian {
    return this.factor;
  }

  definiteMatrix(): Hessian {
    return this.factor;
  }

  reset(point: Point): void {
    this.load(point);
    this.seed(point, FIRST_DAMPING);
  }

  restart(point: Point): void {
    this.reset(point);
  }

  update(move: Move): Readonly<HessianUpdate> {
    const { from, to, length } = move;
    const report = this.bfgs.update(move);
    if (length < 1 || Math.abs(from.objective - to.objective) < QUICK * Math.abs(from.objective))
      return report;
    this.load(to);
    this.seed(to, Math.max(LEAST_DAMPING, this.missedCurvature(move)));
    return { curvature: report.curvature, flags: "R" };
  }

  learnFromLook(from: Point, to: Point, pi: Float64Array): void {
    this.bfgs.learnFromLook(from, to, pi);
  }

  private load(point: Point): void {
    const { curvature, norms } = this;
    const otherwise = Math.sqrt(curvatureGuess(this.form, point) / FIRST_DAMPING);
    curvature.load(point, 1);
    for (let j = 0; j < norms.length; j++) norms[j] = curvature.columnNorm(j) || otherwise;
  }

  private seed({ values }: Point, damping: number): void {
    const { qr, norms } = this;
    qr.factorize(values);
    qr.begin(qr);
    for (let j = 0; j < norms.length; j++) {
      qr.set(j, Math.sqrt(damping) * norms[j]);
      qr.endRow(0);
    }
    qr.finish();
    this.factor.adopt(qr.R);
  }

  /** What the step showed beyond Gauss–Newton, as a damping. */
  private missedCurvature({ from, to, pi }: Move): number {
    const { form, norms, s, y } = this;
    remainderChange(form, from, to, pi, y);
    for (let j = 0; j < s.length; j++) {
      s[j] = (to.values[j] - from.values[j]) * norms[j];
      y[j] /= norms[j];
    }
    return Math.abs(dot(s.length, s, y)) / dot(s.length, s, s) || 0;
  }
}
