// The cause that a failure most likely has, for the way in which the problem was written.
// docs/mistakes.md has each remedy at work.
import type { UndefinedNote } from "../core/notes.js";
import type { OptionValues } from "../options/values.js";
import type { Problem } from "../problem/problem.js";
import { hasExactDerivatives, provenanceOf } from "../problem/provenance.js";
import { label } from "./labels.js";

/** These need no rewriting by hand, unless the caller evaluates the functions. */
const SOLVED_EXACTLY = ["abs", "max", "min", "hypot"];

/** What to try when the steps stall. `isEstimated` says that some derivatives are differences. */
export function remedyForStall(
  problem: Problem,
  isEstimated: boolean,
  options: OptionValues,
): string {
  const start =
    "start from values of a typical size, or change the units so that those are near 1.";
  if (hasExactDerivatives(problem))
    return remedyForKink(problem) ?? `The derivatives are exact, so ${start}`;
  const noise = `If the functions are noisy or rounded, set "Function precision" to their relative error, such as 1e-6.`;
  if (!isEstimated && options.verifyLevel < 3)
    return `Check the derivatives with "Verify level = 3". ${noise}`;
  return `${noise} If they have a kink, as abs and max do, smooth it. Otherwise ${start}`;
}

/** Only formulas show a kink. Steps zigzag across it, so that a higher limit does not help. */
export function remedyForKink(problem: Problem): string | undefined {
  const provenance = provenanceOf(problem);
  const kink = provenance?.kind === "formulas" ? provenance.kink() : undefined;
  if (!kink) return undefined;
  const remedy = SOLVED_EXACTLY.includes(kink.operation)
    ? "If this run was by iterate, use solve or solveAsync, which treat such a kink exactly. Otherwise try another start."
    : "Smooth it, or solve each of its pieces apart.";
  return `Row ${label(kink.row, problem.FNames, problem)} has ${kink.operation}, which is not smooth. ${remedy}`;
}

/** Names what was undefined, as the user wrote it, or says nothing if that is not known. */
export function describeUndefined(problem: Problem, note: UndefinedNote | undefined): string {
  if (!note || note.row < 0) return "";
  const { row, x, value } = note;
  const provenance = provenanceOf(problem);
  const named = `Row ${label(row, problem.FNames, problem)}`;
  if (provenance?.kind === "formulas") {
    const fault = provenance.faultAt(row, x, problem.parameters);
    return fault ? ` ${named} needs ${fault}.` : ` ${named} overflows.`;
  }
  const source = provenance?.callOf(row) ?? `f[${row}]`;
  return Number.isFinite(value)
    ? ` A derivative of ${source} is not finite.`
    : ` There, ${source} is ${value}.`;
}

export function remedyForUndefinedStart(problem: Problem): string {
  const kind = provenanceOf(problem)?.kind;
  const orBound = "or add bounds that keep x where they are defined.";
  if (kind === "formulas") return `Start elsewhere, ${orBound} A variable with no start is at 0.`;
  const slips = `${kind ? "" : "a missing await, "}an index past the end of x, or a function that takes x as separate arguments`;
  return `If they should be defined there, look for ${slips}. Otherwise start elsewhere, ${orBound}`;
}
