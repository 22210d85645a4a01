import type { Work } from "../core/events.js";
import type { Exit, Origin } from "../core/method.js";
import { Point } from "../core/point.js";
import {
  rescaleByStart,
  saferStarts,
  scaleByJacobian,
  scaleByStart,
} from "../core/scaling/scaling.js";
import { FirstPoint } from "../globalization/first-point.js";
import type { Handover, Method, Standing } from "../globalization/method.js";
import type { Inheritance } from "../qp/inheritance.js";
import type { Partition } from "../qp/working-set.js";
import type { Context } from "../termination/context.js";
import { badDerivative } from "../termination/verdicts.js";

/** Takes the user's start to the first point of a run, or of a phase that begins there again. */
export class Opening {
  /** Where it stands, which may be asked for at any event. */
  private readonly point: Point;
  private finder: FirstPoint;
  private multipliers: Float64Array | undefined = undefined;
  /** The start without scales, since those may yet change. */
  private readonly unscaled: Float64Array;

  constructor(
    private readonly context: Context,
    private readonly origin: Origin,
  ) {
    this.point = new Point(context.form, context.arena);
    this.point.values.set(origin.values);
    this.unscaled = context.arena.floats(context.form.n);
    this.finder = new FirstPoint(context);
  }

  standing(): Standing {
    const { form } = this.context;
    const multipliers =
      this.multipliers ?? new Float64Array(form.n + form.m).fill(form.hasObjective ? NaN : 0);
    return { point: this.point, multipliers, partition: this.partition };
  }

  /** It also does what the run has not inherited: it scales the problem, and checks the derivatives. */
  *first(method: Method, { isScaled, isVerified, learnt }: Inheritance): Work<Handover | Exit> {
    const { context, origin, point } = this;
    const { form, options, evaluator, host, history, arena } = context;
    if (!isScaled) scaleByStart(form, origin, options, arena);
    let failure = yield* this.find(method);
    for (const trusted of failure ? saferStarts(form, point.values, options) : []) {
      if (failure?.reason !== "infeasible-linear") break;
      rescaleByStart(form, origin, options, arena, trusted);
      [isScaled, learnt] = [false, undefined];
      this.finder = new FirstPoint(context);
      failure = yield* this.find(method);
    }
    if (failure?.reason === "infeasible-linear") this.multipliers = this.finder.multipliers;
    if (failure) return failure;

    if (!isScaled && scaleByJacobian(form, origin, point, evaluator.gradientError, options, arena))
      evaluator.reassemble(point);
    host.note({ kind: "scales" });
    history.begin(point);
    const wrong =
      isVerified || options.verifyLevel < 0 ? undefined : yield* evaluator.verify(point);
    if (wrong) return badDerivative(wrong);
    return { point, pi: origin.multipliers?.subarray(form.n), partition: this.partition, learnt };
  }

  /** From these variables, or else from the user's start. Nothing if the functions are undefined there. */
  *again(method: Method, values?: Float64Array): Work<Point | undefined> {
    const { form, arena } = this.context;
    const point = new Point(form, arena);
    point.values.set(values ?? this.unscaled.map((value, j) => value / form.scales[j]));
    if (method.enter) yield* method.enter(point.values);
    return (yield* new FirstPoint(this.context).find(point)) ? undefined : point;
  }

  private get partition(): Partition | undefined {
    const { states, warm } = this.origin;
    return states ? { states, kind: warm ? "basis" : "hints" } : this.finder.partition;
  }

  private *find(method: Method): Work<Exit | undefined> {
    const { origin, point } = this;
    const { form } = this.context;
    for (let j = 0; j < form.n; j++) this.unscaled[j] = origin.values[j] * form.scales[j];
    point.values.set(origin.values);
    if (method.enter) yield* method.enter(point.values);
    return yield* this.finder.find(point, origin.warm ? undefined : origin.states);
  }
}
