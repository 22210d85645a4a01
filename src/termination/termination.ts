import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { dot, REAL_ZERO } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { QpStatus } from "../qp/progress.js";
import type { Context } from "./context.js";
import type { Iterate } from "./iterate.js";
import { OptimalityTest } from "./optimality-test.js";
import { fallsWithoutEnd, hasInfiniteVariable } from "./ray.js";
import { verdictOnProgram } from "./verdicts.js";
import {
  ON_BOUND,
  NEAR_SOLUTION,
  TERMINATION_NEAR_MISS,
  EXHAUSTED_GAIN,
  HUGE_OBJECTIVE,
  HUGE_FACTOR,
  LEVEL,
  MISLEADING_STEP,
  MAX_BLIND_STEPS,
} from "./tuning.js";

/** Why the iterations cannot go on as they are. */
export type Trouble =
  /** The first-order tests hold. */
  | "stationary"
  /** The search failed, or has long gained nothing. */
  | "no descent"
  /** The objective is huge at a feasible point. */
  | "diverging"
  /** Elastic mode trades the rows for the objective, and its weight can still rise. */
  | "weight too low"
  /** The method's own steps will not reach the rows, or its verdict needs a point on them. */
  | "off the rows"
  /** No step lowers the sum of the violations. */
  | "restoration stalled";

/** Issues the verdicts of a local method on its iterate. `undefined` means that the run goes on. */
export class Termination {
  readonly test: OptimalityTest;
  /** The gain that the method, or since then a second look, has foreseen. */
  gainLeft = Infinity;
  private readonly form: StandardForm;
  private readonly options: OptionValues;
  /** The size of the objective that was last tested for unboundedness. */
  private tested = REAL_ZERO;
  private blindSteps = 0;

  constructor(
    private readonly context: Context,
    private readonly iterate: Iterate,
  ) {
    this.form = context.form;
    this.options = context.options;
    this.test = new OptimalityTest(this.form, iterate, this.options, context.history);
  }

  /**
   * Whether the error of forward differences could now decide the verdict, or has misled a search that
   * took only this `share` of its step.
   */
  needsCentralDifferences(share = 1): boolean {
    const { needsOptimality, isFeasible, relativeGap } = this.iterate.measures;
    const isNear = needsOptimality && isFeasible && relativeGap < NEAR_SOLUTION;
    return this.context.evaluator.isRough && (isNear || share < MISLEADING_STEP);
  }

  /** Whether the objective is a constant, and the rows hold in our units as well as the user's. */
  get isSettledByRows(): boolean {
    const { isFeasible, violation } = this.iterate.measures;
    return (
      isFeasible &&
      violation <= ON_BOUND * this.options.majorFeasibilityTolerance &&
      this.form.hasConstantObjective
    );
  }

  get negligibleGain(): number {
    return this.test.negligibleGain();
  }

  /** Whether this is a warm start that is optimal with the multipliers that it has been measured with. */
  get isSolvedAtStart(): boolean {
    return this.context.history.isWarm && this.iterate.major === 0 && this.test.passesAtWarmStart();
  }

  /** Once in each major iteration. `slope` is that of the step that the method would take next. */
  judge(slope: number): Exit | Trouble | undefined {
    const { test } = this;
    const { point, measures } = this.iterate;
    this.gainLeft = -slope;
    if (this.isSolvedAtStart || test.passes(this.form.hasConstantObjective ? 0 : slope))
      return "stationary";
    if (this.passesUsersLimit(point.objective))
      return this.ifFeasible({
        reason: "unbounded-objective",
        limit: this.options.unboundedObjective,
      });
    if (point.objective < -this.hugeObjective)
      return measures.isFeasible ? "diverging" : "off the rows";
    const isBlind =
      this.context.evaluator.estimates && measures.isFeasible && -slope <= test.rounding();
    this.blindSteps = isBlind ? this.blindSteps + 1 : 0;
    if (this.blindSteps < MAX_BLIND_STEPS) return this.judgeMajorCount();
    this.blindSteps = 0;
    return this.judgeMajorCount() ?? "no descent";
  }

  /** Whether a value has fallen so far that the next major iteration will ask why. */
  isDiverging(objective: number): boolean {
    return objective < -this.hugeObjective || this.passesUsersLimit(objective);
  }

  /** Other outcomes give a step, or trouble that may have a remedy. */
  judgeSubproblem(outcome: QpStatus): Exit | Trouble | undefined {
    if (outcome === QpStatus.Unbounded) return this.onRay();
    return outcome === QpStatus.IterationLimit ? this.onSubproblem(outcome) : undefined;
  }

  judgeMajorCount(): Exit | undefined {
    const { major, majorLimit: limit } = this.context.counts;
    return major >= limit ? { reason: "major-limit", limit } : undefined;
  }

  judgeMinorCount(): Exit | undefined {
    return this.context.counts.isMinorExhausted
      ? this.onSubproblem(QpStatus.IterationLimit)
      : undefined;
  }

  /** `distance` is how far a step that made a real gain moved x. */
  judgeDistance(distance: number): Exit | Trouble | undefined {
    const { form, iterate, options } = this;
    const limit = options.unboundedStepSize ?? Infinity;
    if (distance > limit) return this.ifFeasible({ reason: "unbounded-step", limit });
    if (!hasInfiniteVariable(form, iterate.point, options) || this.isLevellingOff) return undefined;
    return this.ifFeasible({ reason: "unbounded-variable", limit: options.infiniteBound });
  }

  /** Ends the run once all that the allowed superbasics can gain has been gained. */
  judgeSuperbasics(outcome: QpStatus, slope: number): Exit | undefined {
    const { point, measures } = this.iterate;
    const isExhausted = -slope <= EXHAUSTED_GAIN * (measures.unit + Math.abs(point.objective));
    const isOver = outcome === QpStatus.SuperbasicsLimit && isExhausted;
    return isOver ? this.onSubproblem(outcome) : undefined;
  }

  /** For a huge objective at a feasible point. */
  *judgeRay(): Work<Exit | undefined> {
    const { form, iterate, options } = this;
    const { history, evaluator } = this.context;
    this.tested = Math.abs(iterate.point.objective);
    const falls = yield* fallsWithoutEnd(
      form,
      history.firstValues,
      iterate.point,
      evaluator,
      options,
    );
    return falls ? { reason: "unbounded-ray" } : undefined;
  }

  /** A ray that moves only linear variables keeps the rows exactly, so it is proof wherever they hold. */
  onRay(): Exit | Trouble {
    // A sum of squares has no such ray, so rounding made it.
    return this.form.isSumOfSquares ? "no descent" : this.ifFeasible({ reason: "unbounded-ray" });
  }

  onSubproblem(outcome: QpStatus): Exit {
    return verdictOnProgram(outcome, this.context);
  }

  /** No remedy is left at a feasible point. */
  onNoDescent(isAtEdgeOfDomain: boolean, isAtSuperbasicsLimit: boolean): Exit {
    const { optimality, isFeasible } = this.iterate.measures;
    const isNear =
      optimality <= TERMINATION_NEAR_MISS * this.options.majorOptimalityTolerance ||
      this.gainLeft <= TERMINATION_NEAR_MISS * this.test.negligibleGain();
    if (isAtEdgeOfDomain) return { reason: "undefined-region" };
    if (isAtSuperbasicsLimit) return this.onSubproblem(QpStatus.SuperbasicsLimit);
    return { reason: isFeasible && isNear ? "inaccurate" : "no-progress" };
  }

  /** Nothing lowers the violations any more. */
  onStalledRestoration(isAtEdgeOfDomain: boolean): Exit {
    const { hasBeenFeasible } = this.context.history;
    if (isAtEdgeOfDomain) return { reason: "undefined-region" };
    return { reason: hasBeenFeasible ? "no-progress" : "infeasible-nonlinear" };
  }

  /** GRG2's stop, after the objective has all but ceased to change. */
  onSmallChanges(): Exit | Trouble {
    const limit = this.options.objectiveChangeTolerance;
    return this.iterate.measures.isAcceptable ? "stationary" : { reason: "small-change", limit };
  }

  /** Whether a stalled point has so little left to gain that it is optimal. `passes` is the first-order test. */
  hasNothingToGain(passes: boolean): boolean {
    const { test, gainLeft } = this;
    if (!passes && !test.hasNearlyNoGap()) return false;
    const allowed = passes ? TERMINATION_NEAR_MISS * test.negligibleGain() : test.rounding();
    return !this.iterate.measures.needsOptimality || (gainLeft <= allowed && allowed < Infinity);
  }

  /** Whether the objective nears a limit, as 1/x does and −log x does not. */
  private get isLevellingOff(): boolean {
    const { objective, gradient, values } = this.iterate.point;
    const fall = this.context.history.firstObjective - objective;
    return this.form.isSumOfSquares || -dot(this.form.n, gradient, values) < LEVEL * fall;
  }

  private get hugeObjective(): number {
    const known = Math.max(this.tested, Math.abs(this.context.history.firstObjective));
    return Math.max(HUGE_OBJECTIVE / Math.abs(this.form.objectiveScale), HUGE_FACTOR * known);
  }

  private passesUsersLimit(objective: number): boolean {
    return objective * Math.abs(this.form.objectiveScale) < -this.options.unboundedObjective;
  }

  /** An objective that falls without end proves nothing until the rows hold. */
  private ifFeasible(exit: Exit): Exit | Trouble {
    return this.iterate.measures.isFeasible ? exit : "off the rows";
  }
}
