import { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { axpy, maxNorm } from "../linalg/vector.js";
import { stepLimit } from "../linesearch/path.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import type { Exit, Origin } from "../problem/method.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { Outcome } from "../qp/progress.js";
import { ReducedGradientMethod } from "../reduced/method.js";
import { ProjectedLagrangian } from "./projected-lagrangian.js";

const DEFAULT_MINOR_ITERATIONS = 40;
/** The linearization is not trusted to meet the rows by a move of more than this part of x. */
const TRUSTED_MOVE = 0.5;
/** What is left of the gap when a subproblem ends, under partial completion and at the most. */
const PARTIAL_COMPLETION = 0.1;
/** Under full completion, the part of the optimality tolerance that a subproblem aims for. */
const FULL_COMPLETION = 0.3;

/**
 * Murtagh and Saunders' MINOS. Each major iteration linearizes the nonlinear rows, and minimizes a
 * projected augmented Lagrangian on them by the reduced-gradient method. Where all rows are linear
 * the Lagrangian is just the objective, and a major iteration is only a run of minor ones.
 */
export class Minos extends ReducedGradientMethod {
  private readonly lagrangian: ProjectedLagrangian;
  private spare: Point;
  /** Whether the last subproblem moved x, and whether it met the violation limit. */
  private hasMoved = false;
  private hasStrayed = false;

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    super(form, options, host, arena);
    const { evaluator, qp, subspace } = this;
    this.lagrangian = new ProjectedLagrangian(form, evaluator, qp.x, subspace.p, options, arena);
    this.program.steering = { cost: form.cost, weight: options.linearObjectiveWeight };
    this.spare = new Point(form, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { subspace, lagrangian, convergence, watchdog, evaluator, qp } = this;
    let exit = yield* this.start(origin);
    while (!exit) {
      const { point } = this;
      const isConsistent = yield* this.linearize();
      subspace.reduce(point.gradient);
      convergence.measure(point, qp.pi);
      if (this.needsCentralDifferences && (yield* evaluator.sharpen(point))) continue;
      subspace.aim();

      const flags = isConsistent ? "" : "i";
      yield this.report(point.objective, lagrangian.rho, subspace.metric.condition(), flags);
      exit = this.testForExit(subspace.slope);
      if (exit) {
        exit = yield* this.confirm(exit);
        continue;
      }
      this.record.major++;

      if (isConsistent && convergence.needsOptimality && (yield* this.enterSubproblem())) {
        exit = yield* this.solveSubproblem();
        if (exit) this.observe();
        exit = yield* exit ? this.confirm(exit) : this.leaveSubproblem();
        if (!exit && (!this.hasMoved || watchdog.isStuck)) exit = yield* this.tryNextRemedy();
      } else {
        exit = yield* this.stepTowardsFeasibility();
      }
    }
    return exit;
  }

  protected override prepare(origin: Origin, isHot: boolean): void {
    super.prepare(origin, isHot);
    this.lagrangian.restart(this.point, origin.multipliers, this.convergence.unit);
  }

  /** Looks for a point on the linearized rows, from the last working set. False if none is near. */
  private *linearize(): Work<boolean> {
    const { form, qp, program, lagrangian, point } = this;
    lagrangian.setBase(point);
    program.linearize(lagrangian.base);
    const outcome = yield* qp.solve(program);
    this.subspace.follow();
    if (form.nonlinearRows === 0) return true;
    return outcome === Outcome.Optimal && stepLimit(form, point.values, qp.x, TRUSTED_MOVE) === 1;
  }

  /** Moves to that point, unless the functions are undefined there or the rows get much worse. */
  private *enterSubproblem(): Work<boolean> {
    const { isFeasible } = this.convergence;
    const move = maxNorm(this.form.n, this.qp.x);
    this.hasMoved = !isFeasible || move > this.options.minorFeasibilityTolerance;
    this.hasStrayed = false;
    return move === 0 || (yield* this.moveBy(1, isFeasible ? Infinity : 2 * this.point.violation));
  }

  /** Minor iterations: the reduced-gradient method on the linearized rows. */
  private *solveSubproblem(): Work<Exit | undefined> {
    const { qp, subspace, lagrangian, search, options, convergence } = this;
    const { minorIterationsLimit = DEFAULT_MINOR_ITERATIONS, subspaceTolerance } = options;
    const tolerance = this.subproblemTolerance();
    const magnitude = lagrangian.magnitude(this.point);
    const firstValue = lagrangian.evaluate(this.point, 0);
    let value = firstValue;
    let norm = subspace.reduce(lagrangian.gradient);
    let isStalled = false;

    for (let searches = 0; searches < Math.max(1, minorIterationsLimit) && !this.hasStrayed;) {
      const least = isStalled ? tolerance : Math.max(tolerance, norm / subspaceTolerance);
      const hasGrown = subspace.price(least, options.multiplePrice);
      if (!hasGrown && (isStalled || norm <= tolerance)) break;
      if (qp.progress.exhausted) return qp.progress.exitFor(Outcome.IterationLimit);
      subspace.aim();

      const { isDegenerate, blocker, side } = subspace;
      if (!isDegenerate) {
        const departure = subspace.departure(this.point, value, magnitude, options.minorDamping);
        if (departure.first === Infinity) {
          if (convergence.isFeasible) return { reason: "unbounded-ray" };
          break;
        }
        const next = yield* search.run(this.point, lagrangian, departure);
        searches++;
        this.hasStrayed = search.hasStrayed;
        isStalled = !next;
        if (!next) continue;
        this.point = next;
        this.hasMoved = true;
        this.record.step = search.step;
      }
      const step = isDegenerate ? subspace.longest : search.step;
      axpy(qp.x.length, step, subspace.p, qp.x);
      value = lagrangian.evaluate(this.point, 0);
      norm = subspace.reduce(lagrangian.gradient);
      qp.progress.record(step);
      if (!isDegenerate) subspace.learn(step);
      if (isDegenerate || search.isAtEnd) {
        if (!subspace.fix(blocker, side)) break;
        norm = subspace.reduce(lagrangian.gradient);
      }
      yield qp.progress;
      if (convergence.isUnbounded(value)) break;
    }
    this.watchdog.noteGain((firstValue - value) / magnitude);
    return this.testStepSize(maxNorm(this.form.n, qp.x));
  }

  private subproblemTolerance(): number {
    const { completion, majorFeasibilityTolerance, majorOptimalityTolerance } = this.options;
    const { feasibility, gap, gradientSize } = this.convergence;
    // The guide's test for when partial completion turns full.
    const isConverging =
      feasibility <= 100 * majorFeasibilityTolerance && this.lagrangian.lambdaChange <= 0.1;
    const partial = PARTIAL_COMPLETION * gap;
    if (completion === "partial" && !isConverging) return partial;
    return Math.min(partial, FULL_COMPLETION * majorOptimalityTolerance * gradientSize);
  }

  /** Damps the changes in x and λ, and adapts ρ to what the subproblem did to the violation. */
  private *leaveSubproblem(): Work<undefined> {
    const { form, qp, lagrangian, convergence } = this;
    if (form.nonlinearRows === 0) return void this.observe();
    const sigma = stepLimit(form, lagrangian.base.values, qp.x, this.options.majorDamping);
    this.record.step = sigma;
    if (sigma < 1) yield* this.moveBy(sigma, Infinity);
    const gradientSize = Math.max(maxNorm(form.n, this.point.gradient), convergence.unit);
    lagrangian.updateMultipliers(qp.pi, sigma, gradientSize);
    this.observe();
    lagrangian.updatePenalty(this.point, convergence.feasibility, this.hasStrayed);
    return undefined;
  }

  /** Goes this part of the way from the base point, unless that is undefined or too infeasible. */
  private *moveBy(part: number, largestViolation: number): Work<boolean> {
    const { spare } = this;
    if (!(yield* this.lagrangian.reach(spare, part, 0))) return false;
    if (spare.violation > Math.min(largestViolation, this.search.violationLimit)) return false;
    if (!spare.hasDerivatives && !(yield* this.evaluator.differentiate(spare))) return false;
    this.spare = this.point;
    this.point = spare;
    return true;
  }
}
