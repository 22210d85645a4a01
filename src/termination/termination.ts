import type { Work } from "../core/events.js";
import type { Exit, Origin } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { HessianModel } from "../hessian/model.js";
import type { Arena } from "../linalg/arena.js";
import { copy, maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { Outcome } from "../qp/progress.js";
import type { QpSolver } from "../qp/solver.js";
import { ON_BOUND } from "./feasibility.js";
import type { Iterate } from "./iterate.js";
import { OptimalityTest } from "./optimality-test.js";
import { fallsWithoutEnd, hasInfiniteVariable } from "./ray.js";
import type { Goal } from "./second-look/goal.js";
import { SecondLook } from "./second-look/second-look.js";
import { sumOfViolations } from "./second-look/walk.js";
import { OPTIMAL, verdictOnProgram } from "./verdicts.js";

/** Forward differences give way to central ones once the gap is this small. */
const NEAR_SOLUTION = 1e-4;
/** An end within this multiple of the tolerances is inaccurate rather than a failure. */
const NEAR_MISS = 100;
/** Under a limit on superbasics, a step that promises less than this, relatively, is the last. */
const EXHAUSTED_GAIN = 1e-10;
/** An objective below this is tested for unboundedness, and again whenever it has grown by the factor. */
const HUGE_OBJECTIVE = 1e15;
const HUGE_FACTOR = 1e3;
/** The part of the sum of violations that a second look must remove. */
const LEAST_REMOVED = 1e-6;
/** Iterations in a row that foresee no gain above rounding, after which estimated gradients are spent. */
const MAX_BLIND_STEPS = 2;

/** What has to be looked into before there can be a verdict. */
export type Doubt = "stationary" | "diverging" | "off the rows" | "no descent";

/** Issues the verdicts of a local method on its iterate. `undefined` means that the run goes on. */
export class Termination {
  /** The method's model, which may be able to give a second look its curvature. */
  hessian: HessianModel | undefined = undefined;
  private readonly test: OptimalityTest;
  private look: SecondLook | undefined = undefined;
  private isWarm = false;
  /** The variables at the start, and the objective that is next to be tested for unboundedness. */
  private readonly start: Float64Array;
  private hugeObjective = NaN;
  /** The gain that the method, or since then a second look, has foreseen. */
  private gainLeft = NaN;
  private blindSteps = 0;

  constructor(
    private readonly form: StandardForm,
    private readonly iterate: Iterate,
    private readonly qp: QpSolver,
    private readonly evaluator: Evaluator,
    private readonly options: OptionValues,
    private readonly host: Host,
    private readonly arena: Arena,
  ) {
    this.test = new OptimalityTest(form, iterate, options);
    this.start = arena.floats(form.n);
  }

  /** Whether the error of forward differences could now decide the verdict. */
  get needsAccurateGradients(): boolean {
    const { needsOptimality, isFeasible, relativeGap } = this.iterate.measures;
    return needsOptimality && isFeasible && relativeGap < NEAR_SOLUTION;
  }

  /** Whether the objective is a constant, and the rows hold in our units as well as the user's. */
  get isSettledByRows(): boolean {
    const { isFeasible, violation } = this.iterate.measures;
    return (
      isFeasible &&
      violation <= ON_BOUND * this.options.majorFeasibilityTolerance &&
      this.hasConstantObjective
    );
  }

  get negligibleGain(): number {
    return this.test.negligibleGain();
  }

  /** Begins a run at the first point, which may be optimal with the multipliers that came with it. */
  judgeStart({ warm, multipliers }: Origin, isHot: boolean): Doubt | undefined {
    const { n, objectiveScale } = this.form;
    const { point, measures } = this.iterate;
    this.isWarm = warm;
    this.blindSteps = 0;
    this.gainLeft = Infinity;
    this.test.restart(isHot);
    copy(n, point.values, this.start);
    this.hugeObjective = Math.max(
      HUGE_OBJECTIVE / Math.abs(objectiveScale),
      HUGE_FACTOR * Math.abs(point.objective),
    );
    if (!warm || !multipliers) return undefined;
    measures.measure(point, multipliers.subarray(n));
    return this.test.passesAtWarmStart() ? "stationary" : undefined;
  }

  /** Once in each major iteration. `slope` is that of the step that the method would take next. */
  judge(slope: number): Exit | Doubt | undefined {
    const { test } = this;
    const { point, measures, major } = this.iterate;
    this.gainLeft = -slope;
    if (
      (this.isWarm && major === 0 && test.passesAtWarmStart()) ||
      test.passes(this.hasConstantObjective ? 0 : slope)
    )
      return "stationary";
    if (this.passesUsersLimit(point.objective))
      return this.ifFeasible({
        reason: "unbounded-objective",
        limit: this.options.unboundedObjective,
      });
    if (point.objective < -this.hugeObjective)
      return measures.isFeasible ? "diverging" : "off the rows";
    const isBlind = this.evaluator.estimates && measures.isFeasible && -slope <= test.rounding();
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
  judgeSubproblem(outcome: Outcome): Exit | Doubt | undefined {
    if (outcome === Outcome.Unbounded) return this.onRay();
    return outcome === Outcome.IterationLimit ? this.onSubproblem(outcome) : undefined;
  }

  judgeMajorCount(): Exit | undefined {
    const { n, m } = this.form;
    const limit = this.options.majorIterationsLimit ?? Math.max(10_000, 3 * Math.max(n, m));
    return this.iterate.major >= limit ? { reason: "major-limit", limit } : undefined;
  }

  judgeMinorCount(): Exit | undefined {
    return this.qp.progress.exhausted ? this.onSubproblem(Outcome.IterationLimit) : undefined;
  }

  /** `distance` is how far a step that made a real gain moved x. */
  judgeDistance(distance: number): Exit | Doubt | undefined {
    const { form, iterate, options } = this;
    const limit = options.unboundedStepSize ?? Infinity;
    if (distance > limit) return this.ifFeasible({ reason: "unbounded-step", limit });
    if (!hasInfiniteVariable(form, iterate.point, options)) return undefined;
    return this.ifFeasible({ reason: "unbounded-variable", limit: options.infiniteBound });
  }

  /** Ends the run once all that the allowed superbasics can gain has been gained. */
  judgeSuperbasics(outcome: Outcome, slope: number): Exit | undefined {
    const { point, measures } = this.iterate;
    const isExhausted = -slope <= EXHAUSTED_GAIN * (measures.unit + Math.abs(point.objective));
    const isOver = outcome === Outcome.SuperbasicsLimit && isExhausted;
    return isOver ? this.onSubproblem(outcome) : undefined;
  }

  /** For a point that passes the first-order tests: a better one, or the verdict that it is optimal. */
  *confirm(): Work<Point | Exit> {
    return (yield* this.lookForLowerObjective(true)) ?? OPTIMAL;
  }

  /** For one where the method has found the exact Hessian definite, which is proof if that agrees with G. */
  *confirmStrict(): Work<Exit | Doubt> {
    const { point, measures } = this.iterate;
    if (!this.options.secondLook) return OPTIMAL;
    const H = this.hessian?.vouch && (yield* this.hessian.vouch(point, measures.pi));
    return H ? OPTIMAL : "stationary";
  }

  /** For a feasible point from which the method finds no descent: the same, if it is found optimal. */
  *confirmStalled(): Work<Point | Exit | undefined> {
    const { optimality, needsOptimality } = this.iterate.measures;
    const passes = !needsOptimality || optimality <= this.options.majorOptimalityTolerance;
    const better = yield* this.lookForLowerObjective(passes);
    if (better) return better;
    if (this.iterate.measures.isAcceptable && this.options.secondLook) return OPTIMAL;
    if (!passes && !this.test.hasNearlyNoGap()) return undefined;
    const allowed = passes ? NEAR_MISS * this.test.negligibleGain() : this.test.rounding();
    return !needsOptimality || (this.gainLeft <= allowed && allowed < Infinity)
      ? OPTIMAL
      : undefined;
  }

  /** A point with a lower sum of violations, for the multipliers of that sum, if a second look finds one. */
  *lookForLowerViolation(pi: Float64Array): Work<Point | undefined> {
    const { form, iterate } = this;
    if (!this.options.secondLook) return undefined;
    const sum = sumOfViolations(form, iterate.point);
    const least = LEAST_REMOVED * sum;
    const goal: Goal = {
      kind: "violation",
      pi,
      unit: sum,
      negligibleGain: least,
      leastGain: () => least,
    };
    return (yield* this.secondLook.run(goal)).better;
  }

  /** For a huge objective at a feasible point. */
  *judgeRay(): Work<Exit | undefined> {
    const { form, start, iterate, evaluator, options } = this;
    this.hugeObjective = HUGE_FACTOR * Math.abs(iterate.point.objective);
    const falls = yield* fallsWithoutEnd(form, start, iterate.point, evaluator, options);
    return falls ? { reason: "unbounded-ray" } : undefined;
  }

  /** A ray that moves only linear variables keeps the rows exactly, so it is proof wherever they hold. */
  onRay(): Exit | Doubt {
    // A sum of squares has no such ray, so rounding made it.
    return this.form.isSumOfSquares ? "no descent" : this.ifFeasible({ reason: "unbounded-ray" });
  }

  onSubproblem(outcome: Outcome): Exit {
    return verdictOnProgram(outcome, this.qp, this.options);
  }

  /** No remedy is left at a feasible point. */
  onNoDescent(isAtEdgeOfDomain: boolean, isAtSuperbasicsLimit: boolean): Exit {
    const { optimality, isFeasible } = this.iterate.measures;
    const isNear =
      optimality <= NEAR_MISS * this.options.majorOptimalityTolerance ||
      this.gainLeft <= NEAR_MISS * this.test.negligibleGain();
    if (isAtEdgeOfDomain) return { reason: "undefined-region" };
    if (isAtSuperbasicsLimit) return this.onSubproblem(Outcome.SuperbasicsLimit);
    return { reason: isFeasible && isNear ? "inaccurate" : "no-progress" };
  }

  /** Nothing lowers the violations any more. */
  onStalledRestoration(isAtEdgeOfDomain: boolean, hasBeenFeasible: boolean): Exit {
    if (isAtEdgeOfDomain) return { reason: "undefined-region" };
    return { reason: hasBeenFeasible ? "no-progress" : "infeasible-nonlinear" };
  }

  /** GRG2's stop, after the objective has all but ceased to change. */
  onSmallChanges(): Exit | Doubt {
    const limit = this.options.objectiveChangeTolerance;
    return this.iterate.measures.isAcceptable ? "stationary" : { reason: "small-change", limit };
  }

  private get hasConstantObjective(): boolean {
    const { n, cost, nonlinearObjective, Q, squares, hasObjective } = this.form;
    return !hasObjective || (!nonlinearObjective && !Q && !squares && maxNorm(n, cost) === 0);
  }

  private get secondLook(): SecondLook {
    const { form, iterate, qp, evaluator, options, arena } = this;
    return (this.look ??= new SecondLook(form, iterate, qp, evaluator, options, arena));
  }

  /** Where the first-order tests fail, any gain above rounding counts. */
  private *lookForLowerObjective(passes: boolean): Work<Point | undefined> {
    const { test, options } = this;
    const { measures } = this.iterate;
    if (this.hasConstantObjective) this.gainLeft = 0;
    if (this.hasConstantObjective || !options.secondLook || options.majorIterationsLimit === 0)
      return undefined;
    const { better, gainLeft, plateau } = yield* this.secondLook.run({
      kind: "objective",
      pi: measures.pi,
      unit: measures.unit,
      hessian: this.hessian,
      negligibleGain: test.negligibleGain(),
      leastGain(curvature) {
        measures.noteSize(curvature);
        return passes ? test.negligibleGain() : test.rounding();
      },
    });
    this.gainLeft = gainLeft;
    if (!better && plateau >= 0)
      this.host.note({ kind: "doubt", about: "plateau", index: this.form.userIndex[plateau] });
    return better;
  }

  private passesUsersLimit(objective: number): boolean {
    return objective * Math.abs(this.form.objectiveScale) < -this.options.unboundedObjective;
  }

  /** An objective that falls without end proves nothing until the rows hold. */
  private ifFeasible(exit: Exit): Exit | Doubt {
    return this.iterate.measures.isFeasible ? exit : "off the rows";
  }
}
