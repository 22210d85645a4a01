import type { Value } from "./argument.js";
import { TABLE } from "./table.js";

type Table = typeof TABLE;

/** The options as the solver sees them. `undefined` leaves the choice to the solver. */
/** `isQuick` is no option. It is set for one of many solves, whose first verdict of "infeasible" will do. Nor is `tunesPrimal`. */
export type OptionValues = { readonly isQuick?: boolean; readonly tunesPrimal?: boolean } & {
  readonly [Field in keyof Table]: Table[Field]["initial"];
};

const DEFAULTS = Object.fromEntries(
  Object.entries(TABLE).map(([field, { initial }]) => [field, initial]),
);

/**
 * A test of whether these options have their defaults. It remembers its last answer, since runs
 * tend to share a record.
 */
export function defaultsOf(...fields: (keyof OptionValues)[]): (options: OptionValues) => boolean {
  let last: OptionValues | undefined;
  let answer = true;
  return (options) => {
    if (options !== last) answer = fields.every((field) => options[field] === DEFAULTS[field]);
    last = options;
    return answer;
  };
}

/** A new record of the defaults. All have one shape, which a spread would not give them. */
export function defaultValues(): OptionValues & Record<string, Value> {
  return Object.assign({}, DEFAULTS) as OptionValues & Record<string, Value>;
}
