import type { Evaluator } from "../evaluation/evaluator.js";
import type { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { copy, dot } from "../linalg/vector.js";
import { placeAlong, worstViolation } from "../local/step.js";
import type { Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Path, Visit } from "../local/search.js";

/**
 * The objective of MINOS's subproblem, where d is the rows' departure from their linearization at
 * the base point:
 *
 *     L = f₀(x) − λᵀd + ½ ρ dᵀd.
 *
 * As a path, it leads along `p` from `offset`, which is measured from the base point.
 */
export class ProjectedLagrangian implements Path {
  readonly base: Pick<Point, "values" | "jacobian">;
  readonly lambda: Float64Array;
  rho = 0.0;
  readonly gradient: Float64Array;
  violationLimit = Infinity;
  /** Whether a trial point has broken that limit since the base was set. */
  strayed = false;
  private readonly move: Float64Array;
  /** ρd − λ. */
  private readonly weights: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly evaluator: Evaluator,
    private readonly offset: Float64Array,
    private readonly p: Float64Array,
    arena: Arena,
  ) {
    const { n, m, nonlinearRows, matrix } = form;
    this.base = { values: arena.floats(n + m), jacobian: arena.floats(matrix.values.length) };
    this.lambda = arena.floats(nonlinearRows);
    this.gradient = arena.floats(n + m);
    this.move = arena.floats(n + m);
    this.weights = arena.floats(m);
  }

  setBase({ values, jacobian }: Point): void {
    copy(values.length, values, this.base.values);
    copy(jacobian.length, jacobian, this.base.jacobian);
    this.strayed = false;
  }

  /** L at a point that lies `step` along the path. It sets `gradient` too, if the point has derivatives. */
  evaluate(point: Point, step: number): number {
    const { base, lambda, rho, offset, p, weights, gradient } = this;
    const { n, nonlinearRows, nonlinearVariables, matrix } = this.form;
    let value = point.objective;
    for (let i = 0, j = n; i < nonlinearRows; i++, j++) {
      const d = point.values[j] - base.values[j] - (offset[j] + step * p[j]);
      value += d * (0.5 * rho * d - lambda[i]);
      weights[i] = rho * d - lambda[i];
    }
    if (!point.hasDerivatives) return value;
    copy(n, point.gradient, gradient);
    const { start, index } = matrix;
    for (let j = 0; j < nonlinearVariables && nonlinearRows > 0; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        gradient[j] += weights[index[k]] * (point.jacobian[k] - base.jacobian[k]);
      }
    }
    return value;
  }

  /** The size of the terms that make up L, from which its rounding error follows. */
  magnitude({ objective, values }: Point): number {
    return this.lambda.reduce(
      (size, lambda, i) => size + Math.abs(lambda * values[this.form.n + i]),
      Math.abs(objective),
    );
  }

  *visit(trial: Point, visit: Visit): Work<void> {
    if (!(yield* this.reach(trial, 1, visit.step))) return;
    visit.value = this.evaluate(trial, visit.step);
    if (trial.hasDerivatives) visit.slope = dot(this.form.n, this.gradient, this.p);
  }

  /** Evaluates at this part of the offset, and this step on. False if undefined or too infeasible. */
  *reach(trial: Point, part: number, step: number): Work<boolean> {
    const { form, evaluator, move, offset, p } = this;
    for (let j = 0; j < form.n; j++) move[j] = part * offset[j] + step * p[j];
    placeAlong(form, this.base.values, move, 1, trial.values);
    yield evaluator.ask(trial);
    if (!evaluator.receive(trial)) return false;
    const strays = worstViolation(form, trial) > this.violationLimit;
    this.strayed ||= strays;
    return !strays;
  }
}
