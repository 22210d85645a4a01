// Fields that came after the first release, whose names a program may use for data of its own.
import type { Problem } from "./problem.js";
import { isArrayLike, isRecord, show } from "./validate-values.js";

interface FieldType {
  /** Whether a value is of this type. Its contents may still be wrong. */
  readonly includes: (value: unknown) => boolean;
  readonly description: string;
}

const TYPES = {
  H: { includes: isPattern, description: "a pattern { rows, cols }" },
  residualRows: { includes: isIndexList, description: "an array of row indices" },
  complementary: { includes: isPattern, description: "a pattern { rows, cols }" },
  integer: { includes: isIndexList, description: "an array of variable indices" },
  knownErrors: { includes: (value) => typeof value === "boolean", description: "true or false" },
  loss: { includes: isRecord, description: 'an object such as { kind: "huber", scale: 1 }' },
  parameters: { includes: isRecord, description: "an object such as { price: 2 }" },
  bind: { includes: (value) => typeof value === "function", description: "a function" },
} satisfies Partial<Record<keyof Problem, FieldType>>;

export type NewerField = keyof typeof TYPES;

export const NEWER_FIELDS = /* @__PURE__ */ Object.keys(TYPES) as readonly NewerField[];

/** Whether the field is there, with a value of its own type. */
export function hasField(problem: Pick<Problem, NewerField>, field: NewerField): boolean {
  return TYPES[field].includes(problem[field]);
}

/** Whether the field is there, with a value of another type. */
export function isMistyped(problem: Pick<Problem, NewerField>, field: NewerField): boolean {
  return problem[field] !== undefined && !hasField(problem, field);
}

export function describeMistyped(problem: Problem, field: NewerField): string {
  return `The problem's field ${field} has no effect, since it is not ${TYPES[field].description}. It is ${show(problem[field])}.`;
}

function isPattern(value: unknown): boolean {
  if (!isRecord(value)) return false;
  const { rows, cols } = value as { rows?: unknown; cols?: unknown };
  return isArrayLike(rows) && isArrayLike(cols);
}

/** One number shows that indices were meant. */
function isIndexList(value: unknown): boolean {
  if (!isArrayLike(value)) return false;
  return value.length === 0 || Array.prototype.some.call(value, (k) => typeof k === "number");
}
