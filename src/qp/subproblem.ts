import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Hessian } from "../hessian/hessian.js";
import { InertiaCorrection } from "../hessian/shifted.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, copy, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Bounds, Program } from "./program.js";
import { QpStatus } from "./progress.js";
import type { QpSolver } from "./solver.js";
import type { States } from "./working-set.js";
import { MARGIN, RAY_RETRIES } from "./tuning.js";

/** What sets one subproblem apart from another at the same point. */
export type Terms = Pick<
  Program,
  "cost" | "optimalityTolerance" | "elastic" | "steering" | "mayGiveUp"
>;

/** The solution of a subproblem. It is valid until that subproblem is solved again. */
export interface QpStep {
  readonly outcome: QpStatus;
  /** The step in the variables, and then the linearized change in the rows. */
  readonly p: Float64Array;
  /** The reduced gradients at the end of the step. `pi` is the rows' part of them. */
  readonly multipliers: Float64Array;
  readonly pi: Float64Array;
  /** Which bounds are active there. The next solve of any subproblem starts from it. */
  readonly workingSet: States;
  /** The Hessian that it was found with, which may have had to be shifted. */
  readonly hessian: Hessian | undefined;
  /** Whether it pays to leave some elastic row violated. */
  readonly isViolated: boolean;
}

/**
 * The QP (7) in the step p from a point: minimize cᵀp + ½ pᵀHp subject to the bounds and the
 * linearized rows (5). Working in p rather than x + p keeps the step's small digits.
 */
export class Subproblem {
  private readonly program: Program;
  private readonly correction = new InertiaCorrection();
  private readonly step: { -readonly [Field in keyof QpStep]: QpStep[Field] };

  constructor(
    private readonly form: StandardForm,
    private readonly qp: QpSolver,
    { minorFeasibilityTolerance }: OptionValues,
    arena: Arena,
  ) {
    const { n, m, cost } = form;
    this.program = {
      lower: arena.floats(n + m),
      upper: arena.floats(n + m),
      cost,
      hessian: undefined,
      elastic: undefined,
      steering: undefined,
      optimalityTolerance: NaN,
      feasibilityTolerance: NaN,
      acceptableViolation: minorFeasibilityTolerance,
      mayTruncate: true,
      mayGiveUp: false,
    };
    const multipliers = arena.floats(n + m);
    this.step = {
      outcome: QpStatus.Optimal,
      p: arena.floats(n + m),
      multipliers,
      pi: arena.view(multipliers, n, m),
      workingSet: qp.set.state,
      hessian: undefined,
      isViolated: false,
    };
  }

  *solve(
    at: Pick<Point, "values" | "jacobian">,
    H: Hessian | undefined,
    terms: Terms,
  ): Work<QpStep> {
    const { form, program, step } = this;
    const { set } = this.qp;
    const hessian = (step.hessian = program.hessian = H && this.correction.of(H));
    program.cost = terms.cost;
    program.elastic = terms.elastic;
    program.steering = terms.steering;
    program.optimalityTolerance = terms.optimalityTolerance;
    program.mayGiveUp = terms.mayGiveUp;
    program.feasibilityTolerance = this.feasibilityTolerance();
    boundStep(form, at.values, program);
    for (let retries = 0; ; retries++) {
      set.recentre(at.jacobian.values, program);
      step.outcome = yield* this.qp.solve(program);
      // A ray may be one along which the Hessian has no curvature, and not one of the linear variables.
      if (step.outcome !== QpStatus.Unbounded || retries === RAY_RETRIES || !hessian?.convexify?.())
        break;
    }
    copy(set.size, set.x, step.p);
    copy(set.size, set.multipliers, step.multipliers);
    step.isViolated = terms.elastic !== undefined && this.violatesRows();
    if (step.outcome === QpStatus.Unbounded && hessian && !(yield* this.hasLinearRay(at)))
      step.outcome = QpStatus.IllConditioned;
    return step;
  }

  /** Whether the linear variables alone offer a ray. Any other is only the model's. */
  private *hasLinearRay({ jacobian }: Pick<Point, "jacobian">): Work<boolean> {
    const { qp, program } = this;
    const { nonlinearVariables } = this.form;
    const recede = (bound: number, j: number): number =>
      j < nonlinearVariables || Number.isFinite(bound) ? 0 : bound;
    const cone = {
      ...program,
      hessian: undefined,
      lower: program.lower.map(recede),
      upper: program.upper.map(recede),
    };
    const before = qp.set.snapshot();
    qp.set.recentre(jacobian.values, cone);
    const status = yield* qp.solve(cone);
    qp.set.restore(before);
    return status === QpStatus.Unbounded;
  }

  /** The most heavily scaled row must hold in its own units too. */
  private feasibilityTolerance(): number {
    const { n, m, scales } = this.form;
    let largestScale = 1;
    for (let j = n; j < n + m; j++) if (scales[j] > largestScale) largestScale = scales[j];
    return this.program.acceptableViolation * clamp(0.1 / largestScale, 1e-8, MARGIN);
  }

  private violatesRows(): boolean {
    const { n, nonlinearRows } = this.form;
    const { lower, upper, feasibilityTolerance } = this.program;
    for (let j = n; j < n + nonlinearRows; j++) {
      if (violation(this.step.p[j], lower[j], upper[j]) > 10 * feasibilityTolerance) return true;
    }
    return false;
  }
}

/** Sets `step` to the bounds on a step from `values`. */
export function boundStep({ lower, upper }: Bounds, values: Float64Array, step: Bounds): void {
  for (let j = 0; j < values.length; j++) {
    step.lower[j] = lower[j] - values[j];
    step.upper[j] = upper[j] - values[j];
  }
}
