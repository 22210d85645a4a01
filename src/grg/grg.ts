import type { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import { type Exit, type Origin, State } from "../problem/method.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { Outcome } from "../qp/progress.js";
import { ReducedGradientMethod } from "../reduced/method.js";
import { FeasibleCurve } from "./feasible-curve.js";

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
export class Grg extends ReducedGradientMethod {
  private readonly curve: FeasibleCurve;
  /** The steps in a row that changed the objective by less than `Objective change tolerance`. */
  private smallChanges = 0;

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    super(form, options, host, arena);
    this.curve = new FeasibleCurve(form, this.evaluator, this.qp, this.subspace, options, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { subspace, curve, convergence, watchdog, evaluator, qp, options } = this;
    const tight = options.majorFeasibilityTolerance;
    const loose = Math.max(options.initialFeasibilityTolerance ?? tight, tight);
    let exit = (yield* this.start(origin)) ?? (yield* this.findFeasible(loose));
    while (!exit) {
      const { point } = this;
      const norm = subspace.reduce(point.gradient);
      convergence.measure(point, qp.pi);
      if (curve.tolerance > tight && (convergence.relativeGap <= loose || !watchdog.isGaining)) {
        exit = yield* this.findFeasible(tight);
        continue;
      }
      if (this.needsCentralDifferences && (yield* evaluator.sharpen(point))) continue;
      const least = watchdog.isGaining ? RELEASE * norm : norm;
      subspace.price(Math.max(least, convergence.negligibleGradient), Infinity);
      subspace.aim();
      if (subspace.isDegenerate && (yield* this.fixBlocker())) continue;

      yield this.report(point.objective, 0, subspace.metric.condition(), "");
      exit = this.testForExit(subspace.slope);
      if (exit) break;
      if (qp.progress.exhausted) return qp.progress.exitFor(Outcome.IterationLimit);
      this.record.major++;
      exit = yield* this.searchAlongCurve();
    }
    return exit;
  }

  /** Phase 1. Its last steps go unreported, so that no feasible iterate is followed by a worse one. */
  private *findFeasible(tolerance: number): Work<Exit | undefined> {
    const { convergence, restoration } = this;
    this.curve.tolerance = tolerance;
    this.smallChanges = 0;
    restoration.mindObjective(this.point, this.options.phase1ObjectiveWeight);
    let exit = yield* this.regainFeasibility(NEARLY_FEASIBLE * tolerance);
    restoration.mindObjective(this.point, 0);
    if (exit) return exit;
    for (let k = 0; k < MAX_POLISHING_STEPS && convergence.violation > POLISHED * tolerance; k++) {
      const next = yield* restoration.step(this.point);
      if (!next) break;
      this.point = next;
      this.observe();
    }
    exit = yield* this.regainFeasibility(tolerance);
    if (!exit) this.choosePartition();
    return exit;
  }

  /** Holds whatever is on a bound, and picks B from the rest. */
  private choosePartition(): void {
    const { lower, upper } = this.form;
    const { basis } = this.qp;
    const near = POLISHED * this.options.minorFeasibilityTolerance;
    this.point.values.forEach((value, j) => {
      if (lower[j] === upper[j]) basis.state[j] = State.Fixed;
      else if (value <= lower[j] + near) basis.state[j] = State.AtLower;
      else basis.state[j] = value >= upper[j] - near ? State.AtUpper : State.Superbasic;
    });
    basis.isChosen = false;
    this.linearize();
  }

  /** Returns whether the partition is as it was. */
  private linearize(): boolean {
    const { count } = this.subspace;
    this.program.linearize(this.point);
    this.qp.factorize();
    return this.subspace.follow() && this.subspace.count === count;
  }

  /** Changes the partition where a bound blocks the direction at once. True if that may help. */
  private *fixBlocker(): Work<boolean> {
    const { subspace, qp } = this;
    if (qp.progress.exhausted) return false;
    qp.progress.record(0);
    const isFixed = subspace.fix(subspace.blocker, subspace.side);
    yield qp.progress;
    return isFixed && !this.convergence.isAcceptable;
  }

  private *searchAlongCurve(): Work<Exit | undefined> {
    const { subspace, curve, search, watchdog, qp, point } = this;
    subspace.reduce(point.gradient);
    subspace.aim();
    const departure = subspace.departure(point, point.objective, 0, this.options.majorStepLimit);
    if (departure.first === Infinity && departure.slope < 0) return { reason: "unbounded-ray" };
    curve.begin(point);
    const next = watchdog.isStuck ? undefined : yield* search.run(point, curve, departure);
    qp.progress.record((this.record.step = next ? search.step : 0));
    watchdog.noteGain(next ? (point.objective - next.objective) / Math.abs(point.objective) : 0);

    let exit = next && this.accept(next);
    const isCleared = curve.clearObstacle();
    if (!next && (!isCleared || watchdog.isStuck)) {
      exit = yield* this.tryNextRemedy();
      if (!exit) this.linearize();
    }
    yield qp.progress;
    return exit;
  }

  /** Learns the curvature along the step, and changes the basis if the curve ends at a bound. */
  private accept(next: Point): Exit | undefined {
    const { subspace, curve, search } = this;
    const before = this.point.objective;
    this.point = next;
    this.observe();
    if (this.linearize()) {
      subspace.reduce(next.gradient);
      subspace.learn(search.step);
    }
    if (search.isAtEnd) subspace.fix(curve.blocker, curve.side);
    return this.testStepSize(search.distance) ?? this.testChange(before);
  }

  /** GRG2's rule: after so many small changes it tries a restart, and after as many more it stops. */
  private testChange(before: number): Exit | undefined {
    const { subspace, convergence, point } = this;
    const { objectiveChangeTolerance: limit, smallChangesLimit } = this.options;
    const isSmall = before - point.objective < limit * Math.abs(before);
    this.smallChanges = isSmall ? this.smallChanges + 1 : 0;
    if (this.smallChanges === smallChangesLimit) subspace.metric.reset();
    if (this.smallChanges < 2 * smallChangesLimit) return undefined;
    subspace.reduce(point.gradient);
    convergence.measure(point, this.qp.pi);
    return convergence.isAcceptable ? { reason: "optimal" } : { reason: "small-change", limit };
  }
}
