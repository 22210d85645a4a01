import type { Batch, Work } from "../core/events.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { Random } from "../linalg/random.js";
import { copy } from "../linalg/vector.js";
import type { Pattern } from "../problem/problem.js";
import { HessianAudit } from "./audit.js";
import { Damping } from "./damping.js";
import { ExactHessian } from "./exact.js";
import type { Hessian } from "./hessian.js";
import type { HessianContext, HessianModel, HessianUpdate, Move } from "./model.js";

/** Steps that the Hessian fails to foretell, before any that it does, after which it is put to the test. */
const MAX_SURPRISES = 4;
/** The iterations that BFGS gets when Newton steps have failed. They double each time. */
const FIRST_SPELL = 20;

/**
 * The user's Hessian, for as long as it is answered and agrees with G. A quasi-Newton model takes over
 * for good if it does not, and for a spell where it is not finite or its steps fail.
 */
export class NewtonHessian implements HessianModel {
  private readonly exact: ExactHessian;
  private readonly audit: HessianAudit;
  private readonly host: Host;
  private needsThoroughTest: boolean;
  private fallback: HessianModel | undefined = undefined;
  private isDropped = false;
  private isAnswered = false;
  /** The iterations for which the fallback is still in use, and how many it gets next time. */
  private spell = 0;
  private nextSpell = FIRST_SPELL;
  /** The multipliers of the Hessian in hand. */
  private readonly pi: Float64Array;
  /** Steps that it did not foretell, or −1 once it has foretold one or passed a test. */
  private surprises = 0;
  private readonly damping: Damping;

  constructor(
    form: StandardForm,
    H: Pattern,
    private readonly makeFallback: () => HessianModel,
    { evaluator, options, host, arena }: HessianContext,
  ) {
    this.exact = new ExactHessian(form, H, evaluator, arena);
    this.audit = new HessianAudit(form, this.exact.matrix, evaluator, options, arena);
    this.pi = arena.floats(form.m);
    this.damping = new Damping(form);
    this.host = host;
    this.needsThoroughTest = options.verifyLevel > 0;
  }

  get isExact(): boolean {
    return !this.isDropped && this.spell === 0;
  }

  get isNewton(): boolean {
    return !this.isDropped;
  }

  get matrix(): Hessian {
    return this.isExact || !this.fallback ? this.exact.matrix : this.fallback.matrix;
  }

  /** A shift large enough for every violated row would leave nothing but steepest descent. */
  definiteMatrix(point: Point): Hessian {
    if (this.isExact) this.fallBack(point, 1);
    return this.matrix;
  }

  reset(point: Point): void {
    this.damping.set(0);
    if (this.isDropped) this.fallback?.reset(point);
    else if (this.spell > 0) this.spell = 0;
    else if (this.isAnswered) this.fallBack(point, (this.nextSpell *= 2) / 2);
  }

  restart(point: Point): void {
    this.damping.set(0);
    this.spell = 0;
    this.exact.matrix.forgetShifts();
    if (this.isDropped) this.fallback?.restart(point);
  }

  *moveTo(point: Point, pi: Float64Array): Work<void> {
    if (this.needsThoroughTest) yield* this.testThoroughly(point);
    if (!this.isExact) return;
    yield this.ask(point, pi);
    if (!this.receive(point)) return;
    if (this.surprises >= MAX_SURPRISES && !(yield* this.passesTest(point, false))) return;
    this.exact.matrix.setShift(this.damping.shift);
  }

  update(move: Move): Readonly<HessianUpdate> {
    const { from, to } = move;
    if (!this.isExact && this.fallback) {
      const report = this.fallback.update(move);
      this.spell = Math.max(0, this.spell - 1);
      return report;
    }
    if (this.surprises >= 0)
      this.surprises = this.audit.foretold(from, to, this.pi) ? -1 : this.surprises + 1;
    return this.damping.follow(move, this.exact.matrix);
  }

  learnFromLook(from: Point, to: Point, pi: Float64Array): void {
    this.damping.set(0);
    if (!this.isExact) this.fallback?.learnFromLook(from, to, pi);
  }

  *vouch(point: Point, pi: Float64Array): Work<Hessian | undefined> {
    if (this.isDropped) return undefined;
    const spell = this.spell;
    this.spell = 0;
    yield this.ask(point, pi);
    const isSound = this.receive(point) && (yield* this.passesTest(point, false));
    this.spell = Math.max(this.spell, spell);
    return isSound ? this.exact.matrix : undefined;
  }

  private ask(point: Point, pi: Float64Array): Batch {
    copy(this.pi.length, pi, this.pi);
    return this.exact.ask(point, pi);
  }

  /** False if the fallback has had to take over. */
  private receive(point: Point): boolean {
    const isAnswered = this.exact.receive(point);
    this.isDropped = !isAnswered && !this.isAnswered;
    this.isAnswered ||= isAnswered;
    if (!this.exact.isFinite) this.fallBack(point, 1);
    return this.isExact;
  }

  /** `Verify level` 1 to 3. Irregular multipliers bring in every row. */
  private *testThoroughly(point: Point): Work<void> {
    const random = new Random(1);
    this.needsThoroughTest = false;
    const pi = this.pi.map(() => random.irregular());
    yield this.ask(point, pi);
    if (this.receive(point)) yield* this.passesTest(point, true);
  }

  private *passesTest(point: Point, isThorough: boolean): Work<boolean> {
    const wrong = yield* this.audit.test(point, this.pi, isThorough);
    this.surprises = -1;
    if (!wrong) return true;
    this.host.note(wrong);
    this.isDropped = true;
    this.fallBack(point, 0);
    return false;
  }

  private fallBack(point: Point, spell: number): void {
    const isNew = !this.fallback;
    this.fallback ??= this.makeFallback();
    if (isNew || spell !== 1) this.fallback.reset(point);
    this.spell = spell;
  }
}
