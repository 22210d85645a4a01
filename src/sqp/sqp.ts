import type { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { LocalMethod } from "../local/method.js";
import type { OptionValues } from "../options/values.js";
import type { Exit, Method, Origin, Work } from "../problem/events.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { exitFor, Outcome } from "../qp/progress.js";
import { Curvature } from "../local/curvature.js";
import { LineSearch } from "./line-search.js";
import { Merit } from "./merit.js";
import { Recovery } from "./recovery.js";
import { Subproblem } from "./subproblem.js";

/** Sequential quadratic programming, after Gill, Murray and Saunders' SNOPT. */
export class Sqp extends LocalMethod {
  private readonly curvature: Curvature;
  private readonly subproblem: Subproblem;
  private readonly merit: Merit;
  private readonly lineSearch: LineSearch;
  private readonly recovery: Recovery;

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    super(form, options, host, arena);
    const { evaluator, qp, watchdog, convergence } = this;
    const curvature = (this.curvature = new Curvature(form, 1, options, arena));
    const subproblem = new Subproblem(form, qp, curvature.hessian, options, arena);
    const merit = (this.merit = new Merit(form, subproblem, arena));
    this.subproblem = subproblem;
    this.lineSearch = new LineSearch(form, evaluator, merit, options, arena);
    this.recovery = new Recovery(evaluator, watchdog, curvature, subproblem, merit, convergence);
  }

  *run(origin: Origin): Work<Exit> {
    const { evaluator, qp, subproblem, merit, lineSearch, convergence, curvature, recovery } = this;
    let exit = yield* this.start(origin);
    while (!exit) {
      const { point } = this;
      const outcome = yield* subproblem.solve(point, convergence);
      if (outcome === Outcome.IterationLimit || outcome === Outcome.Unbounded) {
        return exitFor(outcome, qp.progress, this.options);
      }
      const p = subproblem.step;
      convergence.measure(point, qp.multipliers);
      if (this.watchdog.needsBetterDerivatives && (yield* evaluator.sharpen(point))) continue;
      merit.aim(point, qp.multipliers, curvature.along(p), convergence.unit);
      const flags = curvature.flags + lineSearch.flags + subproblem.flags;
      yield this.report(merit.value(point, 0), merit.penalty, qp.condition(), flags);

      exit = this.testForExit(p, merit.slope) ?? this.testSuperbasics(outcome);
      if (exit) return exit;
      this.record.major++;
      this.record.step = 0;

      const next = recovery.isStuck(point)
        ? undefined
        : yield* lineSearch.run(point, p, convergence.unit);
      exit = next
        ? this.accept(next)
        : yield* recovery.tryNextRemedy(point, lineSearch.wasUndefined);
      if (!exit && recovery.isWandering) exit = yield* this.regainFeasibility();
    }
    return exit;
  }

  reducedHessian(): ReturnType<Method["reducedHessian"]> {
    return this.qp.reducedHessian(this.curvature.hessian);
  }

  protected prepare(origin: Origin, isHot: boolean): void {
    if (!isHot) this.curvature.reset(this.point);
    this.curvature.flags = "";
    this.subproblem.leaveElasticMode();
    this.merit.restart(origin.warm ? origin.multipliers : undefined);
    this.lineSearch.restart(this.point);
    this.recovery.reset();
  }

  private *regainFeasibility(): Work<Exit | undefined> {
    this.restoration.restart();
    const exit = yield* this.becomeFeasible(this.options.majorFeasibilityTolerance);
    this.recovery.reset();
    this.merit.restart();
    this.subproblem.leaveElasticMode();
    return exit;
  }

  /** Ends the run once all that the allowed superbasics can gain has been gained. */
  private testSuperbasics(outcome: Outcome): Exit | undefined {
    if (outcome !== Outcome.SuperbasicsLimit) return undefined;
    const size = this.convergence.unit + Math.abs(this.point.objective);
    return -this.merit.slope > 1e-10 * size
      ? undefined
      : exitFor(outcome, this.qp.progress, this.options);
  }

  private accept(next: Point): Exit | undefined {
    const { merit, curvature, recovery, watchdog, point } = this;
    const { step, distance } = this.lineSearch;
    const gain = merit.value(point, 0) - merit.value(next, step);
    watchdog.noteGain(gain / merit.magnitude(point));
    merit.advance(step);
    curvature.update(point, next, step, this.qp.multipliers);
    this.convergence.observe(next, curvature.measured);
    recovery.noteStep(step);
    this.point = next;
    this.record.step = step;
    return watchdog.isGaining ? this.testStepSize(distance) : undefined;
  }
}
