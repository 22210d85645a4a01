import { Evaluator } from "../evaluation/evaluator.js";
import { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import {
  type Exit,
  MajorRecord,
  type Method,
  type Origin,
  type Solution,
  type Work,
} from "../problem/events.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { exitFor, iterationsLimit, Outcome } from "../qp/progress.js";
import { QpSolver } from "../qp/solver.js";
import { Convergence } from "./convergence.js";
import { Curvature } from "./curvature.js";
import { FirstPoint } from "./first-point.js";
import { Iterate } from "./iterate.js";
import { LineSearch } from "./line-search.js";
import { Merit } from "./merit.js";
import { Recovery } from "./recovery.js";
import { scaleByJacobian, scaleByStart } from "./scaling.js";
import { Subproblem } from "./subproblem.js";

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
  private readonly recovery: Recovery;
  private readonly record = new MajorRecord();
  private minorsReported = 0;
  /** Whether an earlier run has settled the scales and taught the Hessian. */
  private isHot = false;
  private isWarm = false;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    private readonly host: Host,
    arena: Arena,
  ) {
    const evaluator = (this.evaluator = new Evaluator(form, options, host, arena));
    const qp = (this.qp = new QpSolver(form.matrix, form.nonlinearVariables, options, host, arena));
    const firstPoint = (this.firstPoint = new FirstPoint(form, qp, evaluator, options));
    const curvature = (this.curvature = new Curvature(form, options, arena));
    const convergence = (this.convergence = new Convergence(form, options, arena));
    const subproblem = (this.subproblem = new Subproblem(
      form,
      qp,
      curvature.hessian,
      options,
      arena,
    ));
    const merit = (this.merit = new Merit(form, subproblem, arena));
    this.lineSearch = new LineSearch(form, evaluator, merit, options, arena);
    this.recovery = new Recovery(evaluator, firstPoint, curvature, subproblem, merit, convergence);
    this.point = new Point(form, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { options, qp, subproblem, merit, lineSearch, convergence, curvature, recovery } = this;
    const failure = yield* this.start(origin);
    if (failure) return failure;
    if (origin.warm && origin.multipliers && this.isStillOptimal(origin.multipliers)) {
      yield this.report(this.point.objective);
      return { reason: "optimal" };
    }

    while (true) {
      const { point } = this;
      const outcome = yield* subproblem.solve(point, convergence);
      if (outcome === Outcome.IterationLimit || outcome === Outcome.Unbounded) {
        return exitFor(outcome, qp.progress, options);
      }
      convergence.measure(point, qp.multipliers);
      if (recovery.needsBetterDerivatives() && (yield* this.evaluator.sharpen(point))) continue;
      merit.aim(point, qp.multipliers, curvature.along(subproblem.step), convergence.unit);
      yield this.report(merit.value(point, 0));

      const exit = this.testForExit(outcome);
      if (exit) return exit;
      this.record.major++;

      const next = recovery.isStuck(point)
        ? undefined
        : yield* lineSearch.run(point, subproblem.step, convergence.unit);
      if (next) {
        this.accept(next);
      } else {
        this.record.step = 0;
        const defeat = yield* recovery.tryNextRemedy(point, lineSearch.wasUndefined);
        if (defeat) return defeat;
      }
    }
  }

  solution(): Solution {
    const { form, point, convergence, qp, record } = this;
    return new Iterate(
      point,
      form.objective < 0 ? form.cost : convergence.multipliers,
      record.major,
      qp,
    );
  }

  reducedHessian(): ReturnType<Method["reducedHessian"]> {
    return this.qp.reducedHessian(this.curvature.hessian);
  }

  private *start(origin: Origin): Work<Exit | undefined> {
    const { form, options, point, evaluator, convergence, record, isHot } = this;
    this.qp.progress.restart(iterationsLimit(form, options));
    this.minorsReported = record.major = record.step = 0;
    this.isWarm = origin.warm;
    point.objective = NaN;
    evaluator.restart();
    convergence.restart();
    if (!isHot) scaleByStart(form, origin, options, convergence.multipliers);
    const failure = yield* this.firstPoint.find(origin, point);
    if (failure) return failure;

    if (!isHot && scaleByJacobian(form, origin, point, options, convergence.multipliers))
      evaluator.reassemble(point);
    this.host.note({ kind: "scales" });
    this.firstPoint.chooseWorkingSet(origin, point);
    const derivative =
      !isHot && options.verifyLevel >= 0 ? yield* evaluator.verify(point) : undefined;
    if (derivative) return { reason: "bad-derivatives", derivative };

    if (!isHot) this.curvature.reset(point);
    this.curvature.flags = "";
    this.subproblem.leaveElasticMode();
    this.merit.restart(origin.warm ? origin.multipliers : undefined);
    this.lineSearch.restart(point);
    this.recovery.reset();
    convergence.observe(point, 0);
    this.isHot = true;
    return undefined;
  }

  private isStillOptimal(multipliers: Float64Array): boolean {
    this.convergence.measure(this.point, multipliers);
    return this.convergence.confirmsStart();
  }

  private testForExit(outcome: Outcome): Exit | undefined {
    const { form, options, point, convergence, record } = this;
    const { unboundedObjective, unboundedStepSize = options.infiniteBound } = options;
    const majorLimit =
      options.majorIterationsLimit ?? Math.max(10_000, 3 * Math.max(form.n, form.m));
    if (this.isWarm && record.major === 0 && convergence.confirmsStart())
      return { reason: "optimal" };
    if (convergence.isOptimal(point, this.subproblem.step, this.merit.slope))
      return { reason: "optimal" };
    if (point.objective * Math.abs(form.objectiveScale) < -unboundedObjective) {
      return { reason: "unbounded-objective", limit: unboundedObjective };
    }
    if (this.lineSearch.distance > unboundedStepSize && this.recovery.isGaining)
      return { reason: "unbounded-step", limit: unboundedStepSize };
    if (record.major >= majorLimit) return { reason: "major-limit", limit: majorLimit };
    const isSpent = -this.merit.slope <= 1e-10 * (convergence.unit + Math.abs(point.objective));
    return outcome === Outcome.SuperbasicsLimit && isSpent
      ? exitFor(outcome, this.qp.progress, options)
      : undefined;
  }

  private accept(next: Point): void {
    const { merit, curvature, point } = this;
    const { step } = this.lineSearch;
    this.recovery.noteStep(
      step,
      (merit.value(point, 0) - merit.value(next, step)) / merit.magnitude(point),
    );
    merit.advance(step);
    curvature.update(point, next, step, this.qp.multipliers);
    this.convergence.observe(next, curvature.measured);
    this.point = next;
    this.record.step = step;
  }

  private report(meritValue: number): MajorRecord {
    const { record, qp, convergence, merit, point } = this;
    record.minors = qp.progress.minor - this.minorsReported;
    this.minorsReported = qp.progress.minor;
    record.objective = point.objective;
    record.merit = meritValue;
    record.feasibility = convergence.feasibility;
    record.optimality = convergence.optimality;
    record.nS = qp.superbasics;
    record.penalty = merit.penalty;
    record.factorNonzeros = qp.basis.factorNonzeros;
    record.swaps = qp.swaps;
    record.condHz = qp.condition();
    record.flags =
      this.curvature.flags +
      this.lineSearch.flags +
      this.subproblem.flags +
      (this.evaluator.isCentral ? "c" : "");
    return record;
  }
}
