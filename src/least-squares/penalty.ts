import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, ROUNDINGS, violation } from "../linalg/vector.js";
import { MARGIN } from "./tuning.js";

/**
 * The term Σ νᵢ · (violation of row i) that Han and Powell's merit function adds for the nonlinear
 * constraints.
 */
export class Penalty {
  private readonly rows: number[] = [];
  private readonly weights: Float64Array;

  constructor(
    private readonly form: StandardForm,
    arena: Arena,
  ) {
    const { n, nonlinearRows, lower, upper } = form;
    this.weights = arena.floats(nonlinearRows);
    for (let i = 0; i < nonlinearRows; i++)
      if (lower[n + i] > -Infinity || upper[n + i] < Infinity) this.rows.push(i);
  }

  get hasRows(): boolean {
    return this.rows.length > 0;
  }

  forget(): void {
    this.weights.fill(0);
  }

  /** Powell's rule: a weight rises at once, and falls halfway. */
  follow(pi: Float64Array): void {
    const { weights } = this;
    for (const i of this.rows) {
      const needed = MARGIN * Math.abs(pi[i]);
      weights[i] = Math.max(needed, 0.5 * (weights[i] + needed));
    }
  }

  /** At a point, or as the linearization foresees after the step p. Rounding is no violation. */
  at(values: Float64Array, terms: Float64Array, p?: Float64Array): number {
    const { n, lower, upper } = this.form;
    let sum = 0;
    for (const i of this.rows) {
      const excess = violation(values[n + i] + (p ? p[n + i] : 0), lower[n + i], upper[n + i]);
      sum += this.weights[i] * Math.max(0, excess - ROUNDINGS * terms[i]);
    }
    return sum;
  }

  /**
   * Sets the rows of `to` to those of `values`, with only this part of each violation. Returns
   * whether there is any.
   */
  keepViolations(values: Float64Array, part: number, to: Float64Array): boolean {
    const { n, lower, upper } = this.form;
    to.set(values);
    let isViolated = false;
    for (const i of this.rows) {
      const nearest = clamp(values[n + i], lower[n + i], upper[n + i]);
      to[n + i] = nearest + part * (values[n + i] - nearest);
      isViolated ||= nearest !== values[n + i];
    }
    return isViolated;
  }
}
