import { hasExponent, isUnary, Op } from "../op.js";
import { type HessianPlan, TERM_FIELDS } from "./hessian-plan.js";
import { OP_MASK, type Tape } from "./program.js";
import { binaryCurvature, Pair, unaryCurvature } from "./second-partials.js";

/** Finds the Hessian of a weighted sum of a tape's outputs. */
export class HessianSweep {
  private readonly gradient: Float64Array;
  private readonly adjoint: Float64Array;

  constructor(
    private readonly tape: Tape,
    readonly plan: HessianPlan,
  ) {
    this.gradient = new Float64Array(plan.gradientLength).fill(1);
    this.adjoint = new Float64Array(tape.value.length);
  }

  /**
   * After a forward sweep with partials. Output r has the weight `weights[rows[r]]`. As for gradients,
   * zero times anything is zero, which silences a branch that was not taken.
   */
  run(weights: Float64Array, rows: Int32Array, values: Float64Array): void {
    for (const total of this.tape.totals) total.hessian?.renew();
    this.findAdjoints(weights, rows);
    this.findGradients();
    this.addTerms(values.fill(0));
  }

  private findAdjoints(weights: Float64Array, rows: Int32Array): void {
    const { operand, result, partial, outputs } = this.tape;
    const adjoint = this.adjoint.fill(0);
    for (let r = 0; r < rows.length; r++) adjoint[outputs[r]] += weights[rows[r]];
    for (let e = operand.length - 1; e >= 0; e--) {
      const weight = adjoint[result[e]];
      if (weight !== 0 && partial[e] !== 0) adjoint[operand[e]] += weight * partial[e];
    }
  }

  private findGradients(): void {
    const { partial, value, firstVariable } = this.tape;
    const { chain } = this.plan;
    const gradient = this.gradient.fill(0, value.length - firstVariable);
    for (let k = 0; k < chain.length; k += 3) {
      const slope = partial[chain[k + 2]];
      const inner = gradient[chain[k + 1]];
      if (slope !== 0 && inner !== 0) gradient[chain[k]] += slope * inner;
    }
  }

  private addTerms(values: Float64Array): void {
    const { gradient, adjoint } = this;
    const { code, operand, partial, value, constants, totals } = this.tape;
    const { terms, targets } = this.plan;
    for (let t = 0, k = 0; t < terms.length; t += TERM_FIELDS) {
      const i = terms[t];
      const e = terms[t + 1];
      const pair: Pair = terms[t + 3];
      const op: Op = code[i] & OP_MASK;
      let weight = adjoint[i];
      if (weight !== 0 && isUnary(op)) {
        const c = terms[t + 2];
        const scale = constants[c];
        const u = scale * value[operand[e]] + constants[c + 1];
        const exponent = hasExponent(op) ? constants[c + 2] : 0;
        weight *= scale * scale * unaryCurvature(op, u, value[i], partial[e] / scale, exponent);
      } else if (weight !== 0 && op === Op.Total) {
        weight *= totals[constants[terms[t + 2]]].hessian?.values[e] ?? NaN;
      } else if (weight !== 0 && op !== Op.Multiply) {
        weight *= binaryCurvature(op, pair, value[operand[e]], value[operand[e + 1]], value[i]);
      }
      for (let p = terms[t + 4], last = terms[t + 5]; p < last; p++) {
        const factor = weight === 0 || gradient[p] === 0 ? 0 : weight * gradient[p];
        for (let q = terms[t + 6], end = pair === Pair.AB ? terms[t + 7] : p + 1; q < end; q++) {
          const target = targets[k++];
          if (factor === 0 || gradient[q] === 0) continue;
          if (target >= 0) values[target] += factor * gradient[q];
          else values[~target] += 2 * factor * gradient[q];
        }
      }
    }
  }
}
