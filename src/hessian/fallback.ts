import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import { Bfgs } from "./bfgs.js";
import { Damping } from "./damping.js";
import type { Hessian } from "./hessian.js";
import type { HessianContext, HessianModel, HessianUpdate, Learnt, Move } from "./model.js";
import type { SparseHessian } from "./sparse.js";

/** A sparse model of the Hessian that gives steps much like Newton's, for as long as it can be trusted. */
export interface NewtonModel {
  readonly matrix: SparseHessian;
  readonly isExact: boolean;
  start(point: Point, learnt: Learnt): void;
  /** Sets `matrix`, from this damping. Like the next two, it returns the steps for which BFGS must serve. */
  moveTo(point: Point, pi: Float64Array, damping: number, objectiveWeight: 0 | 1): Work<number>;
  /** Takes in a step, which `wasUsed` says that it proposed. */
  learn(move: Move, wasUsed: boolean): number;
  /** Its steps have found no descent. */
  fail(): number;
  learnFromLook?(from: Point, to: Point, pi: Float64Array): void;
  /** Sets `matrix` with no damping, and compares it with G. */
  check?(point: Point, pi: Float64Array): Work<number>;
  learnt(): Learnt;
}

/** A Newton model with Levenberg and Marquardt's damping, and BFGS to fall back on. */
export class WithFallback implements HessianModel {
  private readonly damping: Damping;
  private fallback: Bfgs | undefined = undefined;
  /** The steps for which BFGS is still in use: Infinity once the model has been given up. */
  private fallbackSteps = 0;

  constructor(
    private readonly model: NewtonModel,
    private readonly context: HessianContext,
  ) {
    this.damping = new Damping(context.form);
  }

  get isExact(): boolean {
    return this.model.isExact && this.fallbackSteps === 0;
  }

  get isNewton(): boolean {
    return this.fallbackSteps < Infinity;
  }

  get matrix(): Hessian {
    return this.fallbackSteps > 0 && this.fallback ? this.fallback.matrix : this.model.matrix;
  }

  start(point: Point, learnt: Learnt): void {
    if (!learnt.hasGivenUpNewton) return this.model.start(point, learnt);
    this.fallbackSteps = Infinity;
    this.fallback = this.newFallback(point, learnt);
  }

  learnt(): Learnt {
    if (this.isNewton) return this.model.learnt();
    return { ...this.fallback?.learnt(), hasGivenUpNewton: true };
  }

  /** A shift large enough for every violated row would leave nothing but steepest descent. */
  definiteMatrix(point: Point): Hessian {
    if (this.fallbackSteps === 0) this.fallBack(point, 1);
    return this.matrix;
  }

  reset(point: Point): void {
    this.damping.set(0);
    if (this.fallbackSteps === 0) return this.fallBack(point, this.model.fail());
    this.fallback?.reset(point);
    if (this.isNewton) this.fallbackSteps = 0;
  }

  *moveTo(point: Point, pi: Float64Array): Work<void> {
    if (this.fallbackSteps === 0)
      this.fallBack(point, yield* this.model.moveTo(point, pi, this.damping.shift, 1));
  }

  *ofRows(point: Point, pi: Float64Array): Work<Hessian | undefined> {
    if (!this.isNewton) return undefined;
    const steps = yield* this.model.moveTo(point, pi, 0, 0);
    if (steps === Infinity) this.fallBack(point, steps);
    return steps === 0 ? this.model.matrix : undefined;
  }

  update(move: Move): Readonly<HessianUpdate> {
    const fallback = this.fallbackSteps > 0 ? this.fallback : undefined;
    const report = fallback
      ? fallback.update(move)
      : this.damping.follow(move, this.model.matrix.metric);
    if (fallback) this.fallbackSteps--;
    if (this.isNewton) this.fallBack(move.to, this.model.learn(move, !fallback));
    return report;
  }

  learnFromLook(from: Point, to: Point, pi: Float64Array): void {
    this.damping.set(0);
    if (this.fallbackSteps > 0) this.fallback?.learnFromLook(from, to, pi);
    else this.model.learnFromLook?.(from, to, pi);
  }

  *checkedAt(point: Point, pi: Float64Array): Work<Hessian | undefined> {
    if (!this.isNewton || !this.model.check) return undefined;
    const steps = yield* this.model.check(point, pi);
    this.fallBack(point, steps);
    return steps === 0 ? this.model.matrix : undefined;
  }

  /** For a single step, BFGS keeps what it has learnt. */
  private fallBack(point: Point, steps: number): void {
    if (steps <= this.fallbackSteps) return;
    if (steps > 1) this.fallback?.reset(point);
    this.fallback ??= this.newFallback(point, {});
    this.fallbackSteps = steps;
  }

  private newFallback(point: Point, learnt: Learnt): Bfgs {
    const { form, options, arena } = this.context;
    const bfgs = new Bfgs(form, 1, options, arena);
    bfgs.start(point, learnt);
    return bfgs;
  }
}
