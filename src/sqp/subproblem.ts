import type { Point } from "../evaluation/point.js";
import type { QuasiNewton } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { maxNorm, violation } from "../linalg/vector.js";
import { setStepBounds, stepProgram, stepTolerance } from "../local/step.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Elastic, Program } from "../qp/program.js";
import { Outcome } from "../qp/progress.js";
import type { QpSolver } from "../qp/solver.js";
import type { Convergence } from "../local/convergence.js";

const DEFAULT_ELASTIC_WEIGHT = 1e4;
const WEIGHT_GROWTH = 10;
/** Beside a weight this many times its gradient, the objective no longer counts. */
const LARGEST_WEIGHT = 1e10;
/** The weight rises after a step that leaves more than this part of the linearized violation. */
const TIMID = 0.5;
/** Where a subproblem is unbounded, a variable may move this many times its own size. */
const RAY_LENGTH = 10;

/**
 * The QP (7) in the step p from the current point: minimize gᵀp + ½ pᵀHp subject to the bounds and
 * the linearized rows. In elastic mode, the nonlinear rows may be violated at a price, as in (12).
 */
export class Subproblem {
  /** The elastic weight γ, or zero outside elastic mode. */
  private weight = 0.0;
  /** The log's letters for the last solve. */
  flags = "";
  /** Whether the last solve gave a step, and whether that leaves some linearized row violated. */
  isSolved = false;
  isViolated = false;
  /** Whether that step removes too little of the violation to be trusted with this weight. */
  private isTimid = false;
  private readonly program: Program;
  private elastic: Elastic | undefined = undefined;
  private largestWeight = 0.0;

  constructor(
    private readonly form: StandardForm,
    private readonly qp: QpSolver,
    private readonly hessian: QuasiNewton,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    this.program = stepProgram(form, hessian, options, arena);
  }

  /** The step in the variables, and the linearized change in the rows. */
  get step(): Float64Array {
    return this.qp.basis.x;
  }

  /** What a unit of violation costs in each row, counted after the variables, in elastic mode. */
  get prices(): Float64Array | undefined {
    return this.program.elastic?.weights;
  }

  *solve(point: Point, { unit, isFeasible, negligibleGradient }: Convergence): Work<Outcome> {
    const { qp, program } = this;
    program.optimalityTolerance = negligibleGradient;
    program.feasibilityTolerance = stepTolerance(this.form, this.options);
    program.cost = point.gradient;
    this.flags = "";
    if (this.weight > 0) this.steerWeight(point, unit);
    this.setBounds(point, Infinity);
    let outcome = Outcome.Optimal;
    if (qp.tryNewtonStep(program, this.hessian)) yield qp.progress;
    else outcome = yield* qp.solve(program);

    if (this.weight === 0 && this.needsElasticMode(outcome, point, unit)) {
      if (outcome === Outcome.Infeasible) this.flags = "i";
      this.startElasticMode(point, unit);
      this.setBounds(point, Infinity);
      outcome = yield* qp.solve(program);
    }
    // A ray proves nothing until the rows hold and it is not one along which they are violated.
    while (outcome === Outcome.Unbounded && this.weight > 0 && this.raiseWeight()) {
      this.setBounds(point, Infinity);
      outcome = yield* qp.solve(program);
    }
    if (outcome === Outcome.Unbounded && !isFeasible) {
      this.flags += "u";
      this.setBounds(point, RAY_LENGTH);
      outcome = yield* qp.solve(program);
    }
    this.isSolved = outcome !== Outcome.Infeasible && outcome !== Outcome.IllConditioned;
    this.measureViolations();
    if (this.isViolated && !this.flags.includes("i")) this.flags += "i";
    if (outcome === Outcome.TruncatedByMinors) this.flags += "t";
    if (outcome === Outcome.TruncatedBySuperbasics) this.flags += "T";
    if (outcome === Outcome.SuperbasicsLimit) this.flags += "z";
    return outcome;
  }

  /** Starts elastic mode or raises its weight. False if neither would change the step. */
  pressForFeasibility(point: Point, unit: number): boolean {
    if (this.weight > 0) return this.isViolated && this.raiseWeight();
    this.startElasticMode(point, unit);
    return true;
  }

  leaveElasticMode(): void {
    this.weight = 0;
    this.program.elastic = undefined;
  }

  renewBasis(): void {
    this.qp.discardBasis();
  }

  private startElasticMode(point: Point, unit: number): void {
    const size = unit + maxNorm(this.form.n, point.gradient);
    this.largestWeight = LARGEST_WEIGHT * size;
    this.setWeight((this.options.elasticWeight ?? DEFAULT_ELASTIC_WEIGHT) * size);
  }

  /** Keeps the weight ahead of a growing gradient, and raises it if the violations do not fall. */
  private steerWeight(point: Point, unit: number): void {
    const size = unit + maxNorm(this.form.n, point.gradient);
    const growth = (LARGEST_WEIGHT * size) / this.largestWeight;
    if (growth > WEIGHT_GROWTH) {
      this.largestWeight *= growth;
      this.setWeight(this.weight * growth);
    } else if (this.isTimid) {
      this.raiseWeight();
    }
  }

  /** False if it can rise no further. */
  private raiseWeight(): boolean {
    if (this.weight >= this.largestWeight) return false;
    this.setWeight(WEIGHT_GROWTH * this.weight);
    return true;
  }

  private setWeight(weight: number): void {
    const { n, m, nonlinearRows, scales } = this.form;
    const { weights } = (this.elastic ??= { weights: this.arena.floats(n + m) });
    this.weight = Math.max(weight, Number.MIN_VALUE);
    this.program.elastic = this.elastic;
    weights.fill(this.weight, n, n + nonlinearRows);
    if (this.weight < this.largestWeight) return;
    // What is left is to minimize the violations, and they are promised in the user's units.
    const smallest = scales.subarray(n, n + nonlinearRows).reduce((a, b) => Math.min(a, b));
    for (let j = n; j < n + nonlinearRows; j++) weights[j] *= scales[j] / smallest;
  }

  private needsElasticMode(outcome: Outcome, point: Point, unit: number): boolean {
    const { n, nonlinearRows } = this.form;
    if (nonlinearRows === 0) return false;
    if (outcome === Outcome.Infeasible || outcome === Outcome.IllConditioned) return true;
    if (outcome !== Outcome.Optimal) return false;
    const limit =
      (this.options.elasticWeight ?? DEFAULT_ELASTIC_WEIGHT) * (unit + maxNorm(n, point.gradient));
    for (let j = n; j < n + nonlinearRows; j++)
      if (Math.abs(this.qp.multipliers[j]) > limit) return true;
    return false;
  }

  /** Bounds the step, and starts it at zero. */
  private setBounds(point: Point, radius: number): void {
    const { n, nonlinearRows } = this.form;
    const { values } = point;
    const { lower: low, upper: upp } = this.program;
    setStepBounds(this.form, point, this.program, this.qp.basis);
    this.program.mayGiveUp = nonlinearRows > 0 && this.weight === 0;
    for (let j = this.form.nonlinearVariables; j < n && radius < Infinity; j++) {
      low[j] = Math.max(low[j], -radius * (1 + Math.abs(values[j])));
      upp[j] = Math.min(upp[j], radius * (1 + Math.abs(values[j])));
    }
  }

  private measureViolations(): void {
    const { n, nonlinearRows } = this.form;
    const { lower, upper, feasibilityTolerance } = this.program;
    let before = 0;
    let after = 0;
    for (let j = n; j < n + nonlinearRows && this.weight > 0; j++) {
      const left = violation(this.step[j], lower[j], upper[j]);
      before += violation(0, lower[j], upper[j]);
      if (left > 10 * feasibilityTolerance) after += left;
    }
    this.isViolated = after > 0;
    this.isTimid = after > TIMID * before;
  }
}
