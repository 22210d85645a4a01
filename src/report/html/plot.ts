// A line plot in SVG, of one quantity against the iteration number.
import { figure } from "../text.js";
import { frame, linearAxis, logAxis, range } from "./axes.js";
import { linePath, MOST_DOTS } from "./line.js";
import { markup, type Markup } from "./markup.js";

interface Sample {
  readonly iteration: number;
  readonly value: number;
}

const WIDEST_LINEAR = 1e4;

/** The scale "auto" is linear, unless the values are positive and span many decades. */
export function plot(title: string, points: readonly Sample[], scale: "auto" | "log"): Markup {
  const known = points.filter(({ value }) => Number.isFinite(value));
  if (known.length === 0) return markup`<p class="note">No value is known.</p>`;
  const values = known.map(({ value }) => value);
  const [least, most] = range(values);
  const isWide = least > 0 && most > WIDEST_LINEAR * least;
  const axis = scale === "log" || isWide ? logAxis(values) : linearAxis(values);
  const axes = frame(axis, range(points.map(({ iteration }) => iteration)), "major iteration");
  const { x, y, around } = axes;
  const line = linePath(
    points.map(({ iteration, value }) => ({ position: iteration, value })),
    axes,
  );
  const dots = (known.length <= MOST_DOTS ? known : known.slice(-1)).map(
    ({ iteration, value }) => markup`<circle cx="${x(iteration)}" cy="${y(value)}" r="3">
<title>Iteration ${iteration}: ${figure(value, 10)}</title></circle>`,
  );
  const summary = `${title}, from ${figure(values[0])} to ${figure(values[values.length - 1])}`;
  return around(summary, markup`<path class="line" d="${line}"/>${dots}`);
}
