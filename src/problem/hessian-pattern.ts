import { describeMistyped, isMistyped } from "./newer-fields.js";
import type { Pattern, Problem } from "./problem.js";
import { checkPattern } from "./validate.js";

/** The patterns that came from formulas, which a program that changed the problem may know nothing of. */
export const GENERATED_PATTERNS = /* @__PURE__ */ new WeakSet<object>();

/**
 * The problem's `H`, if it is a pattern that suits it. Programs from before there was such a field may
 * use the name for data of their own, or keep a model's while they change its variables.
 *
 * @throws InputError for a pattern of the user's own that is out of range.
 */
export function hessianPattern(problem: Problem, warnings: string[]): Pattern | undefined {
  const { H } = problem;
  if (H === undefined) return undefined;
  if (isMistyped(problem, "H")) {
    const warning = describeMistyped(problem, "H");
    if (!warnings.includes(warning)) warnings.push(warning);
    return undefined;
  }
  if (!GENERATED_PATTERNS.has(H)) {
    checkPattern("H", H, problem);
    return H;
  }
  for (let k = 0; k < H.rows.length; k++) if (H.rows[k] >= problem.n) return undefined;
  return problem.indexBase ? undefined : H;
}
