// A line plot in SVG, of one quantity against the iteration number.
import { figure } from "../text.js";
import { count, markup, type Markup } from "./markup.js";

/** A value that is not finite leaves a gap in the line. */
export interface Point {
  readonly iteration: number;
  readonly value: number;
}

interface Axis {
  readonly ticks: readonly { value: number; label: string }[];
  /** Where a value lies, from 0 at the bottom to 1 at the top. */
  readonly place: (value: number) => number;
}

const [WIDTH, HEIGHT] = [320, 210];
const [RIGHT, TOP, BOTTOM] = [WIDTH - 18, 10, HEIGHT - 38];
const LETTER_WIDTH = 6.5;
const TICKS = 4;
/** Up to this many points are each marked with a dot. */
const MOST_DOTS = 40;
const WIDEST_LINEAR = 1e4;

/** The scale "auto" is linear, unless the values are positive and span many decades. */
export function plot(title: string, points: readonly Point[], scale: "auto" | "log"): Markup {
  const known = points.filter(({ value }) => Number.isFinite(value));
  if (known.length === 0) return markup`<p class="note">No value is known.</p>`;
  const values = known.map(({ value }) => value);
  const [least, most] = range(values);
  const isWide = least > 0 && most > WIDEST_LINEAR * least;
  const axis = scale === "log" || isWide ? logAxis(values) : linearAxis(values);
  const [first, last] = range(points.map(({ iteration }) => iteration));
  const left = 12 + LETTER_WIDTH * Math.max(...axis.ticks.map(({ label }) => label.length));
  const x = (iteration: number): number =>
    tenths(left + ((RIGHT - left) * (iteration - first)) / (last - first || 1));
  const y = (value: number): number => tenths(BOTTOM - (BOTTOM - TOP) * axis.place(value));

  const levels = axis.ticks.map(
    ({ value, label }) => markup`<path class="grid" d="M${left} ${y(value)}H${RIGHT}"/>
<text x="${left - 7}" y="${tenths(y(value) + 4)}" text-anchor="end">${label}</text>`,
  );
  const stride = Math.max(1, roundStep((last - first) / TICKS));
  const iterations = multiples(Math.ceil(first / stride), Math.floor(last / stride), stride).map(
    (k) => markup`<text x="${x(k)}" y="${BOTTOM + 17}" text-anchor="middle">${count(k)}</text>`,
  );
  const pieces = unbroken(thinned(points, (iteration) => Math.floor(x(iteration))));
  const line = pieces.map((piece) => `M${piece.map((p) => `${x(p.iteration)} ${y(p.value)}`)}h0`);
  const dots = (known.length <= MOST_DOTS ? known : known.slice(-1)).map(
    ({ iteration, value }) => markup`<circle cx="${x(iteration)}" cy="${y(value)}" r="3">
<title>Iteration ${iteration}: ${figure(value, 10)}</title></circle>`,
  );
  const summary = `${title}, from ${figure(values[0])} to ${figure(values[values.length - 1])}`;
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${summary}">
${levels}${iterations}
<text x="${(left + RIGHT) / 2}" y="${HEIGHT - 4}" text-anchor="middle">major iteration</text>
<path class="line" d="${line}"/>${dots}</svg>`;
}

/** Round ticks that cover the values. Differences are scaled first, so that none overflows. */
function linearAxis(values: readonly number[]): Axis {
  const [least, most] = range(values);
  const size = Math.max(-least, most, 1e-290);
  const spread = most / TICKS - least / TICKS;
  if (spread <= 1e-12 * size) {
    return { ticks: [{ value: most, label: figure(most) }], place: () => 0.5 };
  }
  const step = roundStep(spread);
  const [low, high] = [Math.floor(least / step), Math.ceil(most / step)];
  const digits = Math.ceil(Math.log10(size / step + 1)) + 1;
  return {
    ticks: multiples(low, high, step)
      .filter(Number.isFinite)
      .map((value) => ({ value, label: figure(value, digits) })),
    place: (value) => (value / step - low) / (high - low),
  };
}

/** Powers of ten. Zero has no logarithm, so it gets a level of its own below them. */
function logAxis(values: readonly number[]): Axis {
  const exponents = values.filter((value) => value > 0).map(Math.log10);
  if (exponents.length === 0) return linearAxis(values);
  const [least, most] = range(exponents);
  const step = Math.max(1, Math.ceil((most - least) / TICKS));
  const low = Math.floor(least / step);
  const high = Math.max(Math.ceil(most / step), low + 1);
  const ticks = multiples(low, high, step)
    .map((power) => ({ value: 10 ** power, label: power === 0 ? "1" : `1e${power}` }))
    .filter(({ value }) => value > 0 && value < Infinity);
  const hasZero = exponents.length < values.length;
  const bottom = hasZero ? low - 1 : low;
  return {
    ticks: hasZero ? [{ value: 0, label: "0" }, ...ticks] : ticks,
    place: (value) => (value > 0 ? (Math.log10(value) / step - bottom) / (high - bottom) : 0),
  };
}

/** Of the points in one column, those that shape it: the ends, the extremes and one gap. */
function thinned(points: readonly Point[], columnOf: (iteration: number) => number): Point[] {
  const kept: Point[] = [];
  for (let start = 0, end = 0; start < points.length; start = end) {
    const column = columnOf(points[start].iteration);
    while (end < points.length && columnOf(points[end].iteration) === column) end++;
    const group = points.slice(start, end);
    const values = group.map(({ value }) => (Number.isFinite(value) ? value : NaN));
    const extremes = range(values).map((value) => values.indexOf(value));
    const chosen = [0, group.length - 1, ...extremes, values.findIndex(Number.isNaN)];
    kept.push(...group.filter((_, k) => chosen.includes(k)));
  }
  return kept;
}

/** The stretches between the gaps. */
function unbroken(points: readonly Point[]): Point[][] {
  const pieces: Point[][] = [[]];
  for (const point of points) {
    if (Number.isFinite(point.value)) pieces[pieces.length - 1].push(point);
    else pieces.push([]);
  }
  return pieces.filter((piece) => piece.length > 0);
}

/** The least and the greatest, passing over NaN. */
function range(values: readonly number[]): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** 1, 2 or 5 times a power of ten, close to `step`. */
function roundStep(step: number): number {
  const power = 10 ** Math.floor(Math.log10(step));
  return power * ([1, 2, 5].find((factor) => step <= 1.4 * factor * power) ?? 10);
}

function multiples(first: number, last: number, step: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
}

function tenths(value: number): number {
  return Math.round(10 * value) / 10;
}
