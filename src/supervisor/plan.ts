import type { ExitReason, Origin } from "../core/method.js";
import type { MethodName } from "../core/notes.js";
import type { Ending, Method, Standing } from "../globalization/method.js";
import type { ProgressMonitor } from "../globalization/progress-monitor.js";
import { Bfgs } from "../hessian/bfgs.js";
import { chooseHessian, isLarge } from "../hessian/choose.js";
import type { Hessian } from "../hessian/hessian.js";
import type { HessianModel } from "../hessian/model.js";
import { Interior } from "../interior/interior.js";
import { isPlainFit, LevenbergMarquardt } from "../least-squares/levenberg-marquardt.js";
import type { Sliced } from "../linalg/slices.js";
import { defaultsOf } from "../options/values.js";
import { Grg } from "../reduced-gradient/grg.js";
import { Minos } from "../reduced-gradient/minos.js";
import { Sqp } from "../sqp/sqp.js";
import type { Context } from "../termination/context.js";
import { OUT_OF_MEMORY } from "../termination/verdicts.js";
import { isClearlyBetter, type Rank } from "./best-point.js";

/** The major iterations that SQP gets from a warm start, on a problem that suits the interior method. */
const WARM_ITERATIONS = 15;
/** What an iteration with limited memory costs for each entry of the KKT matrix, in a factorization's products. */
const FIRST_ORDER_WORK = 400;
/** Limited memory goes first if this many of its iterations cost less than the fewest that Newton's would take. */
const FIRST_ORDER_ITERATIONS = 100;
const NEWTON_ITERATIONS = 5;
/** Each restart frees most of the variables that sit on a degenerate saddle. */
const RESTARTS = 6;

const leavesLineSearchOptions = /* @__PURE__ */ defaultsOf(
  "hessian",
  "hessianUpdates",
  "hessianFrequency",
  "majorStepLimit",
  "linesearchTolerance",
);

/** Where a method stood when it ended, and why it did. */
export interface Outcome extends Standing {
  readonly method: MethodName;
  readonly ending: Ending;
  readonly rank: Rank;
  readonly isGoingNowhere: boolean;
  /** Whether it is a new optimum at which the rows are too degenerate for any linear test to tell. */
  readonly isInDoubt: boolean;
}

/** One attempt by one method. */
export interface Phase {
  readonly method: MethodName;
  build(monitor: ProgressMonitor): Method;
  /** Whether it takes up a run that stands so. The first phase of a plan is not asked. */
  follows(last: Outcome, best: Rank): boolean;
  /** The last outcome, unless this names the best point so far, the user's start, or a point beside the last. */
  readonly from?: "best" | "origin" | "beside";
  /** The major iterations that it may take. */
  readonly iterations?: number;
}

/** The phases that a run may go through, in order. */
export function* plan(context: Context, origin: Origin): Sliced<Phase[]> {
  const { form, options } = context;
  const { method } = options;
  if (method === "MINOS" || method === "GRG") {
    const Kind = method === "MINOS" ? Minos : Grg;
    return withRetries(
      { method, build: (monitor) => new Kind(context, monitor), follows: isUnfinished },
      [],
    );
  }

  // The model that shows what suits the problem serves the first method too.
  let unused: HessianModel | undefined = chooseHessian(context);
  const { isNewton, matrix } = unused;
  const hessian = (): HessianModel => {
    const model = unused ?? chooseHessian(context);
    unused = undefined;
    return model;
  };
  const sqp: Phase = {
    method: "SQP",
    build: (monitor) => new Sqp(context, monitor, hessian()),
    follows: isUnfinished,
  };
  const interior: Phase = {
    method: "Interior",
    build: (monitor) => new Interior(context, monitor, hessian()),
    follows: hasStalled,
  };
  const limitedMemory: Phase = {
    method: "SQP",
    build: (monitor) =>
      new Sqp(
        context,
        monitor,
        new Bfgs(form, 1, { ...options, hessian: "limited" }, context.arena),
      ),
    follows: ({ ending }) => ending === OUT_OF_MEMORY,
  };
  const afterInterior: Phase = {
    ...sqp,
    follows: (last) => last.method === "Interior" && isUnfinished(last),
  };

  const phases = function* (): Sliced<Phase[]> {
    const { squares } = form;
    if (method === "SQP") return withRetries(sqp, []);
    if (squares && method === "Automatic" && isPlainFit(form) && leavesLineSearchOptions(options)) {
      const build: Phase["build"] = (monitor) => new LevenbergMarquardt(context, monitor, squares);
      return [
        { method: "Levenberg-Marquardt", build, follows: isUnfinished },
        ...withRetries(sqp, []),
      ];
    }
    const hasCrashHints = origin.states !== undefined && !origin.warm;
    if (method !== "Interior" && !(isLarge(form) && isNewton && !hasCrashHints))
      return withRetries(sqp, [{ ...interior, from: "best" }, afterInterior]);
    const inside = [interior, ...withRetries(afterInterior, [], sqp)];
    if (origin.warm) return [{ ...sqp, iterations: WARM_ITERATIONS }, ...inside];
    const iterations = method === "Automatic" ? yield* firstOrderIterations(context, matrix) : 0;
    return iterations < FIRST_ORDER_ITERATIONS
      ? inside
      : [{ ...limitedMemory, iterations }, ...inside];
  };
  return [...(yield* phases()), limitedMemory];
}

/**
 * A method's own steps may have led to a local minimum of the violations, which restoration from the
 * start avoids. They may have left a better point behind. And an optimum in doubt must be found again
 * from beside it, for as long as that leads to better ones.
 */
function withRetries(first: Phase, others: readonly Phase[], again = first): Phase[] {
  return [
    first,
    { ...again, from: "origin", follows: (last, best) => isStuck(last) && !best.isFeasible },
    ...others,
    {
      ...again,
      from: "best",
      follows: (last, best) => mayBeBettered(last) && isClearlyBetter(best, last.rank),
    },
    ...Array<Phase>(RESTARTS).fill({ ...again, from: "beside", follows: (last) => last.isInDoubt }),
  ];
}

/** How many iterations with limited memory cost as much as a short run of Newton's. */
function* firstOrderIterations(
  { form, analyses }: Context,
  { sparseForm }: Hessian,
): Sliced<number> {
  if (!sparseForm) return 0;
  const newton = NEWTON_ITERATIONS * (yield* analyses.estimate(sparseForm)).work;
  const products = FIRST_ORDER_WORK * (form.matrix.nonzeros + form.n + sparseForm.rows.length);
  if (newton < FIRST_ORDER_ITERATIONS * products) return 0;
  return Math.floor(newton / products);
}

function reasonOf({ ending }: Outcome): ExitReason | undefined {
  return typeof ending === "string" ? undefined : ending.reason;
}

function hasStalled(last: Outcome): boolean {
  return reasonOf(last) === "no-progress";
}

function isUnfinished(last: Outcome): boolean {
  return hasStalled(last) || reasonOf(last) === undefined;
}

function isStuck(last: Outcome): boolean {
  const reason = reasonOf(last);
  return (
    reason === "no-progress" || reason === "infeasible-nonlinear" || reason === "undefined-region"
  );
}

function mayBeBettered(last: Outcome): boolean {
  return isStuck(last) || reasonOf(last) === "optimal" || reasonOf(last) === "inaccurate";
}
