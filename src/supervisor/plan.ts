import type { ExitReason, Origin } from "../core/method.js";
import type { MethodName } from "../core/notes.js";
import type { Ending, Method, Standing } from "../globalization/method.js";
import type { ProgressMonitor } from "../globalization/progress-monitor.js";
import { Bfgs } from "../hessian/bfgs.js";
import { chooseHessian, isLarge } from "../hessian/choose.js";
import type { SparseForm } from "../hessian/hessian.js";
import type { HessianModel } from "../hessian/model.js";
import { Interior, isEquationSolving } from "../interior/interior.js";
import { isPlainFit, LevenbergMarquardt } from "../least-squares/levenberg-marquardt.js";
import type { Sliced } from "../linalg/slices.js";
import { defaultsOf } from "../options/values.js";
import { Grg } from "../reduced-gradient/grg.js";
import { Minos } from "../reduced-gradient/minos.js";
import { Sqp } from "../sqp/sqp.js";
import type { Context } from "../termination/context.js";
import { OUT_OF_MEMORY } from "../termination/verdicts.js";
import { isClearlyBetter, type Rank } from "./best-point.js";
import {
  FIRST_ORDER_ITERATIONS,
  FIRST_ORDER_WORK,
  NEWTON_ITERATIONS,
  NEW_STARTS,
  NEW_START_ITERATIONS,
  RESTARTS,
  WARM_ITERATIONS,
} from "./tuning.js";

const NO_PAIRS = { rows: new Int32Array(0), cols: new Int32Array(0) };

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
  /** Whether it was still gaining when it ended, and far from an optimum. */
  readonly hasJammed: boolean;
  /** Whether it is a new optimum at which the rows are too degenerate for any linear test to tell. */
  readonly isDegenerateOptimum: boolean;
}

/** One attempt by one method. */
export interface Phase {
  readonly method: MethodName;
  build(monitor: ProgressMonitor): Method;
  /** Whether it takes up a run that stands so. The first phase of a plan is not asked. */
  follows(last: Outcome, best: Rank): boolean;
  /** The last outcome, unless this names the best point so far, the start, or a point near or far from the last. */
  readonly from?: "best" | "origin" | "beside" | "afar";
  /** The major iterations that it may take. */
  readonly iterations?: number;
}

/** The phases that a run may go through, in order. */
export function* plan(context: Context, origin: Origin): Sliced<Phase[]> {
  const { form, options } = context;
  const { method } = options;
  if (method === "MINOS" || method === "GRG") {
    const Kind = method === "MINOS" ? Minos : Grg;
    const own: Phase = {
      method,
      build: (monitor) => new Kind(context, monitor),
      follows: isUnfinished,
    };
    return [own, fromOrigin(own), ...lastChecks(own)];
  }

  // The model that shows what suits the problem serves the first method too.
  let unused: HessianModel | undefined;
  const peek = (): HessianModel => (unused ??= chooseHessian(context));
  const hessian = (): HessianModel => {
    const model = peek();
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
    build: (monitor) => new Interior(context, monitor, hessian),
    follows: hasStalled,
  };
  const afterInterior: Phase = {
    ...sqp,
    follows: (last) => last.method === "Interior" && isUnfinished(last),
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
  const solvesEquations = isEquationSolving(form);
  const newStart: Phase = {
    ...fromOrigin(interior),
    from: "afar",
    iterations: NEW_START_ITERATIONS,
  };
  const newStarts =
    solvesEquations && method !== "SQP" ? Array<Phase>(NEW_STARTS).fill(newStart) : [];
  const end = [...newStarts, ...lastChecks(sqp), limitedMemory];

  if (method === "SQP") return [sqp, fromOrigin(sqp), ...end];
  const { squares } = form;
  // Gauss–Newton steps know nothing of the constraints' curvature, so where H gives that, Newton's are far quicker.
  const suitsFit = isPlainFit(form) && !(form.H && form.hasNonlinearConstraints);
  if (squares && method === "Automatic" && suitsFit && leavesLineSearchOptions(options)) {
    const build: Phase["build"] = (monitor) => new LevenbergMarquardt(context, monitor, squares);
    return [
      { method: "Levenberg-Marquardt", build, follows: isUnfinished },
      sqp,
      fromOrigin(sqp),
      ...end,
    ];
  }

  const hasNewtonSteps = solvesEquations || peek().isNewton;
  const hasCrashHints = origin.states !== undefined && !origin.warm;
  const suitsInterior =
    method === "Interior" || (isLarge(form) && hasNewtonSteps && !hasCrashHints);
  if (origin.warm && (suitsInterior || (form.H && hasNewtonSteps))) {
    // Where a few steps do not do, or the linearized rows conflict, the warm start was not near.
    const build: Phase["build"] = (monitor) => new Sqp(context, monitor, hessian(), false);
    const warm = { ...sqp, build, iterations: suitsInterior ? WARM_ITERATIONS : undefined };
    return [warm, interior, afterInterior, fromOrigin(interior), afterInterior, ...end];
  }
  if (!suitsInterior) {
    const second = [{ ...interior, from: "best" as const }, afterInterior];
    return [sqp, fromOrigin(sqp), ...second, fromOrigin(interior), afterInterior, ...end];
  }
  // Steps that have jammed against the bounds are freed by a new start inside them. SQP finishes in a few
  // steps what is nearly done. From a saddle the way may be long, and that is for the interior method.
  const again: Phase[] = [
    { ...interior, follows: (last) => hasStalled(last) && last.hasJammed },
    { ...afterInterior, iterations: WARM_ITERATIONS },
    { ...interior, follows: (last) => last.method === "SQP" && hasStalled(last) },
  ];
  const inside = [
    interior,

    ...(form.nonlinearRows > 0 && form.H ? again : []),
    afterInterior,
    fromOrigin(sqp),
    ...end,
  ];
  if (method === "Interior") return inside;
  const iterations = yield* firstOrderIterations(
    context,
    solvesEquations ? undefined : peek().matrix.sparseForm,
  );
  return iterations < FIRST_ORDER_ITERATIONS
    ? inside
    : [{ ...limitedMemory, iterations }, ...inside];
}

/** A method's steps may have led to a local minimum of the violations that another way from the start avoids. */
function fromOrigin(phase: Phase): Phase {
  return { ...phase, from: "origin", follows: (last, best) => isStuck(last) && !best.isFeasible };
}

/**
 * The run may have left a better point behind. And a degenerate optimum must be found again from beside
 * it, for as long as that leads to better ones.
 */
function lastChecks(phase: Phase): Phase[] {
  return [
    {
      ...phase,
      from: "best",
      follows: (last, best) => mayBeBettered(last) && isClearlyBetter(best, last.rank),
    },
    ...Array<Phase>(RESTARTS).fill({
      ...phase,
      from: "beside",
      follows: (last) => last.isDegenerateOptimum,
    }),
  ];
}

/** How many iterations with limited memory cost as much as a short run of Newton's. */
function* firstOrderIterations(
  { form, analyses }: Context,
  sparseForm: SparseForm | undefined,
): Sliced<number> {
  if (!sparseForm) return 0;
  const newton = NEWTON_ITERATIONS * (yield* analyses.estimate(sparseForm)).work;
  const products = FIRST_ORDER_WORK * (form.matrix.nonzeros + form.n + sparseForm.rows.length);
  if (newton < FIRST_ORDER_ITERATIONS * products) return 0;
  // The rows are factorized in either case.
  const ofRows = form.m > 0 ? (yield* analyses.estimate(NO_PAIRS)).work : 0;
  return Math.floor(newton / (products + ofRows));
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
