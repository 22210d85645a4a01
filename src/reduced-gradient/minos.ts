import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { LineSearch } from "../globalization/line-search.js";
import { MajorLog } from "../globalization/major-log.js";
import type { Ending, Handover, Method, Standing } from "../globalization/method.js";
import { stepLimit } from "../globalization/path.js";
import type { ProgressMonitor } from "../globalization/progress-monitor.js";
import { Recovery, type Remedy } from "../globalization/recovery.js";
import { maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { Basis } from "../qp/basis/basis.js";
import { QpStatus } from "../qp/progress.js";
import { QpSolver } from "../qp/solver.js";
import { Subproblem, type Terms } from "../qp/subproblem.js";
import type { Context } from "../termination/context.js";
import { Iterate } from "../termination/iterate.js";
import { Termination, type Trouble } from "../termination/termination.js";
import { ProjectedLagrangian } from "./projected-lagrangian.js";
import { Subspace } from "./subspace.js";
import {
  DEFAULT_MINOR_ITERATIONS,
  FULL_COMPLETION,
  PARTIAL_COMPLETION,
  TRUSTED_MOVE,
} from "./tuning.js";

/**
 * Murtagh and Saunders' MINOS. Each major iteration linearizes the nonlinear rows, and minimizes a
 * projected augmented Lagrangian on them by the reduced-gradient method. Where all rows are linear
 * the Lagrangian is just the objective, and a major iteration is only a run of minor ones.
 */
export class Minos implements Method {
  readonly iterate: Iterate;
  private readonly form: StandardForm;
  private readonly options: OptionValues;
  private readonly qp: QpSolver;
  private readonly search: LineSearch;
  private readonly termination: Termination;
  private readonly log: MajorLog;
  private readonly recovery: Recovery;
  private readonly subspace: Subspace;
  private readonly lagrangian: ProjectedLagrangian;
  /** It has no objective, so it asks only for a point on the linearized rows. */
  private readonly projection: Subproblem;
  private readonly terms: Terms;
  private spare: Point;
  /** Whether the last subproblem moved x, and whether it met the violation limit. */
  private hasMoved = false;
  private metViolationLimit = false;

  constructor(
    private readonly context: Context,
    private readonly monitor: ProgressMonitor,
  ) {
    const { form, options, host, evaluator, arena } = context;
    const basis = new Basis(form, options, host, arena);
    const iterate = (this.iterate = new Iterate(context));
    const qp = (this.qp = new QpSolver(basis, context));
    const search = (this.search = new LineSearch(context));
    const termination = (this.termination = new Termination(context, iterate));
    const log = (this.log = new MajorLog(context, iterate, qp));
    this.recovery = new Recovery(context, { iterate, termination, qp, search, monitor, log });
    this.form = form;
    this.options = options;
    this.subspace = new Subspace(form, basis, qp.progress, options, arena);
    this.lagrangian = new ProjectedLagrangian(form, evaluator, this.subspace, options, arena);
    this.projection = new Subproblem(form, qp, options, arena);
    this.terms = {
      cost: arena.floats(form.n + form.m),
      optimalityTolerance: options.minorOptimalityTolerance,
      steering: { cost: form.cost, weight: options.linearObjectiveWeight },
    };
    this.spare = new Point(form, arena);
  }

  *run({ point, pi, partition, learnt, trouble }: Handover): Work<Exit> {
    const { iterate, subspace } = this;

    this.qp.begin(this.form, iterate.point, partition);
    this.search.start(point);
    subspace.start(point, learnt);
    this.lagrangian.start(iterate.point, pi, iterate.measures.unit);
    let state: Ending | undefined = trouble;
    if (pi && !trouble && this.termination.isSolvedAtStart) {
      yield this.log.line(point.objective, 0, "", 1);
      state = "stationary";
    }
    while (typeof state !== "object") {
      const remedy: Remedy | Exit | undefined =
        state && (yield* this.recovery.from(state, subspace.isFull));
      if (typeof remedy === "object") return remedy;
      if (remedy) subspace.apply(remedy, iterate.point);
      state = yield* this.majorIteration();
    }
    return state;
  }

  standing(): Standing {
    return this.subspace.standing(this.iterate);
  }

  private *majorIteration(): Work<Ending | undefined> {
    const { iterate, subspace, lagrangian, termination, recovery, monitor, log } = this;
    const { point, measures } = iterate;
    const isConsistent = yield* this.linearize(point);
    subspace.reduce(point.gradient);
    measures.measure(point, subspace.pi);
    if (
      termination.needsCentralDifferences(this.search.last.share) &&
      (yield* this.context.evaluator.sharpen(point))
    )
      return undefined;
    subspace.aim();

    const flags = isConsistent ? "" : "i";
    yield log.line(point.objective, lagrangian.rho, flags, subspace.metric.condition());
    const verdict = termination.judge(subspace.slope);
    if (verdict) return verdict;

    iterate.advance(iterate.step);
    const hasEntered = isConsistent && measures.needsOptimality && (yield* this.enterSubproblem());
    if (!hasEntered) return yield* recovery.restorationStep();
    const exit = yield* this.solveSubproblem();
    yield* this.leaveSubproblem(exit !== undefined);

    if (exit || (this.hasMoved && !monitor.isStalled)) return exit;
    subspace.reduce(iterate.point.gradient);
    measures.measure(iterate.point, subspace.pi);
    return "no descent";
  }

  /** Looks for a point on the linearized rows, from the last working set. False if none is near. */
  private *linearize(point: Point): Work<boolean> {
    const { form, lagrangian } = this;
    lagrangian.setBase(point);
    const { outcome, p } = yield* this.projection.solve(lagrangian.base, undefined, this.terms);
    this.subspace.follow();
    if (form.nonlinearRows === 0) return true;
    return outcome === QpStatus.Optimal && stepLimit(form, point.values, p, TRUSTED_MOVE) === 1;
  }

  /** Moves to that point, unless the functions are undefined there or the rows get much worse. */
  private *enterSubproblem(): Work<boolean> {
    const { point, measures } = this.iterate;
    const move = maxNorm(this.form.n, this.subspace.offset);
    this.hasMoved = !measures.isFeasible || move > this.options.minorFeasibilityTolerance;
    this.metViolationLimit = false;
    const largestViolation = measures.isFeasible ? Infinity : 2 * point.violation;
    return move === 0 || (yield* this.moveBy(1, largestViolation));
  }

  /** Minor iterations: the reduced-gradient method on the linearized rows. */
  private *solveSubproblem(): Work<Exit | Trouble | undefined> {
    const { subspace, lagrangian, options } = this;
    const { iterate, qp, search, termination, monitor } = this;
    const { minorIterationsLimit = DEFAULT_MINOR_ITERATIONS, subspaceTolerance } = options;
    const tolerance = this.subproblemTolerance();
    const magnitude = lagrangian.magnitude(iterate.point);
    const firstValue = lagrangian.evaluate(iterate.point, 0);
    let value = firstValue;
    let norm = subspace.reduce(lagrangian.gradient);
    let isStalled = false;

    for (let left = Math.max(1, minorIterationsLimit); left > 0 && !this.metViolationLimit;) {
      const least = isStalled ? tolerance : Math.max(tolerance, norm / subspaceTolerance);
      const hasGrown = subspace.price(least, options.multiplePrice);
      if (!hasGrown && (isStalled || norm <= tolerance)) break;
      if (qp.progress.exhausted) return termination.judgeMinorCount();
      subspace.aim();

      const { isDegenerate, blocker, side } = subspace;
      let step = subspace.longest;
      let isBlocked = true;
      if (!isDegenerate) {
        const departure = subspace.departure(iterate.point, value, magnitude, options.minorDamping);
        if (departure.first === Infinity) {
          if (iterate.measures.isFeasible) return termination.onRay();
          break;
        }
        const found = yield* search.run(iterate.point, lagrangian, departure);
        left--;
        this.metViolationLimit = found.metViolationLimit;
        isStalled = !found.next;
        if (!found.next) continue;
        iterate.passThrough(found.next);
        iterate.step = step = found.step;
        isBlocked = found.isAtEnd;
        this.hasMoved = true;
      }
      subspace.advance(step);
      value = lagrangian.evaluate(iterate.point, 0);
      norm = subspace.reduce(lagrangian.gradient);
      qp.progress.record(step);
      if (!isDegenerate) subspace.learn(step);
      if (isBlocked) {
        if (!(yield* subspace.fix(blocker, side))) break;
        norm = subspace.reduce(lagrangian.gradient);
      }
      yield qp.progress;
      if (termination.isDiverging(value)) break;
    }
    monitor.noteGain((firstValue - value) / magnitude);
    const distance = maxNorm(this.form.n, subspace.offset);
    return monitor.isGaining ? termination.judgeDistance(distance) : undefined;
  }

  private subproblemTolerance(): number {
    const { completion, majorFeasibilityTolerance, majorOptimalityTolerance } = this.options;
    const { feasibility, gap, gradientSize } = this.iterate.measures;
    // The guide's test for when partial completion turns full.
    const isConverging =
      feasibility <= 100 * majorFeasibilityTolerance && this.lagrangian.lambdaChange <= 0.1;
    const partial = PARTIAL_COMPLETION * gap;
    if (completion === "partial" && !isConverging) return partial;
    return Math.min(partial, FULL_COMPLETION * majorOptimalityTolerance * gradientSize);
  }

  /** Damps the changes in x and λ, and adapts ρ to what the subproblem did to the violation. */
  private *leaveSubproblem(isLast: boolean): Work<void> {
    const { form, subspace, lagrangian } = this;
    const { iterate } = this;
    if (isLast || form.nonlinearRows === 0)
      return iterate.moveTo(iterate.point, subspace.curvature);
    const sigma = stepLimit(
      form,
      lagrangian.base.values,
      subspace.offset,
      this.options.majorDamping,
    );
    iterate.step = sigma;
    if (sigma < 1) yield* this.moveBy(sigma, Infinity);
    const { point, measures } = iterate;
    const gradientSize = Math.max(maxNorm(form.n, point.gradient), measures.unit);
    lagrangian.updateMultipliers(subspace.pi, sigma, gradientSize);
    iterate.moveTo(point, subspace.curvature);
    lagrangian.updatePenalty(point, measures.feasibility, this.metViolationLimit);
  }

  /** Goes this part of the way from the base point, unless that is undefined or too infeasible. */
  private *moveBy(part: number, largestViolation: number): Work<boolean> {
    const { spare } = this;
    const { iterate, search } = this;
    const { evaluator } = this.context;
    if (!(yield* this.lagrangian.reach(spare, part, 0))) return false;
    if (spare.violation > Math.min(largestViolation, search.violationLimit)) return false;
    if (!spare.hasDerivatives && !(yield* evaluator.differentiate(spare))) return false;
    this.spare = iterate.point;
    iterate.passThrough(spare);
    return true;
  }
}
