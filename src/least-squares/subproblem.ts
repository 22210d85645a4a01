import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import type { Bounds } from "../qp/program.js";
import { QpStatus } from "../qp/progress.js";
import type { QpSolver } from "../qp/solver.js";
import { boundStep, Subproblem } from "../qp/subproblem.js";
import type { Linearization } from "./linearization.js";
import type { FitStep } from "./model.js";
import { OPTIMALITY } from "./tuning.js";

/**
 * Minimizes a fit's model within the bounds and linearized rows: directly if none is in the way, or
 * else as a QP.
 */
export class FitSubproblem {
  /** Why the last QP gave no step. */
  outcome = QpStatus.Optimal;
  /**
   * The values from which the rows are linearized. They are the point's, unless the caller has
   * moved them.
   */
  readonly origin: Float64Array;
  private readonly step: FitStep;
  private readonly room: Bounds;
  private readonly slopes: Float64Array;
  private readonly cost: Float64Array;
  private program: Subproblem | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly linearization: Linearization,
    private readonly qp: QpSolver,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    const { n, m } = form;
    this.step = {
      p: arena.floats(n + m),
      pi: arena.floats(m),
      length: NaN,
      lambda: NaN,
      isFree: true,
    };
    this.room = { lower: arena.floats(n + m), upper: arena.floats(n + m) };
    this.origin = arena.floats(n + m);
    this.slopes = arena.floats(m);
    this.cost = arena.floats(n + m);
  }

  /** With the damping λ. Nothing if the model then has no minimum, or the rows cannot be met. */
  *solve(point: Point, lambda: number): Work<Readonly<FitStep> | undefined> {
    this.outcome = QpStatus.Optimal;
    this.step.lambda = lambda;
    return this.linearization.model.damp(lambda)
      ? yield* this.minimize(point, undefined)
      : undefined;
  }

  /**
   * The last step again, with the rows moved by what they did beyond their linearization on the way
   * to `trial`. For constraints this is the second-order correction. For residuals it is Transtrum
   * and Sethna's geodesic acceleration, which follows a curved valley, at no evaluation of its own.
   */
  *correct(point: Point, trial: Point): Work<Readonly<FitStep> | undefined> {
    const { origin, slopes, step } = this;
    const { n, nonlinearRows } = this.form;
    for (let j = n; j < n + nonlinearRows; j++)
      origin[j] += trial.values[j] - point.values[j] - step.p[j];
    this.linearization.slopesAt(point, origin, slopes);
    return yield* this.minimize(point, slopes);
  }

  private *minimize(
    point: Point,
    slopes: Float64Array | undefined,
  ): Work<Readonly<FitStep> | undefined> {
    const { step, linearization } = this;
    // A sparse factorization is too dear to spend on a step that the bounds are likely to refuse.
    step.isFree ||= linearization.dense !== undefined;
    if (step.isFree) yield* linearization.model.minimize(step.p, slopes) ?? [];
    step.isFree &&= this.isClearOfBounds(point);
    if (!step.isFree && !(yield* this.solveProgram(point, slopes))) return undefined;
    step.length = linearization.lengthOf(step.p);
    return step.length < Infinity ? step : undefined;
  }

  private isClearOfBounds({ jacobian }: Point): boolean {
    const { form, room } = this;
    const { p, pi } = this.step;

    jacobian.multiply(form.n, p, p.subarray(form.n));
    boundStep(form, this.origin, room);
    for (let j = 0; j < p.length; j++)
      if (!(p[j] > room.lower[j] && p[j] < room.upper[j])) return false;
    this.qp.adoptFreeStep(jacobian, room, p);
    pi.fill(0);
    return true;
  }

  private *solveProgram(
    { objective, gradient, jacobian }: Point,
    slopes: Float64Array | undefined,
  ): Work<boolean> {
    const { form, qp, options, arena, step, cost } = this;
    const { D, model } = this.linearization;
    const program = (this.program ??= new Subproblem(form, qp, options, arena));
    for (let j = 0; j < form.n; j++) cost[j] = slopes ? jacobian.columnDot(j, slopes) : gradient[j];
    const weakest = D.reduce((least, d) => Math.min(least, d)) * Math.sqrt(objective);
    const terms = { cost, optimalityTolerance: OPTIMALITY * weakest, mayGiveUp: true };
    const { outcome, p, pi, workingSet } = yield* program.solve(
      { values: this.origin, jacobian },
      model.matrix,
      terms,
    );
    step.p.set(p);
    step.pi.set(pi);
    step.isFree = workingSet.every(
      (role: State) => role === State.Basic || role === State.Superbasic,
    );
    return (this.outcome = outcome) === QpStatus.Optimal;
  }
}
