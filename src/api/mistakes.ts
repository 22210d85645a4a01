// Mistakes that the shape of the input does not reveal.
import { InputError } from "../problem/input-error.js";
import { describeMistyped, hasField, isMistyped, NEWER_FIELDS } from "../problem/newer-fields.js";
import { objectiveRow } from "../problem/objective-row.js";
import { callsBind } from "../problem/parameters.js";
import type { Problem } from "../problem/problem.js";
import { isSlipFor, suggestions } from "../problem/spelling.js";
import { isRecord, show } from "../problem/validate-values.js";
import { adviceOnForeign } from "./foreign-fields.js";
import { SETTINGS } from "./settings.js";

const FIELDS: readonly string[] = [
  "name",
  "n",
  "nF",
  "objRow",
  "objAdd",
  "maximize",
  "A",
  "G",
  "H",
  "Q",
  "residualRows",
  "loss",
  "knownErrors",
  "complementary",
  "integer",
  "xLow",
  "xUpp",
  "FLow",
  "FUpp",
  "x0",
  "xNames",
  "FNames",
  "indexBase",
  "evaluate",
  "parameters",
  "bind",
  "start",
  "warnings",
] satisfies (keyof Problem)[];

/** Fields of a program's own that are spelt much like these, such as h or kind, were there first. */
const NEWCOMERS = ["H", "loss", "bind", "parameters", "knownErrors", "complementary", "integer"];

/** What a Problem has in place of the short form's fields. */
const COUNTERPARTS: ReadonlyMap<string, string> = new Map([
  ["lower", "xLow"],
  ["upper", "xUpp"],
  ["objective", "objRow"],
  ["gradient", "G"],
  ["constraints", "FLow and FUpp"],
]);

/** Warns of valid problems that are unlikely to be what was meant. Fields of the user's own may stay. */
export function warnOfMistakes(problem: Problem, warnings: string[]): void {
  for (const field in problem) {
    const advice = !FIELDS.includes(field) && adviceOn(field);
    if (advice) warnings.push(`The problem's field ${show(field)} has no effect. ${advice}`);
  }
  warnOfNewerFields(problem, warnings);
  if (problem.residualRows === undefined && isRecord(problem.loss))
    warnings.push("The problem's field loss has no effect without residualRows.");
  const { objRow, A, G, Q, evaluate } = problem;
  // Only a reader gives `warnings`, and a constant objective is a file's usual way to state equations.
  if (objectiveRow(problem) < 0 || G || Q || evaluate || problem.warnings || problem.residualRows)
    return;
  if (Array.prototype.includes.call(A?.rows ?? [], objRow)) return;
  warnings.push(
    'The objective row has no entry in A, and there is no G or Q, so it is constant. For iterate, give G, if only "detect".',
  );
}

function warnOfNewerFields(problem: Problem, warnings: string[]): void {
  for (const field of NEWER_FIELDS) {
    // Reading a model's H would build it.
    if (field === "H" && Object.getOwnPropertyDescriptor(problem, field)?.get) continue;
    if (isMistyped(problem, field)) warnings.push(describeMistyped(problem, field));
  }
  if (hasField(problem, "bind") && !callsBind(problem))
    warnings.push(
      "The problem's bind is not called, since there are no parameters and it does not declare the two arguments (parameters, data).",
    );
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

export function refusePromise(returned: unknown, caller: string, remedy: string): void {
  if (!isThenable(returned)) return;
  // The user hears of the mistake here, so a later rejection has nothing to add.
  Promise.resolve(returned).catch(() => undefined);
  throw new InputError(
    `A function returned a promise, which ${caller} cannot wait for. Use ${remedy}.`,
  );
}

function adviceOn(field: string): string | undefined {
  if (SETTINGS.includes(field)) return "It belongs in the settings.";
  const foreign = adviceOnForeign(field, "problem");
  if (foreign) return foreign;
  const meant = COUNTERPARTS.get(field) ?? nearestField(field);
  return meant && `Did you mean ${meant}?`;
}

function nearestField(field: string): string | undefined {
  const slips = FIELDS.filter((known) => !NEWCOMERS.includes(known) && isSlipFor(field, known));
  return suggestions(field, slips, (known) => [known])[0];
}
