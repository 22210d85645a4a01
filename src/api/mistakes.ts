// Mistakes that the shape of the input does not reveal.
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import { objectiveRow } from "../problem/standard-form.js";
import { show } from "../problem/validate-values.js";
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
  "Q",
  "xLow",
  "xUpp",
  "FLow",
  "FUpp",
  "x0",
  "xNames",
  "FNames",
  "indexBase",
  "evaluate",
  "start",
  "warnings",
] satisfies (keyof Problem)[];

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
  const { objRow, A, G, Q, evaluate } = problem;
  if (objectiveRow(problem) < 0 || G || Q || evaluate) return;
  if (Array.prototype.includes.call(A?.rows ?? [], objRow)) return;
  warnings.push(
    'The objective row has no entry in A, and there is no G or Q, so it is constant. For iterate, give G, if only "detect".',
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
  const meant = COUNTERPARTS.get(field) ?? nearestField(field);
  return meant && `Did you mean ${meant}?`;
}

/** The field that the fewest slips lead to. A longer name may have more of them. */
function nearestField(field: string): string | undefined {
  const slips = (known: string): number =>
    Math.abs(field.length - known.length) > 2
      ? Infinity
      : editDistance(field.toLowerCase(), known.toLowerCase());
  const allowed = ({ length }: string): number => (length < 4 ? 0 : length < 6 ? 1 : 2);
  return FIELDS.filter((known) => slips(known) <= allowed(known)).sort(
    (a, b) => slips(a) - slips(b),
  )[0];
}

/** Levenshtein's distance, a row of the table at a time. */
function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}
