import type { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { Hessian } from "../hessian/hessian.js";
import { ResidualQr } from "../hessian/residual-qr.js";
import type { RowCurvature } from "../hessian/row-curvature.js";
import type { Arena } from "../linalg/arena.js";
import { RowQr } from "../linalg/row-qr.js";
import type { Sliced } from "../linalg/slices.js";
import type { UpperTriangle } from "../linalg/upper-triangle.js";
import { REAL_ZERO } from "../linalg/vector.js";
import type { FitModel } from "./model.js";
import type { SecondOrderTerm } from "./second-order-term.js";
import {
  DAMPING_OF_DEPENDENT,
  DENSE_MODEL_DEPENDENT,
  DENSE_MODEL_LEAST_DAMPING,
} from "./tuning.js";

/** A fit's model by the QR factors of its Jacobian, into which the damping is reflected, as in MINPACK. */
export class DenseModel implements FitModel, Hessian {
  readonly size: number;
  readonly noise = 0;
  readonly isConvex = true;
  readonly sparseForm = undefined;
  factor: UpperTriangle;
  /** The relative error of the Jacobian. Zero trusts every pivot. */
  jacobianError = REAL_ZERO;
  private readonly qr: ResidualQr;
  private readonly damped: RowQr;
  private readonly norms: Float64Array;

  constructor(
    squares: Squares,
    private readonly curvature: RowCurvature,
    private readonly D: Float64Array,
    private readonly secondOrder: SecondOrderTerm,
    arena: Arena,
  ) {
    const size = (this.size = D.length);
    this.qr = new ResidualQr(squares, curvature, size, arena);
    this.damped = new RowQr(size, arena);
    this.factor = this.damped.R;
    this.norms = arena.floats(size);
  }

  get matrix(): Hessian {
    return this;
  }

  get hasDependentColumns(): boolean {
    return this.norms.some((norm, j) => norm > 0 && this.isDependent(j));
  }

  *moveTo({ values }: Point): Sliced<void> {
    yield* this.qr.factorize(values);
    for (let j = 0; j < this.size; j++) this.norms[j] = this.curvature.columnNorm(j);
  }

  damp(lambda: number): boolean {
    const { damped, D, secondOrder } = this;
    damped.begin(this.qr);
    for (let j = 0; j < this.size; j++) {
      const least = this.isDependent(j) ? DAMPING_OF_DEPENDENT : DENSE_MODEL_LEAST_DAMPING;
      damped.set(
        j,
        Math.hypot(Math.sqrt(lambda) * D[j], Math.sqrt(least) * (this.norms[j] || D[j])),
      );
      damped.endRow(0);
    }
    damped.finish();
    this.factor = secondOrder.addTo(damped.R, damped.c) ?? damped.R;
    return this.factor !== damped.R || !secondOrder.isInUse;
  }

  minimize(p: Float64Array, slopes?: Float64Array): undefined {
    const { size, factor } = this;
    for (let j = 0; j < size; j++)
      p[j] = slopes ? -this.curvature.jacobian.columnDot(j, slopes) : -this.damped.c[j];
    if (slopes) factor.solveTransposed(p);
    factor.solve(p);
  }

  multiply(v: Float64Array, product: Float64Array): void {
    this.factor.multiplyGram(v, product);
  }

  private isDependent(j: number): boolean {
    return (
      Math.abs(this.qr.R.diagonal(j)) < DENSE_MODEL_DEPENDENT * this.jacobianError * this.norms[j]
    );
  }
}
