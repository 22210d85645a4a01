import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { HessianModel } from "../hessian/model.js";
import type { QpSolver } from "../qp/solver.js";
import type { Context } from "./context.js";
import type { Iterate } from "./iterate.js";
import { Bundle } from "./second-look/bundle.js";
import type { Goal } from "./second-look/goal.js";
import { SecondLook } from "./second-look/second-look.js";
import { sumOfViolations } from "./second-look/walk.js";
import type { Termination } from "./termination.js";
import { OPTIMAL } from "./verdicts.js";
import { LEAST_REMOVED, NOISE_MULTIPLE, ROUGH_GAIN } from "./tuning.js";

/** Has a second look at a point before a method ends there: it gives a better point, or the verdict. */
export class Confirmation {
  private look: SecondLook | undefined = undefined;

  constructor(
    private readonly context: Context,
    private readonly iterate: Iterate,
    private readonly termination: Termination,
    private readonly qp: QpSolver,
    private readonly hessian: HessianModel | undefined,
  ) {}

  /** For a point that passes the first-order tests. */
  *ofStationary(): Work<Point | Exit> {
    return (yield* this.lookForLowerObjective(true)) ?? OPTIMAL;
  }

  /** For a feasible point from which the method finds no descent. Nothing if the look is inconclusive. */
  *ofStalled(): Work<Point | Exit | undefined> {
    const { options } = this.context;
    const { measures } = this.iterate;
    const passes =
      !measures.needsOptimality ||
      (measures.optimality <= options.majorOptimalityTolerance && !measures.leansOnMultipliers);
    const better = yield* this.lookForLowerObjective(passes);
    if (better) return better;
    const isOptimal =
      (measures.isAcceptable && options.secondLook) || this.termination.hasNothingToGain(passes);
    return isOptimal && !measures.hasOverflowed ? OPTIMAL : undefined;
  }

  /** The verdict on a feasible point at which every remedy has failed, as they do on a kink or in noise. */
  *ofRough(): Work<Exit | undefined> {
    const { context, iterate, termination } = this;
    const { options, history, evaluator } = context;
    if (
      !options.secondLook ||
      !iterate.measures.isFeasible ||
      iterate.measures.hasOverflowed ||
      this.context.form.hasConstantObjective
    )
      return undefined;
    const { cone } = this.secondLook;
    const { negligibleGain } = termination;
    const goal: Goal = {
      kind: "objective",
      pi: iterate.measures.pi,
      unit: history.unit,
      negligibleGain,
      leastGain: () => negligibleGain,
    };
    cone.open(goal);
    yield* cone.span(goal);
    if (cone.dimension === 0) return undefined;
    const noise = evaluator.noiseInObjective(iterate.point);
    const allowed = ROUGH_GAIN * negligibleGain + NOISE_MULTIPLE * noise;
    const bundle = new Bundle(context, iterate, cone, noise > termination.test.rounding());
    return (yield* bundle.gainLeft(allowed)) <= allowed ? OPTIMAL : undefined;
  }

  /** A point with a lower sum of violations, for the multipliers of that sum. */
  *lookForLowerViolation(pi: Float64Array): Work<Point | undefined> {
    const { form, options } = this.context;
    if (!options.secondLook) return undefined;
    const sum = sumOfViolations(form, this.iterate.point);
    const least = LEAST_REMOVED * sum;
    const goal: Goal = {
      kind: "violation",
      pi,
      unit: sum,
      negligibleGain: least,
      leastGain: () => least,
    };
    return (yield* this.secondLook.run(goal)).better;
  }

  private get secondLook(): SecondLook {
    const { form, evaluator, options, arena } = this.context;
    return (this.look ??= new SecondLook(form, this.iterate, this.qp, evaluator, options, arena));
  }

  /** Where the first-order tests fail, any gain above rounding counts. */
  private *lookForLowerObjective(passes: boolean): Work<Point | undefined> {
    const { termination } = this;
    const { test } = termination;
    const { form, options, history, host } = this.context;
    if (this.context.form.hasConstantObjective) termination.gainLeft = 0;
    if (
      this.context.form.hasConstantObjective ||
      !options.secondLook ||
      options.majorIterationsLimit === 0
    )
      return undefined;
    const { better, gainLeft, plateau } = yield* this.secondLook.run({
      kind: "objective",
      pi: this.iterate.measures.pi,
      unit: history.unit,
      hessian: this.hessian,
      negligibleGain: test.negligibleGain(),
      leastGain(curvature) {
        history.noteSize(curvature);
        return passes ? test.negligibleGain() : test.rounding();
      },
    });
    termination.gainLeft = gainLeft;
    if (!better && plateau >= 0)
      host.note({ kind: "warning", about: "plateau", index: form.userIndex[plateau] });
    return better;
  }
}
