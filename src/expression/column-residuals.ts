import { axpyAt } from "../linalg/vector.js";
import type { Problem } from "../problem/problem.js";
import type { Evaluation } from "../problem/steps.js";
import type { Graph, Node } from "./graph.js";
import { ColumnSweep } from "./tape/column-sweep.js";
import { inputSlot } from "./tape/column-total.js";
import { findFault, findFaultInRow } from "./tape/diagnosis.js";
import { sweepForward } from "./tape/forward.js";
import type { ParameterLayout } from "./tape/parameter-layout.js";
import type { Tape } from "./tape/program.js";
import { sweepReverse } from "./tape/reverse.js";
import { recordTape } from "./tape/tape.js";
import { total } from "./total.js";

/**
 * One formula over columns as many rows of a problem, each with the same variables. G holds them
 * variable by variable.
 */
export class ColumnResiduals {
  readonly count: number;
  readonly variables: readonly number[];
  /** The parts of the formula that are the same in every row, and their gradients. */
  private readonly inputs: Tape;
  private readonly gradients: Float64Array;
  /** For each entry of those, its variable's place in `variables`. */
  private readonly places: Int32Array;
  private readonly sweep: ColumnSweep;

  constructor(
    graph: Graph,
    formula: Node,
    n: number,
    readonly firstRow: number,
    private readonly parameters: ParameterLayout,
  ) {
    const sum = total(graph, formula);
    const inner = graph.totals[graph.constants[sum]];
    const operands = graph.operands.slice(graph.start[sum], graph.start[sum + 1]);
    this.inputs = recordTape(
      graph,
      operands.map((operand) => graph.computed(operand)),
      n,
    );
    this.sweep = new ColumnSweep(
      recordTape(inner.graph, [inner.root], inner.variables),
      inner.columns,
    );
    this.count = this.sweep.rows;
    this.gradients = new Float64Array(this.inputs.cols.length);
    // A row with no entry in G would be taken for linear.
    this.variables = this.gradients.length > 0 ? [...new Set(this.inputs.cols)] : [0];
    const places = new Map(this.variables.map((j, place) => [j, place]));
    this.places = this.inputs.cols.map((j) => places.get(j) ?? 0);
  }

  /** Its entries of G begin at `firstEntry`. */
  evaluate({ x, f, G, needG, parameters }: Evaluation, firstEntry: number): void {
    const { inputs, gradients, places, sweep, count: rows } = this;
    const { tape, memory, lanes } = sweep;
    this.load(x, parameters);
    sweep.spread();
    if (needG) sweepReverse(inputs, gradients);
    if (needG) G.fill(0, firstEntry, firstEntry + rows * this.variables.length);
    for (let first = 0; first < rows; first += lanes) {
      const count = sweep.forward(first, needG);
      f.set(memory.subarray(sweep.output, sweep.output + count), this.firstRow + first);
      if (!needG) continue;
      sweep.reverse(count);
      for (let k = 0; tape.firstVariable + k < tape.value.length; k++) {
        const slopes = sweep.adjointOf(tape.firstVariable + k);
        for (let e = inputs.colStart[k]; e < inputs.colStart[k + 1]; e++)
          if (gradients[e] !== 0)
            axpyAt(count, gradients[e], memory, slopes, G, firstEntry + places[e] * rows + first);
      }
    }
  }

  /** Why the residual with this index among its own is undefined. */
  faultAt(index: number, x: Float64Array, parameters: Problem["parameters"]): string | undefined {
    const { inputs, sweep } = this;
    this.load(x, parameters);
    const shared = Array.from(inputs.outputs, (_, k) => findFault(inputs, k)).find(Boolean);
    return shared ?? findFaultInRow(sweep.tape, sweep.columns, index);
  }

  private load(x: Float64Array, parameters: Problem["parameters"]): void {
    const { inputs } = this;
    const { tape } = this.sweep;
    inputs.value.set(x, inputs.firstVariable);
    this.parameters.load(parameters, inputs);
    sweepForward(inputs, true);
    inputs.outputs.forEach((slot, k) => (tape.value[inputSlot(tape, k)] = inputs.value[slot]));
  }
}
