import type { Work } from "../core/events.js";
import type { Exit, Method, Origin, Solution, SuperbasicCurvature } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Trouble } from "../globalization/recovery.js";
import { isLarge } from "../hessian/choose.js";
import { Interior } from "../interior/interior.js";
import { isPlainFit, LevenbergMarquardt } from "../least-squares/levenberg-marquardt.js";
import type { Arena } from "../linalg/arena.js";
import { defaultsOf, type OptionValues } from "../options/values.js";
import { Sqp } from "../sqp/sqp.js";

/** The major iterations that SQP gets from a warm start, on a problem that suits the interior method. */
const WARM_ITERATIONS = 15;

const leavesLineSearchOptions = /* @__PURE__ */ defaultsOf(
  "hessian",
  "hessianUpdates",
  "hessianFrequency",
  "majorStepLimit",
  "linesearchTolerance",
);

/** Runs SQP, the interior method or Levenberg–Marquardt, and hands over to another when that stalls. */
export class Automatic implements Method {
  private readonly sqp: Sqp;
  private built: Interior | undefined = undefined;
  private fitter: LevenbergMarquardt | undefined = undefined;
  private isInside = false;
  private isFitting = false;
  /** The variables before they were moved inside their bounds, without scales, since those may yet change. */
  private entrance: Float64Array | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    private readonly host: Host,
    private readonly arena: Arena,
  ) {
    this.sqp = new Sqp(form, options, host, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { form, options, sqp } = this;
    this.isFitting = false;
    if (form.squares && suitsLevenbergMarquardt(form, options))
      return yield* this.fit(form.squares, origin);
    const hasCrashHints = origin.states !== undefined && !origin.warm;
    const prefersInterior =
      options.method === "Interior" || (isLarge(form) && sqp.hessian.isNewton && !hasCrashHints);
    const startsInside = prefersInterior && !origin.warm;
    this.isInside = false;
    this.host.note({ kind: "method", name: startsInside ? "Interior" : "SQP" });
    const state = yield* sqp.start(
      origin,
      startsInside ? (values) => this.enter(values) : undefined,
    );
    if (startsInside)
      return yield* sqp.resume(
        state ?? (yield* this.byInterior(origin.multipliers?.subarray(form.n))),
      );

    const exit = yield* sqp.resume(state, prefersInterior ? WARM_ITERATIONS : Infinity);
    return exit.reason === "no-progress" ? yield* this.tryInterior(exit, prefersInterior) : exit;
  }

  solution(): Solution {
    if (this.isInside) this.interior.readActiveSet();
    return this.sqp.solution();
  }

  reducedHessian(): SuperbasicCurvature {
    const { sqp, fitter, isFitting } = this;
    return fitter && isFitting
      ? sqp.parts.qp.reducedHessian(fitter.hessian())
      : sqp.reducedHessian();
  }

  private get interior(): Interior {
    const { form, sqp, options, arena } = this;
    return (this.built ??= new Interior(form, sqp.parts, sqp.hessian, options, arena));
  }

  /** What Levenberg–Marquardt cannot finish, SQP takes up with more of the curvature. */
  private *fit(squares: Squares, origin: Origin): Work<Exit> {
    const { form, sqp, options, host, arena } = this;
    host.note({ kind: "method", name: "Levenberg-Marquardt" });
    // Without multipliers, the start is not put to E04VHF's tests, which depend on the units.
    const failure = yield* sqp.parts.start({ ...origin, multipliers: undefined }, () => undefined);
    if (typeof failure === "object") return failure;
    this.fitter ??= new LevenbergMarquardt(form, squares, sqp.parts, options, arena);
    this.isFitting = true;
    const exit = yield* this.fitter.run();
    if (exit) return exit;
    this.isFitting = false;
    host.note({ kind: "method", name: "SQP" });
    sqp.takeOver(sqp.parts.iterate.measures.pi.map((pi) => pi || 0));
    return yield* sqp.resume(undefined);
  }

  private enter(values: Float64Array): Work<void> {
    this.entrance = values.slice(0, this.form.n).map((value, j) => value * this.form.scales[j]);
    return this.interior.enter(values);
  }

  /**
   * What the interior method leaves in doubt, SQP takes up from the same point, multipliers and
   * active set.
   */
  private *byInterior(pi?: Float64Array): Work<Exit | Trouble | undefined> {
    const { interior, sqp } = this;
    const { iterate, recovery } = sqp.parts;
    const mayRestore = !isSquare(this.form);
    this.isInside = true;
    const state = yield* interior.run(this.options.method === "Automatic", mayRestore, pi);
    this.isInside = false;
    interior.readActiveSet();
    if (typeof state === "object") return state;
    if (!state && !mayRestore && this.entrance && !iterate.measures.isFeasible) {
      yield* recovery.revisit(this.entrance.map((value, j) => value / this.form.scales[j]));
      interior.pi.fill(0);
    }
    if (state !== "stationary") this.host.note({ kind: "method", name: "SQP" });
    sqp.takeOver(interior.pi);
    return state;
  }

  /** If SQP had come to its end, and the second attempt fails too, the run ends where the first did. */
  private *tryInterior(first: Exit, wasCutShort: boolean): Work<Exit> {
    const { form, sqp, arena } = this;
    const { iterate, recovery, qp } = sqp.parts;
    const end = new Point(form, arena);
    end.copyFrom(iterate.point);
    const pi = iterate.measures.pi.slice();
    const workingSet = qp.set.snapshot();

    this.host.note({ kind: "method", name: "Interior" });
    const x = end.values.slice();
    yield* this.enter(x);
    yield* recovery.revisit(x);
    sqp.hessian.restart(iterate.point);
    const exit = yield* sqp.resume(yield* this.byInterior());
    if (wasCutShort || exit.reason === "optimal") return exit;
    iterate.moveTo(end);
    iterate.measures.measure(end, pi);
    qp.set.loadMatrix(end.jacobian.values);
    qp.set.restore(workingSet);
    return first;
  }
}

/** An option about the Hessian or the line search keeps its meaning by keeping SQP. */
function suitsLevenbergMarquardt(form: StandardForm, options: OptionValues): boolean {
  return options.method === "Automatic" && isPlainFit(form) && leavesLineSearchOptions(options);
}

/**
 * Equations that leave no freedom. Where bounds jam Newton's steps for them, SQP's can still reach
 * the bounds.
 */
function isSquare({ n, m, lower, upper }: StandardForm): boolean {
  let freedom = 0;
  for (let j = 0; j < n + m; j++) {
    if (lower[j] < upper[j] && j >= n) return false;
    if (lower[j] < upper[j]) freedom++;
  }
  return freedom <= m;
}
