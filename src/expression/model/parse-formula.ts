import { isArrayLike, isRecord, refuse } from "../../problem/validate-values.js";
import type { Expression, Variable } from "./expr.js";
import { Formula } from "./formula.js";
import { definitionOf, type ModelFunction } from "./model-function.js";
import { FUNCTIONS } from "./operators.js";
import { Parser } from "./parser.js";
import { type Token, tokenize } from "./tokens.js";

/** The most characters in a text, and the most values that its arrays may bring in. */
const LONGEST_TEXT = 100_000;
const MOST_ELEMENTS = 5_000_000;

/**
 * Reads a formula from a string, in the grammar of {@link expr}. It is safe for text that an end user typed:
 * it runs no code from the text, and sees only the own properties of `names`.
 *
 * @param text - The formula, of at most 100,000 characters.
 * @param names - What each name stands for: a number, a variable, an expression, or an array of them,
 * which the text may index as `x[3]`.
 * @throws {@link InputError} if the text has a mistake. The message points at its column.
 *
 * @example
 * ```ts
 * import { Model, parseFormula, solve } from "sparse-sqp";
 *
 * const model = new Model();
 * const names = { x: model.variables("x", 2), goal: 3 };
 * model.minimize(parseFormula("(x[0] - goal)^2 + (x[1] - x[0] / 2)^2", names));
 * console.log(solve(model.toProblem()).x[1].toFixed(2)); // 1.50
 * ```
 */
export function parseFormula(
  text: string,
  names?: Readonly<Record<string, number | Variable | Expression | ArrayLike<unknown>>>,
): Expression;
/**
 * Reads a formula that may also call the tables and external functions among `names`. It can call no
 * other function there.
 *
 * @example
 * ```ts
 * import { Model, parseFormula, solve } from "sparse-sqp";
 *
 * const model = new Model();
 * const names = { fuel: model.table([40, 80, 120], [7, 5, 7]), speed: model.variable("speed", { start: 50 }) };
 * model.minimize(parseFormula("fuel(speed)", names));
 * console.log(solve(model.toProblem()).x[0].toFixed(0)); // 80
 * ```
 */
export function parseFormula(
  text: string,
  names: Readonly<
    Record<string, number | Variable | Expression | ModelFunction | ArrayLike<unknown>>
  >,
): Expression;
export function parseFormula(
  text: string,
  names: Readonly<Record<string, unknown>> = {},
): Expression {
  if (typeof text !== "string") refuse("The formula", text, "a string");
  if (text.length > LONGEST_TEXT)
    refuse("The formula's length", text.length, `at most ${LONGEST_TEXT} characters`);
  if (!isRecord(names)) refuse("names", names, "an object such as { x, rate: 2 }");
  const formula = new Formula([text], []);
  return new Parser(formula, lookUpNames(formula, names), Object.keys(names)).parse();
}

/** The formula's tokens, with a value in place of each known name and its indices. */
function lookUpNames(formula: Formula, names: Readonly<Record<string, unknown>>): Token[] {
  const tokens = tokenize(formula);
  const resolved: Token[] = [];
  for (let k = 0, elements = 0; k < tokens.length; k++) {
    const { kind, text, position } = tokens[k];
    const isCall = kind === "name" && tokens[k + 1].text === "(" && FUNCTIONS.has(text);
    if (kind !== "name" || !Object.hasOwn(names, text) || (isCall && !definitionOf(names[text]))) {
      resolved.push(tokens[k]);
      continue;
    }
    let value = names[text];
    for (; tokens[k + 1].text === "["; k += 3) {
      const index = tokens[k + 2];
      if (!isArrayLike(value))
        throw formula.error("Only an array has an index", tokens[k + 1].position);
      if (!/^\d+$/.test(index.text) || Number(index.text) >= value.length)
        throw formula.error(
          `An index of ${text} must be a whole number below ${value.length}`,
          index.position,
        );
      if (tokens[k + 3].text !== "]")
        throw formula.error('Expected "]" after the index', tokens[k + 3].position);
      value = value[Number(index.text)];
    }
    if (isArrayLike(value) && (elements += value.length) > MOST_ELEMENTS)
      throw formula.error(`The arrays of a formula hold at most ${MOST_ELEMENTS} values`, position);
    const definition = definitionOf(value);
    if (typeof value === "function" && !definition)
      throw formula.error(
        `${text} is a function, but text can call only those from model.table and model.external`,
        position,
      );
    resolved.push(
      definition
        ? { kind, text, position, definition }
        : { kind: "value", text: "", position, value },
    );
  }
  return resolved;
}
