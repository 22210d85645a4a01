import { bucket } from "../../linalg/buckets.js";
import type { Coordinates } from "../../problem/problem.js";
import { quote } from "../../problem/text.js";
import { Entries } from "./entries.js";
import type { MpsMatrix } from "./matrix.js";
import type { MpsSource } from "./source.js";

/** A QUADOBJ, QSECTION or QMATRIX section. */
export class MpsQuadratic {
  private readonly entries = new Entries();
  private readonly lines: number[] = [];

  constructor(
    private readonly bothTriangles: boolean,
    private readonly source: MpsSource,
    private readonly matrix: MpsMatrix,
  ) {}

  read(fields: string[]): void {
    const { source, matrix } = this;
    if (fields.length !== 3 && fields.length !== 5) {
      throw source.misshapen("the names of two columns and a value");
    }
    for (let k = 1; k < fields.length; k += 2) {
      const value = source.finite(fields[k + 1]);
      this.entries.add(matrix.column(fields[k]), matrix.column(fields[0]), value);
      this.lines.push(source.number);
    }
  }

  /** The lower triangle of Q, with each position once. */
  lowerTriangle(names: readonly string[]): Coordinates {
    const { count, rows, cols, values } = this.entries;
    const lowerCols = cols.subarray(0, count).map((j, e) => Math.min(rows[e], j));
    const { start, items } = bucket(lowerCols, names.length);
    const describe = (e: number): string =>
      `the entry of Q for ${quote(names[cols[e]])} and ${quote(names[rows[e]])}`;
    const triangle = new Entries();
    // This column's entries by row, as given below the diagonal and, in a QMATRIX, above it.
    const below = new Int32Array(names.length).fill(-1);
    const above = below.slice();

    for (let j = 0; j < names.length; j++) {
      const column = items.subarray(start[j], start[j + 1]);
      for (const e of column) {
        const i = Math.max(rows[e], cols[e]);
        const side = this.bothTriangles && rows[e] < cols[e] ? above : below;
        if (side[i] < 0) side[i] = e;
        else this.source.checkRepeat(describe(e), values[side[i]], values[e], this.lines[e]);
      }
      for (const e of column) {
        const i = Math.max(rows[e], cols[e]);
        if (e !== below[i] && e !== above[i]) continue;
        const mirror = values[e === below[i] ? above[i] : below[i]] ?? 0;
        if (this.bothTriangles && i !== j && mirror !== values[e]) {
          const message = `${describe(e)} differs from its mirror image, so their mean is used`;
          this.source.warn("asymmetry", message, this.lines[e]);
          triangle.add(i, j, values[e] / 2 + mirror / 2);
        } else {
          triangle.add(i, j, values[e]);
        }
        below[i] = above[i] = -1;
      }
    }
    return triangle.nonzeros();
  }
}
