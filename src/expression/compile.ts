import type { Coordinates, Problem } from "../problem/problem.js";
import { PROVENANCES } from "../problem/provenance.js";
import { Kinks } from "../transform/kinks/kinks.js";
import { KINK_STAGES } from "../transform/task.js";
import { keepShape } from "./analysis/shape.js";
import type { Graph, Node } from "./graph.js";
import { smootherOf } from "./kinks/kinked-formulas.js";
import { takeLinearTerms } from "./linear-form.js";
import { asResidual, type NonlinearRow, type RowFunctions, rowFunctions } from "./row-functions.js";
import { ParameterLayout } from "./tape/parameter-layout.js";

/** Rows in the solver's form: row i is f[i] + (A x)[i] + its offset. */
export interface CompiledRows {
  /** A formula over columns makes a row for each of theirs. */
  readonly nF: number;
  readonly A: Coordinates & { values: Float64Array };
  /** The entries of A that are formulas of parameters. Their values are left NaN. */
  readonly coefficients: ReadonlyMap<number, Node>;
  /** The part of each linear row that has no variable, and no f to hold it. Zero for a nonlinear row. */
  readonly offsets: readonly Node[];
  /** There are none if all the rows are linear. */
  readonly functions: RowFunctions | undefined;
}

/**
 * Splits expressions in `n` variables into a matrix of their linear terms and a tape for the rest. Those
 * from `firstResidual` on go on the tape whole, since they have no bound to move an offset into. Nor has a row
 * that `hasNoLimits`. With `seeksPairs`, a row a · b ≤ 0 may be solved as a complementary pair.
 */
export function compileRows(
  graph: Graph,
  expressions: readonly Node[],
  n: number,
  parameters = new ParameterLayout(),
  firstResidual = expressions.length,
  { seeksPairs = false, hasIntegers = false, hasNoLimits = (_row: number): boolean => false } = {},
): CompiledRows {
  const rows: number[] = [];
  const cols: number[] = [];
  const values: number[] = [];
  const coefficients = new Map<number, Node>();
  const nonlinear: NonlinearRow[] = [];
  const zero = graph.constant(0);

  const offsets = expressions.slice(0, firstResidual).map((expression, row) => {
    const root = takeLinearTerms(graph, expression, (variable, weight, formula) => {
      if (formula !== undefined) coefficients.set(rows.length, formula);
      rows.push(row);
      cols.push(variable);
      values.push(weight);
    });
    const isZero = graph.isConstant(root) && graph.constants[root] === 0;
    if (isZero || (graph.isFixed(root) && !hasNoLimits(row))) return root;
    nonlinear.push({ row, root: graph.isFixed(root) ? asResidual(graph, root) : root });
    return zero;
  });
  let nF = firstResidual;
  for (const expression of expressions.slice(firstResidual)) {
    const count = graph.rowsOf(expression);
    nonlinear.push({ row: nF, root: asResidual(graph, expression) });
    nF += count || 1;
  }

  const A = {
    rows: Int32Array.from(rows),
    cols: Int32Array.from(cols),
    values: Float64Array.from(values),
  };
  const functions =
    nonlinear.length > 0 ? rowFunctions(graph, nonlinear, n, parameters) : undefined;
  const smoother = functions && smootherOf({ graph, rows: nonlinear }, n, parameters, seeksPairs);
  if (functions && (seeksPairs || hasIntegers))
    keepShape(functions, { graph, rows: nonlinear }, parameters);
  if (smoother)
    KINK_STAGES.set(functions.evaluate, (task, build) => Kinks.attempt(task, build, smoother));
  return { nF, A, coefficients, offsets, functions };
}

/**
 * Gives a problem its G and `evaluate`, and the pattern `H`, which if large is found only when
 * someone reads it.
 */
export function withFunctions(problem: Problem, functions: RowFunctions | undefined): Problem {
  if (!functions) return problem;
  PROVENANCES.set(functions.evaluate, functions);
  // A getter makes each copy of the problem cost more than a small pattern does.
  if (functions.isSmall)
    return { ...problem, G: functions.G, evaluate: functions.evaluate, H: functions.H };
  return Object.defineProperties(
    { ...problem, G: functions.G, evaluate: functions.evaluate },
    {
      [FUNCTIONS]: { value: functions },
      H: { enumerable: true, configurable: true, get: getH, set: setH },
    },
  );
}

// V8 keeps accessors with an object's shape, where a closure would keep the tape alive after its run.
const FUNCTIONS = /* @__PURE__ */ Symbol("functions");

function getH(this: { [FUNCTIONS]: RowFunctions }): Problem["H"] {
  return this[FUNCTIONS].H;
}

function setH(this: Problem, value: Problem["H"]): void {
  Object.defineProperty(this, "H", { enumerable: true, configurable: true, writable: true, value });
}
