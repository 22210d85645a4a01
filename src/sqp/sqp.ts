import type { Work } from "../core/events.js";
import type { Exit, Method, Origin, Solution, SuperbasicCurvature } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Search } from "../globalization/line-search.js";
import { Parts } from "../globalization/parts.js";
import type { Trouble } from "../globalization/recovery.js";
import { chooseHessian } from "../hessian/choose.js";
import type { HessianModel } from "../hessian/model.js";
import type { Arena } from "../linalg/arena.js";
import { dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { givesStep } from "../qp/progress.js";
import type { QpStep } from "../qp/subproblem.js";
import { ElasticSubproblem } from "./elastic-subproblem.js";
import { Merit } from "./merit.js";

/** Sequential quadratic programming, after Gill, Murray and Saunders' SNOPT. */
export class Sqp implements Method {
  private readonly parts: Parts;
  private readonly hessian: HessianModel;
  private readonly subproblem: ElasticSubproblem;
  private readonly merit: Merit;
  /** H times the last step. */
  private readonly Hp: Float64Array;
  /** The log's letters for the last change to the Hessian. */
  private hessianFlags = "";

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    this.parts = new Parts(form, options, host, arena);
    this.hessian = chooseHessian(form, options, arena);
    this.subproblem = new ElasticSubproblem(form, this.parts.qp, options, arena);
    this.merit = new Merit(form, options, arena);
    this.Hp = arena.floats(form.nonlinearVariables);
  }

  *run(origin: Origin): Work<Exit> {
    const { parts, subproblem, merit } = this;
    const { iterate, termination, search, log, evaluator } = parts;
    let exit = yield* parts.start(origin, (isHot) => this.prepare(origin, isHot));
    while (true) {
      if (this.needsRestoration(exit)) exit = yield* this.recover("off the rows");
      if (exit) return exit;

      const step = yield* subproblem.solve(iterate, this.hessian.matrix);
      exit = termination.judgeSubproblem(step.outcome);
      if (exit) continue;
      iterate.measures.measure(iterate.point, step.pi);
      if (evaluator.isRough && (yield* parts.refineGradients())) continue;
      this.aimMerit(step);
      if (log.isWatched) yield log.line(iterate, merit.value, merit.penalty, this.flags);
      exit =
        termination.judge(merit.slope) ?? termination.judgeSuperbasics(step.outcome, merit.slope);
      if (exit) continue;

      iterate.major++;
      iterate.step = 0;
      const trouble = this.troubleWith(step);
      const found = trouble ? undefined : yield* search.run(iterate.point, merit, merit);
      if (found?.next) exit = this.accept(step, found, found.next);
      else exit = yield* this.recover(trouble ?? "no descent");
    }
  }

  solution(): Solution {
    return this.parts.iterate.solution(this.parts.qp);
  }

  reducedHessian(): SuperbasicCurvature {
    return this.parts.qp.reducedHessian(this.hessian.matrix);
  }

  private prepare({ warm, multipliers }: Origin, isHot: boolean): void {
    if (!isHot) this.hessian.reset(this.parts.iterate.point);
    this.hessianFlags = "";
    this.subproblem.restart();
    this.merit.restart(warm ? multipliers : undefined);
  }

  /** E04VHF's letters for what led to this iteration. */
  private get flags(): string {
    return this.hessianFlags + this.parts.search.last.flags + this.subproblem.flags;
  }

  private needsRestoration(exit: Exit | undefined): boolean {
    const { iterate, termination, monitor } = this.parts;
    if (exit) return termination.needsFeasiblePoint(exit);
    return monitor.isViolationStagnant && !iterate.measures.isFeasible;
  }

  private aimMerit(step: QpStep): void {
    const { Hp } = this;
    const { point, measures } = this.parts.iterate;
    this.hessian.matrix.multiply(step.p, Hp);
    this.merit.aim(point, step, this.subproblem.weight, dot(Hp.length, step.p, Hp), measures.unit);
  }

  /** What makes a search along this step pointless, if anything does. */
  private troubleWith({ outcome, isViolated }: QpStep): Trouble | undefined {
    const { iterate, monitor } = this.parts;
    const { isStationary, isFeasible } = iterate.measures;
    if (isViolated && isStationary && !isFeasible)
      return this.subproblem.mayRaiseWeight ? "elastic minimum" : "off the rows";
    return givesStep(outcome) && !monitor.isStalled ? undefined : "no descent";
  }

  /** Takes the step (10), and learns the curvature along it. */
  private accept({ p, pi }: QpStep, found: Readonly<Search>, to: Point): Exit | undefined {
    const { merit, Hp } = this;
    const { iterate, monitor, termination } = this.parts;
    const { step: length, distance } = found;
    monitor.noteGain((merit.value - merit.valueAt(to, length)) / merit.magnitude);
    merit.advance(length);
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
    return monitor.isGaining ? termination.judgeDistance(distance) : undefined;
  }

  /** Has recovery choose a remedy, and does SQP's share of it. */
  private *recover(trouble: Trouble): Work<Exit | undefined> {
    const { subproblem, merit } = this;
    const { iterate, recovery, monitor, restoration } = this.parts;
    const remedy = yield* recovery.from(trouble);
    if (typeof remedy !== "string") return remedy;
    if (remedy === "reset Hessian") {
      this.hessian.reset(iterate.point);
      this.hessianFlags = "R";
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
      restoration().restart();
    }
    return undefined;
  }
}
