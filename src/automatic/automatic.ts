import type { Work } from "../core/events.js";
import type { Exit, Method, Origin, Solution, SuperbasicCurvature } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Trouble } from "../globalization/recovery.js";
import { isLarge } from "../hessian/choose.js";
import { Interior } from "../interior/interior.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import { Sqp } from "../sqp/sqp.js";

/** The major iterations that SQP gets from a warm start, on a problem that suits the interior method. */
const WARM_ITERATIONS = 15;

/** Runs SQP or the interior method, and hands over from one to the other when it stalls. */
export class Automatic implements Method {
  private readonly sqp: Sqp;
  private built: Interior | undefined = undefined;
  private isInside = false;
  /** The variables before they were moved inside their bounds, without scales, since those may yet change. */
  private entrance: Float64Array = new Float64Array(0);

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
    if (startsInside) return yield* sqp.resume(state ?? (yield* this.byInterior()));

    const exit = yield* sqp.resume(state, prefersInterior ? WARM_ITERATIONS : Infinity);
    return exit.reason === "no-progress" ? yield* this.tryInterior(exit, prefersInterior) : exit;
  }

  solution(): Solution {
    if (this.isInside) this.interior.readActiveSet();
    return this.sqp.solution();
  }

  reducedHessian(): SuperbasicCurvature {
    return this.sqp.reducedHessian();
  }

  private get interior(): Interior {
    const { form, sqp, options, arena } = this;
    return (this.built ??= new Interior(form, sqp.parts, sqp.hessian, options, arena));
  }

  private enter(values: Float64Array): Work<void> {
    this.entrance = values.slice(0, this.form.n).map((value, j) => value * this.form.scales[j]);
    return this.interior.enter(values);
  }

  /** What the interior method leaves in doubt, SQP takes up from the same point, multipliers and active set. */
  private *byInterior(): Work<Exit | Trouble | undefined> {
    const { interior, sqp } = this;
    const { iterate, recovery } = sqp.parts;
    const mayRestore = !isSquare(this.form);
    this.isInside = true;
    const state = yield* interior.run(this.options.method === "Automatic", mayRestore);
    this.isInside = false;
    interior.readActiveSet();
    if (typeof state === "object") return state;
    if (!state && !mayRestore && !iterate.measures.isFeasible) {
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

/** Equations that leave no freedom. Where bounds jam Newton's steps for them, SQP's can still reach the bounds. */
function isSquare({ n, m, lower, upper }: StandardForm): boolean {
  let freedom = 0;
  for (let j = 0; j < n + m; j++) {
    if (lower[j] < upper[j] && j >= n) return false;
    if (lower[j] < upper[j]) freedom++;
  }
  return freedom <= m;
}
