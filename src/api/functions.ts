// The short form of a problem, and its checks.
import { InputError } from "../problem/input-error.js";
import {
  checkFinite,
  checkLength,
  checkNumbers,
  isArrayLike,
  isRecord,
  refuse,
  show,
} from "../problem/validate-values.js";
import { adviceOnForeign } from "./foreign-fields.js";

/** A problem as plain functions. Each may return a promise if {@link solveAsync} runs it. */
export interface Functions {
  /**
   * What to minimize. It takes all the variables as one array. NaN or an infinity says that it is
   * undefined there.
   */
  objective: (x: Float64Array) => number | PromiseLike<number>;
  /** The objective's derivatives. If it is left out, or an entry is NaN, differences serve. */
  gradient?: (x: Float64Array) => ArrayLike<number> | PromiseLike<ArrayLike<number>>;
  /** The starting point. Its length is the number of variables. */
  x0: ArrayLike<number>;
  /** Lower bounds on the variables: one number for all, or one for each. */
  lower?: number | ArrayLike<number>;
  /** Upper bounds on the variables: one number for all, or one for each. */
  upper?: number | ArrayLike<number>;
  /** The indices of the variables that must be whole numbers. The functions are also called between those. */
  integer?: ArrayLike<number>;
  /** Constraint i is row i of the result's `F` and `FMul`. The objective is the last row. */
  constraints?: readonly Constraint[];
}

/** Either `value` or `coefficients`, held by `equals` or by one or both of `lower` and `upper`. */
export interface Constraint {
  /** What messages and reports call it. */
  name?: string;
  /** A nonlinear function of x. NaN or an infinity says that it is undefined there. */
  value?: Functions["objective"];
  /** The derivatives of `value`. If it is left out, or an entry is NaN, differences serve. */
  gradient?: Functions["gradient"];
  /** A linear function of x, by one coefficient for each variable. */
  coefficients?: ArrayLike<number>;
  /** The least value allowed. */
  lower?: number;
  /** The greatest value allowed. */
  upper?: number;
  /** The only value allowed. */
  equals?: number;
}

const FIELDS = ["objective", "gradient", "x0", "lower", "upper", "integer", "constraints"];
const CONSTRAINT_FIELDS = ["name", "value", "gradient", "coefficients", "lower", "upper", "equals"];
/** Fields that show what the user was after. */
const MISPLACED = {
  toProblem: "The problem is a Model. Use solve(model.toProblem()).",
  nF: "The problem has nF, so it is not in the short form. Pass it to solve.",
  residuals: "The problem has residuals. Pass it to leastSquares.",
  maximize: 'To maximize, pass { options: "Maximize" } as the settings.',
  options: "The options belong in the settings, which are the second argument.",
};

/** Throws an InputError, in the short form's own words, unless it is well formed. */
export function validateFunctions(functions: Functions): void {
  checkRecord(functions, "objective", FIELDS);
  const { objective, gradient } = functions;
  checkFunction("objective", objective);
  if (gradient !== undefined) checkFunction("gradient", gradient);
  checkRegion(functions);
}

/** Requires an object with no other fields than these, of which `chief` is the function. */
export function checkRecord(form: object, chief: string, fields: readonly string[]): void {
  if (!isRecord(form)) refuse("The problem", form, `an object with ${chief} and x0`);
  for (const [field, advice] of Object.entries(MISPLACED)) {
    if (field in form && field !== chief) throw new InputError(advice);
  }
  checkFields("The problem", form, fields);
}

/** The part of the short form that a fit shares. */
export type Region = Pick<Functions, "x0" | "lower" | "upper" | "integer" | "constraints">;

export function checkRegion({ x0, lower, upper, constraints = [] }: Region): void {
  if (!isArrayLike(x0)) refuse("x0", x0, "an array with a starting value for each variable");
  if (x0.length === 0) refuse("x0.length", 0, "at least 1");
  checkFinite("x0", x0);
  checkVariableBounds(lower, upper, x0.length);
  if (!Array.isArray(constraints)) refuse("constraints", constraints, "an array");
  for (let i = 0; i < constraints.length; i++) {
    checkConstraint(`constraints[${i}]`, constraints[i], x0.length);
  }
}

function checkConstraint(path: string, constraint: Constraint, n: number): void {
  if (!isRecord(constraint)) refuse(path, constraint, "an object such as { value, lower: 0 }");
  checkFields(path, constraint, CONSTRAINT_FIELDS);
  const { name, value, gradient, coefficients, lower, upper, equals } = constraint;
  if (name !== undefined && typeof name !== "string") refuse(`${path}.name`, name, "a string");

  if ((value === undefined) === (coefficients === undefined)) {
    throw new InputError(`${path} must have either value or, if it is linear, coefficients.`);
  }
  if (coefficients === undefined) {
    checkFunction(`${path}.value`, value);
    if (gradient !== undefined) checkFunction(`${path}.gradient`, gradient);
  } else {
    checkNumbers(`${path}.coefficients`, coefficients, n, "x0.length");
    if (gradient !== undefined) refuse(`${path}.gradient`, gradient, "left out of a linear row");
  }

  if ((equals === undefined) === (lower === undefined && upper === undefined)) {
    throw new InputError(`${path} must have either equals, or one or both of lower and upper.`);
  }
  if (equals === undefined) checkInterval(`${path}.lower`, lower, `${path}.upper`, upper);
  else if (!Number.isFinite(equals)) refuse(`${path}.equals`, equals, "a finite number");
}

function checkVariableBounds(lower: unknown, upper: unknown, n: number): void {
  if (isArrayLike(lower)) checkLength("lower", lower, n, "x0.length");
  if (isArrayLike(upper)) checkLength("upper", upper, n, "x0.length");
  // A hole in an array is no number, and so must not pass for a bound that is left out.
  const entry = (name: string, bound: unknown, j: number): [string, unknown] =>
    isArrayLike(bound) ? [`${name}[${j}]`, bound[j] ?? null] : [name, bound];
  for (let j = 0; j < n; j++) {
    checkInterval(...entry("lower", lower, j), ...entry("upper", upper, j));
  }
}

function checkInterval(
  lowerName: string,
  lower: unknown = -Infinity,
  upperName: string,
  upper: unknown = Infinity,
): void {
  if (typeof lower !== "number" || !(lower < Infinity)) {
    refuse(lowerName, lower, "a finite number, or -Infinity for no bound");
  }
  if (typeof upper !== "number" || !(upper > -Infinity)) {
    refuse(upperName, upper, "a finite number, or Infinity for no bound");
  }
  if (lower > upper) refuse(lowerName, lower, `at most ${upperName} = ${upper}`);
}

export function checkFunction(path: string, value: unknown): void {
  if (typeof value !== "function") refuse(path, value, "a function of x");
}

/** A misspelt bound or constraint would otherwise change the answer without a word. */
function checkFields(owner: string, record: object, fields: readonly string[]): void {
  const unknown = Object.keys(record).find((field) => !fields.includes(field));
  if (unknown === undefined) return;
  const advice = adviceOnForeign(unknown, "shortForm");
  const message = `${owner} has ${show(unknown)}, but its fields are ${fields.join(", ")}.`;
  throw new InputError(advice ? `${message} ${advice}` : message);
}
