import { startAt } from "../core/answer.js";
import type { Work } from "../core/events.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Limits, PlainProblem } from "../problem/plain-problem.js";
import type { Start } from "../problem/result.js";
import { endsRun, type HotSolver, type Trial } from "../transform/hot-solver.js";
import { boundsWithin, SearchEnded } from "./nlp-relaxation.js";
import { MOST_REMEMBERED, NODE_MAJORS } from "./tuning.js";

/** What came of one choice of the integers. */
export interface Completion {
  /** The least objective with that choice: infinite if there is no point, and NaN if that is not known. */
  readonly cost: number;
  /** It is absent if the choice had been tried before. */
  readonly trial?: Trial;
}

/**
 * The best integer point. Each candidate is solved afresh with its integers fixed at whole numbers, so
 * none owes its feasibility to a big M times a rounding error.
 */
export class Incumbent {
  best: { readonly trial: Trial; readonly limits: Limits } | undefined = undefined;
  /** Its variables in the form's order, and its objective as one to minimize. */
  x: Float64Array | undefined = undefined;
  cost = Infinity;
  /** The step between the values that the objective can take, or 0. */
  step = 0;
  private readonly known = new Map<string, number>();
  private last: Start = {};

  constructor(
    private readonly form: StandardForm,
    private readonly problem: PlainProblem,
    private readonly integers: Int32Array,
    private readonly solver: HotSolver,
    private readonly isConvex: boolean,
    private readonly allowedGap: number,
  ) {}

  /** A node whose bound is above this has no better point. */
  get cutoff(): number {
    const { cost, step } = this;
    const rounding = 1e-9 * Math.abs(cost) + 1e-9;
    return cost === Infinity
      ? cost
      : cost - Math.max(rounding, step - Math.max(1e-3 * step, 100 * rounding));
  }

  /** That between the incumbent and a bound. */
  gap(bound: number): number {
    const { cost, form } = this;
    return cost === Infinity
      ? cost
      : Math.max(0, cost - bound) / Math.max(Math.abs(form.userObjective(cost)), 1e-6);
  }

  isCloseTo(bound: number): boolean {
    return this.gap(bound) <= this.allowedGap;
  }

  /** Rounds the integers of x, and solves for the rest. */
  *complete(x: Float64Array): Work<Completion> {
    const { form, problem, integers, known } = this;
    const whole = x.map((value) => Math.round(value) + 0);
    const key = integers.reduce(
      (text, j) => (whole[j] === 0 ? text : `${text}${j}:${whole[j]} `),
      "",
    );
    const seen = known.get(key);
    if (seen !== undefined) return { cost: seen };
    const bounds = boundsWithin(form, problem, integers, whole, whole);
    const start = { ...this.last, x: Array.from(form.columnOf, (j) => x[j]) };
    const options = {
      majorIterationsLimit: NODE_MAJORS + form.n,
      isQuick: true,
      ...(this.isConvex && { secondLook: false }),
    };
    const trial = yield* this.solver.solve(bounds, start, options);
    const { reason } = trial.exit;
    const isUnbounded = reason.startsWith("unbounded");
    if (reason === "optimal") this.last = startAt(trial, form.n);
    if (isUnbounded || (trial.isFeasible && trial.cost < this.cost)) {
      this.best = { trial, limits: { ...problem, ...bounds } };
      this.x = Float64Array.from(form.userIndex.subarray(0, form.n), (k) => trial.values[k]);
      this.cost = trial.cost;
    }
    if (isUnbounded || endsRun(trial.exit)) throw new SearchEnded(trial.exit);
    const cost =
      reason === "optimal" ? trial.cost : reason.startsWith("infeasible") ? Infinity : NaN;
    if (known.size === MOST_REMEMBERED) known.clear();
    known.set(key, cost);
    return { cost, trial };
  }
}
