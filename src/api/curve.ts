// A curve with its data, and their checks.
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import { isArrayLike, isRecord, refuse, show } from "../problem/validate-values.js";

/** What {@link curveFit} fits. The keys of `start` name the unknowns. */
export interface Curve<Name extends string, X> {
  /** The curve's value at one point. NaN or an infinity says that it is undefined there. */
  curve: (unknowns: Record<Name, number>, x: X) => number;
  /** The points: numbers, or anything else that `curve` takes. */
  x: ArrayLike<X>;
  /** The value measured at each point. */
  y: ArrayLike<number>;
  /** A starting value for each unknown. */
  start: Record<Name, number>;
  /** The standard deviation of `y`: one for all points, or one for each. */
  sigma?: number | ArrayLike<number>;
  /** Says that `sigma` is the true standard deviation. Otherwise only its ratios count. */
  knownErrors?: boolean;
  /** Lets outliers count for less. Its scale is in units of `sigma`. */
  loss?: Problem["loss"];
  /** Lower bounds on some of the unknowns. */
  lower?: Partial<Record<NoInfer<Name>, number>>;
  /** Upper bounds on some of the unknowns. */
  upper?: Partial<Record<NoInfer<Name>, number>>;
  /** The unknowns that keep their starting values. */
  fixed?: readonly NoInfer<Name>[];
}

const FIELDS = [
  "curve",
  "x",
  "y",
  "start",
  "sigma",
  "knownErrors",
  "loss",
  "lower",
  "upper",
  "fixed",
];

/** Throws an InputError that names the point or the unknown at fault. */
export function validateCurve<Name extends string, X>(fit: Curve<Name, X>): void {
  if (!isRecord(fit)) refuse("The fit", fit, "an object with curve, x, y and start");
  const stray = Object.keys(fit).find((field) => !FIELDS.includes(field));
  if (stray !== undefined)
    throw new InputError(`The fit has ${show(stray)}, but its fields are ${FIELDS.join(", ")}.`);
  const { curve, knownErrors = false } = fit;
  if (typeof curve !== "function") refuse("curve", curve, "a function of the unknowns and a point");
  if (typeof knownErrors !== "boolean") refuse("knownErrors", knownErrors, "true or false");
  checkData(fit);
  checkUnknowns(fit);
}

/** The bounds of an unknown. A name such as "constructor" must not find an inherited value. */
export function boundsOf<Name extends string, X>(
  { lower = {}, upper = {} }: Curve<Name, X>,
  name: Name,
): [number, number] {
  const own = (bounds: Partial<Record<Name, number>>): number | undefined =>
    Object.hasOwn(bounds, name) ? bounds[name] : undefined;
  return [own(lower) ?? -Infinity, own(upper) ?? Infinity];
}

function checkData<Name extends string, X>({ x, y, sigma = 1 }: Curve<Name, X>): void {
  if (!isArrayLike(x)) refuse("x", x, "an array of the points");
  if (!isArrayLike(y)) refuse("y", y, "an array with a number for each point");
  checkSameLength("y", y.length, x.length);
  if (x.length === 0)
    throw new InputError("x and y are empty, but a fit needs at least one point.");
  const checkSigma = (path: string, value: unknown): void => {
    if (typeof value !== "number" || !(value > 0 && value < Infinity))
      refuse(path, value, "a positive, finite standard deviation");
  };
  if (isArrayLike(sigma)) checkSameLength("sigma", sigma.length, x.length);
  else checkSigma("sigma", sigma);

  for (let i = 0; i < x.length; i++) {
    if (x[i] === undefined || x[i] === null || Number.isNaN(x[i])) refuseGap("x", i, x[i]);
    if (typeof y[i] === "string") refuse(`y[${i}]`, y[i], "a number");
    if (!Number.isFinite(y[i])) refuseGap("y", i, y[i]);
    if (typeof sigma !== "number") checkSigma(`sigma[${i}]`, sigma[i]);
  }
}

function checkSameLength(field: string, length: number, points: number): void {
  if (length === points) return;
  throw new InputError(
    `x has ${points} entries and ${field} has ${length}, so point ${Math.min(length, points)} has no ${length < points ? field : "x"}.`,
  );
}

function refuseGap(field: string, i: number, value: unknown): never {
  throw new InputError(
    `${field}[${i}] is ${show(value)}: the data have a gap at point ${i}. Leave such points out.`,
  );
}

function checkUnknowns<Name extends string, X>(fit: Curve<Name, X>): void {
  const { start, lower = {}, upper = {}, fixed = [] } = fit;
  if (!isRecord(start) || isArrayLike(start) || Object.keys(start).length === 0)
    refuse("start", start, "an object with a value for each unknown, such as { rate: 1 }");
  const names = Object.keys(start) as Name[];
  const checkName = (field: string, name: string): void => {
    if (Object.hasOwn(start, name)) return;
    throw new InputError(`${field} has ${show(name)}, but the unknowns are ${names.join(", ")}.`);
  };
  for (const [field, bounds] of Object.entries({ lower, upper })) {
    if (!isRecord(bounds) || isArrayLike(bounds))
      refuse(field, bounds, "an object with bounds by name, such as { rate: 0 }");
    for (const name of Object.keys(bounds)) checkName(field, name);
  }
  if (!Array.isArray(fixed)) refuse("fixed", fixed, "an array of names");
  for (const name of fixed) checkName("fixed", name);

  for (const name of names) {
    const [value, [low, high]] = [start[name], boundsOf(fit, name)];
    if (!Number.isFinite(value)) refuse(`start.${name}`, value, "a finite number");
    if (typeof low !== "number" || !(low < Infinity))
      refuse(`lower.${name}`, low, "a finite number, or -Infinity for no bound");
    if (typeof high !== "number" || !(high > -Infinity))
      refuse(`upper.${name}`, high, "a finite number, or Infinity for no bound");
    if (low > high) refuse(`lower.${name}`, low, `at most upper.${name} = ${high}`);
    if (fixed.includes(name) && (value < low || value > high))
      refuse(`start.${name}`, value, `within its bounds ${low} and ${high}, since it is fixed`);
  }
}
