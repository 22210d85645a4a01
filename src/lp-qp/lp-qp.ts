import { Counts } from "../core/counts.js";
import type { Work } from "../core/events.js";
import { type Exit, type Optimizer, type Origin, type Solution, State } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { StandardForm } from "../core/standard-form.js";
import { ConstantHessian } from "../hessian/constant.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { NO_HOST, pricesAt, reducedHessianAt } from "../qp/basis/at-solution.js";
import { Basis } from "../qp/basis/basis.js";
import { crash, describeCrash } from "../qp/basis/crash.js";
import type { QpContext } from "../qp/context.js";
import type { Inheritance, Legacy } from "../qp/inheritance.js";
import { LinearSolver } from "../qp/linear/linear-solver.js";
import { ElasticStart } from "../qp/linear/elastic-start.js";
import { PointSolution } from "../qp/point-solution.js";
import { PresolvedStart } from "../qp/presolve/presolved-start.js";
import { violationWeights, type Program } from "../qp/program.js";
import { QpStatus } from "../qp/progress.js";
import { minimizeViolations } from "../qp/proximal.js";
import { QpSolver } from "../qp/solver.js";
import {
  measureSolution,
  type Shortfall,
  verdictOnSolution,
} from "../termination/program-solution.js";
import { verdictOnProgram } from "../termination/verdicts.js";
import { LINEAR_PRECISION } from "../core/tuning.js";

/** Aiming this far inside the tolerances leaves room for unscaling. */
const MARGIN = 0.01;
/** The tolerances apply to the scaled problem. If the user's fails them, they shrink by this. */
const TIGHTENING = 1e-3;
const MAX_REFINEMENTS = 3;

/** Solves a linear or quadratic program as it stands, with no major iterations. */
export class LpQp implements Optimizer {
  private readonly context: QpContext;
  private readonly basis: Basis;
  private readonly lp: LinearSolver;
  private readonly qp: QpSolver;
  private readonly hessian: ConstantHessian | undefined;
  /** Set while the iterations are those of another LP. */
  private inner: PresolvedStart | ElasticStart | undefined = undefined;
  private multipliers: Float64Array | undefined = undefined;
  private isLeastViolation = false;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    private readonly host: Host,
    private readonly origin: Origin,
    { analyses, simplex, hessian }: Inheritance,
    arena: Arena,
  ) {
    this.context = { options, host, arena, analyses, counts: Counts.of(form, options) };
    const Q = form.objective >= 0 ? form.Q : undefined;
    this.hessian = Q && (hessian?.isOf(Q) ? hessian : new ConstantHessian(Q));
    this.basis = simplex?.basis ?? new Basis(form, options, host, arena);
    this.basis.host = host;
    this.lp = new LinearSolver(this.basis, this.context, simplex?.dual);
    const { set } = (this.qp = this.lp.qp);
    form.applyLinearPart(origin.values);
    if (!simplex) set.loadMatrix(form.matrix.values);
    set.setBounds(form);
    set.x.set(origin.values);
    set.useSlackBasis(State.Between);
  }

  *run(): Work<Exit> {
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
    this.host.note({ kind: "scales" });
    if (this.hessian) yield* this.hessian.study();
    let outcome = yield* this.solve(program);
    for (let round = 0; outcome === QpStatus.Optimal; round++) {
      const shortfall = this.measure();
      if (round === MAX_REFINEMENTS || !this.tighten(program, shortfall))
        return verdictOnSolution(shortfall);
      outcome = yield* qp.refine(program);
    }
    if (outcome === QpStatus.Infeasible && !options.isQuick)
      outcome = yield* this.minimizeViolations(program);
    return verdictOnProgram(outcome, this.context);
  }

  solution(): Solution {
    const { form, options, context } = this;
    const { matrix, Q } = form;
    const { set } = this.qp;
    this.inner?.restore();
    const { values, objective } = this.evaluate();
    const slots = Q ? matrix.values.slice() : matrix.values;
    const gradient = slots.subarray(matrix.nonzeros);
    for (let j = 0; Q && j < Q.cols; j++) if (values[j] !== 0) Q.addColumn(j, values[j], gradient);
    const point = { values, objective, jacobian: { values: slots } };
    return new PointSolution(
      form,
      options,
      point,
      this.multipliers ?? set.multipliers,
      set.partition(),
      context.counts,
    );
  }

  /** The iterations do not keep the multipliers up to date, so a run that is cut short prices its last basis. */
  conclude(exit: Exit): Exit {
    if (exit.reason === "stopped" || exit.reason === "time-limit")
      this.multipliers = pricesAt(this.form, this.solution(), this.options);
    return exit;
  }

  legacy(): Legacy {
    const reducedHessian = reducedHessianAt(this.form, this.solution(), this.hessian, this.options);
    const { basis } = this;
    basis.host = NO_HOST;
    const simplex = this.hessian ? undefined : { basis, dual: this.qp.partition.dual };
    return { reducedHessian, learnt: undefined, isScaled: true, simplex, hessian: this.hessian };
  }

  /** The current variables, within their bounds, and the rows and the objective there. */
  private evaluate(): { values: Float64Array; objective: number } {
    const { form } = this;
    const values = this.qp.set.x.slice();
    for (let j = 0; j < form.n; j++) values[j] = clamp(values[j], form.lower[j], form.upper[j]);
    form.applyLinearPart(values);
    return { values, objective: dot(form.n, form.cost, values) + form.quadraticTerm(values) };
  }

  /** Rows that miss only by the factors' rounding need a step of iterative refinement, and no pivots. */
  private measure(): Shortfall {
    const { form, options, basis } = this;
    const { set } = basis;
    const shortfall = measureSolution(form, set, this.evaluate(), options);
    if (shortfall.isFeasible || set.m === 0 || !set.hasBasis || !basis.resume()) return shortfall;
    basis.refineBasics();
    return measureSolution(form, set, this.evaluate(), options);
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

  private *solve(program: Program): Work<QpStatus> {
    const { options, qp, hessian, context } = this;
    const { states, warm } = this.origin;
    const { set } = qp;
    const hot: Program = {
      ...program,
      dual: hessian || program.steering?.weight ? undefined : "hot",
    };
    if (warm && states) {
      set.adopt(states);
      return yield* qp.solve({ ...hot, isWarm: true });
    }
    if (hessian || states || options.crashOption === 0) {
      crash(set, State.Between, options, states);
      if (this.host.wantsStatistics) this.host.note(describeCrash(set, set.state, states));
      return yield* qp.solve(program);
    }
    const presolved = (this.inner = PresolvedStart.attempt(qp, program, context));
    if (!presolved) return yield* this.lp.solveCold(program);

    const reached = yield* presolved.solve(
      program,
      options.isQuick ? undefined : () => violationWeights(this.form),
    );
    this.inner = undefined;
    // That basis is near the least violation, and the dual method would lead away from it.
    if (reached === QpStatus.Infeasible && !options.isQuick)
      return yield* this.confirmInfeasible(program);

    const outcome = yield* qp.solve(hot);
    // Eliminations can lead to a basis that is too ill-conditioned for the whole LP.
    return outcome === QpStatus.IllConditioned ? yield* this.lp.solveFromInside(program) : outcome;
  }

  /** Presolve gives no verdict, so the violations of the whole LP decide. */
  private *confirmInfeasible(program: Program): Work<QpStatus> {
    const { qp, form } = this;
    const outcome = yield* minimizeViolations(qp, program, form);
    this.isLeastViolation = this.basis.infeasibility() > program.acceptableViolation;
    return this.isLeastViolation ? outcome : yield* qp.solve(program);
  }

  private *minimizeViolations(program: Program): Work<QpStatus> {
    const { qp, form } = this;
    if (this.isLeastViolation) return QpStatus.Infeasible;
    if (qp.partition.dual?.proof) {
      yield* (this.inner = new ElasticStart(
        qp,
        program,
        violationWeights(form),
        this.context,
      )).solve();
      this.inner = undefined;
    }
    return yield* minimizeViolations(qp, program, form);
  }
}
