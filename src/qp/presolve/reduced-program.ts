import type { Arena } from "../../linalg/arena.js";
import { SparseMatrix } from "../../linalg/sparse-matrix.js";
import type { Equations, LinearProgram } from "./equations.js";

/** The open rows and the variables that are not fixed, packed into an LP with one slack for each row. */
export class ReducedProgram implements LinearProgram {
  readonly matrix: SparseMatrix;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The original of each row, and of each variable and slack. */
  readonly rowOf: Int32Array;
  readonly columnOf: Int32Array;
  /** Our value of each less the original's: a slack takes up its row's constant. */
  readonly shift: Float64Array;

  constructor(equations: Equations, arena: Arena) {
    const { rows, rhs, cost, lower, upper, isClosed, columnCount } = equations;
    const firstSlack = cost.length - rows.count;
    const place = arena.ints(cost.length).fill(-1);
    const columnOf = arena.ints(cost.length);
    const start = arena.ints(cost.length + 2);
    // Counts stand one place ahead, so that filling the columns leaves their starts behind.
    let n = 0;
    for (let j = 0; j < cost.length; j++) {
      const isOwnSlack = j >= firstSlack && !isClosed[j - firstSlack];
      if (isOwnSlack || lower[j] === upper[j] || columnCount[j] === 0) continue;
      start[n + 2] = start[n + 1] + columnCount[j];
      columnOf[(place[j] = n++)] = j;
    }
    let m = 0;
    this.rowOf = arena.ints(rows.count);
    for (let i = 0; i < rows.count; i++) if (!isClosed[i]) this.rowOf[m++] = i;
    const entries = start[n + 1];
    const index = arena.ints(entries + m);
    const values = arena.floats(entries + m);
    this.shift = arena.floats(n + m);
    for (let r = 0; r < m; r++) {
      const i = this.rowOf[r];
      let constant = rhs[i];
      for (let k = rows.start[i]; k < rows.end[i]; k++) {
        const j = rows.index[k];
        if (place[j] >= 0) {
          const at = start[place[j] + 1]++;
          index[at] = r;
          values[at] = rows.values[k];
        } else if (lower[j] === upper[j]) constant -= rows.values[k] * lower[j];
      }
      const slack = (columnOf[n + r] = firstSlack + i);
      this.shift[n + r] = lower[slack] === upper[slack] ? constant - lower[slack] : constant;
      index[entries + r] = r;
      values[entries + r] = -1;
      start[n + r + 1] = entries + r + 1;
    }
    this.columnOf = columnOf;
    this.matrix = new SparseMatrix(m, n + m, start, index, values);
    this.cost = arena.floats(n + m);
    this.lower = arena.floats(n + m);
    this.upper = arena.floats(n + m);
    for (let k = 0; k < n + m; k++) {
      this.cost[k] = cost[columnOf[k]];
      this.lower[k] = lower[columnOf[k]] + this.shift[k];
      this.upper[k] = upper[columnOf[k]] + this.shift[k];
    }
  }
}
