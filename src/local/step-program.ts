import type { Point } from "../evaluation/point.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { clamp } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Elastic, Program } from "../qp/program.js";
import type { QpSolver } from "../qp/solver.js";

/** Steps aim this far inside the feasibility tolerance, so that their errors do not add up to it. */
const MARGIN = 1e-4;

/** A program in the step from a point, under the linearized rows (5). Steps keep their small digits. */
export class StepProgram implements Program {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  hessian: Hessian | undefined = undefined;
  elastic: Elastic | undefined = undefined;
  steering: Program["steering"] = undefined;
  optimalityTolerance: number;
  feasibilityTolerance = 0.0;
  readonly acceptableViolation: number;
  readonly mayTruncate = true;
  mayGiveUp = false;

  constructor(
    private readonly form: StandardForm,
    private readonly qp: QpSolver,
    public cost: Float64Array,
    options: OptionValues,
    arena: Arena,
  ) {
    this.lower = arena.floats(form.n + form.m);
    this.upper = arena.floats(form.n + form.m);
    this.optimalityTolerance = options.minorOptimalityTolerance;
    this.acceptableViolation = options.minorFeasibilityTolerance;
  }

  /** Linearizes the rows at a point, bounds the step from it, and starts that at zero. */
  linearize({ values, jacobian }: Pick<Point, "values" | "jacobian">): void {
    const { n, m, lower, upper, scales } = this.form;
    let largestScale = 1;
    for (let j = 0; j < n + m; j++) {
      this.lower[j] = lower[j] - values[j];
      this.upper[j] = upper[j] - values[j];
      if (j >= n && scales[j] > largestScale) largestScale = scales[j];
    }
    // The most heavily scaled row must hold in its own units too.
    this.feasibilityTolerance = this.acceptableViolation * clamp(0.1 / largestScale, 1e-8, MARGIN);
    this.qp.basis.recentre(jacobian.values, this);
  }
}
