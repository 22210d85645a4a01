// The axes of a plot in SVG: a quantity against an index.
import { figure } from "../text.js";
import { count, markup, type Markup } from "./markup.js";

interface Axis {
  readonly ticks: readonly { value: number; label: string }[];
  /** Where a value lies, from 0 at the bottom to 1 at the top. */
  readonly place: (value: number) => number;
}

export interface Frame {
  readonly x: (index: number) => number;
  readonly y: (value: number) => number;
  /** The whole plot, with a summary for those who cannot see it. */
  readonly around: (summary: string, marks: Markup) => Markup;
}

export const WIDTH = 320;
const HEIGHT = 210;
const [RIGHT, TOP, BOTTOM] = [WIDTH - 18, 10, HEIGHT - 38];
const LETTER_WIDTH = 6.5;
const TICKS = 4;

export function frame(
  axis: Axis,
  [first, last]: readonly [number, number],
  indexName: string,
): Frame {
  const left = 12 + LETTER_WIDTH * Math.max(...axis.ticks.map(({ label }) => label.length));
  const x = (index: number): number =>
    tenths(left + ((RIGHT - left) * (index - first)) / (last - first || 1));
  const y = (value: number): number => tenths(BOTTOM - (BOTTOM - TOP) * axis.place(value));

  const levels = axis.ticks.map(
    ({ value, label }) => markup`<path class="grid" d="M${left} ${y(value)}H${RIGHT}"/>
<text x="${left - 7}" y="${tenths(y(value) + 4)}" text-anchor="end">${label}</text>`,
  );
  const stride = Math.max(1, roundStep((last - first) / TICKS));
  const indices = multiples(Math.ceil(first / stride), Math.floor(last / stride), stride).map(
    (k) => markup`<text x="${x(k)}" y="${BOTTOM + 17}" text-anchor="middle">${count(k)}</text>`,
  );
  const around: Frame["around"] = (summary, marks) =>
    markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${summary}">
${levels}${indices}
<text x="${(left + RIGHT) / 2}" y="${HEIGHT - 4}" text-anchor="middle">${indexName}</text>
${marks}</svg>`;
  return { x, y, around };
}

/** Round ticks that cover the values, but for NaN. Differences are scaled first, so that none overflows. */
export function linearAxis(values: readonly number[]): Axis {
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
export function logAxis(values: readonly number[]): Axis {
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

/** The least and the greatest, passing over NaN. */
export function range(values: readonly number[]): [number, number] {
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
