import type { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import { LocalMethod } from "../local/method.js";
import type { OptionValues } from "../options/values.js";
import type { Exit, Method, Origin, Work } from "../problem/events.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { exitFor, Outcome } from "../qp/progress.js";
import { Subspace } from "./subspace.js";

/** A step that moves x by less than this only changes the partition, and needs no evaluation. */
const NEGLIGIBLE_MOVE = 1e-11;

/** What the two reduced-gradient methods have in common: their parts and their remedies. */
export abstract class ReducedGradientMethod extends LocalMethod {
  protected readonly subspace: Subspace;

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    super(form, options, host, arena);
    this.subspace = new Subspace(form, this.qp, options, arena);
  }

  reducedHessian(): ReturnType<Method["reducedHessian"]> {
    const { superbasics, count, metric } = this.subspace;
    return { superbasics: superbasics.slice(0, count), values: metric.entries() };
  }

  protected prepare(_: Origin, isHot: boolean): void {
    if (!isHot) this.subspace.restart(this.point);
  }

  /** Takes in the point that the last steps led to. */
  protected observe(): void {
    const { metric } = this.subspace;
    this.convergence.observe(this.point, metric.updates > 0 ? metric.curvature : 0);
  }

  /** Whether a bound blocks the direction at once. */
  protected isDegenerate(): boolean {
    const { longest, p } = this.subspace;
    return longest * maxNorm(p.length, p) <= NEGLIGIBLE_MOVE;
  }

  /** The first step to try. A move in the linear variables alone may go all the way. */
  protected firstStep(limit: number): number {
    const { p, longest } = this.subspace;
    const isLinear = maxNorm(this.form.nonlinearVariables, p) === 0;
    return isLinear ? longest : Math.min(1, this.search.stepLimit(this.point, p, limit));
  }

  /** Changes something after a failed search, or else says how the run ends. */
  protected *recover(): Work<Exit | undefined> {
    const { evaluator, convergence, watchdog, subspace, point, qp } = this;
    watchdog.forgive();
    if (evaluator.isRough && (yield* evaluator.sharpen(point))) return undefined;
    if (convergence.isAcceptable) return { reason: "optimal" };
    if (watchdog.mayRestart()) {
      subspace.restart(point);
      qp.discardBasis();
      return undefined;
    }
    if (!convergence.isFeasible) return yield* this.restore();
    if (subspace.isFull) return exitFor(Outcome.SuperbasicsLimit, qp.progress, this.options);
    return yield* watchdog.conclude(point, this.search.wasUndefined);
  }
}
