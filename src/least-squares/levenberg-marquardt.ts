import type { MajorRecord, Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import { meetsLinearRows, placeAlong } from "../core/placement.js";
import { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Parts } from "../globalization/parts.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { axpy, clamp, copy, dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { FitVerdicts } from "../termination/fit-verdicts.js";
import type { Doubt } from "../termination/termination.js";
import type { DenseModel } from "./dense-model.js";
import { Linearization } from "./linearization.js";
import type { FitStep } from "./model.js";
import { Penalty } from "./penalty.js";
import { FitSubproblem } from "./subproblem.js";
import { POOR_RATIO, TrustRegion } from "./trust-region.js";

/** The least part of the foreseen gain for which a step is taken. */
const ACCEPTABLE = 1e-4;
/** The parts of a failed step that the next one may be. */
const LEAST_SHARE = 0.1;
const LARGEST_SHARE = 0.5;
/** A correction that is longer than this part of its step is no second-order term. */
const LONGEST_CORRECTION = 0.5;
/** A step along a column that seemed to depend on the others must bring this part of its gain. */
const CONVINCING = 0.25;
/** SQP takes over after this many steps in a row that gain less than this part, and not what was foreseen. */
const MAX_MISLED = 10;
const SLOW = 1e-3;

/** Whether the objective is a sum of squares and no more, in which every variable has a part. */
export function isPlainFit({ n, nonlinearVariables, isSumOfSquares }: StandardForm): boolean {
  return isSumOfSquares && nonlinearVariables === n;
}

/** The trust-region method of Levenberg and Marquardt, with an exact penalty for nonlinear constraints. */
export class LevenbergMarquardt {
  private readonly linearization: Linearization;
  private readonly subproblem: FitSubproblem;
  private readonly penalty: Penalty;
  private readonly region: TrustRegion;
  private readonly verdicts: FitVerdicts;
  private readonly p: Float64Array;
  private trial: Point;
  private spare: Point;
  private misledSteps = 0;

  constructor(
    private readonly form: StandardForm,
    squares: Squares,
    private readonly parts: Parts,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.linearization = new Linearization(form, squares, arena);
    this.subproblem = new FitSubproblem(form, this.linearization, parts.qp, options, arena);
    this.penalty = new Penalty(form, arena);
    this.region = new TrustRegion(this.linearization, this.subproblem, this.penalty);
    this.verdicts = new FitVerdicts(form, squares, parts, options, arena);
    this.p = arena.floats(form.n);
    this.trial = new Point(form, arena);
    this.spare = new Point(form, arena);
  }

  /** Iterates from the first point. It returns nothing if SQP had better go on. */
  *run(): Work<Exit | undefined> {
    const { linearization, verdicts } = this;
    const { iterate, evaluator, termination, recovery, log } = this.parts;
    verdicts.restart();
    this.forget();
    for (let isFresh = true; this.misledSteps < MAX_MISLED;) {
      linearization.moveTo(iterate.point, evaluator.gradientError);
      if (isFresh) this.region.restart(iterate.point);
      const full = yield* this.fullStep();
      if (!full) return termination.judgeMinorCount();
      iterate.measures.measure(iterate.point, full.pi);
      if (log.isWatched) yield this.logLine();

      const foreseen = this.foresee(full);
      let state = verdicts.judge(foreseen);
      if (!state) state = yield* this.descend(full, this.needsCentralDifferences(foreseen));
      else if (state === "stationary") state = yield* this.conclude(full);
      if (typeof state === "object") return state;
      isFresh = state !== undefined;
      if (!state) continue;

      const remedy = yield* recovery.from(state);
      if (typeof remedy !== "string") return remedy.reason === "no-progress" ? undefined : remedy;
      if (remedy !== "central differences") this.forget();
    }
    return undefined;
  }

  /** The model's Hessian at the last iterate. */
  hessian(): Hessian {
    const { linearization } = this;
    linearization.moveTo(this.parts.iterate.point, 0);
    this.leaveModelDefinite();
    return linearization.model.matrix;
  }

  private forget(): void {
    this.linearization.forget();
    this.penalty.restart();
    this.misledSteps = 0;
  }

  private logLine(): MajorRecord {
    const { iterate, log } = this.parts;
    const { remainder, model } = this.linearization;
    const condition = model.factor?.condition();
    return log.line(
      iterate,
      this.merit(iterate.point),
      0,
      remainder?.isInUse ? "m" : "",
      condition,
    );
  }

  /** The step with no damping. */
  private fullStep(): Work<Readonly<FitStep> | undefined> {
    const { point } = this.parts.iterate;
    this.subproblem.origin.set(point.values);
    if (this.linearization.remainder?.isInUse) this.leaveModelDefinite();
    return this.subproblem.solve(point, 0);
  }

  /** Gauss–Newton's model always is. */
  private leaveModelDefinite(): void {
    const { model, remainder } = this.linearization;
    if (model.damp(0) || !remainder) return;
    remainder.isInUse = false;
    model.damp(0);
  }

  /** One major iteration: shorter and shorter steps, until one gains. */
  private *descend(full: Readonly<FitStep>, isNear: boolean): Work<Exit | Doubt | undefined> {
    const { region, verdicts } = this;
    const { iterate, termination, evaluator } = this.parts;
    const { point } = iterate;
    const fullLength = full.length;
    let step = region.admits(full) ? full : yield* region.fit(point, full);
    while (step) {
      const { length, lambda } = step;
      const foreseen = this.foresee(step);
      const slope = Math.min(dot(this.form.n, point.gradient, step.p), -foreseen);
      let gain = yield* this.try(step.p);
      // The minimum of the parabola through both ends.
      const share =
        clamp((0.5 * slope) / (slope + gain), LEAST_SHARE, LARGEST_SHARE) || LEAST_SHARE;
      if (!Number.isNaN(gain)) this.linearization.review(point, this.trial, step);
      if (gain < POOR_RATIO * foreseen && (!isNear || this.penalty.hasRows))
        gain = yield* this.correct(step, gain);
      region.adapt(length, gain / foreseen, share);
      if (gain > ACCEPTABLE * foreseen && foreseen > 0) {
        this.countMisled(gain, foreseen);
        if (yield* this.accept(length / fullLength, isNear)) return undefined;
        region.adapt(length, 0, LARGEST_SHARE);
      }
      if (verdicts.isLostInRounding(foreseen) || (isNear && evaluator.isRough)) break;
      step = yield* region.fit(point, { length, lambda });
    }
    return termination.judgeMinorCount() ?? verdicts.judgeStall();
  }

  /** Near the end, or once columns that forward differences cannot tell apart hold the steps back. */
  private needsCentralDifferences(foreseen: number): boolean {
    const { iterate, evaluator } = this.parts;
    const isHeldBack =
      evaluator.isRough &&
      foreseen < SLOW * iterate.point.objective &&
      this.linearization.dense?.hasDependentColumns;
    return isHeldBack || this.verdicts.isNear(foreseen);
  }

  private merit({ objective, values }: Point): number {
    return objective + this.penalty.at(values, this.parts.iterate.measures.rowTerms);
  }

  /**
   * Sets the penalty's weights for a step, and returns the gain in the merit function that the
   * model foresees.
   */
  private foresee({ p, pi }: Readonly<FitStep>): number {
    const { penalty } = this;
    const { point, measures } = this.parts.iterate;
    penalty.follow(pi);
    const mended =
      penalty.at(point.values, measures.rowTerms) - penalty.at(point.values, measures.rowTerms, p);
    return this.linearization.foreseenGain(point, p) + mended;
  }

  /** Evaluates the trial point, and returns what it gains: NaN if the functions are undefined there. */
  private *try(p: Float64Array): Work<number> {
    const { form, trial } = this;
    const { iterate, evaluator } = this.parts;
    placeAlong(form, iterate.point.values, p, 1, trial.values);
    if (!meetsLinearRows(form, trial.values, this.options.minorFeasibilityTolerance)) return NaN;
    yield evaluator.ask(trial);
    return evaluator.receive(trial) ? this.merit(iterate.point) - this.merit(trial) : NaN;
  }

  /** Tries the step's correction. It leaves the better point as the trial, and returns its gain. */
  private *correct({ p: first, length }: Readonly<FitStep>, gain: number): Work<number> {
    const { p } = this;
    copy(p.length, first, p);
    const step = yield* this.subproblem.correct(this.parts.iterate.point, this.trial);
    if (!step) return gain;
    axpy(p.length, -1, step.p, p);
    if (!(this.linearization.lengthOf(p) <= LONGEST_CORRECTION * length)) return gain;
    [this.trial, this.spare] = [this.spare, this.trial];
    const corrected = yield* this.try(step.p);
    if (corrected > gain) return corrected;
    [this.trial, this.spare] = [this.spare, this.trial];
    return gain;
  }

  /**
   * Moves to the trial point, unless it has no derivatives. Near the end, differences turn central
   * at once.
   */
  private *accept(share: number, isNear: boolean): Work<boolean> {
    const { trial } = this;
    const { iterate, evaluator, monitor, recovery } = this.parts;
    const from = iterate.point;
    const sharpens = isNear && evaluator.isRough;
    if (
      !trial.hasDerivatives &&
      !(yield* sharpens ? evaluator.sharpen(trial) : evaluator.differentiate(trial))
    )
      return false;
    this.linearization.remainder?.moveOn(from, trial, sharpens ? undefined : iterate.measures.pi);
    monitor.noteGain(1 - trial.objective / from.objective);
    this.trial = from;
    iterate.moveTo(trial);
    iterate.major++;
    iterate.step = share;
    recovery.noteIterate();
    return true;
  }

  /** A dense, regular fit with no constraint has all the curvature that SQP could offer. */
  private countMisled(gain: number, foreseen: number): void {
    if (this.linearization.dense?.hasDependentColumns === false && !this.penalty.hasRows) return;
    const isSlow = gain < SLOW * this.parts.iterate.point.objective;
    if (!isSlow) this.misledSteps = 0;
    else if (Math.abs(gain - foreseen) > POOR_RATIO * foreseen) this.misledSteps++;
  }

  /** For a point from which the model foresees no gain. */
  private *conclude(full: Readonly<FitStep>): Work<Exit | Doubt | undefined> {
    const { p, verdicts } = this;
    const { dense, model } = this.linearization;
    if (this.parts.evaluator.isRough && !verdicts.isExact) return "stationary";
    const isSingular = dense?.hasDependentColumns;
    const factor = full.isFree && !isSingular ? model.factor : undefined;
    copy(p.length, full.p, p);
    if (isSingular && !verdicts.isExact && (yield* this.tryDependentColumns(dense)))
      return undefined;
    const verdict = yield* verdicts.confirm(factor, p);
    yield* this.polish(p);
    return verdict;
  }

  /** A column may only seem to depend on the others, as that of a slope does on an offset's at late times. */
  private *tryDependentColumns(dense: DenseModel): Work<boolean> {
    if (this.parts.termination.judgeMajorCount()) return false;
    dense.jacobianError = 0;
    const step = yield* this.fullStep();
    const foreseen = step ? this.foresee(step) : 0;
    if (!step || this.verdicts.isLostInRounding(foreseen)) return false;
    return (yield* this.try(step.p)) > CONVINCING * foreseen && (yield* this.accept(1, false));
  }

  /** Takes a last step that is too short for the objective to show, or for the Jacobian to change over. */
  private *polish(p: Float64Array): Work<void> {
    const { trial } = this;
    const { iterate, evaluator } = this.parts;
    const { point, measures } = iterate;
    if (this.options.majorIterationsLimit === 0 || !(this.linearization.lengthOf(p) > 0)) return;
    if (!this.verdicts.isLostInRounding(-(yield* this.try(p)))) return;
    if (!trial.hasDerivatives) evaluator.borrowDerivatives(point, trial);
    iterate.moveTo(trial);
    if (measures.isFeasible) this.trial = point;
    else iterate.moveTo(point);
    measures.measure(iterate.point, measures.pi);
  }
}
