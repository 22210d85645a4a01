import { type Loss, LOSSES } from "../problem/loss.js";

/**
 * The objective's term Σ ρ(rᵢ²). The residuals are ordinary rows of the standard form, which no bound
 * holds unless the user gives one. Arrays of the rows that are not residuals are left as they are.
 */
export class Squares {
  private readonly shape: (typeof LOSSES)[Loss["kind"]] | undefined;
  private readonly lossScale: number;

  /** `rows` has each residual's place among the rows. `scales` are those of the standard form. */
  constructor(
    readonly rows: Int32Array,
    loss: Loss | undefined,
    private readonly n: number,
    private readonly scales: Float64Array,
  ) {
    this.shape = loss && LOSSES[loss.kind];
    this.lossScale = loss?.scale ?? 1;
  }

  get isRobust(): boolean {
    return this.shape !== undefined;
  }

  value(values: Float64Array): number {
    const { rows, n, scales, shape, lossScale } = this;
    let sum = 0;
    for (let k = 0; k < rows.length; k++) {
      const r = (values[n + rows[k]] * scales[n + rows[k]]) / lossScale;
      sum += shape ? shape.value(r * r) : r * r;
    }
    return sum * lossScale * lossScale;
  }

  /**
   * The second derivative by row i if its weight ρ′ were frozen. Times the row, it is the first
   * derivative.
   */
  reweighted(i: number, values: Float64Array): number {
    const { n, scales, shape } = this;
    const plain = 2 * scales[n + i] * scales[n + i];
    return shape ? plain * shape.weight(this.argument(i, values)) : plain;
  }

  /** The true second derivative by row i. */
  curvature(i: number, values: Float64Array): number {
    const { n, scales, shape } = this;
    const plain = 2 * scales[n + i] * scales[n + i];
    return shape ? plain * shape.curvature(this.argument(i, values)) : plain;
  }

  slope(i: number, values: Float64Array): number {
    return this.reweighted(i, values) * values[this.n + i];
  }

  /** Sets the derivative by each residual. */
  slopes(values: Float64Array, slopes: Float64Array): void {
    const { rows } = this;
    for (let k = 0; k < rows.length; k++) slopes[rows[k]] = this.slope(rows[k], values);
  }

  /**
   * What errors of `precision` times each row's `terms` make of the sum: as squares in their own right,
   * and in all. They add up as independent errors do.
   */
  noise(
    values: Float64Array,
    terms: Float64Array,
    precision: number,
  ): { floor: number; total: number } {
    let floor = 0;
    let variance = 0;
    for (const i of this.rows) {
      const error = precision * terms[i];
      const curvature = this.reweighted(i, values);
      floor += 0.5 * curvature * error * error;
      variance += (curvature * values[this.n + i] * error) ** 2;
    }
    return { floor, total: floor + Math.sqrt(variance) };
  }

  private argument(i: number, values: Float64Array): number {
    return ((values[this.n + i] * this.scales[this.n + i]) / this.lossScale) ** 2;
  }
}
