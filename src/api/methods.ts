import type { Origin } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { scaleLinearProblem } from "../core/scaling/scaling.js";
import { Direct } from "../global/direct.js";
import { Rbf } from "../global/rbf.js";
import type { Arena } from "../linalg/arena.js";
import { LpQp } from "../lp-qp/lp-qp.js";
import type { OptionValues } from "../options/values.js";
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import { label } from "../report/labels.js";
import { Supervisor } from "../supervisor/supervisor.js";
import { NonlinearPresolve } from "../transform/presolve/presolve.js";
import { type Build, Transformed } from "../transform/transformed.js";
import type { Kept } from "./kept.js";

/** What makes one run. It scales a linear or quadratic program, which shows all its data at once. */
export function chooseOptimizer(
  kept: Kept,
  options: OptionValues,
  host: Host,
  originOf: () => Origin,
  mayPresolve: boolean,
  arena: Arena,
): ReturnType<Build> {
  const { form } = kept;
  if (options.method === "RBF") return new Rbf(form, options, host, originOf(), arena);
  if (options.method === "DIRECT") return new Direct(form, options, host, originOf(), arena);
  const build: Build = (form, host, origin, inheritance) => {
    if (!form.isProgram) return new Supervisor(form, options, host, origin(), inheritance, arena);
    if (!inheritance.isScaled) scaleLinearProblem(form, options);
    return new LpQp(form, options, host, origin(), inheritance, arena);
  };
  // A form has scales only if the last run solved it as it stands.
  const hasScales = kept.isScaled && !kept.inner;
  if (!hasScales) form.unscale();
  const presolve =
    mayPresolve &&
    !hasScales &&
    !form.isProgram &&
    NonlinearPresolve.attempt(form, originOf(), options, host);
  if (presolve) return new Transformed(form, presolve, host, originOf(), kept, build);
  return build(
    form,
    host,
    originOf,
    hasScales ? kept : { ...kept, isScaled: false, learnt: undefined, simplex: undefined },
  );
}

/** The most variables that are not fixed. Far fewer already make a box too large to search. */
const MOST_SAMPLED = 200;
const MOST_WITH_CORNERS = 12;

export function isGlobal({ method }: OptionValues): boolean {
  return method === "RBF" || method === "DIRECT";
}

/** Checks that a global method has a box to search. */
export function validateBox(
  problem: Problem,
  { method, infiniteBound, rbfDesign }: OptionValues,
): void {
  const { n, xLow, xUpp, xNames } = problem;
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
