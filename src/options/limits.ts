import { InputError } from "../problem/input-error.js";
import { assignmentsOf, type OptionsInput } from "./resolve.js";
import { defaultValues, type OptionValues } from "./values.js";

const LIMITS = ["timeLimit", "majorIterationsLimit", "iterationsLimit", "evaluationLimit"];

/** The options with the limits that `run` sets for one run of a `Solver`. */
export function withLimits(options: OptionValues, run: unknown): OptionValues {
  // A released program may pass `solver.solve` to `then` or `map`, and so give it any argument.
  if (typeof run !== "object" || run === null || !("options" in run)) return options;
  const limited = Object.assign(defaultValues(), options);
  for (const { keyword, value } of assignmentsOf(run.options as OptionsInput)) {
    if (!LIMITS.includes(keyword.field)) {
      throw new InputError(
        `"${keyword.name}" cannot be set for one run: only the limits on time, iterations and evaluations can. Give it to the Solver's constructor.`,
      );
    }
    limited[keyword.field] = value;
  }
  return limited;
}
