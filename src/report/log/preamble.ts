// What the print file says before the run: the options, and the size of the problem.
import type { StandardForm } from "../../core/standard-form.js";
import type { Value } from "../../options/argument.js";
import type { Entry } from "../../options/entry.js";
import { KEYWORDS } from "../../options/keywords.js";
import { assignmentsOf, type OptionsInput } from "../../options/resolve.js";
import { TABLE } from "../../options/table.js";
import type { OptionValues } from "../../options/values.js";
import { printable, section, typed } from "../text.js";

const KEYWORD_WIDTH = 32;
const BOUND_KINDS = ["Free", "One bound", "Two bounds", "Fixed"];

/** The options that the user set. */
export function formatOptionsSet(input: OptionsInput): string {
  const lines = assignmentsOf(input).map(({ keyword, value }) => {
    if (keyword.readers.length > 0 && value !== undefined) return phraseFor(keyword.field, value);
    return keyword.argument.kind === "none" ? keyword.name : entry(keyword.name, value);
  });
  return section("Options set", lines);
}

/** Every option with its value, or with the rule by which the solver chooses one. */
export function formatParameters(options: OptionValues): string {
  const values: Readonly<Record<string, Value>> = options;
  const lines = Object.entries<Entry>(TABLE)
    .filter(([, { readers }]) => !readers.includes("MPS"))
    .map(([field, { rule }]) => phraseFor(field, values[field], rule));
  return section("Parameters", lines);
}

/** The rows and variables by their bounds, and the sizes of the linear and nonlinear parts. */
export function formatProblemStatistics(form: StandardForm): string {
  const { n, m, problem, matrix } = form;
  const columns = (label: string, cells: readonly (string | number)[]): string =>
    label.padEnd(10) + cells.map((cell) => String(cell).padStart(12)).join("");
  return section("Problem statistics", [
    columns("", ["Total", "Nonlinear", ...BOUND_KINDS]),
    columns("Rows", [m, form.nonlinearRows, ...countBounds(form, n, n + m)]),
    columns("Variables", [n, form.nonlinearVariables, ...countBounds(form, 0, n)]),
    entry("Objective", describeObjective(form)),
    entry("Entries of A", problem.A?.rows.length ?? 0),
    entry("Entries of G", form.G.rows.length),
    ...(problem.Q ? [entry("Entries of Q", problem.Q.rows.length)] : []),
    entry("Entries in the rows' Jacobian", matrix.start[n]),
  ]);
}

function describeObjective(form: StandardForm): string {
  const { problem, objective, squares } = form;
  if (!form.hasObjective) return "none";
  const sense = form.objectiveScale < 0 ? "maximize" : "minimize";
  const row = objective + (problem.indexBase ?? 0);
  const shape = form.nonlinearObjective ? "nonlinear" : form.Q ? "quadratic" : "linear";
  const terms = objective < 0 ? [] : [`row ${row}, which is ${shape}`];
  if (squares) {
    const { loss } = problem;
    const { length } = squares.rows;
    const sum = loss ? `${loss.kind} loss, at scale ${typed(loss.scale)},` : "sum of squares";
    terms.push(`the ${sum} of ${length} ${length === 1 ? "row" : "rows"}`);
  }
  return `${sense} ${terms.join(", plus ")}`;
}

function countBounds({ lower, upper }: StandardForm, from: number, to: number): number[] {
  const counts = BOUND_KINDS.map(() => 0);
  for (let j = from; j < to; j++) {
    const finite = Number(lower[j] > -Infinity) + Number(upper[j] < Infinity);
    counts[lower[j] === upper[j] ? 3 : finite]++;
  }
  return counts;
}

/** The option in its first spelling: a keyword with the value, or the keyword that means it. */
function phraseFor(field: string, value: Value, rule?: string): string {
  const keywords = KEYWORDS.filter((keyword) => keyword.field === field);
  const { name, argument } = keywords[0];
  if (argument.kind !== "none") return entry(name, value ?? `(${rule})`);
  if (value === undefined) return entry(keywords.map(({ name }) => name).join(" / "), `(${rule})`);
  const inForce = keywords.find(({ argument }) => "value" in argument && argument.value === value);
  return inForce?.name ?? entry(name, "(off)");
}

function entry(label: string, value: Value): string {
  return `${label.padEnd(KEYWORD_WIDTH - 1)} ${printable(typed(value))}`;
}
