import { scaleLinearProblem } from "../core/scaling/scaling.js";
import { Direct } from "../global/direct.js";
import { Rbf } from "../global/rbf.js";
import { Arena } from "../linalg/arena.js";
import { LpQp } from "../lp-qp/lp-qp.js";
import type { OptionValues } from "../options/values.js";
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import { label } from "../report/labels.js";
import { Supervisor } from "../supervisor/supervisor.js";
import { Pairs } from "../transform/pairs/pairs.js";
import { NonlinearPresolve } from "../transform/presolve/presolve.js";
import { type Build, KINK_STAGES, type Runner, type Task } from "../transform/task.js";
import { Transformed } from "../transform/transformed.js";
import { Search } from "../search/search.js";

/** The stages that a run may not have. Under `iterate` the functions are the caller's, and must be taken as they are. */
export interface Stages {
  readonly presolves: boolean;
  readonly rewritesKinks: boolean;
}

/** What makes one run: each stage that the problem needs, about the next, down to a method. */
export function chooseOptimizer(task: Task, { presolves, rewritesKinks }: Stages): Runner {
  const { form, options, host, origin } = task;
  if (isGlobal(options))
    return new (options.method === "RBF" ? Rbf : Direct)(
      form,
      options,
      host,
      origin(),
      new Arena(),
    );
  const presolved: Build = (own) => {
    // A form has scales only if the last run solved it as it stands.
    if (own.inheritance.isScaled && !own.inheritance.inner) return method(own);
    own.form.unscale();
    const presolve =
      presolves &&
      !own.form.isProgram &&
      NonlinearPresolve.attempt(own.form, own.origin(), own.options, own.host);
    if (presolve) return new Transformed(own, presolve, method);
    return method({
      ...own,
      inheritance: { ...own.inheritance, isScaled: false, learnt: undefined, simplex: undefined },
    });
  };
  const paired: Build = (own) =>
    own.form.problem.complementary?.rows.length ? new Pairs(own, presolved) : presolved(own);
  const searched: Build = (own) =>
    own.form.problem.integer?.length ? new Search(own, paired) : paired(own);
  const { evaluate } = form.problem;
  const kinks = rewritesKinks && evaluate ? KINK_STAGES.get(evaluate) : undefined;
  return kinks?.(task, searched) ?? searched(task);
}

/** It scales a linear or quadratic program, which shows all its data at once. */
function method({ form, options, host, origin, inheritance }: Task): Runner {
  if (!inheritance.isScaled) form.unscale();
  if (!form.isProgram)
    return new Supervisor(form, options, host, origin(), inheritance, new Arena());
  if (!inheritance.isScaled) scaleLinearProblem(form, options);
  return new LpQp(form, options, host, origin(), inheritance, new Arena());
}

/** The most variables that are not fixed. Far fewer already make a box too large to search. */
const MOST_SAMPLED = 200;
const MOST_WITH_CORNERS = 12;

export function isGlobal({ method }: OptionValues): boolean {
  return method === "RBF" || method === "DIRECT";
}

/** Checks that a global method has a box to search, and nothing that it cannot enforce. */
export function validateBox(
  problem: Problem,
  { method, infiniteBound, rbfDesign }: OptionValues,
): void {
  const { n, xLow, xUpp, xNames, integer, complementary } = problem;
  if (integer?.length || complementary?.rows.length) {
    throw new InputError(
      `Method = ${method} cannot solve a problem with ${integer?.length ? "integer variables" : "complementary pairs"}. Leave Method unset.`,
    );
  }
  let free = 0;
  for (let j = 0; j < n; j++) {
    const [low, upp] = [xLow?.[j] ?? -Infinity, xUpp?.[j] ?? Infinity];
    if (low < upp) free++;
    if (low > -infiniteBound && upp < infiniteBound) continue;
    const missing =
      low <= -infiniteBound ? `lower bound: it is ${low}` : `upper bound: it is ${upp}`;
    throw new InputError(
      `Variable ${label(j, xNames, problem)} has no ${missing}. Method = ${method} needs finite bounds on every variable.`,
    );
  }
  const usesCorners = method === "RBF" && rbfDesign === "corners";
  const most = usesCorners ? MOST_WITH_CORNERS : MOST_SAMPLED;
  if (free <= most) return;
  throw new InputError(
    `${free} variables are not fixed, but ${usesCorners ? "RBF design = corners" : `Method = ${method}`} allows at most ${most}.`,
  );
}
