import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { Engine } from "./engine.js";
import { refusePromise } from "./mistakes.js";
import type { Settings } from "./settings.js";
import { TallFit } from "./tall-fit.js";
import { Workspace } from "./workspace.js";

/**
 * Solves a problem, calling its `evaluate` for the nonlinear functions. A hard problem never
 * throws: it ends with a status. An exception from `evaluate` reaches the caller unchanged.
 *
 * @throws {@link InputError} for invalid input, before anything is evaluated.
 * @example
 * ```ts
 * import { solve } from "sparse-sqp";
 *
 * const result = solve({
 *   n: 1,
 *   nF: 1,
 *   objRow: 0,
 *   G: "dense",
 *   evaluate({ x, f, G }) {
 *     f[0] = (x[0] - 3) ** 2;
 *     G[0] = 2 * (x[0] - 3);
 *   },
 * });
 * console.log(result.status, result.x[0].toFixed(4)); // optimal 3.0000
 * ```
 */
export function solve(problem: Problem, settings: Settings = {}): Result {
  const tall = TallFit.attempt(problem, settings);
  const result = tall?.expand(drive(tall.engine, tall.problem));
  if (result) return result;
  const workspace = new Workspace(problem, settings);
  requireEvaluate(problem);
  return drive(new Engine(workspace, false), problem);
}

export function requireEvaluate({ G, evaluate }: Problem): void {
  if (G === undefined || evaluate) return;
  throw new InputError(
    "The problem has G but no evaluate. Add one, or supply the values through iterate.",
  );
}

/** Takes a run to its end. */
export function drive(engine: Engine, { evaluate }: Problem): Result {
  try {
    for (let step = engine.next(); step; step = engine.next()) {
      if (step.kind === "evaluate") refusePromise(evaluate?.(step), "solve", "solveAsync");
    }
  } catch (error) {
    engine.abandon();
    throw error;
  }
  return engine.finish();
}
