import type { Problem } from "../problem/problem.js";
import { show } from "../problem/validate-values.js";

const FIELDS: ReadonlySet<string> = new Set<keyof Problem>([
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
]);

/** Warns of valid problems that are unlikely to be what was meant. Fields of the user's own may stay. */
export function warnOfMistakes(problem: Problem, warnings: string[]): void {
  for (const field in problem) {
    if (FIELDS.has(field)) continue;
    const meant = [...FIELDS].find((known) => looksLike(field, known));
    const advice =
      field === "options" ? "It belongs in the settings." : meant && `Did you mean ${meant}?`;
    if (advice) warnings.push(`The problem's field ${show(field)} has no effect. ${advice}`);
  }
  const { objRow, A, G, Q, evaluate } = problem;
  if (objRow !== undefined && !A && !G && !Q && !evaluate) {
    warnings.push(
      'The problem has no A, G or Q, so F is zero and nothing is evaluated. For iterate, give G, if only "detect".',
    );
  }
}

function looksLike(field: string, known: string): boolean {
  if (Math.abs(field.length - known.length) > 2) return false;
  const slips = known.length < 4 ? 0 : known.length < 6 ? 1 : 2;
  return editDistance(field.toLowerCase(), known.toLowerCase()) <= slips;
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
