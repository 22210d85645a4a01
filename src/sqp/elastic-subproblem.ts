import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Hessian } from "../hessian/hessian.js";
import type { HessianModel } from "../hessian/model.js";
import type { Arena } from "../linalg/arena.js";
import { maxNorm, REAL_ZERO } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Elastic } from "../qp/program.js";
import { QpStatus } from "../qp/progress.js";
import type { QpSolver } from "../qp/solver.js";
import { type QpStep, Subproblem } from "../qp/subproblem.js";
import type { Iterate } from "../termination/iterate.js";
import { DEFAULT_ELASTIC_WEIGHT, LARGEST_WEIGHT, WEIGHT_GROWTH } from "./tuning.js";

/** The log's letters for a subproblem that was cut short. */
const FLAGS: Partial<Record<QpStatus, string>> = {
  [QpStatus.TruncatedByMinors]: "t",
  [QpStatus.TruncatedBySuperbasics]: "T",
  [QpStatus.SuperbasicsLimit]: "z",
};

/** SQP's subproblem (7), which turns elastic (12) when its rows are inconsistent, or nearly so. */
export class ElasticSubproblem {
  /** The elastic weight γ, or zero outside elastic mode. */
  weight = REAL_ZERO;
  /** The log's letters for the last solve. */
  flags = "";
  /** Whether the last solve called for elastic mode. */
  isInconsistent = false;
  private readonly subproblem: Subproblem;
  private elastic: Elastic | undefined = undefined;
  /** γ is this multiple of the gradient's size on entering elastic mode. It never falls within a run. */
  private multiple = REAL_ZERO;
  private gradientSize = REAL_ZERO;

  constructor(
    private readonly form: StandardForm,
    qp: QpSolver,
    options: OptionValues,
    private readonly arena: Arena,
  ) {
    this.subproblem = new Subproblem(form, qp, options, arena);
    this.multiple = Math.max(options.elasticWeight ?? DEFAULT_ELASTIC_WEIGHT, 1 / LARGEST_WEIGHT);
  }

  get mayRaiseWeight(): boolean {
    return this.multiple < LARGEST_WEIGHT;
  }

  *solve(
    { point, measures }: Iterate,
    model: Pick<HessianModel, "matrix" | "definiteMatrix">,
    mayTurnElastic: boolean,
  ): Work<QpStep> {
    let hessian = model.matrix;
    const { n } = this.form;
    const tolerance = measures.negligibleGradient;
    let step: QpStep | undefined;
    if (this.weight === 0) {
      this.gradientSize = measures.unit + maxNorm(n, point.gradient);
      step = yield* this.solvePlainly(point, hessian, tolerance);
    }
    const wasInfeasible = step?.outcome === QpStatus.Infeasible;
    this.isInconsistent = !step || this.needsElasticMode(step);
    if (!step || (this.isInconsistent && mayTurnElastic)) {
      hessian = model.definiteMatrix(point);
      step = yield* this.solveElastic(point, hessian, tolerance);
    }
    if (step.outcome === QpStatus.Unbounded && this.weight > 0 && measures.isFeasible) {
      this.leaveElasticMode();
      step = yield* this.solvePlainly(point, hessian, tolerance);
    }
    this.flags = (wasInfeasible || step.isViolated ? "i" : "") + (FLAGS[step.outcome] ?? "");
    return step;
  }

  raiseWeight(): void {
    if (this.mayRaiseWeight) this.multiple *= WEIGHT_GROWTH;
  }

  leaveElasticMode(): void {
    this.weight = 0;
  }

  /** Multipliers above the weight show linearized rows that are nearly inconsistent. */
  private needsElasticMode({ outcome, pi }: QpStep): boolean {
    const { nonlinearRows } = this.form;
    if (nonlinearRows === 0) return false;
    if (outcome === QpStatus.Infeasible || outcome === QpStatus.IllConditioned) return true;
    const largest = maxNorm(nonlinearRows, pi);
    return outcome === QpStatus.Optimal && largest > this.multiple * this.gradientSize;
  }

  private solvePlainly(point: Point, hessian: Hessian, optimalityTolerance: number): Work<QpStep> {
    const mayGiveUp = this.form.nonlinearRows > 0;
    const terms = { cost: point.gradient, optimalityTolerance, elastic: undefined, mayGiveUp };
    return this.subproblem.solve(point, hessian, terms);
  }

  private solveElastic(point: Point, hessian: Hessian, optimalityTolerance: number): Work<QpStep> {
    const { n, m, nonlinearRows } = this.form;
    const elastic = (this.elastic ??= { weights: this.arena.floats(n + m) });
    this.weight = this.multiple * this.gradientSize;
    elastic.weights.fill(this.weight, n, n + nonlinearRows);
    const terms = { cost: point.gradient, optimalityTolerance, elastic, mayGiveUp: false };
    return this.subproblem.solve(point, hessian, terms);
  }
}
