import { parseNumber } from "../problem/text.js";

/** What any option can hold. */
export type Value = number | string | boolean | undefined;

/** What follows a keyword: nothing, a number or some text. */
export type Argument<T extends Value = Value> =
  | { readonly kind: "none"; readonly value: T }
  | {
      readonly kind: "number" | "text";
      /** What is allowed, in words that complete "must be …". */
      readonly allowed: string;
      /** The value that the text stands for, or undefined if it is not allowed. */
      readonly parse: (text: string) => T | undefined;
    };

/** E04VHF's frequency for something that should never happen. */
export const NEVER = 99999999;

/** The size from which a bound is infinite, unless an option says otherwise. */
export const INFINITE_BOUND = 1e20;

function numeric<T extends Value>(
  allowed: string,
  convert: (value: number) => T | undefined,
): Argument<T> {
  // Adding zero turns -0 into 0.
  return { kind: "number", allowed, parse: (text) => convert(parseNumber(text) + 0) };
}

/** No argument: the keyword itself stands for the value. */
export function means<const T extends Value>(value: T): Argument<T> {
  return { kind: "none", value };
}

/** A number that passes a test. NaN must fail it. */
function real(allowed: string, test: (value: number) => boolean): Argument<number> {
  return numeric(allowed, (value) => (test(value) ? value : undefined));
}

/** A whole number, from `least` up. */
export function integerFrom(least: number): Argument<number> {
  return real(`an integer ≥ ${least}`, (value) => Number.isInteger(value) && value >= least);
}

/** A whole number from `least` up, or Infinity for no limit. */
export function limitFrom(least: number): Argument<number> {
  const test = (value: number): boolean => Math.floor(value) === value && value >= least;
  return real(`an integer ≥ ${least}, or Infinity`, test);
}

/** One of a few numbers. */
export function oneOf<const T extends number>(...choices: T[]): Argument<T> {
  return numeric(listOf(choices), (value) => choices.find((choice) => choice === value));
}

/** One of a few words, in any case and spacing. */
export function word<const T extends string>(...choices: T[]): Argument<T> {
  const parse = (text: string): T | undefined =>
    choices.find((choice) => squash(choice) === squash(text));
  return { kind: "text", allowed: listOf(choices), parse };
}

export const anyNumber = real("a number", (value) => !Number.isNaN(value));
export const integer = real("an integer", Number.isInteger);
export const nonnegative = real("a number ≥ 0", (value) => value >= 0);
export const finiteNonnegative = real(
  "a finite number ≥ 0",
  (value) => value >= 0 && value < Infinity,
);
export const threshold = real("a number > 0, or Infinity", (value) => value > 0);
export const positive = real("a finite number > 0", (value) => value > 0 && value < Infinity);
export const growth = real("a finite number ≥ 1", (value) => value >= 1 && value < Infinity);
export const fraction = real("a number in (0, 1)", (value) => value > 0 && value < 1);
export const fractionOrZero = real("a number in [0, 1)", (value) => value >= 0 && value < 1);
export const proportion = real("a number in [0, 1]", (value) => value >= 0 && value <= 1);

export const frequency = numeric("an integer (0 or less for never)", (value) => {
  if (!Number.isInteger(value)) return undefined;
  return value > 0 ? value : NEVER;
});

export const infiniteSize = numeric("a number > 0 (negative for the default)", (size) => {
  if (size < 0) return INFINITE_BOUND;
  return size > 0 ? size : undefined;
});

/** MINOS's level says which of two kinds of derivative are known, and 3 is both. */
export const derivativeLevel = numeric<0 | 1>("0, 1, 2 or 3", (level) => {
  if (level === 3) return 1;
  return level === 0 || level === 1 || level === 2 ? 0 : undefined;
});

/** A file's name as typed, or a Fortran unit number. */
export const file: Argument<string | number> = {
  kind: "text",
  allowed: "a file name, or a unit number ≥ 0",
  parse(text) {
    const unit = parseNumber(text);
    if (Number.isNaN(unit)) return quoted(text) ?? (text || undefined);
    return Number.isInteger(unit) && unit >= 0 ? unit : undefined;
  },
};

/** A name in an MPS file. Without quotes it is one word, so that a mistyped keyword is no name. */
export const setName: Argument<string> = {
  kind: "text",
  allowed: "a name, in quotes if it has spaces",
  parse: (text) => quoted(text) ?? (/^\S+$/.test(text) ? text : undefined),
};

function quoted(text: string): string | undefined {
  return /^(["'])(.+)\1$/.exec(text)?.[2];
}

/** A phrase without its case and the marks between its words. */
export function squash(phrase: string): string {
  return phrase.toLowerCase().replace(/[\s=,_-]+/g, "");
}

/** "a, b or c". */
export function listOf(items: readonly (string | number)[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} or ${items.at(-1)}` : items.join();
}
