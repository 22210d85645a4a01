// A line plot in SVG, of one quantity against the iteration number.
import { figure } from "../text.js";
import { frame, linearAxis, logAxis, range } from "./axes.js";
import { markup, type Markup } from "./markup.js";

/** A value that is not finite leaves a gap in the line. */
export interface Point {
  readonly iteration: number;
  readonly value: number;
}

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
  const { x, y, around } = frame(
    axis,
    range(points.map(({ iteration }) => iteration)),
    "major iteration",
  );
  const pieces = unbroken(thinned(points, (iteration) => Math.floor(x(iteration))));
  const line = pieces.map((piece) => `M${piece.map((p) => `${x(p.iteration)} ${y(p.value)}`)}h0`);
  const dots = (known.length <= MOST_DOTS ? known : known.slice(-1)).map(
    ({ iteration, value }) => markup`<circle cx="${x(iteration)}" cy="${y(value)}" r="3">
<title>Iteration ${iteration}: ${figure(value, 10)}</title></circle>`,
  );
  const summary = `${title}, from ${figure(values[0])} to ${figure(values[values.length - 1])}`;
  return around(summary, markup`<path class="line" d="${line}"/>${dots}`);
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
