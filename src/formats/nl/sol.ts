import type { Result } from "../../problem/result.js";
import type { NlShape } from "./header.js";

/** A run's result, or the verdict on a model that was not run. */
interface Answer extends Pick<Result, "x" | "FMul"> {
  readonly status: Result["status"] | "refused";
}

/** Tables with a number for each variable, by their names. */
export type Suffixes = Readonly<Record<string, readonly number[]>>;

/** AMPL's `solve_result_num`: solved, doubtful, infeasible, unbounded, limit and failure. */
const CODES: Readonly<Record<Answer["status"], number>> = {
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
  refused: 500,
};

/** Readers of .sol files expect at least this many options. */
const FEWEST_OPTIONS = 3;
/** As the second option, this says that a tolerance follows the options. */
const HAS_TOLERANCE = 3;
/** The kind of suffix that gives variables real values. */
const REAL_ON_VARIABLES = 4;

/**
 * The .sol file that answers an .nl file. A blank line ends the message, so no line of it may be
 * blank. `FMul` already has AMPL's sign: the objective's derivative with respect to the bound.
 */
export function writeSol(
  header: NlShape,
  result: Answer,
  message: readonly string[],
  suffixes: Suffixes = {},
  objective = 0,
): string {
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
    `objno ${objective} ${CODES[result.status]}`,
    ...Object.entries(suffixes).flatMap(([name, table]) => suffixLines(name, table)),
    "",
  ].join("\n");
}

/** The name's length counts C's closing zero. The last two numbers say that no legend follows. */
function suffixLines(name: string, values: readonly number[]): string[] {
  const head = `suffix ${REAL_ON_VARIABLES} ${values.length} ${name.length + 1} 0 0`;
  return [head, name, ...values.map((value, j) => `${j} ${value}`)];
}

/** The format has no way to leave out a single number. */
function ifKnown(values: number[]): number[] {
  return values.every(Number.isFinite) ? values : [];
}
