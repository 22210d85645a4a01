import { InputError } from "../problem/input-error.js";
import type { Pattern, Problem } from "../problem/problem.js";
import { Provenance, WITH_OWN_GRADIENTS, type RowBlock } from "../problem/provenance.js";
import type { Evaluation } from "../problem/steps.js";
import { MAX_ENTRIES } from "../problem/validate.js";
import { ColumnResiduals } from "./column-residuals.js";
import type { Graph, Node } from "./graph.js";
import { Op } from "./op.js";
import { TapeFunctions } from "./tape/functions.js";
import type { ParameterLayout } from "./tape/parameter-layout.js";
import { recordTape } from "./tape/tape.js";
import { total } from "./total.js";

/** A nonlinear row, or the first of those that a formula over columns stands for. */
export interface NonlinearRow {
  readonly row: number;
  readonly root: Node;
}

/** A problem's G, `evaluate` and H. */
export interface RowFunctions extends Extract<Provenance, { kind: "formulas" }> {
  readonly G: Pattern;
  readonly H: Pattern | undefined;
  /** Whether H is quick to find. */
  readonly isSmall: boolean;
  readonly evaluate: (request: Evaluation) => void;
}

/** The root of a row that stays whole on the tape. With no entry in G, it would be taken for linear. */
export function asResidual(graph: Graph, node: Node): Node {
  const isBare = graph.rowsOf(node) === 0 && graph.isFixed(node);
  return isBare ? graph.append(Op.Sum, 0, [node, graph.variable(0)], [1, 0]) : graph.computed(node);
}

export function rowFunctions(
  graph: Graph,
  rows: readonly NonlinearRow[],
  n: number,
  parameters: ParameterLayout,
): RowFunctions {
  const hasColumns = graph.columns.length > 0 && rows.some(({ root }) => graph.rowsOf(root) > 0);
  const functions = hasColumns
    ? new FunctionsWithColumns(graph, rows, n, parameters)
    : onTape(graph, rows, n, parameters);
  if (graph.callees.some(({ hasOwnGradient }) => hasOwnGradient))
    WITH_OWN_GRADIENTS.add(functions.evaluate);
  return functions;
}

function onTape(
  graph: Graph,
  rows: readonly NonlinearRow[],
  n: number,
  parameters: ParameterLayout,
): TapeFunctions {
  const tape = recordTape(
    graph,
    rows.map(({ root }) => root),
    n,
  );
  return new TapeFunctions(
    tape,
    Int32Array.from(rows, ({ row }) => row),
    parameters,
  );
}

/**
 * For the Hessian, the rows of one formula count as one: their total, with the weights as a further
 * column.
 */
class FunctionsWithColumns implements RowFunctions {
  readonly G: Pattern;
  readonly kind = "formulas";
  readonly isSmall = false;
  private readonly single: TapeFunctions;
  private readonly blocks: ColumnResiduals[];
  private readonly weightColumns: Float64Array[] = [];
  private readonly weighted: TapeFunctions;

  constructor(graph: Graph, rows: readonly NonlinearRow[], n: number, parameters: ParameterLayout) {
    const singles = rows.filter(({ root }) => graph.rowsOf(root) === 0);
    const formulas = rows.filter(({ root }) => graph.rowsOf(root) > 0);
    this.single = onTape(graph, singles, n, parameters);
    this.blocks = formulas.map(
      ({ row, root }) => new ColumnResiduals(graph, root, n, row, parameters),
    );
    const totals = formulas.map(({ row, root }, k) => {
      const weights = graph.column((this.weightColumns[k] = new Float64Array(graph.rowsOf(root))));
      return { row, root: total(graph, graph.binary(Op.Multiply, weights, root)) };
    });
    this.weighted = onTape(graph, [...singles, ...totals], n, parameters);

    let e = this.single.G.rows.length;
    const entries = this.blocks.reduce(
      (sum, { count, variables }) => sum + count * variables.length,
      e,
    );
    if (entries > MAX_ENTRIES)
      throw new InputError(
        `The residuals have ${entries} derivatives, one for each row of a column and each variable, but a problem has at most ${MAX_ENTRIES}.`,
      );
    const G = (this.G = { rows: new Int32Array(entries), cols: new Int32Array(entries) });
    G.rows.set(this.single.G.rows);
    G.cols.set(this.single.G.cols);
    for (const { firstRow, count, variables } of this.blocks) {
      for (const j of variables) {
        G.cols.fill(j, e, e + count);
        for (let k = 0; k < count; k++) G.rows[e++] = firstRow + k;
      }
    }
  }

  get H(): Pattern | undefined {
    return this.weighted.H;
  }

  faultAt(row: number, x: Float64Array, parameters: Problem["parameters"]): string | undefined {
    const block = this.blocks.find(
      ({ firstRow, count }) => row >= firstRow && row < firstRow + count,
    );
    return (block ?? this.single).faultAt(row - (block?.firstRow ?? 0), x, parameters);
  }

  kink(): { row: number; operation: string } | undefined {
    return this.weighted.kink();
  }

  inBlocks(): { G: Pattern; blocks: RowBlock[] } {
    const { rows, cols } = this.single.G;
    const blocks: RowBlock[] = [];
    let e = 0;
    while (e < rows.length) {
      const firstEntry = e;
      while (rows[e] === rows[firstEntry]) e++;
      const variables = [...cols.subarray(firstEntry, e)];
      blocks.push({ firstRow: rows[firstEntry], count: 1, firstEntry, variables });
    }
    for (const { firstRow, count, variables } of this.blocks) {
      blocks.push({ firstRow, count, firstEntry: e, variables });
      e += count * variables.length;
    }
    return { G: this.G, blocks };
  }

  readonly evaluate = (request: Evaluation): void => {
    const { hessian } = request;
    if (hessian) {
      const weights = hessian.weights.slice();
      this.blocks.forEach(({ firstRow, count }, k) => {
        this.weightColumns[k].set(weights.subarray(firstRow, firstRow + count));
        weights[firstRow] = 1;
      });
      this.weighted.evaluate({
        ...request,
        needF: true,
        needG: false,
        hessian: { ...hessian, weights },
      });
    }
    this.single.evaluate({ ...request, hessian: undefined });
    let firstEntry = this.single.G.rows.length;
    for (const block of this.blocks) {
      block.evaluate(request, firstEntry);
      firstEntry += block.count * block.variables.length;
    }
  };
}
