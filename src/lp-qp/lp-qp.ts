import type { Work } from "../core/events.js";
import {
  type Exit,
  type Method,
  type Origin,
  type Solution,
  State,
  type SuperbasicCurvature,
} from "../core/method.js";
import type { Host } from "../core/notes.js";
import { LINEAR_PRECISION } from "../core/placement.js";
import { scaleLinearProblem } from "../core/scaling/scaling.js";
import type { StandardForm } from "../core/standard-form.js";
import { ConstantHessian } from "../hessian/constant.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { Basis } from "../qp/basis/basis.js";
import { crash, describeCrash } from "../qp/basis/crash.js";
import { PresolvedStart } from "../qp/presolve/presolved-start.js";
import type { Program } from "../qp/program.js";
import { Outcome } from "../qp/progress.js";
import { minimizeViolations } from "../qp/proximal.js";
import { QpSolver } from "../qp/solver.js";
import {
  measureSolution,
  type Shortfall,
  verdictOnSolution,
} from "../termination/program-solution.js";
import { verdictOnProgram } from "../termination/verdicts.js";

/** Aiming this far inside the tolerances leaves room for unscaling. */
const MARGIN = 0.01;
/** The tolerances apply to the scaled problem. If the user's fails them, they shrink by this. */
const TIGHTENING = 1e-3;
const MAX_REFINEMENTS = 3;

/** Solves a linear or quadratic program as it stands, with no major iterations. */
export class LpQp implements Method {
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
    this.qp = new QpSolver(new Basis(form, options, host, arena), options, host, arena);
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
    this.hessian?.renew();
    qp.progress.restart();
    this.host.note({ kind: "scales" });
    yield* this.start(origin, program);
    let outcome = yield* qp.solve(program);
    for (let round = 0; outcome === Outcome.Optimal; round++) {
      const shortfall = measureSolution(form, qp.set, this.evaluate(), options);
      if (round === MAX_REFINEMENTS || !this.tighten(program, shortfall))
        return verdictOnSolution(shortfall);
      outcome = yield* qp.refine(program);
    }
    if (outcome === Outcome.Infeasible) outcome = yield* minimizeViolations(qp, program, form);
    return verdictOnProgram(outcome, qp, options);
  }

  solution(): Solution {
    const { matrix, Q } = this.form;
    const { set, progress } = this.qp;
    this.presolved?.restore();
    const { values, objective } = this.evaluate();
    const jacobian = Q ? matrix.values.slice() : matrix.values;
    for (let j = 0; Q && j < Q.cols; j++) jacobian[matrix.nonzeros + j] += Q.columnDot(j, values);
    return {
      values,
      objective,
      multipliers: set.multipliers,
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
    const values = this.qp.set.x.slice();
    for (let j = 0; j < form.n; j++) values[j] = clamp(values[j], form.lower[j], form.upper[j]);
    form.applyLinearPart(values);
    return { values, objective: dot(form.n, form.cost, values) + form.quadraticTerm(values) };
  }

  /** Returns whether any tolerance needed it. */
  private tighten(program: Program, { isFeasible, isOptimal, leastSlope }: Shortfall): boolean {
    const before = program.optimalityTolerance;
    if (!isOptimal) program.optimalityTolerance *= TIGHTENING;
    program.optimalityTolerance = Math.min(program.optimalityTolerance, 0.5 * leastSlope);
    if (!isFeasible) {
      program.acceptableViolation = Math.max(
        TIGHTENING * program.acceptableViolation,
        LINEAR_PRECISION,
      );
      program.feasibilityTolerance = Math.max(
        TIGHTENING * program.feasibilityTolerance,
        LINEAR_PRECISION,
      );
    }
    return !isFeasible || program.optimalityTolerance < before;
  }

  private *start({ values, states, warm }: Origin, program: Program): Work<void> {
    const { form, options } = this;
    const { set } = this.qp;
    form.applyLinearPart(values);
    set.load(form.matrix.values, form, values);
    this.presolved = undefined;
    if (warm && states) return set.adopt(states);
    if (!this.hessian && !states && options.crashOption > 0)
      this.presolved = PresolvedStart.attempt(this.qp, program, options, this.host);
    if (this.presolved) {
      yield* this.presolved.solve(program);
      this.presolved = undefined;
      return;
    }
    crash(set, State.Between, options, states);
    if (this.host.wantsStatistics) this.host.note(describeCrash(set, set.state, states));
  }
}
