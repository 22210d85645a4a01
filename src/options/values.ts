import type { Value } from "./argument.js";
import { TABLE } from "./table.js";

type Table = typeof TABLE;

/** The options as the solver sees them. `undefined` leaves the choice to the solver. */
export type OptionValues = { readonly [Field in keyof Table]: Table[Field]["initial"] };

const DEFAULTS = Object.fromEntries(
  Object.entries(TABLE).map(([field, { initial }]) => [field, initial]),
);

/** A new record of the defaults. All such records have one shape, which keeps their reads fast. */
export function defaultValues(): OptionValues & Record<string, Value> {
  return { ...DEFAULTS } as OptionValues & Record<string, Value>;
}
