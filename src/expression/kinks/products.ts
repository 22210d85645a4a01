import type { PlainProblem } from "../../problem/plain-problem.js";
import type { Formulas } from "../analysis/flatten.js";
import { expand } from "../linear-form.js";
import { Op } from "../op.js";

/** A row that is a multiple of the product of two variables. */
export interface Product {
  readonly row: number;
  readonly weight: number;
  readonly variables: readonly number[];
}

export function findProducts({ graph, rows }: Formulas): Product[] {
  const { ops, constants, start } = graph;
  return rows.flatMap(({ row, root }) => {
    if (ops[root] !== Op.Multiply && !(ops[root] === Op.Sum && start[root + 1] === start[root] + 1))
      return [];
    const { terms, weights, constant } = expand(graph, root);
    if (terms.length !== 1 || constant !== 0 || ops[terms[0]] !== Op.Multiply) return [];
    const factors = graph.operandsOf(terms[0]);
    if (factors.some((factor) => ops[factor] !== Op.Variable)) return [];
    return [{ row, weight: weights[0], variables: factors.map((factor) => constants[factor]) }];
  });
}

/** Those that say, with these limits, that one of two nonnegative variables is zero. */
export function eitherOr(
  products: readonly Product[],
  { A, xLow, FLow, FUpp, residualRows }: PlainProblem,
): Product[] {
  const found = products.filter(
    ({ row, weight, variables }) =>
      (weight > 0 ? FUpp : FLow)[row] === 0 && variables.every((j) => xLow[j] === 0),
  );
  if (found.length === 0) return found;
  const others = new Set([...Array.from(A.rows), ...Array.from(residualRows ?? [])]);
  return found.filter(({ row }) => !others.has(row));
}
