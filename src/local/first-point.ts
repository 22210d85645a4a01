import type { Evaluator } from "../evaluation/evaluator.js";
import type { Point } from "../evaluation/point.js";
import { Random } from "../linalg/random.js";
import { clamp, copy } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { type Exit, type Origin, State, type Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import { crash, describeCrash, slackBasis } from "../qp/crash.js";
import { exitFor, Outcome } from "../qp/progress.js";
import { meetsLinearRows, projectOntoLinearRows } from "../qp/proximal.js";
import type { QpSolver } from "../qp/solver.js";

/** How far from an undefined start to look for a defined one, relative to the size of x. */
const NUDGES = [1e-6, 1e-3, 1e-1];
/** With this few rows, phase 1 finds a basis sooner than a crash does. */
const FEW_ROWS = 10;

/** Finds points from which major iterations can start, and a working set for them. */
export class FirstPoint {
  private readonly random = new Random(1);
  /** Whether the basis in `qp` comes from satisfying the linear rows. */
  private hasBasis = false;

  constructor(
    private readonly form: StandardForm,
    private readonly qp: QpSolver,
    private readonly evaluator: Evaluator,
    private readonly options: OptionValues,
  ) {}

  /** Evaluates `point` near the origin, inside the bounds and linear rows, or says why it cannot. */
  *find({ values, states, warm }: Origin, point: Point): Work<Exit | undefined> {
    copy(values.length, values, point.values);
    this.hasBasis = false;
    let exit = yield* this.settle(point, warm ? undefined : states);
    // The solver's own move may have led to a singularity, such as log 0 on a bound.
    for (let k = 0; k < NUDGES.length && exit?.reason === "undefined-start"; k++) {
      exit = yield* this.nudge(point, NUDGES[k]);
    }
    return exit;
  }

  /** Moves `point` a little in an irregular direction, and evaluates it. */
  nudge(point: Point, distance: number): Work<Exit | undefined> {
    const { nonlinearVariables, lower, upper } = this.form;
    const { values } = point;
    for (let j = 0; j < nonlinearVariables; j++) {
      const reach = Math.min(1 + Math.abs(values[j]), upper[j] - lower[j]);
      const move = distance * reach * this.random.irregular();
      const isInside = values[j] + move >= lower[j] && values[j] + move <= upper[j];
      values[j] = clamp(values[j] + (isInside ? move : -move), lower[j], upper[j]);
    }
    return this.settle(point, undefined);
  }

  /** Chooses the first subproblem's working set. */
  chooseWorkingSet({ states, warm }: Origin, point: Point): void {
    const { form, qp, options } = this;
    const { basis } = qp;
    basis.setMatrixValues(point.jacobian);
    basis.setBounds(form.lower, form.upper);
    copy(basis.size, point.values, basis.x);
    if (!this.hasBasis || states) qp.trustBasis();
    if (warm && states) return basis.adopt(states);
    if (!this.hasBasis || states) slackBasis(basis, State.Superbasic, states);
    if (states) crash(basis, options.crashOption, options.crashTolerance, states);
    else if (options.crashOption > (this.hasBasis ? 1 : 0) && form.m > FEW_ROWS) qp.discardBasis();
    if (basis.host.wantsStatistics) basis.host.note(describeCrash(basis, qp.states(), states));
  }

  private *settle(point: Point, hints: Int32Array | undefined): Work<Exit | undefined> {
    const { form, qp, evaluator, options } = this;
    if (!meetsLinearRows(form, point.values, 0.01 * options.minorFeasibilityTolerance)) {
      const outcome = yield* projectOntoLinearRows(form, qp, point.values, hints, options);
      if (outcome !== Outcome.Optimal) return exitFor(outcome, qp.progress, options);
      this.hasBasis = true;
    }
    yield evaluator.ask(point);
    const isDefined =
      evaluator.receive(point) && (point.hasDerivatives || (yield* evaluator.differentiate(point)));
    return isDefined ? undefined : { reason: "undefined-start" };
  }
}
