import type { Request, Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { Random } from "../linalg/random.js";
import { clamp, ROUNDINGS } from "../linalg/vector.js";
import { isDefined, prepare } from "./requests.js";
import { ASIDE, FIRST_SPACING, MAX_TABLES, NOISE_AGREEMENT, POINTS, WIDENING } from "./tuning.js";

/**
 * The noise in each of the user's rows near a point, or zero where it shows none. A kink among the
 * points of a table looks like noise, and iterates come to rest on kinks, so it must show a little way off too.
 */
export function* measureNoise(
  form: StandardForm,
  point: Point,
  request: Request,
): Work<Float64Array> {
  const here = yield* noiseAlongLine(form, point, 0, request);
  const noise = new Float64Array(here.length);
  // Along some lines, equal steps meet the same rounding error at every point.
  for (
    let line = 1;
    line <= MAX_TABLES && here.some((level, i) => level > 0 && noise[i] === 0);
    line++
  ) {
    const aside = yield* noiseAlongLine(form, point, line, request);
    aside.forEach((level, i) => (noise[i] ||= Math.min(here[i], NOISE_AGREEMENT * level)));
  }
  return noise;
}

/** Moré and Wild's ECnoise. Line 0 begins at the point. A row that hardly changes is tried again at a wider spacing, since it may be rounded. */
function* noiseAlongLine(
  form: StandardForm,
  point: Point,
  line: number,
  request: Request,
): Work<Float64Array> {
  const { n, nonlinearVariables, lower, upper } = form;
  const random = new Random(1 + line);
  const offset = line > 0 ? ASIDE : 0;
  const noise = new Float64Array(request.f.length).fill(NaN);
  const x = point.values.slice(0, n);
  const direction = x.map((_, j) => (j < nonlinearVariables ? random.irregular() : 0));
  for (let table = 0; table < MAX_TABLES && noise.includes(NaN); table++) {
    const spacing = FIRST_SPACING * WIDENING ** table;
    const length = offset + POINTS * spacing;
    const samples = offset === 0 ? [point.request.f] : [];
    for (let k = samples.length; k < POINTS; k++) {
      direction.forEach((sign, j) => {
        const from = point.values[j];
        const whole = length * sign * (1 + Math.abs(from));
        const end = clamp(from + whole, lower[j], upper[j]);
        const move = end === from + whole ? whole : clamp(from - whole, lower[j], upper[j]) - from;
        x[j] = clamp(from + ((offset + k * spacing) / length) * move, lower[j], upper[j]);
      });
      prepare(form, x, request, true, false);
      yield { kind: "batch", requests: [request], count: 1 };
      if (!isDefined(form, request)) return noise.map((level) => level || 0);
      samples.push(request.f.slice());
    }
    noise.forEach((level, i) => {
      if (Number.isNaN(level)) noise[i] = noiseIn(samples.map((f) => f[i]));
    });
  }
  return noise.map((level) => level || 0);
}

/** From equally spaced values. NaN if they are too close to tell, and zero if they look smooth. */
export function noiseIn(values: readonly number[]): number {
  const levels: number[] = [];
  const changesSign: boolean[] = [];
  let differences = values;
  for (let order = 1, gamma = 1; order < values.length - 1; order++) {
    differences = differences.slice(1).map((value, k) => value - differences[k]);
    if (order === 1 && 2 * differences.filter((d) => d === 0).length >= differences.length)
      return NaN;
    // γ = (k!)² / (2k)! makes the mean square of the k-th differences of pure noise its variance.
    gamma *= order / (2 * (2 * order - 1));
    levels.push(
      Math.sqrt((gamma * differences.reduce((sum, d) => sum + d * d, 0)) / differences.length),
    );
    changesSign.push(Math.min(...differences) < 0 && Math.max(...differences) > 0);
  }
  const isSettled = (k: number): boolean => {
    const next = levels.slice(k, k + 3);
    return (
      next.length === 3 &&
      changesSign[k] &&
      Math.max(...next) <= NOISE_AGREEMENT * Math.min(...next)
    );
  };
  const level = levels.find((_, k) => isSettled(k)) ?? 0;
  // A table may reach values far larger than the point's. Their own rounding says nothing of the function.
  return level > ROUNDINGS * Math.max(...values.map(Math.abs)) && level < Infinity ? level : 0;
}
