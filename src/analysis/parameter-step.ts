import type { Derivatives } from "./optimum.js";
import { SMALL } from "./tuning.js";

/**
 * Differences in a parameter, over a step that is `relative` to its value. For a small value that step may be
 * lost in rounding, so it grows tenfold until two estimates agree, at most to that of the value 1.
 */
export function withBestStep(
  value: number,
  relative: number,
  ratesOver: (step: number) => Derivatives,
): Derivatives {
  const size = Number.isFinite(value) ? Math.abs(value) || 1 : 0;
  let best = ratesOver(relative * size);
  if (size === 0 || size >= SMALL) return best;
  let [last, least] = [best, Infinity];
  for (
    let scale = 10 * Math.max(size, Number.EPSILON);
    scale <= 1 && least > relative;
    scale *= 10
  ) {
    const next = ratesOver(relative * scale);
    const gap = disagreement(last, next);
    if (gap < least) [best, least] = [next, gap];
    last = next;
  }
  return best;
}

/** The larger of the relative gaps in the objective and in x. It is NaN if neither estimate shows any effect. */
function disagreement(a: Derivatives, b: Derivatives): number {
  const gaps = [
    [[a.objective], [b.objective]],
    [Array.from(a.x), Array.from(b.x)],
  ].flatMap(([first, second]) => {
    const size = first.reduce((sum, rate, j) => sum + Math.abs(rate) + Math.abs(second[j]), 0);
    const gap = first.reduce((sum, rate, j) => sum + Math.abs(rate - second[j]), 0);
    return size === 0 ? [] : [gap / size];
  });
  return gaps.length > 0 ? Math.max(...gaps) : NaN;
}
