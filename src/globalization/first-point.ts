import type { Work } from "../core/events.js";
import { type Exit, type Origin, State } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { meetsLinearRows } from "../core/placement.js";
import { Point } from "../core/point.js";
import { scaleByJacobian, scaleByStart } from "../core/scaling/scaling.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import { ScaledIdentity } from "../hessian/identity.js";
import type { Arena } from "../linalg/arena.js";
import { Random } from "../linalg/random.js";
import { clamp, copy } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { crash, describeCrash } from "../qp/basis/crash.js";
import { Outcome } from "../qp/progress.js";
import { projectOntoLinearRows } from "../qp/proximal.js";
import type { QpSolver } from "../qp/solver.js";
import { badDerivative, UNDEFINED_START, verdictOnProgram } from "../termination/verdicts.js";

/** How far from an undefined start to look for a defined one, relative to the size of x. */
const NUDGES = [1e-6, 1e-3, 1e-1];

/** A method's own move of the scaled start, before anything is evaluated. */
export type Entrance = (values: Float64Array) => Work<void>;

/** Finds points from which major iterations can start, and a working set for them. */
export class FirstPoint {
  private readonly random = new Random(1);
  /** Whether the working set comes from a projection onto the linear rows. */
  private hasProjected = false;
  /** It is kept, so that later projections find its KKT system analysed. */
  private identity: ScaledIdentity | undefined = undefined;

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
  *find(origin: Origin, point: Point, isHot: boolean, enter?: Entrance): Work<Exit | undefined> {
    const { form, evaluator, options, arena } = this;
    this.hasProjected = false;
    point.objective = NaN;
    if (!isHot) scaleByStart(form, origin, options, arena);
    copy(origin.values.length, origin.values, point.values);
    if (enter) yield* enter(point.values);
    let exit = yield* this.settle(point, origin.warm ? undefined : origin.states);
    // The solver's own move may have led to a singularity, such as log 0 on a bound.
    for (let k = 0; k < NUDGES.length && exit === UNDEFINED_START; k++) {
      exit = yield* this.nudge(point, NUDGES[k]);
    }
    if (exit) return exit;

    if (!isHot && scaleByJacobian(form, origin, point, options, arena)) evaluator.reassemble(point);
    this.host.note({ kind: "scales" });
    this.chooseWorkingSet(origin, point);
    if (isHot || options.verifyLevel < 0) return undefined;
    const derivative = yield* evaluator.verify(point);
    return derivative && badDerivative(derivative);
  }

  /** Moves `point` a little, unless the functions are undefined there. */
  *perturb(point: Point, distance: number): Work<void> {
    const near = this.spareAt(point.values);
    if (!(yield* this.nudge(near, distance))) point.copyFrom(near);
  }

  /** Moves `point` to variables that it has had before. */
  *revisit(point: Point, x: Float64Array): Work<void> {
    const earlier = this.spareAt(x);
    if (!(yield* this.settle(earlier))) point.copyFrom(earlier);
  }

  /** The iterate must stay whole, since the run may be stopped at any evaluation. */
  private spareAt(x: Float64Array): Point {
    const spare = new Point(this.form, this.arena);
    spare.values.set(x);
    return spare;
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
      const identity = (this.identity ??= new ScaledIdentity(form.nonlinearVariables, this.arena));
      const outcome = yield* projectOntoLinearRows(
        form,
        qp,
        identity,
        point.values,
        hints,
        options,
        this.arena,
      );
      if (outcome !== Outcome.Optimal) return verdictOnProgram(outcome, qp, options);
      this.hasProjected = true;
    }
    return (yield* evaluator.evaluate(point)) ? undefined : UNDEFINED_START;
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
      if (options.crashOption > (hasProjected ? 1 : 0) && form.m > 0 && !qp.isDense)
        set.dropBasis();
    }
    if (host.wantsStatistics) host.note(describeCrash(set, qp.states(), states));
  }
}
