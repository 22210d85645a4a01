import { InputError } from "./input-error.js";

const LONGEST_QUOTE = 80;

/** A short rendering of any value for a message. It runs none of the value's own code. */
export function show(value: unknown): string {
  switch (typeof value) {
    case "string":
      return JSON.stringify(
        value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value,
      );
    case "bigint":
      return `the BigInt ${value}`;
    case "function":
      return "a function";
    case "object":
      if (value === null) return "null";
      if (value instanceof Promise) return "a promise";
      return Array.isArray(value) || ArrayBuffer.isView(value) ? "an array" : "an object";
    default:
      return String(value);
  }
}

/** Throws the InputError for a field whose value is not what is allowed. */
export function refuse(field: string, value: unknown, allowed: string): never {
  const advice = value instanceof Promise ? " Is an await missing?" : "";
  throw new InputError(`${field} is ${show(value)}, but must be ${allowed}.${advice}`);
}

/** Whether a value can hold named fields: an object that is neither an array nor a promise. */
export function isRecord(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return !(Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Promise);
}

/** Whether a value is an array, a typed array or another object with a length. */
export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  if (typeof value !== "object" || value === null) return false;
  return isIntegerIn((value as { length?: unknown }).length, 0, Infinity);
}

/** Whether a value is a whole number from `first` to `last`. */
export function isIntegerIn(value: unknown, first: number, last: number): boolean {
  return Number.isInteger(value) && (value as number) >= first && (value as number) <= last;
}

/** Requires an array of the given length, which `lengthName` names in the message. */
export function checkLength(
  field: string,
  array: unknown,
  length: number,
  lengthName: string,
): asserts array is ArrayLike<unknown> {
  if (!isArrayLike(array)) refuse(field, array, `an array of length ${lengthName} = ${length}`);
  if (array.length !== length) {
    refuse(`${field}.length`, array.length, `${lengthName} = ${length}`);
  }
}

/** Requires every element to be a finite number. */
export function checkFinite(field: string, array: ArrayLike<unknown>): void {
  for (let k = 0; k < array.length; k++) {
    if (!Number.isFinite(array[k])) refuse(`${field}[${k}]`, array[k], "a finite number");
  }
}

/** Requires an array of that many finite numbers. */
export function checkNumbers(
  field: string,
  array: unknown,
  length: number,
  lengthName: string,
): void {
  checkLength(field, array, length, lengthName);
  checkFinite(field, array);
}

/** Requires an array of strings. */
export function checkStrings(field: string, array: unknown): void {
  if (!Array.isArray(array)) refuse(field, array, "an array of strings");
  for (let k = 0; k < array.length; k++) {
    if (typeof array[k] !== "string") refuse(`${field}[${k}]`, array[k], "a string");
  }
}
