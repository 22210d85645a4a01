import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { LineSearch, type Search } from "../globalization/line-search.js";
import { MajorLog } from "../globalization/major-log.js";
import type { Ending, Handover, Method, Standing } from "../globalization/method.js";
import { firstTrialStep } from "../globalization/path.js";
import type { ProgressMonitor } from "../globalization/progress-monitor.js";
import { Recovery } from "../globalization/recovery.js";
import { ScaledIdentity } from "../hessian/identity.js";
import { curvatureGuess } from "../hessian/lagrangian.js";
import type { HessianModel } from "../hessian/model.js";
import { copy, dot, fill, isEqual } from "../linalg/vector.js";
import { givesStep } from "../qp/progress.js";
import { QpSolver } from "../qp/solver.js";
import type { QpStep } from "../qp/subproblem.js";
import type { Context } from "../termination/context.js";
import { Iterate } from "../termination/iterate.js";
import { Termination, type Trouble } from "../termination/termination.js";
import { NO_PROGRESS } from "../termination/verdicts.js";
import { ElasticSubproblem } from "./elastic-subproblem.js";
import { Merit } from "./merit.js";
import { POOR_STEP } from "./tuning.js";

/** Sequential quadratic programming, after Gill, Murray and Saunders' SNOPT. */
export class Sqp implements Method {
  readonly iterate: Iterate;
  private readonly form: StandardForm;
  private readonly qp: QpSolver;
  private readonly subproblem: ElasticSubproblem;
  private readonly merit: Merit;
  private readonly search: LineSearch;
  private readonly termination: Termination;
  private readonly log: MajorLog;
  private readonly recovery: Recovery;
  /** H times the last step. */
  private readonly Hp: Float64Array;
  /** The log's letters for the last change to the Hessian. */
  private hessianFlags = "";
  /** The multipliers for the next Hessian. */
  private readonly pi: Float64Array;
  private hasMultipliers = false;

  constructor(
    private readonly context: Context,
    private readonly monitor: ProgressMonitor,
    private readonly hessian: HessianModel,
    private readonly mayTurnElastic = true,
  ) {
    const { form, options, arena } = context;
    const iterate = (this.iterate = new Iterate(context));

    const qp = (this.qp = new QpSolver(form, context));
    const search = (this.search = new LineSearch(context));
    const termination = (this.termination = new Termination(context, iterate));
    const log = (this.log = new MajorLog(context, iterate, qp));
    this.recovery = new Recovery(context, {
      iterate,
      termination,
      qp,
      search,
      monitor,
      log,
      hessian,
    });
    this.form = form;
    this.subproblem = new ElasticSubproblem(form, qp, options, arena);
    this.merit = new Merit(form, arena);
    this.pi = arena.floats(form.m);
    this.Hp = arena.floats(form.nonlinearVariables);
  }

  *run(start: Handover): Work<Exit> {
    const { iterate, hessian, subproblem, merit, termination, search, log } = this;
    const { evaluator } = this.context;
    let state: Ending | undefined = yield* this.begin(start);
    while (true) {
      if (typeof state === "string") state = yield* this.recover(state);
      if (state) return state;
      if (hessian.moveTo) {
        if (!this.hasMultipliers) yield* this.estimateMultipliers();
        if (subproblem.weight === 0) yield* hessian.moveTo(iterate.point, this.pi);
      }
      const step = yield* subproblem.solve(iterate, hessian, this.mayTurnElastic);
      if (!this.mayTurnElastic && subproblem.isInconsistent) return NO_PROGRESS;
      state = termination.judgeSubproblem(step.outcome);
      if (state) continue;
      iterate.measures.measure(iterate.point, step.pi);
      if (
        termination.needsCentralDifferences(search.last.share) &&
        (yield* evaluator.sharpen(iterate.point))
      )
        continue;
      this.aimMerit(step);
      yield log.line(merit.value, merit.penalty, this.flags);
      state =
        termination.judge(merit.slope) ?? termination.judgeSuperbasics(step.outcome, merit.slope);
      if (state) continue;

      iterate.advance(0);
      state = this.troubleWith(step);
      if (state) continue;
      const found = yield* search.run(iterate.point, merit, merit);
      state = found.next ? this.accept(step, found, found.next) : "no descent";
    }
  }

  standing(): Standing {
    const { iterate, hessian, qp } = this;
    return {
      point: iterate.point,
      multipliers: iterate.measures.multipliers,
      partition: qp.set.partition(),
      learnt: hessian.learnt(),
      hessian: hessian.matrix,
    };
  }

  private *begin({
    point,
    pi,
    partition,
    learnt = {},
    trouble,
  }: Handover): Work<Trouble | undefined> {
    const { iterate, hessian } = this;

    this.qp.begin(this.form, iterate.point, partition);
    this.search.start(point);
    hessian.start(iterate.point, learnt);
    this.hasMultipliers = pi !== undefined;
    if (!pi) return trouble;
    this.pi.set(pi);
    this.merit.restart(pi);
    if (trouble || !this.termination.isSolvedAtStart) return trouble;
    yield this.log.line(point.objective, 0, "", 1);
    // No iteration will bring the Hessian that the run ends with up to date.
    if (hessian.moveTo) yield* hessian.moveTo(iterate.point, pi);
    return "stationary";
  }

  /** E04VHF's letters for what led to this iteration. */
  private get flags(): string {
    return this.hessianFlags + this.search.last.flags + this.subproblem.flags;
  }

  /** An exact Hessian needs multipliers. Where there are none yet, a subproblem with H = γI supplies them. */
  private *estimateMultipliers(): Work<void> {
    const { form, pi } = this;
    const { iterate } = this;
    if (form.nonlinearRows > 0 && this.hessian.isExact) {
      const matrix = new ScaledIdentity(
        form.nonlinearVariables,
        this.context.arena,
        curvatureGuess(form, iterate.point),
      );
      const step = yield* this.subproblem.solve(
        iterate,
        { matrix, definiteMatrix: () => matrix },
        this.mayTurnElastic,
      );
      if (givesStep(step.outcome) && !step.isViolated) copy(form.m, step.pi, pi);
    }
    this.hasMultipliers = true;
  }

  private aimMerit(step: QpStep): void {
    const { Hp } = this;
    const { point, measures } = this.iterate;
    step.hessian?.multiply(step.p, Hp);
    this.merit.aim(
      point,
      step,
      this.subproblem.weight,
      Math.abs(dot(Hp.length, step.p, Hp)),
      measures,
    );
    const { major } = this.iterate;
    this.merit.first = firstTrialStep(
      this.form,
      point.values,
      step.p,
      this.context.options.majorStepLimit,
      major,
    );
  }

  /** What makes a search along this step pointless, if anything does. */
  private troubleWith(step: QpStep): Trouble | undefined {
    const { subproblem } = this;
    const { iterate, monitor } = this;
    const { isStationary, isFeasible } = iterate.measures;
    if (step.isViolated && isStationary) {
      if (!isFeasible) return subproblem.mayRaiseWeight ? "weight too low" : "off the rows";
      if (subproblem.mayRaiseWeight && this.termination.test.isBoughtByViolations)
        return "weight too low";
    }
    return givesStep(step.outcome) && !monitor.isStalled ? undefined : "no descent";
  }

  /** Takes the step (10), and learns the curvature along it. */
  private accept(
    { p, pi, isViolated, hessian }: QpStep,
    found: Readonly<Search>,
    to: Point,
  ): Exit | Trouble | undefined {
    const { merit, Hp } = this;
    const { iterate, monitor, termination } = this;
    const { step: length, distance } = found;
    // The merit function can fall through π alone, which is no progress.
    const hasMoved = !isEqual(this.form.n, iterate.point.values, to.values);
    monitor.noteGain(hasMoved ? (merit.value - merit.valueAt(to, length)) / merit.magnitude : 0);
    merit.advance(length);
    for (let i = 0; i < pi.length; i++) this.pi[i] += length * (pi[i] - this.pi[i]);
    const { curvature, flags } = this.hessian.update({
      from: iterate.point,
      to,
      p,
      Hp,
      shift: hessian?.shift,
      length,
      pi,
    });
    this.hessianFlags = flags;
    iterate.moveTo(to, curvature);
    iterate.step = length;
    monitor.noteStep(length < POOR_STEP ? 1 : 0);
    monitor.noteViolation(length, iterate.measures);
    // Newton steps need the ordinary subproblem.
    if (!isViolated && length === 1 && this.hessian.isExact) this.subproblem.leaveElasticMode();

    if (monitor.isViolationStagnant && !iterate.measures.isFeasible) return "off the rows";
    return monitor.isGaining ? termination.judgeDistance(distance) : undefined;
  }

  /** Has recovery choose a remedy, and does SQP's share of it. */
  private *recover(trouble: Trouble): Work<Exit | undefined> {
    const { subproblem, merit } = this;
    const { iterate, recovery, monitor } = this;
    const from = iterate.point;
    const remedy = yield* recovery.from(trouble);
    if (typeof remedy !== "string") return remedy;
    if (remedy === "reset Hessian") {
      this.hessian.reset(iterate.point);
      this.hessianFlags = "R";
      merit.restart();
    } else if (remedy === "second look") {
      this.hessian.learnFromLook(from, iterate.point, iterate.measures.pi);
      merit.restart();
    } else if (remedy === "raise weight") {
      subproblem.raiseWeight();
      merit.restart();
    } else if (remedy === "restore feasibility") {
      // Elastic mode must not lead away from the rows again.
      subproblem.raiseWeight();
      subproblem.leaveElasticMode();
      merit.restart();
      monitor.forgetSteps();
      recovery.restoration.restart();
      this.hasMultipliers = false;
      fill(this.pi.length, 0, this.pi);
    }
    return undefined;
  }
}
