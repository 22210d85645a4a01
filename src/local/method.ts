import { Evaluator } from "../evaluation/evaluator.js";
import { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { LineSearch } from "../linesearch/line-search.js";
import type { OptionValues } from "../options/values.js";
import { MajorRecord, type Work } from "../problem/events.js";
import type { Exit, Method, Origin, Solution, SuperbasicCurvature } from "../problem/method.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { Outcome } from "../qp/progress.js";
import { QpSolver } from "../qp/solver.js";
import { Convergence } from "./convergence.js";
import { FirstPoint } from "./first-point.js";
import { Iterate } from "./iterate.js";
import { Restoration } from "./restoration.js";
import { StoppingRule } from "./stopping-rule.js";
import { Watchdog } from "./watchdog.js";

/** Forward differences give way to central ones once the gap is this small. */
const NEAR_SOLUTION = 1e-4;
/** An end within this multiple of the optimality tolerance is inaccurate rather than a failure. */
const NEAR_MISS = 100;

/** The steps that SQP, MINOS and GRG have in common: how they start, report, recover and end. */
export abstract class LocalMethod implements Method {
  /** The last accepted iterate. */
  protected point: Point;
  protected readonly evaluator: Evaluator;
  protected readonly qp: QpSolver;
  protected readonly search: LineSearch;
  protected readonly convergence: Convergence;
  protected readonly watchdog = new Watchdog();
  protected readonly record = new MajorRecord();
  private readonly firstPoint: FirstPoint;
  private readonly stoppingRule: StoppingRule;
  private restorer: Restoration | undefined = undefined;
  private minorsReported = 0;
  /** Whether an earlier run has settled the scales and taught the Hessian. */
  private isHot = false;
  private isWarm = false;

  constructor(
    protected readonly form: StandardForm,
    protected readonly options: OptionValues,
    host: Host,
    private readonly arena: Arena,
  ) {
    this.point = new Point(form, arena);
    this.evaluator = new Evaluator(form, options, host, arena);
    this.qp = new QpSolver(form, options, host, arena);
    this.search = new LineSearch(form, this.evaluator, options, arena);
    this.convergence = new Convergence(form, options, arena);
    this.stoppingRule = new StoppingRule(form.n, this.convergence, options);
    this.firstPoint = new FirstPoint(form, this.qp, this.evaluator, options, host, arena);
  }

  abstract run(origin: Origin): Work<Exit>;

  abstract reducedHessian(): SuperbasicCurvature;

  /** Readies the method's own parts for a run from `point`. */
  protected abstract prepare(origin: Origin, isHot: boolean): void;

  /** Forgets what the method has learnt, which may have led it astray. */
  protected abstract startAfresh(): void;

  solution(): Solution {
    return new Iterate(this.point, this.convergence.multipliers, this.record.major, this.qp);
  }

  protected get restoration(): Restoration {
    const { form, qp, evaluator, search, options, arena } = this;
    return (this.restorer ??= new Restoration(form, qp, evaluator, search, options, arena));
  }

  /** Finds the first point and readies all parts. Returns an exit if the run ends there. */
  protected *start(origin: Origin): Work<Exit | undefined> {
    const { point, convergence, record, isHot } = this;
    this.minorsReported = record.major = record.step = 0;
    this.isWarm = origin.warm;
    this.qp.progress.restart();
    this.evaluator.restart();
    this.watchdog.reset();
    this.restorer?.restart();
    convergence.restart();
    const exit = yield* this.firstPoint.find(origin, point, isHot);
    if (exit) return this.conclude(exit);

    convergence.observe(point, 0);
    this.stoppingRule.restart(point, isHot);
    this.search.restart(point);
    this.prepare(origin, isHot);
    this.isHot = true;
    if (!origin.warm || !origin.multipliers) return undefined;
    convergence.measure(point, origin.multipliers.subarray(this.form.n));
    if (!this.stoppingRule.confirmsStart(point)) return undefined;
    yield this.report(point.objective, 0, 1, "");
    return { reason: "optimal" };
  }

  protected get needsCentralDifferences(): boolean {
    const { needsOptimality, isFeasible, relativeGap } = this.convergence;
    return this.evaluator.isRough && needsOptimality && isFeasible && relativeGap < NEAR_SOLUTION;
  }

  /** `slope` is that of the step that the method would take next. */
  protected testForExit(slope: number): Exit | undefined {
    const { point, convergence, stoppingRule } = this;
    const isConfirmed = this.isWarm && this.record.major === 0 && stoppingRule.confirmsStart(point);
    if (isConfirmed || stoppingRule.isOptimal(point, slope)) return { reason: "optimal" };
    if (!convergence.isUnbounded(point.objective)) return this.testMajorLimit();
    return { reason: "unbounded-objective", limit: this.options.unboundedObjective };
  }

  /** `distance` is how far the last step moved x. It counts only if the step made a real gain. */
  protected testStepSize(distance: number): Exit | undefined {
    const limit = this.options.unboundedStepSize ?? this.options.infiniteBound;
    if (!this.watchdog.isGaining || distance <= limit) return undefined;
    return { reason: "unbounded-step", limit };
  }

  /** An objective that falls without end proves nothing until the rows hold. */
  protected *confirm(exit: Exit | undefined): Work<Exit | undefined> {
    if (!exit?.reason.startsWith("unbounded") || this.convergence.isFeasible) return exit;
    return yield* this.regainFeasibility();
  }

  /** Changes something after a failed search, or else says how the run ends. */
  protected *tryNextRemedy(): Work<Exit | undefined> {
    const { evaluator, convergence, watchdog, point } = this;
    watchdog.forgive();
    if (evaluator.isRough && (yield* evaluator.sharpen(point))) return undefined;
    if (convergence.isAcceptable) return { reason: "optimal" };
    if (watchdog.mayRestart()) return void this.startAfresh();
    if (!convergence.isFeasible) return yield* this.regainFeasibility();

    const gap = this.stoppingRule.finalGap(point);
    if (gap <= 1) return { reason: "optimal" };
    if (yield* evaluator.sharpen(point)) return undefined;
    if (gap <= NEAR_MISS) return { reason: "inaccurate" };
    return { reason: this.search.wasUndefined ? "undefined-region" : "no-progress" };
  }

  /** Major iterations that seek nothing but a relative violation of at most `tolerance`. */
  protected *regainFeasibility(
    tolerance = this.options.majorFeasibilityTolerance,
  ): Work<Exit | undefined> {
    let exit: Exit | undefined;
    while (!exit && !(this.convergence.feasibility <= tolerance)) {
      yield this.report(this.point.objective, 0, 1, "i");
      exit = this.testMajorLimit();
      if (exit) break;
      this.record.major++;
      exit = yield* this.stepTowardsFeasibility();
    }
    return exit;
  }

  /** Lowers the violations, or says how the run ends if nothing will. */
  protected *stepTowardsFeasibility(): Work<Exit | undefined> {
    const { restoration, firstPoint, convergence, search, qp, point } = this;
    const next = yield* restoration.step(point);
    this.record.step = next && next !== point ? search.step : 0;
    if (next) convergence.observe((this.point = next), 0);
    if (qp.progress.exhausted) return qp.progress.exitFor(Outcome.IterationLimit);
    if (next) return undefined;

    const { isAtEdgeOfDomain } = restoration;
    restoration.restart();
    if (yield* this.evaluator.sharpen(point)) return undefined;
    if (firstPoint.mayEscape) {
      yield* firstPoint.escape(point);
      return void convergence.observe(point, 0);
    }
    if (isAtEdgeOfDomain) return { reason: "undefined-region" };
    if (convergence.isFeasible) return { reason: "no-progress" };
    yield* restoration.priceViolations(point);
    return this.conclude({ reason: "infeasible-nonlinear" });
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

  private testMajorLimit(): Exit | undefined {
    const { n, m } = this.form;
    const limit = this.options.majorIterationsLimit ?? Math.max(10_000, 3 * Math.max(n, m));
    return this.record.major >= limit ? { reason: "major-limit", limit } : undefined;
  }

  /** An infeasible run ends with the multipliers of the violations, which show what conflicts. */
  private conclude(exit: Exit): Exit {
    if (exit.reason.startsWith("infeasible")) this.convergence.multipliers.set(this.qp.multipliers);
    return exit;
  }
}
