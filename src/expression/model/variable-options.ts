import { InputError } from "../../problem/input-error.js";
import { checkLength, isArrayLike, isRecord, refuse, show } from "../../problem/validate-values.js";

const DEFAULTS = { lower: -Infinity, upper: Infinity, start: 0 } as const;

type Field = keyof typeof DEFAULTS;
export type VariableOptions = Partial<Record<Field, number | ArrayLike<number>>>;

/** A variable's name, bounds and start. */
export interface VariableData extends Record<Field, number> {
  name: string;
}

/** Checks the options of a family of variables, and gives each member its share. */
export function toVariables(
  family: string,
  names: string[],
  options: VariableOptions,
): VariableData[] {
  if (!isRecord(options)) {
    refuse(`The last argument for ${show(family)}`, options, "an object { lower, upper, start }");
  }
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(DEFAULTS, key)) {
      throw new InputError(
        `${show(family)} has the option ${show(key)}, but the options are lower, upper and start.`,
      );
    }
    if (isArrayLike(value)) checkLength(`${family}.${key}`, value, names.length, "count");
  }

  return names.map((name, k) => {
    const read = (field: Field): number => {
      const { [field]: given = DEFAULTS[field] } = options;
      const value = isArrayLike(given) ? given[k] : given;
      if (Number.isFinite(value) || value === DEFAULTS[field]) return value;
      const alternative = field === "start" ? "" : ` or ${DEFAULTS[field]}`;
      refuse(`${name}.${field}`, value, `a finite number${alternative}`);
    };
    const lower = read("lower");
    const upper = read("upper");
    if (lower > upper) refuse(`${name}.lower`, lower, `at most its upper bound, ${upper}`);
    return { name, lower, upper, start: read("start") };
  });
}
