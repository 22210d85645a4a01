import { State } from "../../core/method.js";
import type { Point } from "../../core/point.js";
import type { Arena } from "../../linalg/arena.js";
import { fill } from "../../linalg/vector.js";
import type { NullSpace } from "../null-space.js";
import type { WorkingSet } from "../working-set.js";
import { LOYALTY, SINGULAR } from "../tuning.js";

/**
 * A small working set's rows, solved for the basic variables: x_B = T x_N. It serves in place of
 * the factors of B.
 */
export class Tableau implements NullSpace {
  /** T by rows. Row r belongs to `set.basic[r]`. */
  readonly T: Float64Array;
  /** The variable in each column of T, and the column of each variable, or ~r for the one in row r. */
  readonly columns: Int32Array;
  readonly places: Int32Array;
  private readonly basic: Int32Array;
  private readonly rowSizes: Float64Array;

  constructor(
    private readonly set: WorkingSet,
    arena: Arena,
  ) {
    const { n, m, size } = set;
    this.T = arena.floats(m * n);
    this.columns = arena.ints(n);
    this.places = arena.ints(size);
    this.basic = arena.ints(m);
    this.rowSizes = arena.floats(m);
  }

  /**
   * Chooses B by Gauss–Jordan elimination: each row that is held takes the largest pivot among the
   * free variables.
   */
  load(): void {
    const { set, T, columns, places, basic, rowSizes } = this;
    const { n, m, state, lower, upper } = set;
    const { start, index, values } = set.matrix;
    fill(m * n, 0, T);
    for (let r = 0; r < m; r++) {
      places[(basic[r] = n + r)] = ~r;
      rowSizes[r] = 0;
    }
    for (let j = 0; j < n; j++) {
      columns[j] = places[j] = j;
      for (let k = start[j]; k < start[j + 1]; k++) {
        T[index[k] * n + j] = values[k];
        rowSizes[index[k]] = Math.max(rowSizes[index[k]], Math.abs(values[k]));
      }
    }
    for (let r = 0; r < m; r++) {
      if (set.isFree(n + r) && lower[n + r] < upper[n + r]) continue;
      let best = -1;
      for (let c = 0, largest = 0; c < n; c++) {
        const j = columns[c];
        const size = Math.abs(T[r * n + c]);
        if (j >= n || !set.isFree(j) || lower[j] === upper[j] || !(size > SINGULAR * rowSizes[r]))
          continue;
        const merit = state[j] === State.Basic ? LOYALTY * size : size;
        if (merit <= largest) continue;
        largest = merit;
        best = c;
      }
      if (best >= 0) this.pivot(r, best);
    }
    set.useBasis(basic);
  }

  /** Makes the variable of column c basic in place of that of row r, which has been given another state. */
  exchange(r: number, c: number): void {
    this.pivot(r, c);
    this.set.makeBasic(r, this.basic[r]);
  }

  /** Sets the basic entries of v from the others. */
  completeAll(v: Float64Array): void {
    const { T, columns, basic } = this;
    const { n, m } = this.set;
    for (let r = 0; r < m; r++) {
      let sum = 0;
      for (let c = 0; c < n; c++) sum += T[r * n + c] * v[columns[c]];
      v[basic[r]] = sum;
    }
  }

  /** Sets d to the reduced gradients of g, which are zero for the basic variables. */
  reduceAll(g: Float64Array, d: Float64Array): void {
    const { T, columns, basic } = this;
    const { n, m } = this.set;
    for (let c = 0; c < n; c++) d[columns[c]] = g[columns[c]];
    for (let r = 0; r < m; r++) {
      const slope = g[basic[r]];
      d[basic[r]] = 0;
      for (let c = 0; slope !== 0 && c < n; c++) d[columns[c]] += slope * T[r * n + c];
    }
  }

  choose({ jacobian }: Point): undefined {
    this.set.loadMatrix(jacobian.values);
    this.load();
  }

  isBasic(j: number): boolean {
    return this.places[j] < 0;
  }

  complete(_columns: Int32Array, _count: number, p: Float64Array): void {
    this.completeAll(p);
  }

  reduce(y: Float64Array, columns: Int32Array, count: number, reduced: Float64Array): void {
    const { T, places, basic } = this;
    const { n, m } = this.set;
    for (let k = 0; k < count; k++) {
      let sum = y[columns[k]];
      for (let r = 0, at = places[columns[k]]; r < m; r++, at += n) sum += y[basic[r]] * T[at];
      reduced[k] = sum;
    }
  }

  correct(v: Float64Array, { values }: Point): void {
    const { T, places, basic } = this;
    const { n, m } = this.set;
    for (let j = n; j < n + m; j++) {
      const error = places[j] < 0 ? 0 : v[j] - values[j];
      if (places[j] < 0) v[j] = values[j];
      else
        for (let r = 0; r < m; r++) if (basic[r] < n) v[basic[r]] += error * T[r * n + places[j]];
    }
  }

  private pivot(r: number, c: number): void {
    const { T, columns, places, basic } = this;
    const { n, m } = this.set;
    const row = r * n;
    const inverse = 1 / T[row + c];
    T[row + c] = -1;
    for (let k = 0; k < n; k++) T[row + k] *= -inverse;
    for (let at = 0; at < m * n; at += n) {
      const factor = T[at + c];
      if (at === row || factor === 0) continue;
      T[at + c] = 0;
      for (let k = 0; k < n; k++) T[at + k] += factor * T[row + k];
    }
    const entering = columns[c];
    places[(columns[c] = basic[r])] = c;
    places[(basic[r] = entering)] = ~r;
  }
}
