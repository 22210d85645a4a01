import { clamp } from "../linalg/vector.js";
import type { Interpolation } from "./interpolation.js";
import { minimizeOnCube } from "./rectangles.js";
import type { Surrogate } from "./surrogate.js";
import { CALLS, WORK } from "./tuning.js";

/** The steps in a cycle of each strategy, from the most global on. Its purely local step is the focus's. */
const CYCLE = { 1: 5, 2: 3 };

/**
 * Gutmann's choice of a point: where the surface could reach a low target with the least added
 * bumpiness. Strategy 1 cycles through targets, as in (18), and strategy 2 through bounds on the
 * bumpiness, as in (22).
 */
export function leastBumpyPoint(
  interpolation: Interpolation,
  surrogate: Surrogate,
  best: Float64Array,
  strategy: 1 | 2,
  turn: number,
): Float64Array {
  const { objective, levels } = surrogate;
  const lowest = Math.min(0, objective.value(surrogate.descend(best, 1)));
  // The design has just looked at the whole box, so the first cycle starts part of the way in.
  const phase = (turn + 2) % CYCLE[strategy];
  const remaining = 1 - phase / CYCLE[strategy];
  const highest =
    levels[strategy === 1 ? Math.ceil(remaining * (levels.length - 1)) : levels.length - 1];
  const range = Math.max(highest - lowest, 0.01);
  const target = lowest - remaining * remaining * range;
  const alpha = range * (phase < 2 ? 5 : 1);

  // The least bumpy point is too often a corner, so after a cycle's first step the box closes in.
  const reach = phase === 0 ? 1 : 0.5 * remaining;
  const toBox = (v: Float64Array): Float64Array =>
    v.map((t, j) => (1 - t) * clamp(best[j] - reach, 0, 1) + t * clamp(best[j] + reach, 0, 1));
  const score = (v: Float64Array): number => {
    const u = toBox(v);
    const room = interpolation.room(u);
    const value = Math.max(objective.value(u), lowest);
    const bumpiness =
      strategy === 1
        ? 2 * Math.log(value - target) - Math.log(room + 1e-300)
        : value - alpha * Math.sqrt(room);
    return bumpiness + 100 * surrogate.violation(u);
  };
  const { points } = interpolation;
  const dimension = points[0].length;
  const calls = clamp(
    WORK / (points.length * (0.5 * points.length + 6 * dimension)),
    CALLS[0],
    CALLS[1],
  );
  return toBox(minimizeOnCube(score, dimension, calls));
}
