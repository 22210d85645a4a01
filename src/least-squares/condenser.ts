import { Arena } from "../linalg/arena.js";
import { RowQr } from "../linalg/row-qr.js";
import { type Loss, LOSSES } from "../problem/loss.js";
import type { RowBlock } from "../problem/provenance.js";
import { CONDENSER_DEPENDENT } from "./tuning.js";

/**
 * Turns any number of residuals in n variables into n + 1. With J = QR, they are c = Qᵀr and the length
 * of the rest of r, and their Jacobian is R over a row of zeros. The sum of squares, its gradient Rᵀc and
 * Gauss–Newton's matrix RᵀR are those of the whole fit. Under a loss, J and r are the reweighted ones.
 */
export class Condenser {
  private readonly qr: RowQr;
  private readonly column: Float64Array;
  private readonly signs: Float64Array;
  private readonly leastPivot: number;

  constructor(
    private readonly n: number,
    private readonly blocks: readonly RowBlock[],
    private readonly loss: Loss | undefined,
  ) {
    const rows = blocks.reduce((sum, { count }) => sum + count, 0);
    this.qr = new RowQr(n, new Arena());
    this.column = new Float64Array(n + 1);
    this.signs = new Float64Array(n);
    this.leastPivot = CONDENSER_DEPENDENT * Number.EPSILON * Math.sqrt(rows * n);
  }

  /** Sets the n + 1 `residuals`, and `jacobian` by columns. */
  condense(
    f: Float64Array,
    G: Float64Array,
    residuals: Float64Array,
    jacobian: Float64Array,
  ): void {
    const { n, qr, column, signs } = this;
    qr.begin();
    let excess = 0;
    for (const block of this.blocks) excess += this.take(block, f, G);
    qr.finish();
    for (let j = 0; j < n; j++) {
      qr.R.readColumn(j, column.fill(0));
      // With a positive diagonal, R and c are continuous in x.
      signs[j] = column[j] < 0 ? -1 : 1;
      if (Math.abs(column[j]) < this.leastPivot * Math.hypot(...column)) column[j] = 0;
      for (let i = 0; i <= j; i++) column[i] *= signs[i];
      jacobian.set(column, j * (n + 1));
      residuals[j] = signs[j] * qr.c[j];
    }
    residuals[n] = Math.sqrt(qr.c[n] ** 2 + Math.max(0, excess));
  }

  /** Returns Σ (ρ − ρ′r²), which is not negative, since a loss is concave. */
  private take(block: RowBlock, f: Float64Array, G: Float64Array): number {
    const { firstRow, firstEntry, count, variables } = block;
    const { qr, loss } = this;
    const shape = loss && LOSSES[loss.kind];
    const scale = loss?.scale ?? 1;
    let excess = 0;
    for (let k = 0; k < count; k++) {
      const r = f[firstRow + k];
      let root = 1;
      if (shape) {
        const z = (r / scale) ** 2;
        const weight = shape.weight(z);
        excess += shape.value(z) - weight * z;
        root = Math.sqrt(weight);
      }
      for (let v = 0; v < variables.length; v++)
        qr.set(variables[v], root * G[firstEntry + v * count + k]);
      qr.endRow(root * r);
    }
    return excess * scale * scale;
  }
}
