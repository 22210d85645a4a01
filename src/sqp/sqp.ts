import type { Work } from "../core/events.js";
import type { Exit, Method, Origin, Solution, SuperbasicCurvature } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Entrance } from "../globalization/first-point.js";
import type { Search } from "../globalization/line-search.js";
import { Parts } from "../globalization/parts.js";
import { firstTrialStep } from "../globalization/path.js";
import type { Trouble } from "../globalization/recovery.js";
import { chooseHessian } from "../hessian/choose.js";
import { ScaledIdentity } from "../hessian/identity.js";
import { curvatureGuess } from "../hessian/lagrangian.js";
import type { HessianModel } from "../hessian/model.js";
import { SparseHessian } from "../hessian/sparse.js";
import type { Arena } from "../linalg/arena.js";
import { copy, dot, fill, isEqual } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { givesStep } from "../qp/progress.js";
import type { QpStep } from "../qp/subproblem.js";
import { ElasticSubproblem } from "./elastic-subproblem.js";
import { Merit } from "./merit.js";

/** Sequential quadratic programming, after Gill, Murray and Saunders' SNOPT. */
export class Sqp implements Method {
  readonly parts: Parts;
  readonly hessian: HessianModel;
  private readonly subproblem: ElasticSubproblem;
  private readonly merit: Merit;
  /** H times the last step. */
  private readonly Hp: Float64Array;
  /** The log's letters for the last change to the Hessian. */
  private hessianFlags = "";
  /** The multipliers for the next Hessian. */
  private readonly pi: Float64Array;
  private hasMultipliers = false;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    host: Host,
    private readonly arena: Arena,
  ) {
    this.parts = new Parts(form, options, host, arena);
    this.hessian = chooseHessian(form, { evaluator: this.parts.evaluator, options, host, arena });
    this.parts.termination.hessian = this.hessian;
    this.subproblem = new ElasticSubproblem(form, this.parts.qp, options, arena);
    this.merit = new Merit(form, arena);
    this.pi = arena.floats(form.m);
    this.Hp = arena.floats(form.nonlinearVariables);
  }

  *run(origin: Origin): Work<Exit> {
    return yield* this.resume(yield* this.start(origin));
  }

  start(origin: Origin, enter?: Entrance): Work<Exit | Trouble | undefined> {
    return this.parts.start(origin, (isHot) => this.prepare(origin, isHot), enter);
  }

  /** Makes ready to go on from where another method has left the iterate. */
  takeOver(pi: Float64Array): void {
    const { iterate, monitor } = this.parts;
    this.hessian.restart(iterate.point);
    this.pi.set(pi);
    this.hasMultipliers = true;
    this.subproblem.restart();
    iterate.measures.measure(iterate.point, pi);
    this.merit.restart(iterate.measures.multipliers);
    monitor.reset();
  }

  /** The major iterations. It gives up, for want of progress, once the run has had `patience` of them. */
  *resume(state: Exit | Trouble | undefined, patience = Infinity): Work<Exit> {
    const { parts, hessian, subproblem, merit } = this;
    const { iterate, termination, search, log, evaluator } = parts;
    while (true) {
      if (typeof state === "string") state = yield* this.recover(state);
      if (state) return state;
      if (iterate.major >= patience) return { reason: "no-progress" };

      if (hessian.moveTo) {
        if (!this.hasMultipliers) yield* this.estimateMultipliers();
        if (subproblem.weight === 0) yield* hessian.moveTo(iterate.point, this.pi);
      }
      const step = yield* subproblem.solve(iterate, hessian);
      state = termination.judgeSubproblem(step.outcome);
      if (state) continue;
      iterate.measures.measure(iterate.point, step.pi);
      if (evaluator.isRough && (yield* parts.refineGradients())) continue;
      this.aimMerit(step);
      if (log.isWatched) yield log.line(iterate, merit.value, merit.penalty, this.flags);
      state =
        termination.judge(merit.slope) ?? termination.judgeSuperbasics(step.outcome, merit.slope);
      if (state) continue;

      iterate.major++;
      iterate.step = 0;
      state = this.troubleWith(step);
      if (state) continue;
      const found = yield* search.run(iterate.point, merit, merit);
      state = found.next ? this.accept(step, found, found.next) : "no descent";
    }
  }

  solution(): Solution {
    return this.parts.solution();
  }

  reducedHessian(): SuperbasicCurvature {
    const { matrix } = this.hessian;
    if (matrix instanceof SparseHessian) matrix.setShift(0);
    return this.parts.qp.reducedHessian(matrix);
  }

  private prepare({ multipliers }: Origin, isHot: boolean): void {
    const { n, m } = this.form;
    if (!isHot) this.hessian.reset(this.parts.iterate.point);
    this.hessianFlags = "";
    this.hasMultipliers = multipliers !== undefined;
    for (let i = 0; i < m; i++) this.pi[i] = multipliers?.[n + i] ?? 0;
    this.subproblem.restart();
    this.merit.restart(multipliers);
  }

  /** E04VHF's letters for what led to this iteration. */
  private get flags(): string {
    return this.hessianFlags + this.parts.search.last.flags + this.subproblem.flags;
  }

  /** An exact Hessian needs multipliers. Where there are none yet, a subproblem with H = γI supplies them. */
  private *estimateMultipliers(): Work<void> {
    const { form, pi } = this;
    const { iterate } = this.parts;
    if (form.nonlinearRows > 0 && this.hessian.isExact) {
      const matrix = new ScaledIdentity(
        form.nonlinearVariables,
        this.arena,
        curvatureGuess(form, iterate.point),
      );
      const step = yield* this.subproblem.solve(iterate, { matrix, definiteMatrix: () => matrix });
      if (givesStep(step.outcome) && !step.isViolated) copy(form.m, step.pi, pi);
    }
    this.hasMultipliers = true;
  }

  private aimMerit(step: QpStep): void {
    const { Hp } = this;
    const { point, measures } = this.parts.iterate;
    this.hessian.matrix.multiply(step.p, Hp);
    this.merit.aim(
      point,
      step,
      this.subproblem.weight,
      Math.abs(dot(Hp.length, step.p, Hp)),
      measures.unit,
    );
    const { major } = this.parts.iterate;
    this.merit.first = firstTrialStep(
      this.form,
      point.values,
      step.p,
      this.options.majorStepLimit,
      major,
    );
  }

  /** What makes a search along this step pointless, if anything does. */
  private troubleWith(step: QpStep): Trouble | undefined {
    const { subproblem } = this;
    const { iterate, monitor } = this.parts;
    const { isStationary, isFeasible } = iterate.measures;
    if (step.isViolated && isStationary && !isFeasible)
      return subproblem.mayRaiseWeight ? "weight too low" : "off the rows";
    return givesStep(step.outcome) && !monitor.isStalled ? undefined : "no descent";
  }

  /** Takes the step (10), and learns the curvature along it. */
  private accept(
    { p, pi, isViolated }: QpStep,
    found: Readonly<Search>,
    to: Point,
  ): Exit | Trouble | undefined {
    const { merit, Hp } = this;
    const { iterate, monitor, termination, recovery } = this.parts;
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
      length,
      pi,
    });
    this.hessianFlags = flags;
    iterate.moveTo(to, curvature);
    iterate.step = length;
    monitor.noteStep(length, iterate.measures);
    // Newton steps need the ordinary subproblem.
    if (!isViolated && length === 1 && this.hessian.isExact) this.subproblem.leaveElasticMode();
    recovery.noteIterate();
    if (monitor.isViolationStagnant && !iterate.measures.isFeasible) return "off the rows";
    return monitor.isGaining ? termination.judgeDistance(distance) : undefined;
  }

  /** Has recovery choose a remedy, and does SQP's share of it. */
  private *recover(trouble: Trouble): Work<Exit | undefined> {
    const { subproblem, merit } = this;
    const { iterate, recovery, monitor } = this.parts;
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
      monitor.reset();
      this.parts.restoration.restart();
      this.hasMultipliers = false;
      fill(this.pi.length, 0, this.pi);
    }
    return undefined;
  }
}
