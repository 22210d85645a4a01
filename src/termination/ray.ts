import type { Work } from "../core/events.js";
import { placeOnLinearRows } from "../core/placement.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { Feasibility } from "./feasibility.js";
import { LEAST_RATIO, RAY_GROWTH } from "./tuning.js";

/**
 * Whether the objective is seen to fall without end on the ray from `start` through the iterate: at
 * feasible points ever further out, until a variable is infinite or the objective overflows.
 */
export function* fallsWithoutEnd(
  form: StandardForm,
  start: Float64Array,
  from: Point,
  evaluator: Evaluator,
  options: OptionValues,
): Work<boolean> {
  const { n, lower, upper, objective: row, objectiveScale } = form;
  const trial = new Point(form, new Arena());
  const feasibility = new Feasibility(form, options);
  const v = new Float64Array(n);
  // A variable that has a bound ahead stays where it is.
  const p = v.map((_, j) => {
    const move = from.values[j] - start[j];
    return Number.isFinite(move > 0 ? upper[j] : lower[j]) ? 0 : move;
  });
  let { objective } = from;
  for (let step = 1, lastGain = 0; maxNorm(n, p) > 0; step *= RAY_GROWTH) {
    for (let j = 0; j < n; j++) v[j] = from.values[j] + step * p[j];
    if (!placeOnLinearRows(form, v, trial.values, options.minorFeasibilityTolerance)) break;
    yield evaluator.ask(trial);
    if (!evaluator.receive(trial)) return trial.request.f[row] / objectiveScale === -Infinity;
    const gain = objective - trial.objective;
    if (
      !(gain > LEAST_RATIO * lastGain) ||
      !feasibility.measure(trial.values, from.jacobian.values)
    )
      break;
    if (hasInfiniteVariable(form, trial, options)) return true;
    ({ objective } = trial);
    lastGain = gain;
  }
  return false;
}

export function hasInfiniteVariable(
  { n, scales }: StandardForm,
  { values }: Point,
  options: OptionValues,
): boolean {
  for (let j = 0; j < n; j++)
    if (Math.abs(values[j]) * scales[j] >= options.infiniteBound) return true;
  return false;
}
