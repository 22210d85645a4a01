import { Automatic } from "../automatic/automatic.js";
import { Direct } from "../global/direct.js";
import { Rbf } from "../global/rbf.js";
import type { OptionValues } from "../options/values.js";
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import { Grg } from "../reduced-gradient/grg.js";
import { Minos } from "../reduced-gradient/minos.js";
import { label } from "../report/labels.js";
import { Sqp } from "../sqp/sqp.js";

export const METHODS = {
  Automatic,
  Interior: Automatic,
  SQP: Sqp,
  MINOS: Minos,
  GRG: Grg,
  RBF: Rbf,
  DIRECT: Direct,
};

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
