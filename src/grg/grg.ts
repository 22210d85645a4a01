import type { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import { setStepBounds } from "../local/step.js";
import type { OptionValues } from "../options/values.js";
import { type Exit, type Origin, State, type Work } from "../problem/events.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { exitFor, Outcome } from "../qp/progress.js";
import { ReducedGradientMethod } from "../reduced/method.js";
import { FeasibleCurve } from "./newton.js";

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
    const { qp, subspace, convergence, watchdog, evaluator, options } = this;
    const { majorFeasibilityTolerance: tight, initialFeasibilityTolerance: loose = tight } =
      options;
    let exit = (yield* this.start(origin)) ?? (yield* this.findFeasible(Math.max(loose, tight)));
    while (!exit) {
      const { point } = this;
      const norm = subspace.reduce(point.gradient);
      convergence.measure(point, qp.multipliers);
      if (
        this.curve.tolerance > tight &&
        (convergence.relativeGap <= loose || !watchdog.isGaining)
      ) {
        exit = yield* this.findFeasible(tight);
        continue;
      }
      if (watchdog.needsBetterDerivatives && (yield* evaluator.sharpen(point))) continue;
      const least = watchdog.isGaining ? RELEASE * norm : norm;
      subspace.price(Math.max(least, convergence.negligibleGradient), Infinity);
      subspace.aim();
      if (this.isDegenerate() && !qp.progress.exhausted) {
        qp.progress.record(0, -1, 0);
        const isFixed = subspace.fix(subspace.blocker, subspace.side);
        yield qp.progress;
        if (isFixed && !convergence.isAcceptable) continue;
      }
      yield this.report(point.objective, 0, subspace.metric.condition(), "");

      exit = this.testForExit(subspace.p, subspace.slope);
      if (exit) return exit;
      if (qp.progress.exhausted) return exitFor(Outcome.IterationLimit, qp.progress, options);
      this.record.major++;
      exit = yield* this.advance();
    }
    return exit;
  }

  /** Phase 1. Its last steps go unreported, so that no feasible iterate is followed by a worse one. */
  private *findFeasible(tolerance: number): Work<Exit | undefined> {
    const { convergence, restoration } = this;
    this.curve.tolerance = tolerance;
    this.smallChanges = 0;
    restoration.mindObjective(this.point, this.options.phase1ObjectiveWeight);
    let exit = yield* this.becomeFeasible(NEARLY_FEASIBLE * tolerance);
    restoration.mindObjective(this.point, 0);
    if (exit) return exit;
    for (let k = 0; k < MAX_POLISHING_STEPS && convergence.violation > POLISHED * tolerance; k++) {
      const next = yield* this.restoration.step(this.point);
      if (!next) break;
      this.point = next;
      this.observe();
    }
    exit = yield* this.becomeFeasible(tolerance);
    if (!exit) this.choosePartition();
    return exit;
  }

  /** Holds whatever is on a bound, and picks B from the rest. */
  private choosePartition(): void {
    const { form, qp, point, options } = this;
    const { lower, upper } = form;
    const near = 1e-3 * options.minorFeasibilityTolerance;
    point.values.forEach((value, j) => {
      const isLow = value <= lower[j] + near;
      const isHigh = value >= upper[j] - near;
      const free = isHigh ? State.AtUpper : State.Superbasic;
      qp.basis.state[j] = lower[j] === upper[j] ? State.Fixed : isLow ? State.AtLower : free;
    });
    qp.discardBasis();
    this.linearize();
  }

  /** Returns whether the partition is as it was. */
  private linearize(): boolean {
    const { form, qp, point } = this;
    setStepBounds(form, point, qp.basis, qp.basis);
    qp.factorize();
    return this.subspace.follow();
  }

  /** GRG2's rule: after so many small changes it tries a restart, and after as many more it stops. */
  private testChange(before: number): Exit | undefined {
    const { objectiveChangeTolerance: limit, smallChangesLimit } = this.options;
    const isSmall = before - this.point.objective < limit * Math.abs(before);
    this.smallChanges = isSmall ? this.smallChanges + 1 : 0;
    if (this.smallChanges === smallChangesLimit) this.subspace.metric.reset();
    if (this.smallChanges < 2 * smallChangesLimit) return undefined;
    this.subspace.reduce(this.point.gradient);
    this.convergence.measure(this.point, this.qp.multipliers);
    return this.convergence.isAcceptable
      ? { reason: "optimal" }
      : { reason: "small-change", limit };
  }

  /** Searches along the curve, and changes the basis if it ends at a bound. */
  private *advance(): Work<Exit | undefined> {
    const { qp, subspace, search, curve, watchdog, point, options } = this;
    subspace.reduce(point.gradient);
    subspace.aim();
    const { p, slope, longest } = subspace;
    const first = this.firstStep(options.majorStepLimit);
    if (first === Infinity && slope < 0) return { reason: "unbounded-ray" };
    const value = point.objective;
    curve.begin(point);
    const next = watchdog.isIdle
      ? undefined
      : yield* search.run(point, curve, { value, slope, p, first, longest, noise: 0 });
    const step = (this.record.step = next ? search.step : 0);
    qp.progress.record(step, -1, 0);

    let exit: Exit | undefined;
    if (next) {
      this.point = next;
      this.observe();
      watchdog.noteGain((value - next.objective) / Math.abs(value));
      const count = subspace.count;
      if (this.linearize() && subspace.count === count) {
        subspace.reduce(next.gradient);
        subspace.learn(step);
      }
      if (search.isAtEnd) subspace.fix(curve.blocker, curve.side);
      if (watchdog.isGaining) exit = this.testStepSize(step * maxNorm(this.form.n, p));
      exit ??= this.testChange(value);
    } else {
      watchdog.noteGain(0);
    }
    const isCleared =
      curve.obstacle >= 0 &&
      qp.basis.state[curve.obstacle] === State.Basic &&
      subspace.fix(curve.obstacle, curve.obstacleSide);
    if (!next && (!isCleared || watchdog.isIdle)) {
      exit = yield* this.recover();
      if (!exit) this.linearize();
    }
    yield qp.progress;
    return exit;
  }
}
