import { hasField } from "../problem/newer-fields.js";
import type { Problem } from "../problem/problem.js";
import { checkStrings, refuse } from "../problem/validate-values.js";
import type { Reader } from "./entry.js";
import { RESET } from "./keywords.js";
import { parseObject } from "./object.js";
import type { OptionObject } from "./option-object.js";
import { Options } from "./options.js";
import type { Assignment } from "./phrase.js";
import { parseSpecs } from "./specs.js";
import { defaultValues, type OptionValues } from "./values.js";

export type OptionsInput = Options | OptionObject | string | readonly string[] | undefined;

type Kind = "LP" | "QP" | "nonlinear";

interface Resolved {
  readonly values: OptionValues;
  readonly warnings: readonly string[];
}

/**
 * A program that solves in a loop gives the same options each time, and reading them costs a small
 * solve dearly.
 */
let last:
  { text: string; kind: Kind | undefined; isContinuous: boolean; resolved: Resolved } | undefined;
const LONGEST_REMEMBERED = 1000;

/** Only a search over integers reads these. */
const OF_SEARCH: readonly string[] = ["integerGap", "nodeLimit", "isConvex"];

/**
 * Turns `Settings.options` into the record that the solver reads. An option that this run is not to
 * read keeps its default, and draws one warning. A later change to the input does not reach
 * the record.
 */
export function resolveOptions(
  input: OptionsInput,
  isMultistart = false,
  problem?: Problem,
): Resolved {
  const kind = problem && kindOf(problem);
  const isContinuous = !!problem && !(hasField(problem, "integer") && problem.integer?.length);
  const text = textOf(input);
  if (
    text !== undefined &&
    last?.text === text &&
    last.kind === kind &&
    last.isContinuous === isContinuous &&
    !isMultistart
  )
    return last.resolved;
  const resolved = resolve(assignmentsOf(input), isMultistart, kind, isContinuous);
  if (text !== undefined && !isMultistart) last = { text, kind, isContinuous, resolved };
  return resolved;
}

function resolve(
  assignments: readonly Assignment[],
  isMultistart: boolean,
  kind: Kind | undefined,
  isContinuous: boolean,
): Resolved {
  const values = defaultValues();
  let { method } = values;
  for (const { keyword, value } of assignments) {
    if (keyword.field === "method") method = value as typeof method;
  }
  const reader = method === "Automatic" ? "SQP" : method;
  // A problem with no f needs no local method.
  const run =
    (kind === "LP" || kind === "QP") && reader !== "RBF" && reader !== "DIRECT" ? kind : reader;

  const warnings: string[] = [];
  for (const { keyword, value } of assignments) {
    const { name, field, readers } = keyword;
    const isIdle = isContinuous && OF_SEARCH.includes(field);
    if (!isIdle && (readers.includes(run) || (isMultistart && readers.includes("multistart")))) {
      values[field] = value;
    } else {
      const warning = `The option "${name}" has no effect${isIdle ? " on a problem without integer variables." : explain(readers)}`;
      if (!warnings.includes(warning)) warnings.push(warning);
    }
  }
  const sets = (field: string): boolean =>
    assignments.some(({ keyword }) => keyword.field === field);
  // An option that only SQP reads keeps its meaning by keeping that method.
  const needsSqp = assignments.some(
    ({ keyword: { readers } }) => readers.includes("SQP") && !readers.includes("Interior"),
  );
  if (!sets("method") || method === "Automatic")
    Object.assign(values, { method: needsSqp ? "SQP" : "Automatic" });
  // So does one that only the primal simplex method reads.
  if (
    ["crashOption", "crashTolerance", "partialPrice", "expandFrequency", "pivotTolerance"].some(
      sets,
    )
  )
    Object.assign(values, { tunesPrimal: true });
  // Values can place a minimum only to the root of their precision.
  if (
    values.functionPrecision > values.majorOptimalityTolerance ** 2 &&
    !sets("majorOptimalityTolerance")
  ) {
    Object.assign(values, { majorOptimalityTolerance: Math.sqrt(values.functionPrecision) });
  }
  // Its default only says when unboundedness is looked into.
  if (!sets("unboundedObjective")) Object.assign(values, { unboundedObjective: Infinity });
  return { values, warnings };
}

/** The problem has yet to be validated. */
function kindOf(problem: Problem): Kind {
  const { G, Q, evaluate } = problem;
  const hasF = typeof G === "object" ? G?.rows?.length !== 0 : !!(G ?? evaluate);
  return hasF || hasField(problem, "residualRows") ? "nonlinear" : Q ? "QP" : "LP";
}

/** The input as one short text, if it is that. */
function textOf(input: OptionsInput = ""): string | undefined {
  const isLines = Array.isArray(input) && input.every((line) => typeof line === "string");
  const text = typeof input === "string" ? input : isLines ? input.join("\n") : undefined;
  return text !== undefined && text.length <= LONGEST_REMEMBERED ? text : undefined;
}

function explain(readers: readonly Reader[]): string {
  if (readers.length === 0) return ".";
  if (readers.includes("MPS")) return ". To choose from an MPS file, give readMps the name.";
  return ` here. It is for ${readers.join(", ")}.`;
}

/** The options that the input sets, after its last `Defaults`. */
export function assignmentsOf(input: OptionsInput): readonly Assignment[] {
  if (input === undefined) return [];
  // Brackets reach a private member, which stays off the public type.
  if (input instanceof Options) return [...input["assignments"].values()];
  const assignments = parse(input);
  return assignments.slice(assignments.map(({ keyword }) => keyword).lastIndexOf(RESET) + 1);
}

function parse(input: OptionObject | string | readonly string[]): Assignment[] {
  if (typeof input === "string") return parseSpecs(input);
  if (Array.isArray(input)) {
    checkStrings("options", input);
    return parseSpecs(input.join("\n"));
  }
  // A Map or a promise has no keys, and would silently set nothing.
  if (Object.prototype.toString.call(input) === "[object Object]") return parseObject(input);
  refuse(
    "options",
    input,
    'an Options, a string, an array or an object such as { "Time limit": 10 }',
  );
}
