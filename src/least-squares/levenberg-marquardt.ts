import type { MajorRecord, Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import { meetsLinearRows, placeAlong } from "../core/placement.js";
import { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import { LineSearch } from "../globalization/line-search.js";
import { MajorLog } from "../globalization/major-log.js";
import type { Handover, Method, Standing } from "../globalization/method.js";
import type { ProgressMonitor } from "../globalization/progress-monitor.js";
import { Recovery } from "../globalization/recovery.js";
import type { Hessian } from "../hessian/hessian.js";
import { atOnce } from "../linalg/slices.js";
import { axpy, clamp, copy, dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { QpSolver } from "../qp/solver.js";
import type { Context } from "../termination/context.js";
import { FitVerdicts } from "../termination/fit-verdicts.js";
import { Iterate } from "../termination/iterate.js";
import { Termination, type Trouble } from "../termination/termination.js";
import { NO_PROGRESS } from "../termination/verdicts.js";
import type { DenseModel } from "./dense-model.js";
import { Linearization } from "./linearization.js";
import type { FitStep } from "./model.js";
import { Penalty } from "./penalty.js";
import { FitSubproblem } from "./subproblem.js";
import { TrustRegion } from "./trust-region.js";
import {
  ACCEPTABLE,
  CONVINCING,
  LARGEST_SHARE,
  LEAST_SHARE,
  LEVENBERG_MARQUARDT_SLOW,
  LONGEST_CORRECTION,
  POOR_RATIO,
} from "./tuning.js";

/** Whether the objective is a sum of squares and no more, in which every variable has a part. */
export function isPlainFit({ n, nonlinearVariables, isSumOfSquares }: StandardForm): boolean {
  return isSumOfSquares && nonlinearVariables === n;
}

/** The trust-region method of Levenberg and Marquardt, with an exact penalty for nonlinear constraints. */
export class LevenbergMarquardt implements Method {
  readonly iterate: Iterate;
  private readonly form: StandardForm;
  private readonly options: OptionValues;
  private readonly evaluator: Evaluator;
  private readonly qp: QpSolver;
  private readonly search: LineSearch;
  private readonly termination: Termination;
  private readonly log: MajorLog;
  private readonly recovery: Recovery;
  private readonly linearization: Linearization;
  private readonly subproblem: FitSubproblem;
  private readonly penalty: Penalty;
  private readonly region: TrustRegion;
  private readonly verdicts: FitVerdicts;
  private readonly p: Float64Array;
  private trial: Point;
  private spare: Point;
  constructor(
    context: Context,
    private readonly monitor: ProgressMonitor,
    squares: Squares,
  ) {
    const { form, options, evaluator, analyses, arena } = context;
    const iterate = (this.iterate = new Iterate(context));
    const qp = (this.qp = new QpSolver(form, context));
    const search = (this.search = new LineSearch(context));
    const termination = (this.termination = new Termination(context, iterate));
    const log = (this.log = new MajorLog(context, iterate, qp));
    this.recovery = new Recovery(context, { iterate, termination, qp, search, monitor, log });
    this.form = form;
    this.options = options;
    this.evaluator = evaluator;
    this.linearization = new Linearization(form, squares, analyses, arena);
    this.subproblem = new FitSubproblem(form, this.linearization, qp, options, arena);
    this.penalty = new Penalty(form, arena);
    this.region = new TrustRegion(this.linearization, this.subproblem, this.penalty);
    this.verdicts = new FitVerdicts(context, squares, iterate, termination);
    this.p = arena.floats(form.n);
    this.trial = new Point(form, arena);
    this.spare = new Point(form, arena);
  }

  /** It reads no multipliers, since E04VHF's tests for a warm start depend on the units. */
  *run({ point, partition }: Handover): Work<Exit> {
    const { iterate, linearization, verdicts, evaluator, termination, recovery, monitor } = this;

    this.qp.begin(this.form, iterate.point, partition);
    this.search.start(point);
    for (let isFresh = true; !monitor.isStalled;) {
      yield* linearization.moveTo(iterate.point, evaluator.gradientError);
      if (isFresh) this.region.restart(iterate.point);
      const full = yield* this.fullStep();
      if (!full) return termination.judgeMinorCount() ?? NO_PROGRESS;
      iterate.measures.measure(iterate.point, full.pi);
      yield this.logLine();

      const foreseen = this.foresee(full);
      let state = verdicts.judge(foreseen);
      if (!state) state = yield* this.descend(full, this.needsCentralDifferences(foreseen));
      else if (state === "stationary") state = yield* this.conclude(full);
      if (typeof state === "object") return state;
      isFresh = state !== undefined;
      if (!state) continue;

      const remedy = yield* recovery.from(state);
      if (typeof remedy !== "string") return remedy;
      if (remedy !== "central differences") this.forget();
    }
    return NO_PROGRESS;
  }

  standing(): Standing {
    const { iterate, linearization } = this;
    const hessian = (): Hessian => {
      atOnce(linearization.moveTo(iterate.point, 0));
      this.leaveModelDefinite();
      return linearization.model.matrix;
    };
    return {
      point: iterate.point,
      multipliers: iterate.measures.multipliers,
      partition: this.qp.set.partition(),
      hessian,
    };
  }

  private forget(): void {
    this.linearization.forget();
    this.penalty.forget();
    this.monitor.clearStall();
  }

  private logLine(): MajorRecord {
    const { secondOrder, model } = this.linearization;
    return this.log.line(
      this.merit(this.iterate.point),
      0,
      secondOrder?.isInUse ? "m" : "",
      model.factor?.condition(),
    );
  }

  /** The step with no damping. */
  private fullStep(): Work<Readonly<FitStep> | undefined> {
    const { point } = this.iterate;
    this.subproblem.origin.set(point.values);
    if (this.linearization.secondOrder?.isInUse) this.leaveModelDefinite();
    return this.subproblem.solve(point, 0);
  }

  /** Gauss–Newton's model always is. */
  private leaveModelDefinite(): void {
    const { model, secondOrder } = this.linearization;
    if (model.damp(0) || !secondOrder) return;
    secondOrder.isInUse = false;
    model.damp(0);
  }

  /** One major iteration: shorter and shorter steps, until one gains. */
  private *descend(full: Readonly<FitStep>, isNear: boolean): Work<Exit | Trouble | undefined> {
    const { region, verdicts } = this;
    const { iterate, termination, evaluator } = this;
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
        this.monitor.noteStep(this.isPoor(gain, foreseen) ? 1 : 0);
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
    const { iterate, evaluator } = this;
    const isHeldBack =
      evaluator.isRough &&
      foreseen < LEVENBERG_MARQUARDT_SLOW * iterate.point.objective &&
      this.linearization.dense?.hasDependentColumns;
    return isHeldBack || this.verdicts.isNear(foreseen);
  }

  private merit({ objective, values }: Point): number {
    return objective + this.penalty.at(values, this.iterate.measures.rowTerms);
  }

  /**
   * Sets the penalty's weights for a step, and returns the gain in the merit function that the
   * model foresees.
   */
  private foresee({ p, pi }: Readonly<FitStep>): number {
    const { penalty } = this;
    const { point, measures } = this.iterate;
    penalty.follow(pi);
    const mended =
      penalty.at(point.values, measures.rowTerms) - penalty.at(point.values, measures.rowTerms, p);
    return this.linearization.foreseenGain(point, p) + mended;
  }

  /** Evaluates the trial point, and returns what it gains: NaN if the functions are undefined there. */
  private *try(p: Float64Array): Work<number> {
    const { form, trial } = this;
    const { iterate, evaluator } = this;
    placeAlong(form, iterate.point.values, p, 1, trial.values);
    if (!meetsLinearRows(form, trial.values, this.options.minorFeasibilityTolerance)) return NaN;
    yield evaluator.ask(trial);
    return evaluator.receive(trial) ? this.merit(iterate.point) - this.merit(trial) : NaN;
  }

  /** Tries the step's correction. It leaves the better point as the trial, and returns its gain. */
  private *correct({ p: first, length }: Readonly<FitStep>, gain: number): Work<number> {
    const { p } = this;
    copy(p.length, first, p);
    const step = yield* this.subproblem.correct(this.iterate.point, this.trial);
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
    const { iterate, evaluator } = this;
    const from = iterate.point;
    const sharpens = isNear && evaluator.isRough;
    if (
      !trial.hasDerivatives &&
      !(yield* sharpens ? evaluator.sharpen(trial) : evaluator.differentiate(trial))
    )
      return false;
    this.linearization.secondOrder?.moveOn(from, trial, sharpens ? undefined : iterate.measures.pi);

    this.trial = from;
    iterate.moveTo(trial);
    iterate.advance(share);
    return true;
  }

  /** A dense, regular fit with no constraint has all the curvature that SQP could offer. */
  private isPoor(gain: number, foreseen: number): boolean {
    if (this.linearization.dense?.hasDependentColumns === false && !this.penalty.hasRows)
      return false;
    return (
      gain < LEVENBERG_MARQUARDT_SLOW * this.iterate.point.objective &&
      Math.abs(gain - foreseen) > POOR_RATIO * foreseen
    );
  }

  /** For a point from which the model foresees no gain. */
  private *conclude(full: Readonly<FitStep>): Work<Exit | Trouble | undefined> {
    const { p, verdicts } = this;
    const { dense, model } = this.linearization;
    if (this.evaluator.isRough && !verdicts.isExact) return "stationary";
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
    if (this.termination.judgeMajorCount()) return false;
    dense.jacobianError = 0;
    const step = yield* this.fullStep();
    const foreseen = step ? this.foresee(step) : 0;
    if (!step || this.verdicts.isLostInRounding(foreseen)) return false;
    return (yield* this.try(step.p)) > CONVINCING * foreseen && (yield* this.accept(1, false));
  }

  /** Takes a last step that is too short for the objective to show, or for the Jacobian to change over. */
  private *polish(p: Float64Array): Work<void> {
    const { trial } = this;
    const { iterate, evaluator } = this;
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
