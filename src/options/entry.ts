import type { Argument, Value } from "./argument.js";

/**
 * What may read an option: the run of a problem with no f, a method, `multistart`, or the command
 * as it reads an MPS file.
 */
export type Reader =
  "LP" | "QP" | "SQP" | "Interior" | "MINOS" | "GRG" | "RBF" | "DIRECT" | "multistart" | "MPS";

/**
 * The keywords that set one value, each with its argument. " | " separates synonyms, and one that
 * ends with "!" matches only in full.
 */
type Keywords = Readonly<Record<string, Argument>>;

type ValueOf<K extends Keywords> = {
  [Name in keyof K]: K[Name] extends Argument<infer T> ? T : never;
}[keyof K];

/** One row of the keyword table. */
export interface Entry<T extends Value = Value> {
  readonly keywords: Keywords;
  /** The default. */
  readonly initial: T;
  /** For a default of `undefined`: what the solver does then. */
  readonly rule?: string;
  readonly readers: readonly Reader[];
}

type Row<T extends Value = Value> = Omit<Entry<T>, "readers">;

/** An option with a fixed default. */
export function option<K extends Keywords>(keywords: K, initial: ValueOf<K>): Row<ValueOf<K>> {
  return { keywords, initial };
}

/** An option that is `undefined` until it is set, so that the solver can choose by `rule`. */
export function automatic<K extends Keywords>(
  keywords: K,
  rule: string,
): Row<ValueOf<K> | undefined> {
  return { keywords, initial: undefined, rule };
}

/** Options that have the same readers, by their fields. */
export function readBy<Rows extends Record<string, Row>>(
  readers: readonly Reader[],
  rows: Rows,
): { [Field in keyof Rows]: Entry<Rows[Field]["initial"]> } {
  const entries = Object.entries(rows).map(([field, row]) => [field, { ...row, readers }]);
  return Object.fromEntries(entries) as ReturnType<typeof readBy<Rows>>;
}
