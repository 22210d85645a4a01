import { spaceFillingDesign } from "../global/design.js";
import { Random } from "../linalg/random.js";
import { clamp } from "../linalg/vector.js";
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { Engine } from "./engine.js";
import { isGlobal } from "./methods.js";
import type { Settings } from "./settings.js";
import { driveAsync } from "./solve-async.js";
import { requireEvaluate } from "./solve.js";
import { Workspace } from "./workspace.js";

/** Where a bound is missing, starts lie within this many times 1 + |x0| of x0. */
const REACH = 10;
/** Optima that differ by less than this part of the box, in every variable, are one. */
const SAME_OPTIMUM = 1e-3;

/**
 * Runs a local method from many starts, and gives the distinct optima that it finds, best first.
 * Runs that fail are left out.
 *
 * The first start is `x0`, if there is one, and the others fill the box of the bounds. `Starting
 * points` says how many there are, and the same `Random seed` gives the same list. Limits apply to
 * each run. With `concurrency`, that many runs go on at once. An aborted signal gives the optima
 * found so far. The runs cannot share a file, so options may name only standard output.
 *
 * @throws {@link InputError} for invalid input, as a rejection, before anything is evaluated.
 * @example
 * ```ts
 * import { fromFunctions, multistart } from "sparse-sqp";
 *
 * const objective = ([x]: Float64Array) => (x * x - 1) ** 2 + 0.1 * x;
 * const optima = await multistart(fromFunctions({ objective, x0: [0], lower: -2, upper: 2 }));
 * console.log(optima.map(({ x }) => x[0].toFixed(2)).join(" ")); // -1.01 0.99
 * ```
 */
export async function multistart(problem: Problem, settings: Settings = {}): Promise<Result[]> {
  const first = new Workspace(problem, settings, undefined, true);
  const { options, form } = first;
  requireEvaluate(problem);
  if (isGlobal(options)) {
    throw new InputError(
      `multistart needs a local method, but Method is ${options.method}. Use SQP, Interior, MINOS or GRG.`,
    );
  }
  const given = settings.start?.x ?? problem.x0;
  const box = Array.from(form.columnOf, (j, k) => {
    const centre = clamp(given?.[k] || 0, form.lower[j], form.upper[j]);
    const reach = REACH * (1 + Math.abs(centre));
    const [low, upp] = [form.lower[j], form.upper[j]];
    return [low > -Infinity ? low : centre - reach, upp < Infinity ? upp : centre + reach];
  });
  const design = spaceFillingDesign(
    options.startingPoints - (given ? 1 : 0),
    form.n,
    new Random(options.randomSeed),
  );
  const starts = design.map((u) => box.map(([low, upp], k) => low + u[k] * (upp - low)));
  if (given) starts.unshift(Array.from(given));

  const results = await inTurns(starts, settings, (x, signal) => {
    const own = { ...settings, start: { x }, concurrency: 1, signal };
    const workspace = new Workspace(problem, own, undefined, true);
    return driveAsync(new Engine(workspace, false), problem, own);
  });

  const sense = Math.sign(form.objectiveScale);
  const isSame = (a: Result, b: Result): boolean =>
    box.every(
      ([low, upp], k) =>
        Math.abs(a.x[k] - b.x[k]) <= SAME_OPTIMUM * Math.min(upp - low, 1 + Math.abs(a.x[k])),
    );
  const optima: Result[] = [];
  for (const result of results
    .filter(({ success }) => success)
    .sort((a, b) => sense * (a.objective - b.objective))) {
    if (!optima.some((other) => isSame(other, result))) optima.push(result);
  }
  return optima;
}

/** Solves from each start, several at a time. One that throws or is stopped ends them all. */
async function inTurns(
  starts: number[][],
  { concurrency = 1, signal }: Settings,
  solve: (x: number[], signal: AbortSignal) => Promise<Result>,
): Promise<Result[]> {
  const all = new AbortController();
  // AbortSignal.any would need Node.js 20.3.
  signal?.addEventListener("abort", () => all.abort(), { signal: all.signal });
  if (signal?.aborted) all.abort();
  const results: Result[] = [];
  const queue = starts.entries();
  const work = async (): Promise<void> => {
    for (const [k, x] of queue) {
      results[k] = await solve(x, all.signal);
      if (results[k].status === "stopped") return all.abort();
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(concurrency, starts.length) }, work));
  } finally {
    all.abort();
  }
  return results;
}
