import { ConstantHessian } from "../hessian/constant.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, dot, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import {
  type Exit,
  type Method,
  type Origin,
  type Solution,
  State,
  type SuperbasicCurvature,
} from "../problem/method.js";
import { complementarityGap } from "../problem/optimality.js";
import type { Host } from "../problem/notes.js";
import { scaleLinearProblem } from "../problem/scaling.js";
import type { StandardForm } from "../problem/standard-form.js";
import { crash, describeCrash } from "./crash.js";
import { PresolvedStart } from "./presolved-start.js";
import { minimizeViolations } from "./proximal.js";
import type { Program } from "./program.js";
import { Outcome } from "./progress.js";
import { QpSolver } from "./solver.js";

/** Aiming this far inside the tolerances leaves room for unscaling. */
const MARGIN = 0.01;
/** The tolerances apply to the scaled problem. If the user's fails them, they shrink by this. */
const TIGHTENING = 1e-3;
/** However large the multipliers elsewhere, a reduced gradient must be this small beside its own terms. */
const OWN_TERMS = 1e-3;

/** Solves a linear or quadratic program as it stands, with no major iterations. */
export class QpMethod implements Method {
  private readonly qp: QpSolver;
  private readonly hessian: ConstantHessian | undefined;
  /** Set while the iterations are those of a presolved LP. */
  private presolved: PresolvedStart | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    private readonly host: Host,
    arena: Arena,
  ) {
    scaleLinearProblem(form, options);
    this.hessian = form.Q && form.objective >= 0 ? new ConstantHessian(form.Q) : undefined;
    this.qp = new QpSolver(form, options, host, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { form, options, qp } = this;
    const { lower, upper, cost } = form;
    const program: Program = {
      lower,
      upper,
      cost,
      hessian: this.hessian,
      optimalityTolerance: MARGIN * options.minorOptimalityTolerance,
      feasibilityTolerance: MARGIN * options.minorFeasibilityTolerance,
      acceptableViolation: options.minorFeasibilityTolerance,
      mayTruncate: false,
      steering: { cost, weight: options.linearObjectiveWeight * Math.abs(form.objectiveScale) },
    };
    qp.progress.restart();
    this.host.note({ kind: "scales" });
    yield* this.start(origin, program);
    let outcome = yield* qp.solve(program);
    if (outcome === Outcome.Optimal && !this.holdsUnscaled()) {
      program.optimalityTolerance *= TIGHTENING;
      program.feasibilityTolerance *= TIGHTENING;
      outcome = yield* qp.refine(program);
      if (outcome === Outcome.Optimal && !this.holdsUnscaled()) return { reason: "inaccurate" };
    }
    if (outcome === Outcome.Infeasible) outcome = yield* minimizeViolations(qp, program, form);
    return qp.progress.exitFor(outcome);
  }

  solution(): Solution {
    const { matrix, Q } = this.form;
    const { multipliers, progress } = this.qp;
    this.presolved?.restore();
    const { values, objective } = this.evaluate();
    const jacobian = Q ? matrix.values.slice() : matrix.values;
    for (let j = 0; Q && j < Q.cols; j++) jacobian[matrix.nonzeros + j] += Q.columnDot(j, values);
    return {
      values,
      objective,
      multipliers,
      states: this.qp.states(),
      major: 0,
      minor: progress.minor,
      jacobian,
    };
  }

  reducedHessian(): SuperbasicCurvature {
    return this.qp.reducedHessian(this.hessian);
  }

  /** The current variables, within their bounds, and the rows and the objective there. */
  private evaluate(): { values: Float64Array; objective: number } {
    const { form } = this;
    const values = this.qp.x.slice();
    for (let j = 0; j < form.n; j++) values[j] = clamp(values[j], form.lower[j], form.upper[j]);
    form.applyLinearPart(values);
    return { values, objective: dot(form.n, form.cost, values) + form.quadraticTerm(values) };
  }

  /** Whether E04VHF's tests hold in the user's units, as far as rounding lets them. */
  private holdsUnscaled(): boolean {
    const { n, m, lower, upper, scales, objectiveScale } = this.form;
    const { x, multipliers } = this.qp;
    const { values, objective } = this.evaluate();
    const unit = 1 / Math.abs(objectiveScale);
    let excess = 0;
    let gap = 0;
    let xSize = 1;
    let piSize = unit;
    for (let j = 0; j < n + m; j++) {
      const rounding = 1e-14 * Math.abs(values[j]);
      excess = Math.max(excess, (violation(values[j], lower[j], upper[j]) - rounding) * scales[j]);
      const ownGap = complementarityGap(multipliers[j], x[j], lower[j], upper[j], 1 / scales[j]);
      if (j < n && ownGap > OWN_TERMS * unit && ownGap > OWN_TERMS * this.termsOf(j)) return false;
      gap = Math.max(gap, ownGap);
      if (j < n) xSize = Math.max(xSize, Math.abs(values[j]) * scales[j]);
      else piSize = Math.max(piSize, Math.abs(multipliers[j]) / scales[j]);
    }
    const { minorFeasibilityTolerance, majorOptimalityTolerance, minorOptimalityTolerance } =
      this.options;
    const tolerance = Math.max(majorOptimalityTolerance, minorOptimalityTolerance);
    const allowedGap = Math.max(tolerance * piSize, 1e-12 * Math.abs(objective));
    return excess <= minorFeasibilityTolerance * xSize && gap <= allowedGap;
  }

  /** The size of the terms that cancel in variable j's reduced gradient. */
  private termsOf(j: number): number {
    const { matrix, Q, cost, scales } = this.form;
    const curvature = Q && j < Q.cols ? Q.columnMagnitude(j, this.qp.x) : 0;
    return (Math.abs(cost[j]) + curvature + matrix.columnMagnitude(j, this.qp.pi)) / scales[j];
  }

  private *start({ values, states, warm }: Origin, program: Program): Work<void> {
    const { form, options } = this;
    const { basis } = this.qp;
    form.applyLinearPart(values);
    basis.load(form.matrix.values, form, values);
    this.presolved = undefined;
    if (warm && states) return basis.adopt(states);
    if (!this.hessian && !states && options.crashOption > 0)
      this.presolved = PresolvedStart.attempt(this.qp, program, options, this.host);
    if (this.presolved) {
      yield* this.presolved.solve(program);
      this.presolved = undefined;
      return;
    }
    crash(basis, State.Between, options, states);
    if (this.host.wantsStatistics) this.host.note(describeCrash(basis, basis.state, states));
  }
}
