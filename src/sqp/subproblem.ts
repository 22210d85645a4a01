import type { Point } from "../evaluation/point.js";
import type { QuasiNewton } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { maxNorm, violation } from "../linalg/vector.js";
import type { Convergence } from "../local/convergence.js";
import { StepProgram } from "../local/step-program.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Elastic } from "../qp/program.js";
import { Outcome } from "../qp/progress.js";
import type { QpSolver } from "../qp/solver.js";

/** The first elastic weight and the last, as multiples of the objective's gradient. */
const DEFAULT_ELASTIC_WEIGHT = 1e4;
const LARGEST_WEIGHT = 1e10;
const WEIGHT_GROWTH = 10;

/** The log's letters for a subproblem that was cut short. */
const FLAGS: Partial<Record<Outcome, string>> = {
  [Outcome.TruncatedByMinors]: "t",
  [Outcome.TruncatedBySuperbasics]: "T",
  [Outcome.SuperbasicsLimit]: "z",
};

/**
 * The QP (7) in the step p from the current point: minimize gᵀp + ½ pᵀHp subject to the bounds and
 * the linearized rows. In elastic mode, the nonlinear rows may be violated at a price, as in (12).
 */
export class Subproblem {
  /** The step in the variables and the linearized change in the rows, and their multipliers. */
  readonly p: Float64Array;
  readonly multipliers: Float64Array;
  /** The elastic weight γ, or zero outside elastic mode. */
  weight = 0.0;
  /** The log's letters for the last solve. */
  flags = "";
  /** Whether the last step leaves some linearized row violated. */
  isViolated = false;
  private readonly program: StepProgram;
  private elastic: Elastic | undefined = undefined;
  /** γ is this multiple of the gradient's size on entering elastic mode. It never falls within a run. */
  private multiple = 0.0;
  private gradientSize = 0.0;

  constructor(
    private readonly form: StandardForm,
    private readonly qp: QpSolver,
    private readonly hessian: QuasiNewton,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    this.p = qp.x;
    this.multipliers = qp.multipliers;
    this.program = new StepProgram(form, qp, form.cost, options, arena);
    this.program.hessian = hessian;
  }

  restart(): void {
    this.multiple = Math.max(
      this.options.elasticWeight ?? DEFAULT_ELASTIC_WEIGHT,
      1 / LARGEST_WEIGHT,
    );
    this.weight = 0;
  }

  *solve(point: Point, { unit, negligibleGradient }: Convergence): Work<Outcome> {
    const { form, qp, program } = this;
    program.cost = point.gradient;
    program.optimalityTolerance = negligibleGradient;
    let outcome = Outcome.Optimal;
    if (this.weight === 0) {
      this.gradientSize = unit + maxNorm(form.n, point.gradient);
      program.elastic = undefined;
      program.mayGiveUp = form.nonlinearRows > 0;
      program.linearize(point);
      if (qp.tryNewtonStep(program, this.hessian)) yield qp.progress;
      else outcome = yield* qp.solve(program);
    }
    const wasInfeasible = outcome === Outcome.Infeasible;
    if (this.weight > 0 || this.needsElasticMode(outcome))
      outcome = yield* this.solveElastic(point);
    // The ray may be one along which the rows are violated too cheaply.
    while (outcome === Outcome.Unbounded && this.weight > 0 && this.raiseWeight()) {
      outcome = yield* this.solveElastic(point);
    }
    this.isViolated = this.weight > 0 && this.violatesRows();
    this.flags = (wasInfeasible || this.isViolated ? "i" : "") + (FLAGS[outcome] ?? "");
    return outcome;
  }

  /** False if it can rise no further. */
  raiseWeight(): boolean {
    if (this.multiple >= LARGEST_WEIGHT) return false;
    this.multiple *= WEIGHT_GROWTH;
    return true;
  }

  leaveElasticMode(): void {
    this.weight = 0;
  }

  /** The linearized rows are inconsistent, or nearly so: their multipliers exceed the weight. */
  private needsElasticMode(outcome: Outcome): boolean {
    const { nonlinearRows } = this.form;
    if (nonlinearRows === 0) return false;
    if (outcome === Outcome.Infeasible || outcome === Outcome.IllConditioned) return true;
    const largest = maxNorm(nonlinearRows, this.qp.pi);
    return outcome === Outcome.Optimal && largest > this.multiple * this.gradientSize;
  }

  private solveElastic(point: Point): Work<Outcome> {
    const { program } = this;
    const { n, m, nonlinearRows } = this.form;
    this.weight = this.multiple * this.gradientSize;
    program.elastic = this.elastic ??= { weights: this.arena.floats(n + m) };
    program.elastic.weights.fill(this.weight, n, n + nonlinearRows);
    program.mayGiveUp = false;
    program.linearize(point);
    return this.qp.solve(program);
  }

  private violatesRows(): boolean {
    const { n, nonlinearRows } = this.form;
    const { lower, upper, feasibilityTolerance } = this.program;
    for (let j = n; j < n + nonlinearRows; j++) {
      if (violation(this.p[j], lower[j], upper[j]) > 10 * feasibilityTolerance) return true;
    }
    return false;
  }
}
