import type { Work } from "../core/events.js";
import { meetsLinearRows, placeAlong } from "../core/placement.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Curve, Visit } from "../globalization/path.js";
import type { Arena } from "../linalg/arena.js";
import { copy, dot, maxNorm, REAL_ZERO } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Subspace } from "./subspace.js";
import { PENALTY_FACTOR } from "./tuning.js";

/**
 * The objective of MINOS's subproblem, where d is the rows' departure from their linearization at
 * the base point:
 *
 *     L = f₀(x) − λᵀd + ½ ρ dᵀd.
 *
 * As a path, it leads along the subspace's `p` from its `offset`, which is measured from the base point.
 */
export class ProjectedLagrangian implements Curve {
  readonly base: Point;
  readonly gradient: Float64Array;
  rho = REAL_ZERO;
  /** The relative change in λ that the last subproblem asked for. */
  lambdaChange = Infinity;
  private readonly lambda: Float64Array;
  private firstPenalty = REAL_ZERO;
  private readonly move: Float64Array;
  /** ρd − λ. */
  private readonly weights: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly evaluator: Evaluator,
    private readonly subspace: Subspace,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    const { n, m, nonlinearRows } = form;
    this.base = new Point(form, arena);
    this.lambda = arena.floats(nonlinearRows);
    this.gradient = arena.floats(n + m);
    this.move = arena.floats(n + m);
    this.weights = arena.floats(m);
  }

  start({ values, gradient }: Point, pi: Float64Array | undefined, unit: number): void {
    const { n, nonlinearRows } = this.form;
    const { lagrangian, penaltyParameter } = this.options;
    // The guide's 100/m₁, brought to the objective's scale.
    const size = Math.max(maxNorm(n, gradient), unit);
    this.firstPenalty = (size * 100) / (Math.max(nonlinearRows, 100) * (1 + maxNorm(n, values)));
    this.rho = lagrangian && nonlinearRows > 0 ? penaltyParameter * this.firstPenalty : 0;
    if (lagrangian && pi) this.lambda.set(pi.subarray(0, nonlinearRows));
    this.lambdaChange = Infinity;
  }

  setBase({ values, jacobian, violation }: Point): void {
    this.base.values.set(values);
    this.base.jacobian.values.set(jacobian.values);
    this.base.violation = violation;
  }

  /** L at a point that lies `step` along the path. It sets `gradient` too, if the point has derivatives. */
  evaluate(point: Point, step: number): number {
    const { base, lambda, rho, weights, gradient } = this;
    const { offset, p } = this.subspace;
    const { n, nonlinearRows, nonlinearVariables } = this.form;
    let value = point.objective;
    for (let i = 0, j = n; i < nonlinearRows; i++, j++) {
      const d = point.values[j] - base.values[j] - (offset[j] + step * p[j]);
      value += d * (0.5 * rho * d - lambda[i]);
      weights[i] = rho * d - lambda[i];
    }
    if (!point.hasDerivatives) return value;
    copy(n, point.gradient, gradient);
    for (let j = 0; j < nonlinearVariables && nonlinearRows > 0; j++) {
      gradient[j] += point.jacobian.changeDot(base.jacobian, j, weights);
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

  *visit(_: Point, trial: Point, visit: Visit): Work<void> {
    if (!this.place(trial, 1, visit.step)) visit.value = Infinity;
    if (visit.value === Infinity || !(yield* this.evaluateAt(trial))) return;
    visit.value = this.evaluate(trial, visit.step);
    if (trial.hasDerivatives) visit.slope = dot(this.form.n, this.gradient, this.subspace.p);
  }

  /** Evaluates at this part of the offset, and this step on. False if that point is undefined. */
  *reach(trial: Point, part: number, step: number): Work<boolean> {
    return this.place(trial, part, step) && (yield* this.evaluateAt(trial));
  }

  /** False if rounding has led off the linear rows. */
  private place(trial: Point, part: number, step: number): boolean {
    const { form, move } = this;
    const { offset, p } = this.subspace;
    for (let j = 0; j < form.n; j++) move[j] = part * offset[j] + step * p[j];
    placeAlong(form, this.base.values, move, 1, trial.values);
    return meetsLinearRows(form, trial.values, this.options.minorFeasibilityTolerance);
  }

  private *evaluateAt(trial: Point): Work<boolean> {
    yield this.evaluator.ask(trial);
    return this.evaluator.receive(trial);
  }

  /** Moves λ towards π, by at most `sigma` of the way and as far as the damping allows. */
  updateMultipliers(pi: Float64Array, sigma: number, gradientSize: number): void {
    const { lambda } = this;
    const { lagrangian, majorDamping } = this.options;
    const change = lambda.reduce((most, value, i) => Math.max(most, Math.abs(pi[i] - value)), 0);
    const size = maxNorm(lambda.length, lambda) + gradientSize;
    const part = lagrangian ? Math.min(sigma, (majorDamping * size) / change) : 0;
    for (let i = 0; i < lambda.length; i++) lambda[i] += part * (pi[i] - lambda[i]);
    this.lambdaChange = change / size;
  }

  /** Raises ρ unless the subproblem halved the violation, and lowers it near a solution. */
  updatePenalty({ violation }: Point, feasibility: number, metViolationLimit: boolean): void {
    const { lagrangian, radiusOfConvergence: radius } = this.options;
    if (!lagrangian) return;
    if (metViolationLimit || (violation > 0.5 * this.base.violation && feasibility > radius)) {
      this.rho = Math.max(PENALTY_FACTOR * this.rho, this.firstPenalty);
    } else if (feasibility <= radius && this.lambdaChange <= radius) {
      this.rho /= PENALTY_FACTOR;
    }
  }
}
