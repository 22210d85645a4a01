import { Evaluator } from "../evaluation/evaluator.js";
import { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { fill, maxNorm, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import {
  type Exit,
  MajorRecord,
  type Method,
  type Origin,
  type Solution,
  type Work,
} from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import { exitFor, iterationsLimit, Outcome } from "../qp/progress.js";
import { QpSolver } from "../qp/solver.js";
import { Convergence } from "./convergence.js";
import { Curvature } from "./curvature.js";
import { FirstPoint } from "./first-point.js";
import { LineSearch } from "./line-search.js";
import { Merit } from "./merit.js";
import { scalesFromJacobian } from "./scaling.js";
import { Subproblem } from "./subproblem.js";

const PI = 0;
/** How far to move off a stationary point of the infeasibility, each time, before believing it. */
const ESCAPES = [1e-2, 0.3];

/** Sequential quadratic programming, after Gill, Murray and Saunders' SNOPT. */
export class Sqp implements Method {
  private point: Point;
  private readonly evaluator: Evaluator;
  private readonly qp: QpSolver;
  private readonly firstPoint: FirstPoint;
  private readonly curvature: Curvature;
  private readonly subproblem: Subproblem;
  private readonly merit: Merit;
  private readonly lineSearch: LineSearch;
  private readonly convergence: Convergence;
  private readonly record = new MajorRecord();
  private minorsReported = 0;
  private escapes = 0;
  private idle = 0;
  private resets = 0;
  private isFresh = true;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    width: number,
    arena: Arena,
  ) {
    this.point = new Point(form, arena);
    this.evaluator = new Evaluator(form, options, width, arena);
    this.qp = new QpSolver(form.matrix, form.nonlinearVariables, options, arena);
    this.firstPoint = new FirstPoint(form, this.qp, this.evaluator, options);
    this.curvature = new Curvature(form, options, arena);
    this.subproblem = new Subproblem(form, this.qp, this.curvature.hessian, options, arena);
    this.merit = new Merit(form, this.subproblem, arena);
    this.lineSearch = new LineSearch(form, this.evaluator, this.merit, options, arena);
    this.convergence = new Convergence(form, options, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { qp, subproblem, merit, lineSearch, convergence, curvature, record, options, form } =
      this;
    qp.progress.restart(iterationsLimit(form, options));
    const failure = yield* this.firstPoint.find(origin, this.point);
    if (failure) return failure;
    this.begin(origin);
    const majorLimit =
      options.majorIterationsLimit ?? Math.max(3000, 3 * Math.max(form.n, form.m));

    while (true) {
      const { point } = this;
      const outcome = yield* subproblem.solve(point, convergence.unit, convergence.isFeasible);
      if (outcome === Outcome.IterationLimit || outcome === Outcome.Unbounded)
        return exitFor(outcome, qp.progress, options);
      const solved = outcome !== Outcome.Infeasible && outcome !== Outcome.IllConditioned;
      convergence.measure(point, qp.multipliers);
      if (
        this.evaluator.isRough &&
        convergence.relativeGap < 1e-4 &&
        convergence.isFeasible &&
        form.objective >= 0
      ) {
        this.evaluator.useCentralDifferences();
        if (!(yield* this.evaluator.differentiate(point))) return { reason: "undefined-region" };
        continue;
      }
      if (
        solved &&
        subproblem.isViolated &&
        this.elasticGap() <= 1e-3 &&
        subproblem.raiseWeight()
      )
        continue;
      if (this.isFresh) merit.reset(qp.multipliers, convergence.unit);
      this.isFresh = false;
      merit.aim(point, qp.multipliers, curvature.along(subproblem.step));
      yield this.report();

      if (form.objective < 0 ? convergence.isStrictlyFeasible : solved && convergence.isOptimal())
        return { reason: "optimal" };
      if (point.objective * Math.abs(form.objectiveScale) < -options.unboundedObjective)
        return { reason: "unbounded-objective", limit: options.unboundedObjective };
      if (record.major >= majorLimit) return { reason: "major-limit", limit: majorLimit };
      if (
        outcome === Outcome.SuperbasicsLimit &&
        -merit.slope <= 1e-10 * (convergence.unit + Math.abs(point.objective))
      )
        return exitFor(outcome, qp.progress, options);
      const stuck =
        subproblem.isViolated &&
        !convergence.isFeasible &&
        this.elasticGap() <= options.majorOptimalityTolerance;

      const next =
        solved && !stuck && this.idle < 10
          ? yield* lineSearch.run(point, subproblem.step, convergence.unit)
          : undefined;
      record.major++;
      if (next) {
        const limit = options.unboundedStepSize ?? options.infiniteBound;
        this.accept(next);
        if (lineSearch.step * maxNorm(form.n, subproblem.step) > limit)
          return { reason: "unbounded-step", limit };
        continue;
      }
      const exit = yield* this.recover(stuck);
      if (exit) return exit;
    }
  }

  solution(): Solution {
    const { values, objective } = this.point;
    const { multipliers } = this.convergence;
    const { basis, progress } = this.qp;
    if (this.form.objective < 0) fill(multipliers.length, 0, multipliers);
    return {
      values,
      objective,
      multipliers,
      states: basis.state,
      major: this.record.major,
      minor: progress.minor,
    };
  }

  private begin(origin: Origin): void {
    const { form, point, convergence } = this;
    const factors = convergence.multipliers;
    if (scalesFromJacobian(form, point, this.options, factors)) {
      form.rescale(factors, 1);
      for (let j = 0; j < form.n; j++) point.values[j] /= factors[j];
      this.evaluator.reassemble(point);
    }
    fill(factors.length, 0, factors);
    this.firstPoint.chooseWorkingSet(origin, point);
    this.curvature.reset(point);
    this.curvature.flags = "";
    this.lineSearch.limitViolations(point);
    convergence.restart();
    convergence.observe(point, 0);
  }

  private accept(next: Point): void {
    const { merit, lineSearch, curvature, record, point } = this;
    const gain = merit.value(point, 0) - merit.value(next, lineSearch.step);
    this.idle = gain > 1e-15 * merit.magnitude(point) ? 0 : this.idle + 1;
    if (gain > 1e-8 * merit.magnitude(point)) this.resets = 0;
    merit.advance(lineSearch.step);
    curvature.update(point, next, PI ? this.qp.multipliers.subarray(this.form.n) : merit.pi);
    this.point = next;
    this.convergence.observe(next, curvature.measured);
    record.step = lineSearch.step;
  }

  private *recover(stuck: boolean): Work<Exit | undefined> {
    const { evaluator, convergence, curvature, subproblem, point } = this;
    this.record.step = 0;
    this.idle = 0;
    if (evaluator.isRough) {
      evaluator.useCentralDifferences();
      return (yield* evaluator.differentiate(point)) ? undefined : { reason: "undefined-region" };
    }
    if (
      convergence.isFeasible &&
      (this.form.objective < 0 ||
        (convergence.optimality <= this.options.majorOptimalityTolerance &&
          convergence.relativeGap <= this.options.majorOptimalityTolerance))
    )
      return { reason: "optimal" };
    if (!stuck && this.resets++ < 2 && (curvature.hessian.updates > 0 || this.merit.penalty > 0)) {
      curvature.reset(point);
      this.isFresh = true;
      if (this.form.m > 0) this.qp.selectBasis();
      return undefined;
    }
    if (!convergence.isFeasible) {
      this.isFresh = true;
      if (subproblem.weight === 0) return void subproblem.startElasticMode(point, convergence.unit);
      if (subproblem.isViolated && subproblem.raiseWeight()) return undefined;
      if (this.escapes < ESCAPES.length) {
        const saved = point.values.slice();
        if (yield* this.firstPoint.nudge(point, ESCAPES[this.escapes++])) {
          point.values.set(saved);
          if (yield* this.firstPoint.nudge(point, 0)) return { reason: "undefined-region" };
        }
        subproblem.leaveElasticMode();
        curvature.reset(point);
        this.resets = 0;
        convergence.observe(point, 0);
        return undefined;
      }
      if (subproblem.isViolated) return { reason: "infeasible-nonlinear" };
    } else {
      const gap = convergence.finalGap();
      if (gap <= 1) return { reason: "optimal" };
      if (gap <= 100) return { reason: "inaccurate" };
    }
    return { reason: this.lineSearch.wasUndefined ? "undefined-region" : "no-progress" };
  }

  private elasticGap(): number {
    const { n, nonlinearRows, lower, upper } = this.form;
    const { values } = this.point;
    const { multipliers } = this.convergence;
    let gap = this.convergence.relativeGap;
    for (let j = n; j < n + nonlinearRows; j++) {
      const excess = violation(values[j], lower[j], upper[j]);
      const wanted = values[j] < lower[j] ? 1 : -1;
      gap = Math.max(
        gap,
        Math.abs(wanted - multipliers[j] / this.subproblem.price(j)) * Math.min(excess, 1),
      );
    }
    return gap;
  }

  private report(): MajorRecord {
    const { record, qp, convergence, merit, point } = this;
    record.minors = qp.progress.minor - this.minorsReported;
    this.minorsReported = qp.progress.minor;
    record.objective = point.objective;
    record.merit = merit.value(point, 0);
    record.feasibility = convergence.feasibility;
    record.optimality = convergence.optimality;
    record.nS = qp.superbasics;
    record.penalty = merit.penalty;
    record.condHz = qp.condition();
    record.flags = this.curvature.flags + this.lineSearch.flags + this.subproblem.flags;
    return record;
  }
}
