import { ColumnCurvature } from "./column-curvature.js";
import { ColumnSweep } from "./column-sweep.js";
import { findFaultInRow, findKink } from "./diagnosis.js";
import { planHessian } from "./hessian-plan.js";
import { sumRun } from "./lanes.js";
import { edgesOf, type Program, type Tape, type Total } from "./program.js";

/**
 * Past this many products in each row for each edge, a Hessian costs more than the iterations that
 * it saves.
 */
const MOST_PRODUCTS_PER_EDGE = 100;

/**
 * The instruction `total`. Its operands are the variables of an inner tape, and then its first
 * parameters.
 */
export class ColumnTotal implements Total {
  private readonly sweep: ColumnSweep;
  private curvature: ColumnCurvature | undefined | null = null;

  constructor(
    private readonly tape: Tape,
    private readonly columns: readonly Float64Array[],
  ) {
    this.sweep = new ColumnSweep(tape, columns);
  }

  get hessian(): ColumnCurvature | undefined {
    if (this.curvature !== null) return this.curvature;
    const { tape, columns } = this;
    const plan = planHessian(tape);
    const isWorthIt = plan && plan.targets.length <= MOST_PRODUCTS_PER_EDGE * tape.operand.length;
    return (this.curvature = isWorthIt ? new ColumnCurvature(tape, columns, plan) : undefined);
  }

  get kink(): string | undefined {
    return findKink(this.tape)?.operation;
  }

  apply(
    { code, operand, partial, value }: Program,
    i: number,
    e: number,
    needPartials: boolean,
  ): void {
    const { sweep, tape } = this;
    const { memory, lanes, rows } = sweep;
    const edges = edgesOf(code[i]);
    const variables = tape.value.length - tape.firstVariable;
    for (let k = 0; k < edges; k++) tape.value[inputSlot(tape, k)] = value[operand[e + k]];
    sweep.spread();
    partial.fill(0, e, e + edges);
    value[i] = 0;
    for (let first = 0; first < rows; first += lanes) {
      const count = sweep.forward(first, needPartials);
      value[i] += sumRun(count, memory, sweep.output);
      if (!needPartials || variables === 0) continue;
      sweep.reverse(count);
      for (let k = 0; k < variables; k++)
        partial[e + k] += sumRun(count, memory, sweep.adjointOf(tape.firstVariable + k));
    }
  }

  findFault(): string | undefined {
    for (let row = 0; row < this.sweep.rows; row++) {
      const fault = findFaultInRow(this.tape, this.columns, row);
      if (fault) return `${fault} at index ${row} of its columns`;
    }
    return undefined;
  }
}

/** The slot of an inner tape that holds operand k of its total. */
export function inputSlot({ value, firstVariable, firstParameter }: Tape, k: number): number {
  const variables = value.length - firstVariable;
  return k < variables ? firstVariable + k : firstParameter + k - variables;
}
