import type { Batch, Work } from "../core/events.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import { Random } from "../linalg/random.js";
import { copy } from "../linalg/vector.js";
import type { Pattern } from "../problem/problem.js";
import { HessianAudit } from "./audit.js";
import { ExactHessian } from "./exact.js";
import type { NewtonModel } from "./fallback.js";
import type { HessianContext, Learnt, Move } from "./model.js";
import type { SparseHessian } from "./sparse.js";
import { FIRST_FALLBACK_STEPS, MAX_MISPREDICTIONS } from "./tuning.js";

/**
 * The user's Hessian, for as long as it is answered and agrees with G. It is given up if it does not,
 * and set aside for a while where it is not finite or its steps fail.
 */
export class NewtonHessian implements NewtonModel {
  readonly isExact = true;
  private readonly exact: ExactHessian;
  private readonly audit: HessianAudit;
  private readonly host: Host;
  private needsThoroughTest: boolean;
  private isAnswered = false;
  private fallbackSteps = FIRST_FALLBACK_STEPS;
  /** The multipliers of the Hessian in hand. */
  private readonly pi: Float64Array;
  /** The steps that it did not predict, or −1 once it has predicted one or passed a test. */
  private mispredictions = 0;

  constructor(H: Pattern, { form, evaluator, options, host, arena }: HessianContext) {
    this.exact = new ExactHessian(form, H, evaluator, arena);
    this.audit = new HessianAudit(form, this.exact.matrix, evaluator, options, arena);
    this.pi = arena.floats(form.m);
    this.host = host;
    this.needsThoroughTest = options.verifyLevel > 0;
  }

  get matrix(): SparseHessian {
    return this.exact.matrix;
  }

  start(_: Point, { isHessianAnswered = false }: Learnt): void {
    this.isAnswered = isHessianAnswered;
    this.needsThoroughTest &&= !isHessianAnswered;
  }

  learnt(): Learnt {
    return { isHessianAnswered: this.isAnswered };
  }

  *moveTo(point: Point, pi: Float64Array, damping: number, objectiveWeight: 0 | 1): Work<number> {
    let steps = this.needsThoroughTest ? yield* this.testThoroughly(point) : 0;
    if (steps > 0) return steps;
    yield this.ask(point, pi, objectiveWeight);
    steps = this.receive(point, damping);
    const isSuspect =
      steps === 0 && objectiveWeight === 1 && this.mispredictions >= MAX_MISPREDICTIONS;
    return isSuspect ? yield* this.test(point, false) : steps;
  }

  learn({ from, to }: Move, wasUsed: boolean): number {
    if (wasUsed && this.mispredictions >= 0)
      this.mispredictions = this.audit.predicted(from, to, this.pi) ? -1 : this.mispredictions + 1;
    return 0;
  }

  fail(): number {
    return this.isAnswered ? (this.fallbackSteps *= 2) / 2 : 0;
  }

  *check(point: Point, pi: Float64Array): Work<number> {
    yield this.ask(point, pi);
    return this.receive(point, 0) || (yield* this.test(point, false));
  }

  private ask(point: Point, pi: Float64Array, objectiveWeight: 0 | 1 = 1): Batch {
    copy(this.pi.length, pi, this.pi);
    return this.exact.ask(point, pi, objectiveWeight);
  }

  private receive(point: Point, damping: number): number {
    this.isAnswered = this.exact.receive(point, damping) || this.isAnswered;
    return !this.isAnswered ? Infinity : this.exact.isFinite ? 0 : 1;
  }

  /** `Verify level` 1 to 3. Irregular multipliers bring in every row. */
  private *testThoroughly(point: Point): Work<number> {
    const random = new Random(1);
    this.needsThoroughTest = false;
    yield this.ask(
      point,
      this.pi.map(() => random.irregular()),
    );
    return this.receive(point, 0) || (yield* this.test(point, true));
  }

  private *test(point: Point, isThorough: boolean): Work<number> {
    const wrong = yield* this.audit.test(point, this.pi, isThorough);
    this.mispredictions = -1;
    if (wrong) this.host.note(wrong);
    return wrong ? Infinity : 0;
  }
}
