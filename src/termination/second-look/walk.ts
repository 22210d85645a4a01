import type { Work } from "../../core/events.js";
import { placeOnLinearRows } from "../../core/placement.js";
import { Point } from "../../core/point.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Evaluator } from "../../evaluation/evaluator.js";
import type { Arena } from "../../linalg/arena.js";
import { fill, REAL_ZERO, violation } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import type { NullSpace } from "../../qp/null-space.js";
import { Feasibility } from "../feasibility.js";
import type { Iterate } from "../iterate.js";
import type { CriticalCone } from "./critical-cone.js";
import type { Goal } from "./goal.js";
import {
  MAX_CORRECTIONS,
  MAX_GROWTHS,
  MAX_RETREATS,
  RETREAT,
  WALK_GROWTH,
  WALK_LEAST_PART,
} from "../tuning.js";

/** Tests directions by the values along them, on curves that keep to the rows. */
export class Walk {
  /** The most that a walk since `restart` has gained, and where. */
  gain = REAL_ZERO;
  private best: Point | undefined = undefined;
  private trial: Point;
  private readonly p: Float64Array;
  /** The variables of a trial, and the values that its rows should have. */
  private readonly v: Float64Array;
  private readonly feasibility: Feasibility;

  constructor(
    private readonly form: StandardForm,
    private readonly iterate: Iterate,
    private readonly cone: CriticalCone,
    private readonly nullSpace: NullSpace,
    private readonly evaluator: Evaluator,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    this.trial = new Point(form, arena);
    this.p = arena.floats(form.n + form.m);
    this.v = arena.floats(form.n + form.m);
    this.feasibility = new Feasibility(form, options, arena.floats(form.m));
  }

  restart(): void {
    this.gain = 0;
  }

  /** Gives the best point, with its derivatives, in exchange for the iterate's. */
  *takeBest(): Work<Point | undefined> {
    const { best } = this;
    if (!best || !(best.hasDerivatives || (yield* this.evaluator.differentiate(best))))
      return undefined;
    this.best = this.iterate.point;
    return best;
  }

  /**
   * Walks along the coordinates u, over which the goal is thought to change by `slope` + ½ `curvature`.
   * Returns the gain, or else the most that a parabola through one of its trials put within reach.
   */
  *along(
    goal: Goal,
    u: Float64Array,
    slope: number,
    curvature: number,
    least: number,
  ): Work<number> {
    const { cone, p } = this;
    cone.expand(u, 1, p);
    if (!(cone.lengthOf(p) > 0)) return 0;
    if (cone.longestStep(p) < WALK_LEAST_PART && !(yield* cone.project(p))) return Math.abs(slope);
    const longest = cone.longestStep(p);
    let step = Math.min(1, longest);
    let gain = yield* this.gainAt(goal, step);
    let reach = 0;
    for (let k = 0; !(gain > 0); k++) {
      const fall = Math.max(0, -slope * step);
      const vertex = fall > 0 && gain > -Infinity ? fall / (2 * (fall - gain)) : 0;
      reach = Math.max(reach, gain > -Infinity ? 0.5 * fall * vertex : fall);
      step *= Math.max(vertex, RETREAT);
      // A valley that bends rises faster than a parabola, so only the slope can rule out a gain.
      const isHopeful = -step * (slope + 0.5 * step * Math.min(curvature, 0)) > least;
      if (k === MAX_RETREATS || !isHopeful) return reach;
      gain = yield* this.gainAt(goal, step);
      if (gain > 0) return gain;
    }
    for (let k = 0; k < MAX_GROWTHS && step < longest; k++) {
      step = Math.min(WALK_GROWTH * step, longest);
      const further = yield* this.gainAt(goal, step);
      if (!(further > gain)) break;
      gain = further;
    }
    return gain;
  }

  /** Moves only variable j, which is in no row. Returns whether that changes nothing. */
  *isFlatUpTo(goal: Goal, j: number, value: number, least: number): Work<boolean> {
    const { p, trial } = this;
    const { n, m } = this.form;
    const { values } = this.iterate.point;
    fill(p.length, 0, p);
    p[j] = value - values[j];
    if (!(Math.abs(yield* this.gainAt(goal, 1)) <= least)) return false;
    for (let i = n; i < n + m; i++) {
      if (Math.abs(trial.values[i] - values[i]) > this.options.majorFeasibilityTolerance)
        return false;
    }
    return true;
  }

  /** The gain at this step, or −∞ if the curve does not get there. It keeps a point that is the best yet. */
  private *gainAt(goal: Goal, step: number): Work<number> {
    const { form, evaluator, trial, v, p } = this;
    const { values } = this.iterate.point;
    for (let j = 0; j < v.length; j++) v[j] = values[j] + step * p[j];
    for (let k = 0, previous = 0; k <= MAX_CORRECTIONS; k++) {
      if (!placeOnLinearRows(form, v, trial.values, this.options.minorFeasibilityTolerance)) break;
      yield evaluator.ask(trial);
      if (!evaluator.receive(trial)) break;
      // The Lagrangian foretells what would be left of the gain back on the rows.
      const foretold = this.lagrangianGain(goal);
      const actual = this.actualGain(goal);
      const gain = goal.kind === "violation" ? actual : Math.min(actual, foretold);
      // Beside a cusp, the feasibility tolerance alone can buy a gain. Newton's method must be seen
      // to remove it.
      const excess = goal.kind === "violation" ? 0 : this.feasibility.largest;
      const isOnRows = excess <= Math.max(this.iterate.measures.feasibility, 0.25 * previous);
      if (isOnRows && gain > this.gain && gain >= 0.5 * foretold) return this.keep(gain);
      if (foretold <= this.gain) return foretold;
      previous = excess;
      this.nullSpace.correct(v, trial);
    }
    return -Infinity;
  }

  private keep(gain: number): number {
    const { trial } = this;
    this.trial = this.best ?? new Point(this.form, this.arena);
    this.best = trial;
    return (this.gain = gain);
  }

  private lagrangianGain({ kind }: Goal): number {
    const { n, m } = this.form;
    const { trial, cone } = this;
    const from = this.iterate.point;
    let gain = kind === "objective" ? from.objective - trial.objective : 0;
    for (let i = 0; i < m; i++) gain += cone.pi[i] * (trial.values[n + i] - from.values[n + i]);
    return gain;
  }

  private actualGain({ kind }: Goal): number {
    const { form, trial } = this;
    const from = this.iterate.point;
    if (kind === "violation") return sumOfViolations(form, from) - sumOfViolations(form, trial);
    const holds = this.feasibility.measure(trial.values, from.jacobian.values);
    return holds ? from.objective - trial.objective : -Infinity;
  }
}

/** In the user's units. */
export function sumOfViolations(
  { n, m, lower, upper, scales }: StandardForm,
  { values }: Point,
): number {
  let sum = 0;
  for (let j = n; j < n + m; j++) sum += scales[j] * violation(values[j], lower[j], upper[j]);
  return sum;
}
