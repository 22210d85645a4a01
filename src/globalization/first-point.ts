import type { Work } from "../core/events.js";
import { type Exit, type Origin, State } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { Point } from "../core/point.js";
import { scaleByJacobian, scaleByStart } from "../core/scaling/scaling.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import { Random } from "../linalg/random.js";
import { clamp, copy, maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { crash, describeCrash } from "../qp/basis/crash.js";
import { Outcome } from "../qp/progress.js";
import { meetsLinearRows, projectOntoLinearRows } from "../qp/proximal.js";
import type { QpSolver } from "../qp/solver.js";
import { badDerivative, UNDEFINED_START, verdictOnProgram } from "../termination/verdicts.js";

/** How far from an undefined start to look for a defined one, relative to the size of x. */
const NUDGES = [1e-6, 1e-3, 1e-1];
/** How far to move off a stationary point that may be a saddle, each time, before believing it. */
export const PERTURBATIONS = [1e-2, 0.3];
/** With this few rows, phase 1 finds a basis sooner than a crash does. */
const FEW_ROWS = 10;

/** Finds points from which major iterations can start, and a working set for them. */
export class FirstPoint {
  private readonly random = new Random(1);
  /** Whether the working set comes from a projection onto the linear rows. */
  private hasProjected = false;

  constructor(
    private readonly form: StandardForm,
    private readonly qp: QpSolver,
    private readonly evaluator: Evaluator,
    private readonly options: OptionValues,
    private readonly host: Host,
    private readonly arena: Arena,
  ) {}

  /**
   * Evaluates `point` near the origin, inside the bounds and linear rows, or says why it cannot.
   * Unless the run is hot, it also scales the problem and checks the derivatives.
   */
  *find(origin: Origin, point: Point, isHot: boolean): Work<Exit | undefined> {
    const { form, evaluator, options, arena } = this;
    this.hasProjected = false;
    point.objective = NaN;
    if (!isHot) scaleByStart(form, origin, options, arena);
    copy(origin.values.length, origin.values, point.values);
    let exit = yield* this.settle(point, origin.warm ? undefined : origin.states);
    // The solver's own move may have led to a singularity, such as log 0 on a bound.
    for (let k = 0; k < NUDGES.length && exit === UNDEFINED_START; k++) {
      exit = yield* this.nudge(point, NUDGES[k]);
    }
    if (exit) return exit;
    if (!origin.warm && this.isLevel(point)) yield* this.lookDownhill(point);

    if (!isHot && scaleByJacobian(form, origin, point, options, arena)) evaluator.reassemble(point);
    this.host.note({ kind: "scales" });
    this.chooseWorkingSet(origin, point);
    if (isHot || options.verifyLevel < 0) return undefined;
    const derivative = yield* evaluator.verify(point);
    return derivative && badDerivative(derivative);
  }

  /** The violations may have a saddle or a maximum here rather than a minimum, so step aside. */
  *perturb(point: Point, distance: number): Work<void> {
    const near = yield* this.neighbour(point, distance);
    if (near) point.copyFrom(near);
  }

  private isLevel({ violation, gradient }: Point): boolean {
    const { n, nonlinearObjective } = this.form;
    const mayMove = nonlinearObjective && this.options.majorIterationsLimit !== 0;
    return mayMove && violation === 0 && maxNorm(n, gradient) === 0;
  }

  /** A start with no gradient would pass for an optimum, but is as likely a saddle, as 0 is for xy. */
  private *lookDownhill(point: Point): Work<void> {
    for (const distance of PERTURBATIONS) {
      const near = yield* this.neighbour(point, distance);
      if (near && near.objective < point.objective) return point.copyFrom(near);
    }
  }

  /** A defined point near by. `point` stays whole, since the run may be stopped at any evaluation. */
  private *neighbour(point: Point, distance: number): Work<Point | undefined> {
    const near = new Point(this.form, this.arena);
    near.values.set(point.values);
    return (yield* this.nudge(near, distance)) ? undefined : near;
  }

  /** Moves `point` a little in an irregular direction, and evaluates it. */
  private nudge(point: Point, distance: number): Work<Exit | undefined> {
    const { nonlinearVariables, lower, upper } = this.form;
    const { values } = point;
    for (let j = 0; j < nonlinearVariables; j++) {
      const reach = Math.min(1 + Math.abs(values[j]), upper[j] - lower[j]);
      const move = distance * reach * this.random.irregular();
      const isInside = values[j] + move >= lower[j] && values[j] + move <= upper[j];
      values[j] = clamp(values[j] + (isInside ? move : -move), lower[j], upper[j]);
    }
    return this.settle(point);
  }

  /** Moves `point` onto the linear rows, and only then evaluates it. */
  private *settle(point: Point, hints?: Int32Array): Work<Exit | undefined> {
    const { form, qp, evaluator, options } = this;
    if (!meetsLinearRows(form, point.values, 0.01 * options.minorFeasibilityTolerance)) {
      const outcome = yield* projectOntoLinearRows(form, qp, point.values, hints, options);
      if (outcome !== Outcome.Optimal) return verdictOnProgram(outcome, qp, options);
      this.hasProjected = true;
    }
    yield evaluator.ask(point);
    const isDefined =
      evaluator.receive(point) && (point.hasDerivatives || (yield* evaluator.differentiate(point)));
    return isDefined ? undefined : UNDEFINED_START;
  }

  private chooseWorkingSet({ states, warm }: Origin, point: Point): void {
    const { form, qp, options, host, hasProjected } = this;
    const { set } = qp;
    set.load(point.jacobian.values, form, point.values);
    if (warm && states) return set.adopt(states);
    if (states) {
      crash(set, State.Superbasic, options, states);
    } else {
      if (!hasProjected) set.useSlackBasis(State.Superbasic);
      if (options.crashOption > (hasProjected ? 1 : 0) && form.m > FEW_ROWS) set.dropBasis();
    }
    if (host.wantsStatistics) host.note(describeCrash(set, qp.states(), states));
  }
}
