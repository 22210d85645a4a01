import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { Filter } from "../globalization/filter.js";
import { stepLimit } from "../globalization/path.js";
import type { Arena } from "../linalg/arena.js";
import { dot, oneNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { type Barrier, Direction } from "./barrier.js";
import { NaturalMonotonicity } from "./natural-monotonicity.js";
import type { NewtonSystem } from "./newton-system.js";
import type { BarrierObjective } from "./objective.js";
import type { Trial } from "./trial.js";
import { DEFAULT_VIOLATION_LIMIT } from "../globalization/tuning.js";
import {
  LEAST_TO_BOUNDARY,
  VIOLATION_MARGIN,
  OBJECTIVE_MARGIN,
  ARMIJO,
  VIOLATION_POWER,
  SLOPE_POWER,
  CORRECTION_GAIN,
  MAX_CORRECTIONS,
  NOISE,
  SHORTEST,
  NO_LIMIT,
  NEARLY_SOLVED,
} from "./tuning.js";

/** A step that the search accepted. Its end is the `Trial`. */
export interface Accepted {
  readonly direction: Direction;
  readonly step: number;
  /** The step as a part of the longest that the bounds allow. */
  readonly share: number;
}

/** The filter line search on the violation θ and the barrier function φ, with second-order corrections. */
export class FilterSearch {
  private readonly filter = new Filter();
  private largestViolation = NaN;
  private smallViolation = NaN;
  private mu = NaN;
  private negligibleGain = NaN;
  private objective: BarrierObjective | undefined = undefined;
  private gradient: Float64Array;
  /** θ, φ and the slope of φ where the search begins. */
  private violation = NaN;
  private value = NaN;
  private slope = NaN;
  private readonly natural: NaturalMonotonicity | undefined = undefined;
  private readonly correction: Direction;
  private readonly correctedResidual: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly barrier: Barrier,
    private readonly system: NewtonSystem,
    private readonly trial: Trial,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.gradient = arena.floats(0);
    if (barrier.isSquare)
      this.natural = new NaturalMonotonicity(form.nonlinearVariables, barrier, system, arena);
    this.correction = new Direction(barrier, arena);
    this.correctedResidual = arena.floats(form.m);
  }

  restart(violation: number): void {
    this.largestViolation =
      (this.options.violationLimit ?? DEFAULT_VIOLATION_LIMIT) * Math.max(1, violation);
    this.smallViolation = 1e-4 * Math.max(1, violation);
    this.mu = NaN;
  }

  /** Begins a search from a point with this residual. Another μ means another φ, and so an empty filter. */
  begin(
    from: Point,
    objective: BarrierObjective,
    gradient: Float64Array,
    residual: Float64Array,
    mu: number,
    negligibleGain: number,
  ): void {
    this.objective = objective;
    this.gradient = gradient;
    this.negligibleGain = negligibleGain;
    if (mu !== this.mu) this.filter.clear();
    this.mu = mu;
    this.violation = oneNorm(residual.length, residual);
    this.value =
      objective.value(from, this.barrier.v) + mu * this.barrier.valueOf(this.barrier.gap);
  }

  /** Tries the longest step alone. */
  *tryOnce(from: Point, direction: Direction, toBoundary: number): Work<Accepted | undefined> {
    const step = this.aim(from, direction, toBoundary);
    const isAccepted =
      (yield* this.trial.evaluate(from, direction.p, step)) && (yield* this.accepts(step));
    return isAccepted ? this.accepted(direction, step) : undefined;
  }

  /** `d` and `residual` are those that the direction was solved for. */
  *run(
    from: Point,
    d: Float64Array,
    residual: Float64Array,
    direction: Direction,
    toBoundary: number,
  ): Work<Accepted | undefined> {
    const { trial } = this;
    const first = this.aim(from, direction, toBoundary);
    for (
      let step = first;
      step > SHORTEST * first && (step === first || step > SHORTEST);
      step /= 2
    ) {
      if (!(yield* trial.evaluate(from, direction.p, step))) continue;
      if (yield* this.accepts(step)) return this.accepted(direction, step);
      if (step < first || !(trial.violation >= this.violation) || this.form.nonlinearRows === 0)
        continue;
      const corrected = yield* this.correct(from, d, residual, first, toBoundary);
      if (corrected) return corrected;
    }
    return undefined;
  }

  /** Keeps the point where the search began, and all that are worse, out of later searches. */
  bar(): void {
    const { violation, value } = this;
    this.filter.add((1 - VIOLATION_MARGIN) * violation, value - OBJECTIVE_MARGIN * violation);
  }

  private accepted(direction: Direction, step: number): Accepted {
    return {
      direction,
      step,
      share: Math.min(1, step / Math.min(1, LEAST_TO_BOUNDARY * direction.primalStep)),
    };
  }

  /** Returns the first step. */
  private aim(from: Point, direction: Direction, toBoundary: number): number {
    const { p } = direction;
    this.natural?.aim(p);
    this.slope = dot(p.length, this.gradient, p) + this.mu * this.barrier.slopeAlong(p);
    return this.longestStep(from, direction, toBoundary);
  }

  private longestStep(from: Point, { p, primalStep }: Direction, toBoundary: number): number {
    const limit = this.natural ? NO_LIMIT : this.options.majorStepLimit;
    const allowed = stepLimit(this.form, from.values, p, limit);
    return Math.min(toBoundary * primalStep, allowed);
  }

  /** Steps that allow for the rows' curvature, which the rejected trial has shown. */
  private *correct(
    from: Point,
    d: Float64Array,
    residual: Float64Array,
    first: number,
    toBoundary: number,
  ): Work<Accepted | undefined> {
    const { trial, correction, correctedResidual: sum } = this;
    sum.set(residual);
    for (let k = 0, step = first, before = Infinity; k < MAX_CORRECTIONS; k++) {
      if (!(trial.violation < CORRECTION_GAIN * before)) break;
      before = trial.violation;
      for (let i = 0; i < sum.length; i++) sum[i] = step * sum[i] + trial.residual[i];
      yield* this.system.solve(d, sum, this.mu, correction);
      step = this.longestStep(from, correction, toBoundary);
      if (!(yield* trial.evaluate(from, correction.p, step))) break;
      if (yield* this.accepts(first)) return this.accepted(correction, step);
    }
    return undefined;
  }

  /** Tests the trial against what the step `nominal` should gain. */
  private *accepts(nominal: number): Work<boolean> {
    const { trial, filter, slope, violation: theta } = this;
    const { violation } = trial;
    const rounding = this.options.functionPrecision * Math.abs(this.value);
    const value =
      (this.objective?.value(trial.point, trial.v) ?? NaN) + this.mu * trial.logarithms - rounding;
    if (this.natural) {
      if (yield* this.natural.passes(trial.residual, nominal)) return yield* trial.complete();
      if (violation > NEARLY_SOLVED) return false;
    }
    if (!(violation <= this.largestViolation)) return false;
    // Values cannot judge a step that promises next to nothing.
    const isSlight =
      Math.abs(slope) <= this.negligibleGain && value <= this.value + NOISE * this.negligibleGain;
    const isOnRows =
      Math.min(violation, trial.point.violation) <= this.options.majorFeasibilityTolerance;
    if (isSlight && isOnRows) return yield* trial.complete();
    if (!filter.admits(violation, value)) return false;
    const seeksDescent = slope < 0 && nominal * (-slope) ** SLOPE_POWER > theta ** VIOLATION_POWER;
    const descends = value <= this.value + ARMIJO * nominal * slope;
    const gains =
      violation < (1 - VIOLATION_MARGIN) * theta || value <= this.value - OBJECTIVE_MARGIN * theta;
    if (
      !(seeksDescent && theta <= this.smallViolation ? descends : gains) ||
      !(yield* trial.complete())
    )
      return false;
    if (!(seeksDescent && descends)) this.bar();
    return true;
  }
}
