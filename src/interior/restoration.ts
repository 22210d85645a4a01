import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { AUTOMATIC } from "../globalization/restoration.js";
import { Bfgs } from "../hessian/bfgs.js";
import type { HessianModel } from "../hessian/model.js";
import { maxNorm } from "../linalg/vector.js";
import type { Context } from "../termination/context.js";
import { CentralPath } from "./central-path.js";
import { Violations } from "./objective.js";
import { PRICE, CONVERGED, NEGLIGIBLE } from "./tuning.js";

/** How a step of restoration ended. A minimum is strict if the true Hessian shows it so. */
export type Restored = "moved" | "strict minimum" | "stalled";

/**
 * Wächter and Biegler's restoration phase: the interior method itself, on the violations plus a proximal
 * term that fades with μ. It stays inside the bounds and on the linear rows. It lowers the sum of their squares
 * first, which has no kinks to be caught in, and their plain sum only from a minimum of that.
 */
export class InteriorRestoration {
  readonly path: CentralPath;
  /** The length of the last step. */
  length = NaN;
  private readonly form: StandardForm;
  private readonly objective: Violations;
  /** For a Hessian model that does not know the rows' own curvature. */
  private bfgs: Bfgs | undefined = undefined;
  private mayCentre = true;
  private reference = NaN;

  constructor(
    private readonly context: Context,
    private readonly hessian: HessianModel,
  ) {
    this.form = context.form;
    this.path = new CentralPath(context, true);
    this.objective = new Violations(context.form, context.arena);
  }

  /** Starts where the main iterations stand, with μ no less than the largest residual. */
  begin(point: Point, main: CentralPath): void {
    const { barrier } = this.path;
    const mu = Math.max(Math.min(main.parameter.mu || 0, 1), maxNorm(this.form.m, main.residual));
    barrier.extend(main.barrier);
    this.objective.weighSquares(maxNorm(this.form.m, main.residual));
    this.objective.stayNear(point.values, Math.sqrt(mu));
    this.reference = main.violation;
    this.centre(point, mu);
  }

  /** Sets `residual` to that of the main problem at the iterate. */
  residualOfRows(residual: Float64Array): void {
    const { n, m, nonlinearRows } = this.form;
    const { v } = this.path.barrier;
    residual.set(this.path.residual);
    for (let i = 0, j = n + m; i < nonlinearRows; i++, j += 2) residual[i] += v[j] - v[j + 1];
  }

  /** The reduced gradients of the sum of the violations. */
  multipliers({ jacobian }: Point): Float64Array {
    const { pi } = this.path.barrier;
    return Float64Array.from(
      { length: jacobian.cols },
      (_, j) => -jacobian.columnDot(j, pi) / PRICE,
    );
  }

  /** After a move, the path's trial is the new point. */
  *step(point: Point): Work<Restored> {
    const { path, objective, hessian } = this;
    const { barrier, parameter } = path;
    while (true) {
      objective.stayNear(barrier.v, Math.sqrt(parameter.mu));
      path.measure(point, objective);
      const ofRows = hessian.ofRows && (yield* hessian.ofRows(point, barrier.pi));
      const H = yield* path.linearize(point, ofRows ?? this.quasiNewton(point).matrix, objective);
      if (!H) return "stalled";
      const negligible = NEGLIGIBLE * objective.value(point, barrier.v);
      if (parameter.error <= CONVERGED * PRICE && path.gainLeft <= 100 * negligible) {
        // Without the rows' own curvature it can prove nothing, and SQP finds the least sum sooner.
        if (!ofRows || !hessian.isExact) return "stalled";
        if (!objective.weighAsUser()) return H.shift ? "stalled" : "strict minimum";
        this.centre(point, (1e-3 * objective.value(point, barrier.v)) / barrier.count);
        continue;
      }
      const accepted = yield* path.findStep(point, objective, !!H.shift, negligible, negligible);
      if (!accepted && !this.mayCentre) return "stalled";
      this.mayCentre = accepted !== undefined;
      if (!accepted) {
        this.centre(point, parameter.mu);
        continue;
      }
      path.take(accepted);
      this.length = accepted.step;
      const { point: to } = path.trial;
      const { pi } = barrier;
      if (ofRows) hessian.learnFromLook(point, to, pi);
      else
        this.bfgs?.update({ from: point, to, p: accepted.direction.p, length: accepted.share, pi });
      return "moved";
    }
  }

  /** Sets each p, n and z to what is best for this μ at the point: Wächter and Biegler's (33). */
  private centre(point: Point, mu: number): void {
    const { path, objective } = this;
    const { barrier, residual } = path;
    const { n, m, nonlinearRows } = this.form;
    const { v, gap, z, pi, index, weight, count } = barrier;
    v.fill(0, n + m);
    barrier.residualAt(v, point.values, point.jacobian, residual);
    pi.fill(0);
    for (let i = 0, j = n + m; i < nonlinearRows; i++, j += 2) {
      const r = residual[i];
      const smaller = objective.centralPart(i, Math.abs(r), mu);
      v[j] = smaller + Math.max(r, 0);
      v[j + 1] = smaller + Math.max(-r, 0);
      pi[i] = barrier.isLeftOut(i)
        ? 0
        : mu / v[j] - objective.prices[i] - objective.stiffness * v[j];
    }
    for (let k = 0; k < count; k++) {
      if (index[k] >= n + m) gap[k] = v[index[k]];
      z[k] = Math.min((weight[k] * mu) / gap[k], index[k] < n + m ? PRICE : Infinity);
    }
    path.begin(point, objective, this.reference);
    path.parameter.mu = mu;
  }

  private quasiNewton(point: Point): Bfgs {
    if (this.bfgs) return this.bfgs;
    this.bfgs = new Bfgs(this.form, 0, AUTOMATIC, this.context.arena);
    this.bfgs.reset(point);
    return this.bfgs;
  }
}
