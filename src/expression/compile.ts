import type { Coordinates, Problem } from "../problem/problem.js";
import type { Graph, Node } from "./graph.js";
import { expand } from "./linear-form.js";
import { Op } from "./op.js";
import { TapeFunctions } from "./tape/functions.js";
import { recordTape } from "./tape/tape.js";

/** Rows in the solver's form: row i is f[i] + (A x)[i] + `offsets[i]`. */
export interface CompiledRows extends Pick<Problem, "G" | "evaluate"> {
  A: Coordinates;
  /** The constant of each linear row, which has no f to hold it. Zero for a nonlinear row. */
  offsets: Float64Array;
  source?: TapeFunctions;
}

/**
 * Splits expressions in `n` variables into a matrix of their linear terms and a tape for the rest.
 * If all are linear, there is neither `G` nor `evaluate`. Those from `firstResidual` on go on the tape whole,
 * since they have no bound to move a constant into.
 */
export function compileRows(
  graph: Graph,
  expressions: readonly Node[],
  n: number,
  firstResidual = Infinity,
): CompiledRows {
  const rows: number[] = [];
  const cols: number[] = [];
  const values: number[] = [];
  const offsets = new Float64Array(expressions.length);
  const nonlinearRows: number[] = [];
  const roots: Node[] = [];
  expressions.forEach((expression, row) => {
    if (row >= firstResidual) {
      nonlinearRows.push(row);
      roots.push(graph.computed(expression));
      return;
    }
    const { terms, weights, constant } = expand(graph, expression);
    terms.forEach((term, k) => {
      if (graph.ops[term] !== Op.Variable) return;
      rows.push(row);
      cols.push(graph.constants[term]);
      values.push(weights[k]);
      weights[k] = 0;
    });
    const rest = graph.sum(terms, weights, constant);
    if (graph.isConstant(rest)) {
      offsets[row] = constant;
    } else {
      nonlinearRows.push(row);
      roots.push(rest);
    }
  });

  const A = {
    rows: Int32Array.from(rows),
    cols: Int32Array.from(cols),
    values: Float64Array.from(values),
  };
  if (roots.length === 0) return { A, offsets };

  const tape = recordTape(graph, roots, n);
  const G = { rows: new Int32Array(tape.cols.length), cols: tape.cols.slice() };
  nonlinearRows.forEach((row, r) => G.rows.fill(row, tape.colStart[r], tape.colStart[r + 1]));
  const source = new TapeFunctions(tape, Int32Array.from(nonlinearRows));
  return { A, offsets, G, evaluate: source.evaluate, source };
}

/** Gives a problem the pattern `H`, which is found only if someone reads it. */
export function withHessian(problem: Problem, functions: TapeFunctions | undefined): Problem {
  if (!functions) return problem;
  const field = { enumerable: true, configurable: true };
  return Object.defineProperty(problem, "H", {
    ...field,
    get: () => functions.H,
    set(this: Problem, value: Problem["H"]) {
      Object.defineProperty(this, "H", { ...field, writable: true, value });
    },
  });
}
