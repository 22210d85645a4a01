import { axpyAt } from "../../linalg/vector.js";
import { hasExponent, isUnary, Op } from "../op.js";
import { ColumnSweep } from "./column-sweep.js";
import { type HessianPlan, TERM_FIELDS } from "./hessian-plan.js";
import { addProducts, dotRuns } from "./lanes.js";
import { OP_MASK, type Tape } from "./program.js";
import { binaryCurvature, Pair, unaryCurvature } from "./second-partials.js";

/** The Hessian of a total by its operands: `HessianSweep`, with a run of rows in place of each number. */
export class ColumnCurvature {
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  readonly values: Float64Array;
  private readonly sweep: ColumnSweep;
  /** Where the runs begin of a term's weight, of that times one derivative, and of the plan's gradients. */
  private readonly weight: number;
  private readonly factor: number;
  private readonly gradients: number;

  constructor(
    private readonly tape: Tape,
    columns: readonly Float64Array[],
    private readonly plan: HessianPlan,
  ) {
    const { memory, lanes } = (this.sweep = new ColumnSweep(
      tape,
      columns,
      plan.gradientLength + 2,
    ));
    this.rows = plan.rows;
    this.cols = plan.cols;
    this.values = new Float64Array(plan.rows.length);
    this.gradients = memory.length - plan.gradientLength * lanes;
    this.factor = this.gradients - lanes;
    this.weight = this.factor - lanes;
    memory.fill(1, this.gradients);
  }

  /** At the operands that the total was last applied to. */
  renew(): void {
    const { sweep } = this;
    this.values.fill(0);
    sweep.spread();
    for (let first = 0; first < sweep.rows && this.values.length > 0; first += sweep.lanes) {
      const count = sweep.forward(first);
      sweep.reverse(count);
      this.findGradients(count);
      this.addTerms(count);
    }
  }

  private findGradients(count: number): void {
    const { gradients } = this;
    const { memory, lanes, partialAt } = this.sweep;
    const { code, result, partial, value, firstVariable } = this.tape;
    const { chain } = this.plan;
    memory.fill(0, gradients + (value.length - firstVariable) * lanes);
    for (let k = 0; k < chain.length; k += 3) {
      const [to, from, e] = [
        gradients + chain[k] * lanes,
        gradients + chain[k + 1] * lanes,
        chain[k + 2],
      ];
      if ((code[result[e]] & OP_MASK) === Op.Sum)
        axpyAt(count, partial[e], memory, from, memory, to);
      else addProducts(count, memory, partialAt[e], from, to);
    }
  }

  private addTerms(count: number): void {
    const { values, weight, factor, gradients } = this;
    const { memory, lanes } = this.sweep;
    const { terms, targets } = this.plan;
    for (let t = 0, k = 0; t < terms.length; t += TERM_FIELDS) {
      const pair: Pair = terms[t + 3];
      if ((this.tape.code[terms[t]] & OP_MASK) === Op.Total)
        this.findCallWeights(count, terms[t], terms[t + 1], terms[t + 2]);
      else this.findWeights(count, terms[t], terms[t + 1], terms[t + 2], pair);
      for (let p = terms[t + 4]; p < terms[t + 5]; p++) {
        addProducts(
          count,
          memory.fill(0, factor, factor + count),
          weight,
          gradients + p * lanes,
          factor,
        );
        for (let q = terms[t + 6], end = pair === Pair.AB ? terms[t + 7] : p + 1; q < end; q++) {
          const target = targets[k++];
          const sum = dotRuns(count, memory, factor, gradients + q * lanes);
          if (target >= 0) values[target] += sum;
          else values[~target] += 2 * sum;
        }
      }
    }
  }

  /** The adjoint of instruction i times its second derivative. */
  private findWeights(count: number, i: number, e: number, c: number, pair: Pair): void {
    const { sweep, weight } = this;
    const { memory, lanes } = sweep;
    const { code, operand, constants } = this.tape;
    const op: Op = code[i];
    const [adjoint, y, a, slope] = [
      sweep.adjointOf(i),
      i * lanes,
      operand[e] * lanes,
      sweep.partialAt[e],
    ];
    for (let k = 0; k < count; k++) {
      let product = memory[adjoint + k];
      if (product !== 0 && isUnary(op)) {
        const scale = constants[c];
        const u = scale * memory[a + k] + constants[c + 1];
        const exponent = hasExponent(op) ? constants[c + 2] : 0;
        product *=
          scale * scale * unaryCurvature(op, u, memory[y + k], memory[slope + k] / scale, exponent);
      } else if (product !== 0 && op !== Op.Multiply) {
        product *= binaryCurvature(
          op,
          pair,
          memory[a + k],
          memory[operand[e + 1] * lanes + k],
          memory[y + k],
        );
      }
      memory[weight + k] = product;
    }
  }

  /** The same for an entry of a call's own Hessian. */
  private findCallWeights(count: number, i: number, entry: number, c: number): void {
    const { sweep, weight } = this;
    const { memory, lanes } = sweep;
    const [call, adjoint] = [sweep.callAt(c), sweep.adjointOf(i)];
    for (let k = 0; k < count; k++) {
      const share = memory[adjoint + k];
      memory[weight + k] = share === 0 ? 0 : share * call.load(memory, lanes, k).curvature(entry);
    }
  }
}
