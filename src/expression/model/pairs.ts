import type { Problem } from "../../problem/problem.js";
import type { Graph, Node } from "../graph.js";
import { type NamedRow, unusedName } from "./assemble.js";
import type { VariableData } from "./variable-options.js";

/** Two formulas that are at least zero, and of which one is zero. */
export interface NamedPair {
  readonly name: string;
  readonly gaps: readonly Node[];
}

/** A model's variables and rows, and after them a variable for each gap of a pair, with the rows that tie those. */
export function withPairs(
  graph: Graph,
  given: readonly VariableData[],
  constraints: readonly NamedRow[],
  pairs: readonly NamedPair[],
): {
  variables: VariableData[];
  rows: NamedRow[];
  complementary: { rows: number[]; cols: number[] };
} {
  const [variables, rows] = [[...given], [...constraints]];
  const [xNames, FNames] = [variables, rows].map(
    (list) => new Set(pairs.length > 0 ? list.map(({ name }) => name) : []),
  );
  const complementary = { rows: [] as number[], cols: [] as number[] };
  const zero = graph.constant(0);
  for (const { name, gaps } of pairs) {
    complementary.cols.push(variables.length);
    for (const [k, gap] of gaps.entries()) {
      const own = `${name}.${k === 0 ? "first" : "second"}`;
      const body = graph.subtract(gap, graph.variable(variables.length));
      variables.push({ name: unusedName(own, xNames), lower: 0, upper: Infinity, start: 0 });
      rows.push({ name: unusedName(own, FNames), body, lower: zero, upper: zero });
    }
    complementary.rows.push(rows.length);
    rows.push({ name: unusedName(name, FNames), body: graph.variable(variables.length - 1) });
  }
  return { variables, rows, complementary };
}

/** Starts each gap's variable where its row holds, so that the user's start need not move. */
export function startGaps(problem: Problem, pairs: { rows: number[]; cols: number[] }): void {
  const { A, FLow = [], evaluate, parameters, G } = problem;
  const x = problem.x0 as Float64Array;
  const f = new Float64Array(problem.nF);
  const none = (): void => undefined;
  const slopes = new Float64Array(typeof G === "object" ? G.rows.length : 0);
  evaluate?.({
    kind: "evaluate",
    x,
    f,
    G: slopes,
    needF: true,
    needG: false,
    parameters,
    reject: none,
    stop: none,
  });
  for (let e = 0; A && e < A.rows.length; e++) f[A.rows[e]] += A.values[e] * x[A.cols[e]];
  pairs.rows.forEach((row, k) => {
    for (const side of [0, 1]) {
      const gap = f[row - 2 + side] - FLow[row - 2 + side];
      x[pairs.cols[k] + side] = gap > 0 && gap < Infinity ? gap : 0;
    }
  });
}
