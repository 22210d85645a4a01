import type { PlainProblem } from "../../problem/plain-problem.js";
import { Op } from "../op.js";
import type { Formulas } from "./flatten.js";
import type { Ranges } from "./ranges.js";

/** What the problem wants of a node. These are bits. */
export const enum Demand {
  None = 0,
  Small = 1,
  Large = 2,
  Both = 3,
  /** Some function of it is nonlinear, and may be monotone or defined only within its range. */
  Confined = 4,
}

/** What each row's objective, limits, square or pair wants of it. */
export function demandsOfRows(problem: PlainProblem): Uint8Array {
  const { nF, FLow, FUpp, objRow, maximize, residualRows = [], complementary } = problem;
  const demands = new Uint8Array(nF).map(
    (_, i) => (FUpp[i] < Infinity ? Demand.Small : 0) | (FLow[i] > -Infinity ? Demand.Large : 0),
  );
  if (objRow !== undefined) demands[objRow] = maximize ? Demand.Large : Demand.Small;
  for (const rows of [residualRows, complementary?.rows ?? []])
    for (let k = 0; k < rows.length; k++) demands[rows[k]] = Demand.Both;
  return demands;
}

/** Passes those down to every node, by the signs of the derivatives. */
export function demandsOfNodes(
  { graph, rows }: Formulas,
  ranges: Ranges,
  ofRows: Uint8Array,
): Uint8Array {
  const { ops, start, operands } = graph;
  const demands = new Uint8Array(ops.length);
  for (const { row, root } of rows)
    demands[root] |= graph.rowsOf(root) > 0 ? Demand.Both : ofRows[row];
  for (let node = ops.length - 1; node >= 0; node--) {
    const [demand, op, first] = [demands[node], ops[node], start[node]];
    if (demand === 0) continue;
    const way = demand & Demand.Both;
    for (let e = first; e < start[node + 1]; e++) {
      const slope = ranges.slope(node, e - first);
      const isScaled =
        (op === Op.Multiply || op === Op.Divide) &&
        graph.isFixed(operands[e === first ? e + 1 : first]);
      const isLinear =
        op === Op.Sum ||
        op === Op.Max ||
        op === Op.Min ||
        (isScaled && (op === Op.Multiply || e === first));
      const own = slope === 0 || way === 3 ? Demand.Both : slope > 0 ? way : way ^ Demand.Both;
      demands[operands[e]] |= own | (isLinear ? demand & Demand.Confined : Demand.Confined);
    }
  }
  return demands;
}
