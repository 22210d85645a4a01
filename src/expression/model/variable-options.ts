import { InputError } from "../../problem/input-error.js";
import { checkLength, isArrayLike, isRecord, refuse, show } from "../../problem/validate-values.js";
import type { Node } from "../graph.js";
import type { Expression } from "./expr.js";
import { Formula, isLeaf } from "./formula.js";

const DEFAULTS = { lower: -Infinity, upper: Infinity, start: 0, integer: false } as const;

type Field = keyof typeof DEFAULTS;
export type VariableOptions = Partial<
  Record<Field, number | boolean | Expression | ArrayLike<number | boolean | Expression>>
>;

/** A number, or a formula that `bind` works out. */
export type Bound = number | { readonly node: Node };

/** A variable's name, bounds and start. */
export interface VariableData {
  name: string;
  lower: Bound;
  upper: Bound;
  start: number;
  integer?: boolean;
}

/** Checks the options of a family of variables, and gives each member its share. */
export function toVariables(
  family: string,
  names: string[],
  options: VariableOptions,
  translate: (subject: string, formula: unknown) => Bound,
): VariableData[] {
  if (!isRecord(options)) {
    refuse(`The last argument for ${show(family)}`, options, "an object { lower, upper, start }");
  }
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(DEFAULTS, key)) {
      throw new InputError(
        `${show(family)} has the option ${show(key)}, but the options are lower, upper, start and integer.`,
      );
    }
    if (isArrayLike(value)) checkLength(`${family}.${key}`, value, names.length, "count");
  }

  const entry = (field: Field, k: number): unknown => {
    const { [field]: given = DEFAULTS[field] } = options;
    return isArrayLike(given) ? given[k] : given;
  };
  // A formula that the family shares is translated once.
  const translated = new Map<unknown, Bound>();
  const bound = (field: "lower" | "upper", k: number): Bound => {
    let value = entry(field, k);
    if (value instanceof Formula || isLeaf(value)) {
      const known =
        translated.get(value) ?? translate(`The ${field} bound of ${show(names[k])}`, value);
      translated.set(value, known);
      if (typeof known !== "number") return known;
      value = known;
    }
    if (Number.isFinite(value) || value === DEFAULTS[field]) return value as number;
    const allowed = `a finite number, ${DEFAULTS[field]} or a formula of parameters`;
    refuse(`${names[k]}.${field}`, value, allowed);
  };

  return names.map((name, k) => {
    const lower = bound("lower", k);
    const upper = bound("upper", k);
    if (typeof lower === "number" && typeof upper === "number" && lower > upper)
      refuse(`${name}.lower`, lower, `at most its upper bound, ${upper}`);
    const start = entry("start", k);
    if (!Number.isFinite(start)) refuse(`${name}.start`, start, "a finite number");
    const integer = entry("integer", k);
    if (typeof integer !== "boolean") refuse(`${name}.integer`, integer, "true or false");
    return { name, lower, upper, start: start as number, integer };
  });
}
