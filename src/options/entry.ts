import type { Argument, Value } from "./argument.js";

/** The keywords that set one value, each with its argument. " | " separates synonyms. */
type Keywords<T extends Value> = Readonly<Record<string, Argument<T>>>;

/** One row of the keyword table. */
export interface Entry<T extends Value = Value, Active extends boolean = boolean> {
  readonly keywords: Keywords<Value>;
  /** The default. */
  readonly initial: T;
  /** For a default of `undefined`: what the solver does then. */
  readonly rule: string | undefined;
  readonly help: string;
  /** Whether the solver reads the value. If not, setting it draws a warning. */
  readonly active: Active;
}

type ValueOf<K extends Keywords<Value>> = {
  [Name in keyof K]: K[Name] extends Argument<infer T> ? T : never;
}[keyof K];

/** An option with a fixed default. */
export function option<K extends Keywords<Value>>(
  keywords: K,
  initial: ValueOf<K>,
  help: string,
): Entry<ValueOf<K>, true> {
  return { keywords, initial, rule: undefined, help, active: true };
}

/** An option that is `undefined` until it is set, so that the solver can choose by `rule`. */
export function automatic<K extends Keywords<Value>>(
  keywords: K,
  rule: string,
  help: string,
): Entry<ValueOf<K> | undefined, true> {
  return { keywords, initial: undefined, rule, help, active: true };
}

/** An option that is checked and has no effect. Calling `option` instead gives it a field. */
export function inactive<K extends Keywords<Value>>(
  keywords: K,
  initial?: ValueOf<K>,
  help = "",
): Entry<Value, false> {
  return { keywords, initial, rule: undefined, help, active: false };
}
