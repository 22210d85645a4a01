import type { Evaluator } from "../evaluation/evaluator.js";
import type { Point } from "../evaluation/point.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { dot, maxNorm, violation } from "../linalg/vector.js";
import type { LineSearch } from "../linesearch/line-search.js";
import {
  type Departure,
  type Path,
  placeAlong,
  stepLimit,
  type Visit,
} from "../linesearch/path.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import { givesStep, Outcome } from "../qp/progress.js";
import { identityHessian } from "../qp/proximal.js";
import type { QpSolver } from "../qp/solver.js";
import { LagrangianHessian } from "./lagrangian-hessian.js";
import { StepProgram } from "./step-program.js";

/** The first elastic weight allows a step this many times as long as x. */
const FIRST_WEIGHT = 100;
/** A step this short shows that the linearization was trusted too far, or the weight is too high. */
const SHORT_STEP = 0.1;
const SHORT_ELASTIC_STEP = 1e-3;
/** So many steps in a row that each remove less than this part of the violation are a standstill. */
const LEAST_GAIN = 1e-6;
const MAX_IDLE_STEPS = 5;
/** A step that reaches the rows that are all but active, and hardly any others. */
const PRICING_STEP = 1e-2;
/** The user's choices of Hessian are for the Lagrangian's. */
const AUTOMATIC = {
  hessianMemory: undefined,
  hessianUpdates: undefined,
  hessianFrequency: Infinity,
};

/**
 * Lowers the sum of the rows' violations, whatever that does to the objective. Each step is the
 * shortest that meets the linearized rows. Where there is none, or it is too long to trust, the
 * rows turn elastic, and a quasi-Newton Hessian of the violations takes the place of the identity.
 */
export class Restoration implements Path {
  private readonly program: StepProgram;
  private readonly weights: Float64Array;
  private readonly identity: Hessian;
  private readonly hessian: LagrangianHessian;
  /** Zero while the rows are not elastic. */
  private weight = 0.0;
  private objectiveWeight = 0.0;
  private idleSteps = 0;
  private seemsInfeasible = false;
  /** The steps since a search met an undefined point. */
  private definedSteps = Infinity;

  constructor(
    private readonly form: StandardForm,
    private readonly qp: QpSolver,
    private readonly evaluator: Evaluator,
    private readonly search: LineSearch,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.identity = identityHessian(form.nonlinearVariables);
    this.hessian = new LagrangianHessian(form, 0, AUTOMATIC, arena);
    this.program = new StepProgram(form, qp, arena.floats(form.n + form.m), options, arena);
    this.program.optimalityTolerance = 1e-12;
    this.weights = arena.floats(form.n + form.m);
  }

  /** Whether it may be undefined points, rather than the rows, that have brought it to a halt. */
  get isAtEdgeOfDomain(): boolean {
    return this.search.wasUndefined || this.definedSteps < MAX_IDLE_STEPS;
  }

  restart(): void {
    this.weight = this.idleSteps = 0;
    this.seemsInfeasible = false;
    this.definedSteps = Infinity;
  }

  /** Adds the objective to what is lowered, at this share of the violations here, while that does no harm. */
  mindObjective(point: Point, share: number): void {
    const size = Math.abs(point.objective) || 1;
    this.objectiveWeight = share > 0 ? (share * this.sumOfViolations(point, 0)) / size : 0;
  }

  /** A less infeasible point, or `from` if another weight is worth a try, or nothing. */
  *step(from: Point): Work<Point | undefined> {
    if (this.idleSteps >= MAX_IDLE_STEPS) return undefined;
    this.seemsInfeasible ||= this.idleSteps > 0;
    let outcome = yield* this.project(from);
    if (outcome !== Outcome.Optimal && this.weight === 0) {
      this.turnElastic(FIRST_WEIGHT * (1 + maxNorm(this.form.nonlinearVariables, from.values)));
      outcome = yield* this.project(from);
    }
    if (!givesStep(outcome)) return undefined;

    const before = this.sumOfViolations(from, 0);
    const departure = this.departure(from, before);
    const next = yield* this.search.run(from, this, departure);
    this.definedSteps = this.search.flags.includes("D") ? 0 : this.definedSteps + 1;
    this.learn(from, next);
    const hasGained = next && this.sumOfViolations(next, 0) <= (1 - LEAST_GAIN) * before;
    this.idleSteps = hasGained ? 0 : this.idleSteps + 1;
    return next ?? (this.idleSteps < MAX_IDLE_STEPS && departure.slope < 0 ? from : undefined);
  }

  /** Leaves the multipliers of the violations in the solver, at a point where their sum is least. */
  priceViolations(at: Point): Work<Outcome> {
    const { n, nonlinearRows, scales } = this.form;
    this.seemsInfeasible = true;
    this.objectiveWeight = 0;
    this.turnElastic(PRICING_STEP / maxNorm(nonlinearRows, scales.subarray(n)));
    return this.project(at);
  }

  *visit(from: Point, trial: Point, visit: Visit): Work<void> {
    placeAlong(this.form, from.values, this.qp.x, visit.step, trial.values);
    yield this.evaluator.ask(trial);
    if (this.evaluator.receive(trial))
      visit.value = this.sumOfViolations(trial, 0) + this.objectiveWeight * trial.objective;
  }

  private project(from: Point): Work<Outcome> {
    const { form, qp, program, weights, weight } = this;
    const { n, nonlinearRows } = form;
    for (let j = n; j < n + nonlinearRows; j++) weights[j] = weight * this.importance(j);
    for (let j = 0; j < n; j++)
      program.cost[j] = (weight || 1) * this.objectiveWeight * from.gradient[j];
    program.elastic = weight > 0 ? { weights } : undefined;
    program.hessian = weight > 0 ? this.hessian.matrix : this.identity;
    program.mayGiveUp = weight === 0;
    program.linearize(from);
    return qp.solve(program);
  }

  private departure(from: Point, violations: number): Departure {
    const { form } = this;
    const p = this.qp.x;
    const fall = violations - this.sumOfViolations(from, 1);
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

  private learn(from: Point, next: Point | undefined): void {
    const { qp, hessian } = this;
    const step = next ? this.search.step : 0;
    if (next && this.weight > 0) {
      hessian.along(qp.x);
      hessian.update(from, next, step, qp.pi);
    }
    if (step < (this.weight > 0 ? SHORT_ELASTIC_STEP : SHORT_STEP)) {
      // Weights below the multipliers shorten the step about in proportion.
      this.turnElastic(Math.max(step, 1e-3) * this.weightOfMultipliers());
    }
  }

  /** The least weight that would have left the last step as it was. */
  private weightOfMultipliers(): number {
    const { n, nonlinearRows } = this.form;
    let weight = 0;
    for (let i = 0; i < nonlinearRows; i++)
      weight = Math.max(weight, Math.abs(this.qp.pi[i]) / this.importance(n + i));
    return weight;
  }

  private turnElastic(weight: number): void {
    this.weight = weight;
    this.hessian.matrix.reset(1);
  }

  /** Once the rows seem to conflict, their violations count in the user's units, as is promised. */
  private importance(j: number): number {
    return this.seemsInfeasible ? this.form.scales[j] : 1;
  }

  /** At the point, or as the linearization predicts for this part of the step. */
  private sumOfViolations({ values }: Point, step: number): number {
    const { n, m, lower, upper } = this.form;
    let sum = 0;
    for (let j = n; j < n + m; j++) {
      sum += this.importance(j) * violation(values[j] + step * this.qp.x[j], lower[j], upper[j]);
    }
    return sum;
  }
}
