import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { Point } from "../core/point.js";
import { LineSearch, type Search } from "../globalization/line-search.js";
import { MajorLog } from "../globalization/major-log.js";
import type { Ending, Handover, Method, Standing } from "../globalization/method.js";
import type { ProgressMonitor } from "../globalization/progress-monitor.js";
import { Recovery } from "../globalization/recovery.js";
import type { OptionValues } from "../options/values.js";
import { Basis } from "../qp/basis/basis.js";
import { QpSolver } from "../qp/solver.js";
import type { Context } from "../termination/context.js";
import { Iterate } from "../termination/iterate.js";
import { Termination, type Trouble } from "../termination/termination.js";
import { FeasibleCurve } from "./feasible-curve.js";
import { Subspace } from "./subspace.js";
import { MAX_POLISHING_STEPS, NEARLY_FEASIBLE, POLISHED, RELEASE } from "./tuning.js";

/**
 * The generalized reduced gradient method of Lasdon, Fox and Ratner. After phase 1, every iterate
 * is feasible and none is worse than the one before.
 */
export class Grg implements Method {
  readonly iterate: Iterate;
  private readonly options: OptionValues;
  private readonly qp: QpSolver;
  private readonly search: LineSearch;
  private readonly termination: Termination;
  private readonly log: MajorLog;
  private readonly recovery: Recovery;
  private readonly subspace: Subspace;
  private readonly curve: FeasibleCurve;
  /** The steps in a row that changed the objective by less than `Objective change tolerance`. */
  private smallChanges = 0;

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
    this.options = options;
    this.subspace = new Subspace(form, basis, qp.progress, options, arena);
    this.curve = new FeasibleCurve(form, evaluator, this.subspace, options, arena);
  }

  *run({ point, pi, partition, learnt }: Handover): Work<Exit> {
    const { iterate, subspace } = this;

    this.qp.begin(this.context.form, iterate.point, partition);
    this.search.start(point);
    subspace.start(point, learnt);
    this.curve.tolerance = this.options.majorFeasibilityTolerance;
    const isSolved = pi && this.termination.isSolvedAtStart;
    if (isSolved) yield this.log.line(point.objective, 0, "", 1);
    let state: Ending | undefined = isSolved
      ? "stationary"
      : yield* this.findFeasible(this.initialTolerance);
    while (true) {
      if (typeof state === "string") state = yield* this.recover(state);
      if (state) return state;
      state = yield* this.majorIteration();
    }
  }

  standing(): Standing {
    return this.subspace.standing(this.iterate);
  }

  private get initialTolerance(): number {
    const { initialFeasibilityTolerance = 0, majorFeasibilityTolerance } = this.options;
    return Math.max(initialFeasibilityTolerance, majorFeasibilityTolerance);
  }

  private *majorIteration(): Work<Exit | Trouble | undefined> {
    const { iterate, subspace, termination, monitor, log } = this;
    const { point, measures } = iterate;

    const norm = subspace.reduce(point.gradient);
    measures.measure(point, subspace.pi);
    if (this.isTimeToTighten)
      return yield* this.findFeasible(this.options.majorFeasibilityTolerance);
    if (
      termination.needsCentralDifferences(this.search.last.share) &&
      (yield* this.context.evaluator.sharpen(point))
    )
      return undefined;
    const least = monitor.isGaining ? RELEASE * norm : norm;
    subspace.price(Math.max(least, measures.negligibleGradient), Infinity);
    subspace.aim();
    if (subspace.isDegenerate && (yield* this.fixBlocker())) return undefined;

    yield log.line(point.objective, 0, "", subspace.metric.condition());
    const exit = termination.judge(subspace.slope) ?? termination.judgeMinorCount();
    if (exit) return exit;

    iterate.advance(iterate.step);
    return yield* this.searchAlongCurve();
  }

  /** Whether all that can be done at the initial feasibility tolerance has been done. */
  private get isTimeToTighten(): boolean {
    const { iterate, monitor } = this;
    if (this.curve.tolerance <= this.options.majorFeasibilityTolerance) return false;
    return iterate.measures.relativeGap <= this.initialTolerance || !monitor.isGaining;
  }

  /** Phase 1. Its last steps go unreported, so that no feasible iterate is followed by a worse one. */
  private *findFeasible(tolerance: number): Work<Exit | undefined> {
    const { subspace, options } = this;
    const { iterate, recovery } = this;
    const { restoration } = recovery;
    this.curve.tolerance = tolerance;
    this.smallChanges = 0;
    restoration.weighObjective(iterate.point, options.phase1ObjectiveWeight);
    let exit = yield* recovery.restore(NEARLY_FEASIBLE * tolerance);
    restoration.weighObjective(iterate.point, 0);
    if (exit) return exit;
    for (let k = 0; k < MAX_POLISHING_STEPS; k++) {
      const isPolished = iterate.measures.violation <= POLISHED * tolerance;
      const next = isPolished ? undefined : yield* restoration.step(iterate.point);
      if (!next) break;
      iterate.moveTo(next, subspace.curvature);
    }
    exit = yield* recovery.restore(tolerance);
    if (exit) return exit;
    subspace.holdActiveBounds(iterate.point, POLISHED * options.minorFeasibilityTolerance);
    yield* subspace.linearize(iterate.point);
    return undefined;
  }

  /** Changes the partition where a bound blocks the direction at once. True if that may help. */
  private *fixBlocker(): Work<boolean> {
    const { subspace } = this;
    const { qp, iterate } = this;
    if (qp.progress.exhausted) return false;
    qp.progress.record(0);
    const isFixed = yield* subspace.fix(subspace.blocker, subspace.side);
    yield qp.progress;
    return isFixed && !iterate.measures.isAcceptable;
  }

  private *searchAlongCurve(): Work<Exit | Trouble | undefined> {
    const { iterate, subspace, curve, search, monitor, termination, qp } = this;
    const { point } = iterate;
    subspace.reduce(point.gradient);
    subspace.aim();
    const departure = subspace.departure(point, point.objective, 0, this.options.majorStepLimit);
    if (departure.first === Infinity && departure.slope < 0) return termination.onRay();
    curve.begin(point);
    const found = monitor.isStalled ? undefined : yield* search.run(point, curve, departure);
    const next = found?.next;
    qp.progress.record((iterate.step = next ? found.step : 0));
    monitor.noteGain(next ? (point.objective - next.objective) / Math.abs(point.objective) : 0);

    const state = next && (yield* this.accept(found, next));
    const isCleared = yield* curve.clearObstacle();
    yield qp.progress;
    return !next && (!isCleared || monitor.isStalled) ? "no descent" : state;
  }

  private *recover(trouble: Trouble): Work<Exit | undefined> {
    const { iterate, subspace } = this;
    const remedy = yield* this.recovery.from(trouble, subspace.isFull);
    if (typeof remedy === "object") return remedy;
    subspace.apply(remedy, iterate.point);
    yield* subspace.linearize(iterate.point);
    return undefined;
  }

  /** Learns the curvature along the step, and changes the basis if the curve ends at a bound. */
  private *accept(
    { step, isAtEnd, distance }: Readonly<Search>,
    next: Point,
  ): Work<Ending | undefined> {
    const { subspace, curve } = this;
    const { iterate, monitor, termination } = this;
    const before = iterate.point.objective;
    iterate.moveTo(next, subspace.curvature);
    if (yield* subspace.linearize(next)) {
      subspace.reduce(next.gradient);
      subspace.learn(step);
    }
    if (isAtEnd) yield* subspace.fix(curve.blocker, curve.side);
    const exit = monitor.isGaining ? termination.judgeDistance(distance) : undefined;
    return exit ?? this.countSmallChange(before);
  }

  /** GRG2's rule: after so many small changes it tries a restart, and after as many more it stops. */
  private countSmallChange(before: number): Exit | Trouble | undefined {
    const { subspace } = this;
    const { iterate, termination } = this;
    const { point, measures } = iterate;
    const { objectiveChangeTolerance, smallChangesLimit } = this.options;
    const isSmall = before - point.objective < objectiveChangeTolerance * Math.abs(before);
    this.smallChanges = isSmall ? this.smallChanges + 1 : 0;
    if (this.smallChanges === smallChangesLimit) subspace.metric.reset();
    if (this.smallChanges < 2 * smallChangesLimit) return undefined;
    subspace.reduce(point.gradient);
    measures.measure(point, subspace.pi);
    return termination.onSmallChanges();
  }
}
