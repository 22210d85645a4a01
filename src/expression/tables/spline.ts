import type { Callee } from "../callee.js";
import { type Grid, mapLines, strideOf } from "./grid.js";
import { notAKnotSlopes } from "./not-a-knot.js";

/** With three axes, each value takes 64 bytes. */
export const MOST_SPLINE_VALUES = 1_000_000;

const NONE = -1;

/** A tensor product of cubic splines in Hermite form. Beyond an end of an axis it follows its tangent. */
export class Spline implements Callee {
  readonly title = "table";
  private readonly axes: Grid["axes"];
  private readonly strides: number[];
  /** Entry m has, at each point of the grid, the mixed derivative by the axes whose bits are set in m. */
  private readonly derivatives: Float64Array[];
  /** For each axis, the interval of the point in hand. */
  private readonly cells: Int32Array;

  constructor({ axes, values }: Grid) {
    this.axes = axes;
    this.strides = axes.map((_, a) => strideOf(axes, a));
    this.derivatives = axes.reduce(
      (known, _, a) => [
        ...known,
        ...known.map((part) => mapLines({ axes, values: part }, a, notAKnotSlopes)),
      ],
      [values],
    );
    this.cells = new Int32Array(axes.length);
  }

  value(point: Float64Array): number {
    return this.locate(point).interpolate(point, NONE, NONE);
  }

  gradient(point: Float64Array, by: readonly number[], slopes: Float64Array): void {
    this.locate(point);
    for (const k of by) slopes[k] = this.interpolate(point, k, NONE);
  }

  curvature(point: Float64Array, i: number, j: number): number {
    return this.locate(point).interpolate(point, i, j);
  }

  private locate(point: Float64Array): this {
    for (let a = 0; a < point.length; a++) this.cells[a] = findCell(this.axes[a], point[a]);
    return this;
  }

  /** The derivative by axes i and j, over the axes from a on. `mask` and `at` select the data. */
  private interpolate(point: Float64Array, i: number, j: number, a = 0, mask = 0, at = 0): number {
    if (a === point.length) return this.derivatives[mask][at];
    const [knots, cell, stride] = [this.axes[a], this.cells[a], this.strides[a]];
    const left = at + cell * stride;
    const sloped = mask | (1 << a);
    return cubic(
      Number(a === i) + Number(a === j),
      point[a] - knots[cell],
      knots[cell + 1] - knots[cell],
      this.interpolate(point, i, j, a + 1, mask, left),
      this.interpolate(point, i, j, a + 1, sloped, left),
      this.interpolate(point, i, j, a + 1, mask, left + stride),
      this.interpolate(point, i, j, a + 1, sloped, left + stride),
    );
  }
}

/** The first knot of the interval that holds x, or else is nearest. */
function findCell(knots: Float64Array, x: number): number {
  let low = 0;
  for (let high = knots.length - 1; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** A derivative at t of the cubic with values y and slopes s at 0 and h, or of its tangent outside. */
function cubic(
  order: number,
  t: number,
  h: number,
  y0: number,
  s0: number,
  y1: number,
  s1: number,
): number {
  if (t < 0) return order === 0 ? y0 + s0 * t : order === 1 ? s0 : 0;
  if (t > h) return order === 0 ? y1 + s1 * (t - h) : order === 1 ? s1 : 0;
  const chord = (y1 - y0) / h;
  const square = 3 * chord - 2 * s0 - s1;
  const cube = s0 + s1 - 2 * chord;
  const u = t / h;
  if (order === 0) return y0 + t * (s0 + u * (square + u * cube));
  return order === 1 ? s0 + u * (2 * square + 3 * u * cube) : (2 * square + 6 * u * cube) / h;
}
