import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import type { Evaluation } from "../problem/steps.js";
import { Engine } from "./engine.js";
import { nextTurn } from "./platform.js";
import type { Settings } from "./settings.js";
import { requireEvaluate } from "./solve.js";
import { TallFit } from "./tall-fit.js";
import { Workspace } from "./workspace.js";

/** How long the solver works before it gives the event loop a turn. */
const SLICE_MS = 10;

/**
 * As {@link solve}, but it awaits what `evaluate` returns and lets the event loop run meanwhile.
 * With `concurrency`, the evaluations for differences are in flight together, and the result is
 * still the same to the last bit. An aborted `signal` ends the run without waiting for them.
 *
 * @returns A promise that rejects with an {@link InputError} for invalid input, or with the error
 * of the first evaluation, in the order of asking, that failed.
 * @example
 * ```ts
 * import { solveAsync } from "sparse-sqp";
 *
 * const simulate = async ([a, b]: Float64Array) => (a - 3) ** 2 + (b - a) ** 2;
 * const result = await solveAsync(
 *   {
 *     n: 2,
 *     nF: 1,
 *     objRow: 0,
 *     G: "dense",
 *     async evaluate({ x, f }) {
 *       f[0] = await simulate(x);
 *     },
 *   },
 *   { concurrency: 2 },
 * );
 * console.log(result.x[1].toFixed(3)); // 3.000
 * ```
 */
export async function solveAsync(problem: Problem, settings: Settings = {}): Promise<Result> {
  const tall = TallFit.attempt(problem, settings);
  const result = tall?.expand(await driveAsync(tall.engine, tall.problem, settings));
  if (result) return result;
  const workspace = new Workspace(problem, settings);
  requireEvaluate(problem);
  return driveAsync(new Engine(workspace, false), problem, settings);
}

/** Takes a run to its end. */
export async function driveAsync(
  engine: Engine,
  { evaluate }: Problem,
  { signal }: Settings,
): Promise<Result> {
  try {
    let pauseAt = performance.now() + SLICE_MS;
    while (!engine.hasEnded) {
      const step = engine.next(pauseAt);
      if (step?.kind === "evaluate") await answerBatch(engine, step, evaluate, signal);
      if (performance.now() < pauseAt) continue;
      await nextTurn();
      pauseAt = performance.now() + SLICE_MS;
    }
  } catch (error) {
    engine.abandon();
    throw error;
  }
  return engine.finish();
}

/** Evaluates `first` together with the steps that are independent of it. */
async function answerBatch(
  engine: Engine,
  first: Evaluation,
  evaluate: Problem["evaluate"],
  signal: AbortSignal | undefined,
): Promise<void> {
  const flights = [new Flight(first, evaluate, signal)];
  while (engine.hasIndependentStep && !flights[flights.length - 1].endsRun) {
    const step = engine.next();
    if (step?.kind === "evaluate") flights.push(new Flight(step, evaluate, signal));
  }
  await unlessAborted(Promise.all(flights.map(({ landed }) => landed)), signal);
  // A Solver may have gone on to another run, which now owns the arrays.
  if (engine.result) return;

  // Answers count in the order of asking: `solve` would not have asked beyond a stop or an error.
  for (const [k, flight] of flights.entries()) {
    flight.deliver();
    if (flight.endsRun) return engine.stopBefore(flights.length - 1 - k);
  }
}

/** An evaluation with arrays of its own, so that a late answer can harm nothing. */
class Flight {
  /** It never rejects. */
  readonly landed: Promise<void>;
  private readonly copy: Evaluation;
  private failure: { error: unknown } | undefined = undefined;
  private isRejected = false;
  private isStopped = false;
  private isDelivered = false;

  constructor(
    private readonly step: Evaluation,
    evaluate: Problem["evaluate"],
    signal: AbortSignal | undefined,
  ) {
    const { hessian } = step;
    this.copy = {
      ...step,
      x: step.x.slice(),
      f: step.f.slice(),
      G: step.G.slice(),
      ...(hessian && {
        hessian: { weights: hessian.weights.slice(), values: hessian.values.slice() },
      }),
      reject: () => void (this.isRejected = true),
      stop: () => (this.isDelivered ? step.stop() : void (this.isStopped = true)),
    };
    this.landed = this.fly(evaluate, signal);
  }

  get endsRun(): boolean {
    return this.isStopped || this.failure !== undefined;
  }

  /** Gives the engine the answer, or throws what `evaluate` threw. */
  deliver(): void {
    const { step, copy, failure } = this;
    if (failure) throw failure.error;
    this.isDelivered = true;
    step.f.set(copy.f);
    step.G.set(copy.G);
    if (copy.hessian) step.hessian?.values.set(copy.hessian.values);
    if (this.isRejected) step.reject();
  }

  private async fly(evaluate: Problem["evaluate"], signal: AbortSignal | undefined): Promise<void> {
    try {
      await evaluate?.(this.copy);
    } catch (error) {
      // Work that shares the signal rejects when it is aborted, and that is no failure.
      if (!signal?.aborted) this.failure = { error };
    }
  }
}

function unlessAborted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  if (!signal) return work;
  return new Promise<void>((resolve) => {
    const end = (): void => {
      signal.removeEventListener("abort", end);
      resolve();
    };
    signal.addEventListener("abort", end);
    if (signal.aborted) end();
    else void work.then(end);
  });
}
