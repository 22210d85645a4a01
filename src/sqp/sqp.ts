import type { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { LagrangianHessian } from "../local/lagrangian-hessian.js";
import { LocalMethod } from "../local/method.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import type { Exit, Origin, SuperbasicCurvature } from "../problem/method.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { givesStep, Outcome } from "../qp/progress.js";
import { Merit } from "./merit.js";
import { Subproblem } from "./subproblem.js";

/** Under a limit on superbasics, a step that promises less than this, relatively, is the last. */
const EXHAUSTED_GAIN = 1e-10;

/** Sequential quadratic programming, after Gill, Murray and Saunders' SNOPT. */
export class Sqp extends LocalMethod {
  private readonly hessian: LagrangianHessian;
  private readonly subproblem: Subproblem;
  private readonly merit: Merit;

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    super(form, options, host, arena);
    this.hessian = new LagrangianHessian(form, 1, options, arena);
    this.subproblem = new Subproblem(form, this.qp, this.hessian.matrix, options, arena);
    this.merit = new Merit(form, this.evaluator, this.subproblem, options, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { subproblem, merit, hessian, search, convergence, watchdog, evaluator, qp } = this;
    let exit = yield* this.start(origin);
    while (!exit) {
      const { point } = this;
      const outcome = yield* subproblem.solve(point, convergence);
      if (outcome === Outcome.IterationLimit) return qp.progress.exitFor(outcome);
      if (outcome === Outcome.Unbounded) {
        exit = yield* this.confirm(qp.progress.exitFor(outcome));
        continue;
      }
      convergence.measure(point, qp.pi);
      if (this.needsCentralDifferences && (yield* evaluator.sharpen(point))) continue;
      merit.ensureDescent(point, hessian.along(subproblem.p), convergence.unit);

      const flags = hessian.flags + search.flags + subproblem.flags;
      yield this.report(merit.value, merit.penalty, qp.condition(), flags);
      exit = this.testForExit(merit.slope) ?? this.testSuperbasics(outcome);
      if (exit) {
        exit = yield* this.confirm(exit);
        continue;
      }
      this.record.major++;
      this.record.step = 0;

      const next = this.isWorthSearching(outcome)
        ? yield* search.run(point, merit, merit)
        : undefined;
      exit = yield* next ? this.confirm(this.accept(next)) : this.tryNextRemedy();
      if (!exit && watchdog.isWandering) exit = yield* this.regainFeasibility();
    }
    return exit;
  }

  reducedHessian(): SuperbasicCurvature {
    return this.qp.reducedHessian(this.hessian.matrix);
  }

  protected prepare(origin: Origin, isHot: boolean): void {
    if (!isHot) this.hessian.reset(this.point);
    this.hessian.flags = "";
    this.subproblem.restart();
    this.merit.restart(origin.warm ? origin.multipliers : undefined);
  }

  protected startAfresh(): void {
    this.hessian.reset(this.point);
    this.merit.restart();
  }

  /** Where elastic mode has done what it can at its weight, the remedy is a higher one. */
  protected override *tryNextRemedy(): Work<Exit | undefined> {
    if (!this.solvesElasticProblem()) return yield* super.tryNextRemedy();
    this.merit.restart();
    return this.subproblem.raiseWeight() ? undefined : yield* this.regainFeasibility();
  }

  protected override *regainFeasibility(): Work<Exit | undefined> {
    this.restoration.restart();
    const exit = yield* super.regainFeasibility();
    this.watchdog.reset();
    this.merit.restart();
    // Elastic mode must not lead away from the rows again.
    this.subproblem.raiseWeight();
    this.subproblem.leaveElasticMode();
    return exit;
  }

  /** Takes the step (10), and learns the curvature along it. */
  private accept(next: Point): Exit | undefined {
    const { merit, hessian, convergence, watchdog, point } = this;
    const { step, distance } = this.search;
    watchdog.noteGain((merit.value - merit.valueAt(next, step)) / merit.magnitude);
    merit.advance(step);
    hessian.update(point, next, step, this.qp.pi);
    convergence.observe(next, hessian.lastCurvature);
    watchdog.noteStep(step, convergence);
    this.point = next;
    this.record.step = step;
    return this.testStepSize(distance);
  }

  private isWorthSearching(outcome: Outcome): boolean {
    return givesStep(outcome) && !this.watchdog.isStuck && !this.solvesElasticProblem();
  }

  /** Whether the point is optimal for (12), although the rows do not hold. */
  private solvesElasticProblem(): boolean {
    const { isStationary, isFeasible } = this.convergence;
    return this.subproblem.isViolated && isStationary && !isFeasible;
  }

  /** Ends the run once all that the allowed superbasics can gain has been gained. */
  private testSuperbasics(outcome: Outcome): Exit | undefined {
    const size = this.convergence.unit + Math.abs(this.point.objective);
    const isOver =
      outcome === Outcome.SuperbasicsLimit && -this.merit.slope <= EXHAUSTED_GAIN * size;
    return isOver ? this.qp.progress.exitFor(outcome) : undefined;
  }
}
