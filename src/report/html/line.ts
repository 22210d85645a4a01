// The path of a line in SVG, thinned to what a plot can show.
import { type Frame, range } from "./axes.js";

/** A value that is not finite leaves a gap in the line. */
export interface Point {
  readonly position: number;
  readonly value: number;
}

/** Up to this many points are each marked with a dot. */
export const MOST_DOTS = 40;
/** Thinning leaves about this many points in a column, at most. */
export const POINTS_PER_COLUMN = 4;

export function linePath(points: readonly Point[], { x, y }: Frame, columnWidth = 1): string {
  const kept = columns(points, (position) => Math.floor(x(position) / columnWidth)).flatMap(
    outline,
  );
  return unbroken(kept)
    .map((piece) => `M${piece.map(({ position, value }) => `${x(position)} ${y(value)}`)}h0`)
    .join("");
}

/** The area between the least and the greatest of finite points, which are in order of position. */
export function bandPath(points: readonly Point[], { x, y }: Frame, columnWidth: number): string {
  const spans = columns(points, (position) => Math.floor(x(position) / columnWidth)).map((column) =>
    range(column.map(({ value }) => value)).map((end) => `${x(column[0].position)} ${y(end)}`),
  );
  return `M${spans.map(([low]) => low)},${spans.map(([, high]) => high).reverse()}Z`;
}

function columns(points: readonly Point[], columnOf: (position: number) => number): Point[][] {
  const groups: Point[][] = [];
  for (let start = 0, end = 0; start < points.length; start = end) {
    const column = columnOf(points[start].position);
    while (end < points.length && columnOf(points[end].position) === column) end++;
    groups.push(points.slice(start, end));
  }
  return groups;
}

/** Of the points in one column, those that shape it: the ends, the extremes and one gap. */
function outline(column: readonly Point[]): Point[] {
  const values = column.map(({ value }) => (Number.isFinite(value) ? value : NaN));
  const extremes = range(values).map((value) => values.indexOf(value));
  const chosen = [0, column.length - 1, ...extremes, values.findIndex(Number.isNaN)];
  return column.filter((_, k) => chosen.includes(k));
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
