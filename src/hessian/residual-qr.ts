import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { RowQr } from "../linalg/row-qr.js";
import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";
import { RowCopy } from "../linalg/sparse-matrix.js";
import type { RowCurvature } from "./row-curvature.js";
import { FEW_PARAMETERS, FULL, MOST_PARAMETERS } from "./tuning.js";

export function isDenseFit({ n, matrix, squares }: StandardForm): boolean {
  if (!squares) return false;
  const isFull = matrix.start[n] >= FULL * n * squares.rows.length;
  return n <= (isFull ? MOST_PARAMETERS : FEW_PARAMETERS);
}

/**
 * The factor R of a fit's weighted Jacobian, for which RᵀR = Jᵀ diag(h) J and Rᵀc is the squares'
 * gradient.
 */
export class ResidualQr extends RowQr {
  private readonly rows: RowCopy;

  constructor(
    private readonly squares: Squares,
    private readonly curvature: RowCurvature,
    private readonly columns: number,
    arena: Arena,
  ) {
    super(columns, arena);
    this.rows = new RowCopy(curvature.jacobian, arena);
  }

  /** At the point that the curvature has loaded. */
  *factorize(values: Float64Array): Sliced<void> {
    const { length } = this.squares.rows;
    const slice = Math.ceil((10 * SLICE) / this.columns ** 2);
    this.rows.refresh();
    this.begin();
    for (let first = 0; first < length; first += slice) {
      if (first > 0) yield HEARTBEAT;
      this.takeRows(first, Math.min(length, first + slice), values);
    }
    this.finish();
  }

  private takeRows(first: number, last: number, values: Float64Array): void {
    const { squares, columns } = this;
    const { start, index, values: entries } = this.rows;
    const { h } = this.curvature;
    for (let r = first; r < last; r++) {
      const i = squares.rows[r];
      const root = Math.sqrt(h[i]);
      for (let k = start[i], end = start[i + 1]; k < end && index[k] < columns; k++)
        this.set(index[k], root * entries[k]);
      this.endRow(root > 0 ? squares.slope(i, values) / root : 0);
    }
  }
}
