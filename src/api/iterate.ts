import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import type { Step } from "../problem/steps.js";
import { Engine } from "./engine.js";
import type { Settings } from "./settings.js";
import { Workspace } from "./workspace.js";

/** A solve in progress, which its caller advances step by step. Leaving the loop stops it. */
export interface Run extends IterableIterator<Step> {
  /** How the run ended. Reading it any earlier throws. */
  readonly result: Result;
}

/**
 * Solves by reverse communication: the caller loops over the steps and fills in each evaluation,
 * in its own time but before the next step. `problem.evaluate` is never called, and a nonlinear
 * problem needs `G`, if only `"detect"`. The result equals that of {@link solve}.
 *
 * @throws {@link InputError} for invalid input, before the first step.
 * @example
 * ```ts
 * import { iterate } from "sparse-sqp";
 *
 * const run = iterate({ n: 1, nF: 1, objRow: 0, G: "dense" });
 * for (const step of run) {
 *   if (step.kind === "evaluate") step.f[0] = (step.x[0] - 3) ** 2;
 * }
 * console.log(run.result.x[0].toFixed(4)); // 3.0000
 * ```
 */
export function iterate(problem: Problem, settings: Settings = {}): Run {
  return toRun(new Engine(new Workspace(problem, settings), true));
}

export function toRun(engine: Engine): Run {
  const end = (): IteratorReturnResult<Result> => ({
    done: true,
    value: engine.finish(),
  });
  return {
    get result(): Result {
      if (engine.result) return engine.result;
      throw new Error("The run has not ended. Finish its loop, or break out of it, first.");
    },
    next(): IteratorResult<Step, Result> {
      try {
        const step = engine.next();
        return step ? { done: false, value: step } : end();
      } catch (error) {
        engine.abandon();
        throw error;
      }
    },
    return: end,
    [Symbol.iterator](): Run {
      return this;
    },
  };
}
