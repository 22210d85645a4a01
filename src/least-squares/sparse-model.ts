import type { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { RowCurvature } from "../hessian/row-curvature.js";
import { ShiftedHessian } from "../hessian/shifted.js";
import { SparseHessian } from "../hessian/sparse.js";
import type { Analyses } from "../kkt/analyses.js";
import { KktSystem } from "../kkt/system.js";
import type { Arena } from "../linalg/arena.js";
import type { Sliced } from "../linalg/slices.js";
import { copy } from "../linalg/vector.js";
import type { FitModel } from "./model.js";
import { ACCURACY, SPARSE_MODEL_LEAST_DAMPING, TOO_INACCURATE } from "./tuning.js";

const NO_PAIRS = new Int32Array(0);

/**
 * A fit's model by the augmented system, whose factors follow the nonzeros of J:
 *
 *     [λD²    Jᵀ  ] [p]   [ 0]
 *     [ J   −1/h  ] [y] = [−r].
 */
export class SparseModel implements FitModel {
  readonly matrix: SparseHessian;
  readonly factor = undefined;
  private readonly damped: ShiftedHessian;
  private system: KktSystem | undefined = undefined;

  private readonly slopes: Float64Array;
  private readonly solution: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly squares: Squares,
    private readonly curvature: RowCurvature,
    private readonly D: Float64Array,
    private readonly analyses: Analyses,
    arena: Arena,
  ) {
    this.matrix = new SparseHessian(D.length, NO_PAIRS, NO_PAIRS, arena, curvature);
    this.damped = new ShiftedHessian(this.matrix);
    this.slopes = arena.floats(form.m);
    this.solution = arena.floats(form.n + form.m);
  }

  *moveTo({ values }: Point): Sliced<void> {
    const { D, matrix, curvature } = this;
    const diagonal = { ...this.damped.sparseForm, rowCurvature: undefined };
    this.system ??= new KktSystem(curvature.jacobian, diagonal, yield* this.analyses.of(diagonal));
    this.squares.slopes(values, this.slopes);
    for (let j = 0; j < D.length; j++) matrix.metric[j] = D[j] * D[j];
    matrix.renew(0);
  }

  damp(lambda: number): boolean {
    this.damped.setShift((this.matrix.damping = lambda + SPARSE_MODEL_LEAST_DAMPING));

    return true;
  }

  *minimize(p: Float64Array, slopes = this.slopes): Sliced<void> {
    const { form, system, solution } = this;
    const { n, m } = form;
    const { h } = this.curvature;
    if (!system) return;
    for (let i = 0; i < m; i++) system.diagonal[n + i] = h[i] > 0 ? 1 / h[i] : Infinity;
    do {
      yield* system.factorize(this.damped, 0, 0);
      solution.fill(0);
      for (const i of this.squares.rows) solution[n + i] = -slopes[i] / h[i];
    } while (!(system.solve(solution, ACCURACY) <= TOO_INACCURATE) && system.raiseThreshold());
    copy(n, solution, p);
  }
}
