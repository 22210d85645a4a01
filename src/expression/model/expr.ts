import { InputError } from "../../problem/input-error.js";
import { Formula } from "./formula.js";
import { Parser } from "./parser.js";

/** A variable of a {@link Model}, to use in {@link expr}. */
export interface Variable {
  /** Always `"variable"`. */
  readonly kind: "variable";
  /** Its entry of the problem's `xNames`. */
  readonly name: string;
  /** Its place in a result's `x`, `xMul` and `xState`. */
  readonly index: number;
}

/**
 * A formula made by {@link expr} or {@link parseFormula}, or a parameter or column of a
 * {@link Model}. It never changes, and can be used in any number of others: it is still evaluated
 * once for each point.
 */
export interface Expression {
  /** Always `"expression"`. */
  readonly kind: "expression";
}

/**
 * Reads a formula for a {@link Model}. It may use `+ - * /`, `^` or `**` for powers, and functions
 * such as `exp`, `sqrt` and `sum`. With `<=`, `>=` or `==` it is a constraint.
 *
 * @param template - The text of the formula.
 * @param values - Numbers, variables and expressions, or arrays of them as the arguments of `sum`,
 * `prod`, `min`, `max` and `dot`.
 * @throws {@link InputError} if the formula has a mistake. The message points at it.
 *
 * @example
 * ```ts
 * import { expr, Model } from "sparse-sqp";
 *
 * const model = new Model();
 * const [x, y] = model.variables("p", 2);
 * const radius = expr`sqrt(${x}^2 + ${y}^2)`;
 * model.constraint("ring", expr`1 <= ${radius} <= 2`);
 * ```
 */
export function expr(
  template: TemplateStringsArray,
  ...values: (number | Variable | Expression | ArrayLike<number | Variable | Expression>)[]
): Expression {
  if (!Array.isArray(template) || template.raw?.length !== values.length + 1) {
    throw new InputError("expr is a template tag: write expr`${x} + 1`, with no parentheses.");
  }
  return new Parser(new Formula(template.raw, values)).parse();
}
