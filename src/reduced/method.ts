import type { Arena } from "../linalg/arena.js";
import { LocalMethod } from "../local/method.js";
import { StepProgram } from "../local/step-program.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import type { Exit, Origin, SuperbasicCurvature } from "../problem/method.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { Outcome } from "../qp/progress.js";
import { Subspace } from "./subspace.js";

/** What MINOS and GRG have in common: they move in the superbasic variables of the linearized rows. */
export abstract class ReducedGradientMethod extends LocalMethod {
  protected readonly subspace: Subspace;
  /** It has no objective, so it asks only for a point on the linearized rows. */
  protected readonly program: StepProgram;

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    super(form, options, host, arena);
    this.subspace = new Subspace(form, this.qp, options, arena);
    this.program = new StepProgram(form, this.qp, arena.floats(form.n + form.m), options, arena);
  }

  reducedHessian(): SuperbasicCurvature {
    const { superbasics, count, metric } = this.subspace;
    return { superbasics: superbasics.slice(0, count), values: metric.entries() };
  }

  protected prepare(_: Origin, isHot: boolean): void {
    if (!isHot) this.subspace.restart(this.point);
  }

  protected startAfresh(): void {
    this.subspace.restart(this.point);
    this.qp.basis.isChosen = false;
  }

  protected override *tryNextRemedy(): Work<Exit | undefined> {
    const exit = yield* super.tryNextRemedy();
    const isHeldBack = exit?.reason === "no-progress" && this.subspace.isFull;
    return isHeldBack ? this.qp.progress.exitFor(Outcome.SuperbasicsLimit) : exit;
  }

  /** Takes in the point that the last steps led to. */
  protected observe(): void {
    const { metric } = this.subspace;
    this.convergence.observe(this.point, metric.updates > 0 ? metric.curvature : 0);
  }
}
