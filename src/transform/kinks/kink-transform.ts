import { Answer, startAt } from "../../core/answer.js";
import type { Batch, Work } from "../../core/events.js";
import { type Origin, State } from "../../core/method.js";
import { Point } from "../../core/point.js";
import { Evaluator } from "../../evaluation/evaluator.js";
import { Arena } from "../../linalg/arena.js";
import { joinReals, type PlainProblem } from "../../problem/plain-problem.js";
import type { SmoothVersion } from "../../problem/provenance.js";
import type { Start } from "../../problem/result.js";
import { NO_HOST } from "../../qp/basis/at-solution.js";
import { withBasis } from "../../qp/partition.js";
import type { Task } from "../task.js";
import type { Restored, Transform } from "../transform.js";
import { HELD } from "../tuning.js";

/** The user's problem as a smooth one, whose first variables and rows are the user's. */
export class KinkTransform implements Transform {
  readonly problem: PlainProblem;
  readonly places: Int32Array;
  readonly objective: Transform["objective"];

  constructor(
    private readonly task: Task,
    private readonly user: PlainProblem,
    readonly smooth: SmoothVersion,
  ) {
    const { form, options } = task;
    const { n, m, userIndex } = form;
    const wantsHessian =
      ["Automatic", "SQP", "Interior"].includes(options.method) &&
      (options.hessian ?? "exact") === "exact";
    const problem = (this.problem = smooth.problemFor(user, wantsHessian));
    if (user.x0) problem.x0 = joinReals(user.x0, this.liftedStart(Array.from(user.x0)).x);
    this.places = new Int32Array(problem.n + problem.nF).fill(-1);
    for (let j = 0; j < n + m; j++)
      this.places[j < n ? userIndex[j] : problem.n + userIndex[j]] = j;
    this.objective = (value) => (value - user.objAdd) * form.objectiveScale;
  }

  /** What was added is rebuilt from x, unless x is that of the last answer. */
  start({ values, multipliers, states, warm }: Origin, last: Answer | undefined): Start {
    const { problem, places, user } = this;
    const { n, xLow, xUpp } = problem;
    const own = Array.from(places.subarray(0, user.n), (j) => values[j]);
    if (
      warm &&
      last &&
      own.every((value, k) => value === Math.min(Math.max(last.values[k], xLow[k]), xUpp[k]))
    )
      return startAt(last, n);
    const added = this.liftedStart(own);
    const x = [...own, ...added.x];
    const sign = this.task.form.objectiveScale;
    const FMul =
      multipliers && Array.from(places.subarray(n), (j) => (j < 0 ? 0 : sign * multipliers[j]));
    if (!states) return { x, FMul };

    const all = Array.from(places, (j, k) => {
      if (j >= 0 || !warm) return j >= 0 ? states[j] : State.AtLower;
      if (k < n)
        return x[k] <= xLow[k] + HELD
          ? State.AtLower
          : x[k] >= xUpp[k] - HELD
            ? State.AtUpper
            : State.Basic;
      return added.F[k - n - user.nF] <= HELD ? State.AtLower : State.Basic;
    });
    // Each kink that is active makes a superbasic variable basic.
    let lacking = problem.nF - all.filter((state) => state === 3).length;
    for (let k = 0; warm && lacking > 0 && k < all.length; k++)
      if (all[k] === 2) [all[k], lacking] = [State.Basic, lacking - 1];
    return { x, FMul, xState: all.slice(0, n), FState: warm ? all.slice(n) : undefined };
  }

  expand(x: Float64Array, values: Float64Array): void {
    for (let k = 0; k < this.user.n; k++) values[this.places[k]] = x[k];
  }

  *answer({ requests, count }: Batch): Work<void> {
    yield { kind: "batch", requests, count, evaluate: this.problem.evaluate };
  }

  /** The rows get the values of the user's own formulas, which a slack new variable would overstate. */
  restore(answer: Answer): Restored {
    const { form, options } = this.task;
    const point = this.pointAt(answer.values);
    const { values, jacobian } = point;
    const multipliers = new Float64Array(values.length);
    const states = new Int32Array(values.length);
    const held = answer.held && { lower: form.lower.slice(), upper: form.upper.slice() };
    this.places.forEach((j, k) => {
      if (j < 0) return;
      multipliers[j] = answer.multipliers[k] * form.objectiveScale;
      // The smooth problem has more rows, and so more basic variables than the user's can have.
      states[j] = answer.states[k] === State.Basic ? State.Superbasic : answer.states[k];
      const isFree = form.lower[j] === -Infinity && form.upper[j] === Infinity;
      if (!held || !answer.held || (j >= form.n && !isFree)) return;
      [held.lower[j], held.upper[j]] = [answer.held.lower[k], answer.held.upper[k]];
    });
    const basis = withBasis(
      form,
      { values, jacobian: jacobian.values },
      { states, kind: "active set" },
      options,
    );
    return {
      values,
      objective: point.objective,
      multipliers,
      states: basis,
      jacobian: jacobian.values,
      held,
    };
  }

  /** A start outside the functions' domain gives no value to what was added. */
  private liftedStart(x: readonly number[]): ReturnType<SmoothVersion["lift"]> {
    const added = this.smooth.lift(x);
    return { x: added.x.map((value) => (Number.isFinite(value) ? value : 0)), F: added.F };
  }

  private pointAt(x: Float64Array): Point {
    const { form, options } = this.task;
    const { evaluate, parameters } = this.user;
    const arena = new Arena();
    const point = new Point(form, arena);
    const evaluator = new Evaluator(form, options, NO_HOST, arena);
    const { request } = point;
    this.expand(x, point.values);
    evaluator.ask(point);
    request.needG = true;
    evaluate?.({ ...request, kind: "evaluate", parameters, reject() {}, stop() {} });
    // At a kink, any subgradient serves to choose a basis.
    request.G.forEach((slope, e) => (request.G[e] = Number.isFinite(slope) ? slope : 0));
    if (!evaluator.receive(point)) form.applyLinearPart(point.values);
    return point;
  }
}
