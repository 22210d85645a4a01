import type { Work } from "../core/events.js";
import type { Exit, Method, Origin, Solution, SuperbasicCurvature } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Search } from "../globalization/line-search.js";
import { Parts } from "../globalization/parts.js";
import type { Trouble } from "../globalization/recovery.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import { Basis } from "../qp/basis/basis.js";
import { FeasibleCurve } from "./feasible-curve.js";
import { recover } from "./recover.js";
import { Subspace } from "./subspace.js";

/** Multiples of the feasibility tolerance: where phase 1 stops reporting, and where it ends. */
const NEARLY_FEASIBLE = 100;
const POLISHED = 1e-3;
const MAX_POLISHING_STEPS = 30;
/** A variable leaves its bound once its gain is this many times the superbasics' gradient. */
const RELEASE = 2;

/**
 * The generalized reduced gradient method of Lasdon, Fox and Ratner. After phase 1, every iterate
 * is feasible and none is worse than the one before.
 */
export class Grg implements Method {
  private readonly parts: Parts;
  private readonly subspace: Subspace;
  private readonly curve: FeasibleCurve;
  /** The steps in a row that changed the objective by less than `Objective change tolerance`. */
  private smallChanges = 0;

  constructor(
    form: StandardForm,
    private readonly options: OptionValues,
    host: Host,
    arena: Arena,
  ) {
    const basis = new Basis(form, options, host, arena);
    const { qp, evaluator } = (this.parts = new Parts(form, options, host, arena, basis));
    this.subspace = new Subspace(form, basis, qp.progress, options, arena);
    this.curve = new FeasibleCurve(form, evaluator, this.subspace, options, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { parts, subspace } = this;
    let state = yield* parts.start(origin, (isHot) => {
      if (!isHot) subspace.restart(parts.iterate.point);
    });
    this.curve.tolerance = this.options.majorFeasibilityTolerance;
    state ??= yield* this.findFeasible(this.initialTolerance);
    while (true) {
      if (typeof state === "string") state = yield* this.recover(state);
      if (state) return state;
      state = yield* this.majorIteration();
    }
  }

  solution(): Solution {
    return this.parts.solution();
  }

  reducedHessian(): SuperbasicCurvature {
    return this.subspace.reducedHessian();
  }

  private get initialTolerance(): number {
    const { initialFeasibilityTolerance = 0, majorFeasibilityTolerance } = this.options;
    return Math.max(initialFeasibilityTolerance, majorFeasibilityTolerance);
  }

  private *majorIteration(): Work<Exit | Trouble | undefined> {
    const { parts, subspace } = this;
    const { iterate, termination, monitor, log } = parts;
    const { point, measures } = iterate;

    const norm = subspace.reduce(point.gradient);
    measures.measure(point, subspace.pi);
    if (this.isTimeToTighten)
      return yield* this.findFeasible(this.options.majorFeasibilityTolerance);
    if (yield* parts.refineGradients()) return undefined;
    const least = monitor.isGaining ? RELEASE * norm : norm;
    subspace.price(Math.max(least, measures.negligibleGradient), Infinity);
    subspace.aim();
    if (subspace.isDegenerate && (yield* this.fixBlocker())) return undefined;

    yield log.line(iterate, point.objective, 0, "", subspace.metric.condition());
    const exit = termination.judge(subspace.slope) ?? termination.judgeMinorCount();
    if (exit) return exit;

    iterate.major++;
    return yield* this.searchAlongCurve();
  }

  /** Whether all that can be done at the initial feasibility tolerance has been done. */
  private get isTimeToTighten(): boolean {
    const { iterate, monitor } = this.parts;
    if (this.curve.tolerance <= this.options.majorFeasibilityTolerance) return false;
    return iterate.measures.relativeGap <= this.initialTolerance || !monitor.isGaining;
  }

  /** Phase 1. Its last steps go unreported, so that no feasible iterate is followed by a worse one. */
  private *findFeasible(tolerance: number): Work<Exit | undefined> {
    const { subspace, options } = this;
    const { iterate, recovery, restoration } = this.parts;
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
    subspace.linearize(iterate.point);
    return undefined;
  }

  /** Changes the partition where a bound blocks the direction at once. True if that may help. */
  private *fixBlocker(): Work<boolean> {
    const { subspace } = this;
    const { qp, iterate } = this.parts;
    if (qp.progress.exhausted) return false;
    qp.progress.record(0);
    const isFixed = subspace.fix(subspace.blocker, subspace.side);
    yield qp.progress;
    return isFixed && !iterate.measures.isAcceptable;
  }

  private *searchAlongCurve(): Work<Exit | Trouble | undefined> {
    const { parts, subspace, curve } = this;
    const { iterate, search, monitor, termination, qp } = parts;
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

    const state = next && this.accept(found, next);
    const isCleared = curve.clearObstacle();
    yield qp.progress;
    return !next && (!isCleared || monitor.isStalled) ? "no descent" : state;
  }

  private *recover(trouble: Trouble): Work<Exit | undefined> {
    const exit = yield* recover(trouble, this.parts, this.subspace);
    if (!exit) this.subspace.linearize(this.parts.iterate.point);
    return exit;
  }

  /** Learns the curvature along the step, and changes the basis if the curve ends at a bound. */
  private accept(
    { step, isAtEnd, distance }: Readonly<Search>,
    next: Point,
  ): Exit | Trouble | undefined {
    const { subspace, curve } = this;
    const { iterate, monitor, termination } = this.parts;
    const before = iterate.point.objective;
    iterate.moveTo(next, subspace.curvature);
    if (subspace.linearize(next)) {
      subspace.reduce(next.gradient);
      subspace.learn(step);
    }
    if (isAtEnd) subspace.fix(curve.blocker, curve.side);
    const exit = monitor.isGaining ? termination.judgeDistance(distance) : undefined;
    return exit ?? this.countSmallChange(before);
  }

  /** GRG2's rule: after so many small changes it tries a restart, and after as many more it stops. */
  private countSmallChange(before: number): Exit | Trouble | undefined {
    const { subspace } = this;
    const { iterate, termination } = this.parts;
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
