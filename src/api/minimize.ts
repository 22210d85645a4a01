import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { type Functions, validateFunctions } from "./functions.js";
import type { Settings } from "./settings.js";
import { constraintNames, gradientCall, solveNow, toProblem, valueCall } from "./short-form.js";

export type { Constraint, Functions } from "./functions.js";

/**
 * Minimizes a function, subject to bounds and constraints. Any gradient may be left out.
 * Constraint i is row i of the result's `F` and `FMul`, and the objective is the last row.
 *
 * @throws {@link InputError} for invalid input, or a function that returns the wrong type.
 * @example
 * ```ts
 * import { minimize } from "sparse-sqp";
 *
 * const result = minimize({
 *   objective: ([x, y]) => x + y,
 *   x0: [1, 0],
 *   constraints: [{ value: ([x, y]) => x ** 2 + y ** 2, upper: 2 }],
 * });
 * console.log(result.objective.toFixed(3), result.FMul[0].toFixed(3)); // -2.000 -0.500
 * ```
 */
export function minimize(functions: Functions, settings: Settings = {}): Result {
  return solveNow(
    fromFunctions(functions),
    settings,
    "minimize",
    "solveAsync(fromFunctions(functions))",
  );
}

/**
 * The problem that {@link minimize} solves, for the other entry points. Under {@link solveAsync}
 * the functions may be async: those of one evaluation are awaited in turn, the objective first.
 *
 * @throws {@link InputError} for invalid input.
 * @example
 * ```ts
 * import { fromFunctions, solveAsync } from "sparse-sqp";
 *
 * const problem = fromFunctions({ objective: async ([x]) => (x - 3) ** 2, x0: [0] });
 * const result = await solveAsync(problem);
 * console.log(result.x[0].toFixed(4)); // 3.0000
 * ```
 */
export function fromFunctions(functions: Functions): Problem {
  validateFunctions(functions);
  const { objective, gradient, constraints = [] } = functions;
  const objRow = constraints.length;
  const calls = [valueCall("objective", objective, objRow)];
  if (gradient) calls.push(gradientCall("gradient", gradient, 0));
  const FNames = [...constraintNames(functions), "objective"];
  return { ...toProblem(functions, 1, calls, () => "objective(x)"), objRow, FNames };
}
