import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { Engine } from "./engine.js";
import type { Settings } from "./settings.js";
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
  return solveIn(new Workspace(problem, settings));
}

export function solveIn(workspace: Workspace): Result {
  const { problem } = workspace.form;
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
      if (step.kind === "evaluate") refusePromise(evaluate?.(step));
    }
  } catch (error) {
    engine.abandon();
    throw error;
  }
  return engine.finish();
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

export function refusePromise(
  returned: unknown,
  message = "evaluate returned a promise, which solve cannot wait for. Use solveAsync.",
): void {
  if (!isThenable(returned)) return;
  // The caller hears of the mistake here, so a later rejection has nothing to add.
  Promise.resolve(returned).catch(() => undefined);
  throw new InputError(message);
}
