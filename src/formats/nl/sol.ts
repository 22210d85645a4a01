import type { Result } from "../../problem/result.js";
import type { NlHeader } from "./header.js";

/** AMPL's `solve_result_num`: solved, doubtful, infeasible, unbounded, limit and failure. */
const CODES: Readonly<Record<Result["status"], number>> = {
  optimal: 0,
  feasible: 0,
  "best-found": 100,
  inaccurate: 100,
  infeasible: 200,
  unbounded: 300,
  limit: 400,
  stopped: 400,
  "numerical-difficulty": 500,
  "bad-derivatives": 500,
  "undefined-function": 500,
};

/** Readers of .sol files expect at least this many options. */
const FEWEST_OPTIONS = 3;
/** As the second option, this says that a tolerance follows the options. */
const HAS_TOLERANCE = 3;

/**
 * The .sol file that answers an .nl file. A blank line ends the message, so no line of it may be
 * blank. `FMul` already has AMPL's sign: the objective's derivative with respect to the bound.
 */
export function writeSol(header: NlHeader, result: Result, message: readonly string[]): string {
  const [count = 0, ...given] = header.options;
  const length = Math.max(Math.min(count, given.length), FEWEST_OPTIONS);
  const options = Array.from({ length }, (_, k) => given[k] ?? 0);
  const tolerance = options[1] === HAS_TOLERANCE ? [given[length] ?? 0] : [];
  const multipliers = ifKnown(result.FMul.slice(0, header.constraints));
  const values = ifKnown(result.x);
  return [
    ...message,
    "",
    "Options",
    length + 2 * tolerance.length,
    ...options,
    header.constraints,
    multipliers.length,
    header.variables,
    values.length,
    ...tolerance,
    ...multipliers,
    ...values,
    `objno 0 ${CODES[result.status]}`,
    "",
  ].join("\n");
}

/** The format has no way to leave out a single number. */
function ifKnown(values: number[]): number[] {
  return values.every(Number.isFinite) ? values : [];
}
