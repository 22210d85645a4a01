import { InputError } from "../../problem/input-error.js";
import { checkFinite, isArrayLike, refuse } from "../../problem/validate-values.js";

const MOST_AXES = 3;

/** A table's data. The last axis runs fastest through `values`. */
export interface Grid {
  readonly axes: readonly Float64Array[];
  readonly values: Float64Array;
}

/** Checks and copies the data of a table that may have `most` values. `kind` names it in a message. */
export function readGrid(points: unknown, values: unknown, kind: string, most: number): Grid {
  if (!isArrayLike(points))
    refuse("A table's first argument", points, "an array of points, or an array of axes");
  const isNested = isArrayLike(points[0]);
  if (isNested && points.length > MOST_AXES)
    throw new InputError(`A table has at most ${MOST_AXES} axes, not ${points.length}.`);
  const nameOf = (a: number): string => `The table's ${isNested ? `axes[${a}]` : "points"}`;
  const given = (isNested ? Array.from(points) : [points]).map((axis, a) => {
    if (!isArrayLike(axis)) refuse(nameOf(a), axis, "an array of numbers");
    if (axis.length < 2) refuse(`${nameOf(a)}.length`, axis.length, "at least 2");
    return axis;
  });
  const size = given.reduce((product, axis) => product * axis.length, 1);
  if (size > most) throw new InputError(`A ${kind} table has at most ${most} values, not ${size}.`);

  const axes = given.map((axis, a) => readAxis(nameOf(a), axis));
  const flat = new Float64Array(size);
  const copy = (name: string, part: unknown, a: number, index: number): void => {
    const { length } = axes[a];
    const each = `one for each point${isNested ? ` of axes[${a}]` : ""}`;
    if (!isArrayLike(part)) refuse(name, part, `an array of ${length} entries, ${each}`);
    if (part.length !== length) refuse(`${name}.length`, part.length, `${length}, ${each}`);
    if (a === axes.length - 1) flat.set(finite(name, part), index * length);
    else for (let k = 0; k < length; k++) copy(`${name}[${k}]`, part[k], a + 1, index * length + k);
  };
  copy("The table's values", values, 0, 0);
  return { axes, values: flat };
}

function readAxis(name: string, given: ArrayLike<unknown>): Float64Array {
  const axis = finite(name, given);
  const k = axis.findIndex((point, at) => at > 0 && point <= axis[at - 1]);
  if (k > 0)
    throw new InputError(
      `${name} must increase, but ${axis[k]} at index ${k} follows ${axis[k - 1]}.`,
    );
  return axis;
}

function finite(name: string, given: ArrayLike<unknown>): Float64Array {
  checkFinite(name, given);
  return Float64Array.from(given as ArrayLike<number>);
}

/** How far apart the values of neighbouring points of axis a are. */
export function strideOf(axes: Grid["axes"], a: number): number {
  return axes.slice(a + 1).reduce((product, axis) => product * axis.length, 1);
}

/** New values, from a map of each line of the grid that runs along axis a. */
export function mapLines(
  { axes, values }: Grid,
  a: number,
  map: (knots: Float64Array, line: Float64Array) => Float64Array,
): Float64Array {
  const knots = axes[a];
  const stride = strideOf(axes, a);
  const mapped = new Float64Array(values.length);
  const line = new Float64Array(knots.length);
  for (let block = 0; block < values.length; block += stride * knots.length) {
    for (let first = block; first < block + stride; first++) {
      for (let k = 0; k < line.length; k++) line[k] = values[first + k * stride];
      map(knots, line).forEach((value, k) => (mapped[first + k * stride] = value));
    }
  }
  return mapped;
}
