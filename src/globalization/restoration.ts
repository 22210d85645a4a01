import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { Bfgs } from "../hessian/bfgs.js";
import type { Hessian } from "../hessian/hessian.js";
import { ScaledIdentity } from "../hessian/identity.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, dot, maxNorm, REAL_ZERO, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { givesStep, QpStatus } from "../qp/progress.js";
import type { QpSolver } from "../qp/solver.js";
import { type QpStep, Subproblem } from "../qp/subproblem.js";
import type { LineSearch, Search } from "./line-search.js";
import { type Departure, type Ray, stepLimit, type Visit } from "./path.js";
import {
  FIRST_WEIGHT,
  MAX_IDLE_STEPS,
  OPTIMALITY_TOLERANCE,
  PRICING_STEP,
  RESTORATION_LEAST_GAIN,
  SHORT_ELASTIC_STEP,
  SHORT_STEP,
} from "./tuning.js";

/** The user's choices of Hessian are for the Lagrangian's. */
export const AUTOMATIC = {
  hessian: undefined,
  hessianUpdates: undefined,
  hessianFrequency: Infinity,
};

/**
 * Lowers the sum of the rows' violations, whatever that does to the objective. Each step is the
 * shortest that meets the linearized rows. Where there is none, or it is too long to trust, the
 * rows turn elastic, and a quasi-Newton Hessian of the violations takes the place of the identity.
 */
export class Restoration implements Ray {
  private readonly subproblem: Subproblem;
  private readonly cost: Float64Array;
  private readonly weights: Float64Array;
  private readonly identity: Hessian;
  private readonly hessian: Bfgs;
  /** Zero while the rows are not elastic. */
  private weight = REAL_ZERO;
  private objectiveWeight = REAL_ZERO;
  private idleSteps = 0;
  private seemsInfeasible = false;
  /** The steps since a search met an undefined point. */
  private definedSteps = Infinity;

  constructor(
    private readonly form: StandardForm,
    qp: QpSolver,
    private readonly search: LineSearch,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.identity = new ScaledIdentity(form.nonlinearVariables, arena);
    this.hessian = new Bfgs(form, 0, AUTOMATIC, arena);
    this.subproblem = new Subproblem(form, qp, options, arena);
    this.cost = arena.floats(form.n + form.m);
    this.weights = arena.floats(form.n + form.m);
  }

  /** Whether it may be undefined points, rather than the rows, that have brought it to a halt. */
  get isAtEdgeOfDomain(): boolean {
    return this.search.last.wasUndefined || this.definedSteps < MAX_IDLE_STEPS;
  }

  restart(): void {
    this.weight = this.idleSteps = 0;
    this.seemsInfeasible = false;
    this.definedSteps = Infinity;
  }

  /** Adds the objective to what is lowered, at this share of the violations here, while that does no harm. */
  weighObjective(point: Point, share: number): void {
    const size = Math.abs(point.objective) || 1;
    this.objectiveWeight = share > 0 ? (share * this.sumOfViolations(point)) / size : 0;
  }

  /** A less infeasible point, or `from` if another weight is worth a try, or nothing. */
  *step(from: Point): Work<Point | undefined> {
    if (this.idleSteps >= MAX_IDLE_STEPS) return undefined;
    this.seemsInfeasible ||= this.idleSteps > 0;
    let step = yield* this.project(from);
    if (step.outcome !== QpStatus.Optimal && this.weight === 0) {
      this.turnElastic(FIRST_WEIGHT * (1 + maxNorm(this.form.nonlinearVariables, from.values)));
      step = yield* this.project(from);
    }
    if (!givesStep(step.outcome)) return undefined;

    const before = this.sumOfViolations(from);
    const departure = this.departure(from, step.p, before);
    const search = yield* this.search.run(from, this, departure);
    const { next } = search;
    this.definedSteps = search.metUndefined ? 0 : this.definedSteps + 1;
    this.learn(from, step, search);
    const hasGained = next && this.sumOfViolations(next) <= (1 - RESTORATION_LEAST_GAIN) * before;
    this.idleSteps = hasGained ? 0 : this.idleSteps + 1;
    return next ?? (this.idleSteps < MAX_IDLE_STEPS && departure.slope < 0 ? from : undefined);
  }

  /** The multipliers of the violations, at a point where their sum is least. */
  *priceViolations(at: Point): Work<Float64Array> {
    const { n, nonlinearRows, scales } = this.form;
    this.seemsInfeasible = true;
    this.objectiveWeight = 0;
    this.turnElastic(PRICING_STEP / maxNorm(nonlinearRows, scales.subarray(n)));
    return (yield* this.project(at)).multipliers;
  }

  /** The rows' part of those, scaled so that a violated row has that of its violation in the user's units. */
  *violationMultipliers(at: Point): Work<Float64Array> {
    const { n, lower, upper, scales } = this.form;
    const multipliers = yield* this.priceViolations(at);
    return multipliers.slice(n).map((pi, i) => {
      const excess = at.values[n + i] - clamp(at.values[n + i], lower[n + i], upper[n + i]);
      const isViolated = Math.abs(excess) * scales[n + i] > this.options.majorFeasibilityTolerance;
      return isViolated ? -Math.sign(excess) * scales[n + i] : pi / this.weight;
    });
  }

  score(trial: Point, visit: Visit): void {
    visit.value = this.sumOfViolations(trial) + this.objectiveWeight * trial.objective;
  }

  private project(from: Point): Work<QpStep> {
    const { cost, weights, weight } = this;
    const { n, nonlinearRows } = this.form;
    for (let j = n; j < n + nonlinearRows; j++) weights[j] = weight * this.rowWeight(j);
    for (let j = 0; j < n; j++) cost[j] = (weight || 1) * this.objectiveWeight * from.gradient[j];
    return this.subproblem.solve(from, weight > 0 ? this.hessian.matrix : this.identity, {
      cost,
      optimalityTolerance: OPTIMALITY_TOLERANCE,
      elastic: weight > 0 ? { weights } : undefined,
      mayGiveUp: weight === 0,
    });
  }

  private departure(from: Point, p: Float64Array, violations: number): Departure {
    const { form } = this;
    const fall = violations - this.sumOfViolations(from, p);
    const objectiveSlope = dot(form.n, from.gradient, p);
    if (this.objectiveWeight * objectiveSlope > 0.5 * fall || this.idleSteps > 0)
      this.objectiveWeight = 0;
    return {
      p,
      value: violations + this.objectiveWeight * from.objective,
      slope: this.objectiveWeight * objectiveSlope - fall,
      magnitude: 0,
      first: stepLimit(form, from.values, p, this.options.majorStepLimit),
      longest: 1,
    };
  }

  private learn(from: Point, { p, pi }: QpStep, { next: to, step }: Readonly<Search>): void {
    const length = to ? step : 0;
    if (to && this.weight > 0) this.hessian.update({ from, to, p, length, pi });
    if (length < (this.weight > 0 ? SHORT_ELASTIC_STEP : SHORT_STEP)) {
      // Weights below the multipliers shorten the step about in proportion.
      this.turnElastic(Math.max(length, SHORT_ELASTIC_STEP) * this.weightOfMultipliers(pi));
    }
  }

  /** The least weight that would have left the last step as it was. */
  private weightOfMultipliers(pi: Float64Array): number {
    const { n, nonlinearRows } = this.form;
    let weight = 0;
    for (let i = 0; i < nonlinearRows; i++)
      weight = Math.max(weight, Math.abs(pi[i]) / this.rowWeight(n + i));
    return weight;
  }

  private turnElastic(weight: number): void {
    this.weight = weight;
    this.hessian.matrix.reset(1);
  }

  /** Once the rows seem to conflict, their violations count in the user's units, as is promised. */
  private rowWeight(j: number): number {
    return this.seemsInfeasible ? this.form.scales[j] : 1;
  }

  /** At the point, or as the linearization predicts after the step p. */
  private sumOfViolations({ values }: Point, p?: Float64Array): number {
    const { n, m, lower, upper } = this.form;
    let sum = 0;
    for (let j = n; j < n + m; j++) {
      sum += this.rowWeight(j) * violation(values[j] + (p ? p[j] : 0), lower[j], upper[j]);
    }
    return sum;
  }
}
