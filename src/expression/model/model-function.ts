import { InputError } from "../../problem/input-error.js";
import { refuse } from "../../problem/validate-values.js";
import { External } from "../external/external.js";
import { readGrid } from "../tables/grid.js";
import { Hinges, MOST_LINEAR_VALUES } from "../tables/hinges.js";
import { MOST_SPLINE_VALUES, Spline } from "../tables/spline.js";
import type { Expression, Variable } from "./expr.js";
import { Formula } from "./formula.js";
import type { NamedFunction } from "./operators.js";
import { Parser } from "./parser.js";
import { tokenize } from "./tokens.js";

/**
 * A function from {@link Model.table} or {@link Model.external}. It takes formulas or numbers and gives
 * a formula. Text can call it by its name in {@link parseFormula}.
 */
export type ModelFunction = (...values: (number | Variable | Expression)[]) => Expression;

/** Second differences cost the square of this. */
const MOST_ARGUMENTS = 32;

/** Membership cannot be imitated, so typed text can reach no other function. */
const DEFINITIONS = /* @__PURE__ */ new WeakMap<object, NamedFunction>();

/** What lies behind a value that is a `ModelFunction`. */
export function definitionOf(value: unknown): NamedFunction | undefined {
  return typeof value === "function" ? DEFINITIONS.get(value) : undefined;
}

export function tableFunction(points: unknown, values: unknown, kind: unknown): ModelFunction {
  if (kind !== "cubic" && kind !== "linear") refuse("A table's kind", kind, '"cubic" or "linear"');
  const grid = readGrid(
    points,
    values,
    kind,
    kind === "cubic" ? MOST_SPLINE_VALUES : MOST_LINEAR_VALUES,
  );
  const table = kind === "cubic" ? new Spline(grid) : new Hinges(grid);
  return callable("table", {
    takes: grid.axes.length,
    apply: (graph, point) =>
      table instanceof Spline ? graph.call(table, point) : table.build(graph, point),
  });
}

export function externalFunction(
  value: (...point: number[]) => unknown,
  gradient: ((...point: number[]) => unknown) | undefined,
): ModelFunction {
  if (typeof value !== "function") refuse("An external function", value, "a function of numbers");
  if (gradient !== undefined && typeof gradient !== "function")
    refuse("An external function's gradient", gradient, "a function, or left out");
  const external = new External(value, gradient);
  return callable("external", {
    takes: value.length || "nonempty list",
    apply(graph, point) {
      if (point.length > MOST_ARGUMENTS)
        throw new InputError(
          `An external function takes at most ${MOST_ARGUMENTS} arguments, not ${point.length}.`,
        );
      return graph.call(external, point);
    },
  });
}

/** A call is parsed as the template name(${a}, ${b}), and so is checked like any other. */
function callable(name: string, definition: NamedFunction): ModelFunction {
  const call: ModelFunction = (...values) => {
    const parts = [`${name}(`, ...values.map((_, k) => (k < values.length - 1 ? ", " : ")"))];
    const formula = new Formula(values.length > 0 ? parts : [`${name}()`], values);
    const [first, ...rest] = tokenize(formula);
    return new Parser(formula, [{ ...first, definition }, ...rest]).parse();
  };
  DEFINITIONS.set(call, definition);
  return call;
}
