// Faults of a model that reads well. The library would name them by its own fields and indices.
import type { Options } from "../options/options.js";
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";

/** Bounds that no value satisfies, which make the model infeasible. */
export class ImpossibleBounds extends InputError {}

/** Refuses a file's model that cannot be run, in the file's own names. */
export function checkModel(problem: Problem, options: Options): void {
  const { n, nF, objRow, xLow, xUpp, FLow, FUpp, xNames, FNames } = problem;
  if (n === 0) throw new InputError("The model has no variables.");
  const infinite = Number(options.get("Infinite bound size"));
  const method = options.get("Method");
  for (let j = 0; j < n; j++) {
    const fault = faultOf(infinite, xLow?.[j], xUpp?.[j]);
    if (fault) throw new ImpossibleBounds(`${nameOf("Variable", j, xNames)} ${fault}.`);
  }
  for (let i = 0; i < nF; i++) {
    const fault = i !== objRow && faultOf(infinite, FLow?.[i], FUpp?.[i]);
    if (fault) throw new ImpossibleBounds(`${nameOf("Row", i, FNames)} ${fault}.`);
  }
  if (method !== "RBF" && method !== "DIRECT") return;
  for (let j = 0; j < n; j++) {
    const hasLower = (xLow?.[j] ?? -Infinity) > -infinite;
    if (hasLower && (xUpp?.[j] ?? Infinity) < infinite) continue;
    throw new InputError(
      `${nameOf("Variable", j, xNames)} has no ${hasLower ? "upper" : "lower"} bound. ` +
        `Method = ${method} needs finite bounds on every variable.`,
    );
  }
}

function faultOf(infinite: number, lower = -Infinity, upper = Infinity): string | undefined {
  const verdict = "so the model is infeasible";
  if (lower > upper)
    return `has the lower bound ${lower} above its upper bound ${upper}, ${verdict}`;
  if (lower >= infinite) return `has a lower bound of plus infinity, ${verdict}`;
  if (upper <= -infinite) return `has an upper bound of minus infinity, ${verdict}`;
  return undefined;
}

function nameOf(kind: string, index: number, names: readonly string[] | undefined): string {
  return `${kind} ${names ? JSON.stringify(names[index]) : `${index} (counted from 0)`}`;
}
