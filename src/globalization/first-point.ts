import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import { meetsLinearRows } from "../core/placement.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { Random } from "../linalg/random.js";
import { clamp } from "../linalg/vector.js";
import { QpStatus } from "../qp/progress.js";
import { projectOntoLinearRows } from "../qp/proximal.js";
import { QpSolver } from "../qp/solver.js";
import type { Partition } from "../qp/working-set.js";
import type { Context } from "../termination/context.js";
import { UNDEFINED_START, verdictOnProgram } from "../termination/verdicts.js";
import { NUDGES } from "./tuning.js";

/** Finds points from which major iterations can start: inside the bounds, on the linear rows, and evaluated. */
export class FirstPoint {
  private readonly random = new Random(1);
  private readonly form: StandardForm;
  /** Set once a point has had to be projected onto the linear rows. */
  private qp: QpSolver | undefined = undefined;

  constructor(private readonly context: Context) {
    this.form = context.form;
  }

  /** The working set of the last projection, if there was one. */
  get partition(): Partition | undefined {
    const { qp } = this;
    if (!qp) return undefined;
    const choosesAnew = this.context.options.crashOption > 1 && !qp.isDense;
    return choosesAnew ? { states: qp.set.state, kind: "active set" } : qp.set.partition();
  }

  /** Where the linear rows cannot hold, those of their violations. */
  get multipliers(): Float64Array | undefined {
    return this.qp?.set.multipliers;
  }

  /** Evaluates `point` at or near its variables, or says why it cannot. */
  *find(point: Point, hints?: ArrayLike<number>): Work<Exit | undefined> {
    let exit = yield* this.settle(point, hints);
    // The solver's own move may have led to a singularity, such as log 0 on a bound.
    for (let k = 0; k < NUDGES.length && exit === UNDEFINED_START; k++) {
      exit = yield* this.nudge(point, NUDGES[k]);
    }
    return exit;
  }

  /** A point at this distance from another, unless the functions are undefined there. */
  *beside({ values }: Point, distance: number): Work<Point | undefined> {
    const near = new Point(this.form, this.context.arena);
    near.values.set(values);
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
  private *settle(point: Point, hints?: ArrayLike<number>): Work<Exit | undefined> {
    const { form, context } = this;
    const { evaluator, options, arena } = context;
    if (!meetsLinearRows(form, point.values, 0.01 * options.minorFeasibilityTolerance)) {
      const qp = (this.qp ??= new QpSolver(form, context));
      const status = yield* projectOntoLinearRows(form, qp, point.values, hints, options, arena);
      if (status !== QpStatus.Optimal) return verdictOnProgram(status, context);
    }
    return (yield* evaluator.evaluate(point)) ? undefined : UNDEFINED_START;
  }
}
