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

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    super(form, options, host, arena);
    this.curve = new FeasibleCurve(form, this.evaluator, this.qp, this.subspace, options, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { qp, subspace, convergence, watchdog, evaluator, options } = this;
    let exit = (yield* this.start(origin)) ?? (yield* this.findFeasible());
    if (!exit) this.choosePartition();
    while (!exit) {
      const { point } = this;
      const norm = subspace.reduce(point.gradient);
      convergence.measure(point, qp.multipliers);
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
  private *findFeasible(): Work<Exit | undefined> {
    const { convergence, options } = this;
    const tolerance = options.majorFeasibilityTolerance;
    const exit = yield* this.becomeFeasible(NEARLY_FEASIBLE * tolerance);
    if (exit) return exit;
    for (let k = 0; k < MAX_POLISHING_STEPS && convergence.violation > POLISHED * tolerance; k++) {
      const next = yield* this.restoration.step(this.point);
      if (!next) break;
      this.point = next;
      this.observe();
    }
    return yield* this.becomeFeasible(tolerance);
  }

  /** Holds whatever is on a bound, and picks B from the rest. */
  private choosePartition(): void {
    const { form, qp, point, options } = this;
    const { lower, upper } = form;
    const near = 1e-3 * options.minorFeasibilityTolerance;
    point.values.forEach((value, j) => {
      if (value <= lower[j] + near)
        qp.basis.state[j] = lower[j] === upper[j] ? State.Fixed : State.AtLower;
      else qp.basis.state[j] = value >= upper[j] - near ? State.AtUpper : State.Superbasic;
      if (lower[j] === upper[j]) qp.basis.state[j] = State.Fixed;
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
