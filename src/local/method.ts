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
import { FirstPoint } from "./first-point.js";
import { Iterate } from "./iterate.js";
import { Restoration } from "./restoration.js";
import { PathSearch } from "./search.js";
import { scaleByJacobian, scaleByStart } from "./scaling.js";
import { Watchdog } from "./watchdog.js";

/** What the methods that use derivatives have in common: how they start, report and end. */
export abstract class LocalMethod implements Method {
  /** The last accepted iterate. */
  protected point: Point;
  protected readonly evaluator: Evaluator;
  protected readonly qp: QpSolver;
  private readonly firstPoint: FirstPoint;
  protected readonly convergence: Convergence;
  protected readonly watchdog: Watchdog;
  protected readonly record = new MajorRecord();
  private pathSearch: PathSearch | undefined = undefined;
  private restorer: Restoration | undefined = undefined;
  private minorsReported = 0;
  /** Whether an earlier run has settled the scales and taught the Hessian. */
  private isHot = false;
  private isWarm = false;

  constructor(
    protected readonly form: StandardForm,
    protected readonly options: OptionValues,
    private readonly host: Host,
    private readonly arena: Arena,
  ) {
    this.point = new Point(form, arena);
    this.evaluator = new Evaluator(form, options, host, arena);
    this.qp = new QpSolver(form.matrix, form.nonlinearVariables, options, host, arena);
    this.firstPoint = new FirstPoint(form, this.qp, this.evaluator, options);
    this.convergence = new Convergence(form, options, arena);
    this.watchdog = new Watchdog(this.evaluator, this.firstPoint, this.convergence);
  }

  protected get search(): PathSearch {
    const { form, evaluator, options, arena } = this;
    return (this.pathSearch ??= new PathSearch(
      form,
      evaluator,
      options.linesearchTolerance,
      arena,
    ));
  }

  protected get restoration(): Restoration {
    const { form, qp, evaluator, options, arena } = this;
    return (this.restorer ??= new Restoration(form, qp, evaluator, this.search, options, arena));
  }

  abstract run(origin: Origin): Work<Exit>;

  abstract reducedHessian(): ReturnType<Method["reducedHessian"]>;

  solution(): Solution {
    const { form, point, convergence, qp, record } = this;
    const multipliers = form.objective < 0 ? form.cost : convergence.multipliers;
    return new Iterate(point, multipliers, record.major, qp);
  }

  /** Readies the method's own parts for a run from `point`. */
  protected abstract prepare(origin: Origin, isHot: boolean): void;

  /** Finds, scales and checks the first point. Returns an exit if the run ends there. */
  protected *start(origin: Origin): Work<Exit | undefined> {
    const { form, options, point, evaluator, convergence, record, isHot } = this;
    this.qp.progress.restart(iterationsLimit(form, options));
    this.minorsReported = record.major = record.step = 0;
    this.isWarm = origin.warm;
    point.objective = NaN;
    evaluator.restart();
    convergence.restart();
    this.watchdog.reset();
    this.restorer?.restart();
    const spare = convergence.multipliers;
    if (!isHot) scaleByStart(form, origin, options, spare);
    const failure = yield* this.firstPoint.find(origin, point);
    if (failure) return failure;

    if (!isHot && scaleByJacobian(form, origin, point, options, spare)) evaluator.reassemble(point);
    this.host.note({ kind: "scales" });
    this.firstPoint.chooseWorkingSet(origin, point);
    const verifies = !isHot && options.verifyLevel >= 0;
    const derivative = verifies ? yield* evaluator.verify(point) : undefined;
    if (derivative) return { reason: "bad-derivatives", derivative };

    convergence.observe(point, 0);
    this.prepare(origin, isHot);
    this.isHot = true;
    if (!origin.warm || !origin.multipliers) return undefined;
    convergence.measure(point, origin.multipliers);
    if (!convergence.confirmsStart()) return undefined;
    yield this.report(point.objective, 0, 1, "");
    return { reason: "optimal" };
  }

  /** Takes one step towards feasibility, or says how the run ends if there is none. */
  protected *restore(): Work<Exit | undefined> {
    const { restoration, watchdog, search, qp, point } = this;
    const next = yield* restoration.step(point);
    this.record.step = next && next !== point ? search.step : 0;
    if (next) this.convergence.observe((this.point = next), 0);
    if (qp.progress.exhausted) return exitFor(Outcome.IterationLimit, qp.progress, this.options);
    if (next) return undefined;

    restoration.restart();
    if (yield* this.evaluator.sharpen(point)) return undefined;
    if (watchdog.mayEscape) return yield* watchdog.escape(point);
    if (search.wasUndefined) return { reason: "undefined-region" };
    return { reason: this.convergence.isFeasible ? "no-progress" : "infeasible-nonlinear" };
  }

  /** Major iterations that seek nothing but a relative violation of at most `tolerance`. */
  protected *becomeFeasible(tolerance: number): Work<Exit | undefined> {
    let exit: Exit | undefined;
    while (!exit && this.convergence.feasibility > tolerance) {
      yield this.report(this.point.objective, 0, 1, "i");
      exit = this.testMajorLimit();
      if (exit) return exit;
      this.record.major++;
      exit = yield* this.restore();
    }
    return exit;
  }

  /** `p` is the step that the method would take next, and `slope` the gain that it expects. */
  protected testForExit(p: Float64Array, slope: number): Exit | undefined {
    const { form, options, point, convergence, record } = this;
    const isConfirmed = this.isWarm && record.major === 0 && convergence.confirmsStart();
    if (isConfirmed || convergence.isOptimal(point, p, slope)) return { reason: "optimal" };
    if (point.objective * Math.abs(form.objectiveScale) < -options.unboundedObjective) {
      return { reason: "unbounded-objective", limit: options.unboundedObjective };
    }
    return this.testMajorLimit();
  }

  private testMajorLimit(): Exit | undefined {
    const { n, m } = this.form;
    const limit = this.options.majorIterationsLimit ?? Math.max(10_000, 3 * Math.max(n, m));
    return this.record.major >= limit ? { reason: "major-limit", limit } : undefined;
  }

  /** `distance` is how far a step that made a real gain has moved x. */
  protected testStepSize(distance: number): Exit | undefined {
    const limit = this.options.unboundedStepSize ?? this.options.infiniteBound;
    return distance > limit ? { reason: "unbounded-step", limit } : undefined;
  }

  protected report(merit: number, penalty: number, condHz: number, flags: string): MajorRecord {
    const { record, qp, convergence } = this;
    record.minors = qp.progress.minor - this.minorsReported;
    this.minorsReported = qp.progress.minor;
    record.objective = this.point.objective;
    record.merit = merit;
    record.feasibility = convergence.feasibility;
    record.optimality = convergence.optimality;
    record.nS = qp.superbasics;
    record.penalty = penalty;
    record.factorNonzeros = qp.basis.factorNonzeros;
    record.swaps = qp.swaps;
    record.condHz = condHz;
    record.flags = this.evaluator.isCentral ? `${flags}c` : flags;
    return record;
  }
}
