import type { Arena } from "../linalg/arena.js";
import { SparseMatrix } from "../linalg/sparse-matrix.js";
import { fillInts } from "../linalg/vector.js";
import { NO_ENTRIES, type Pattern, type Problem } from "../problem/problem.js";

/**
 * Where everything in a problem goes in the standard form. Nonlinear variables and rows come first,
 * and the objective is no row of the matrix. The Jacobian is held in one array of *slots*: the
 * entries of (J −I) by columns, and then the objective's gradient, with zeros for the slacks.
 */
export class Layout {
  readonly n: number;
  readonly m: number;
  readonly nonlinearVariables: number;
  readonly nonlinearRows: number;
  /** The user's index of each variable and then of each row. */
  readonly userIndex: Int32Array;
  /** The place of each of the user's variables and rows. The objective is row m. */
  readonly columnOf: Int32Array;
  readonly rowOf: Int32Array;
  /** Whether f contributes to the objective. */
  readonly nonlinearObjective: boolean;
  /** The pattern of (J −I), with room for its values and the gradient. */
  readonly matrix: SparseMatrix;
  /** The slot of each entry of A and then of G. A repeat of entry e has −1 − e instead. */
  readonly slots: Int32Array;

  /**
   * `objective` is the user's objective row, counted from 0, or −1. The squares of `residualRows`
   * add to it.
   */
  constructor(
    problem: Problem,
    G: Pattern,
    readonly objective: number,
    residualRows: ArrayLike<number> | undefined,
    arena: Arena,
  ) {
    const { n, nF, A = NO_ENTRIES, Q = NO_ENTRIES, indexBase: base = 0 } = problem;
    this.n = n;
    this.m = objective < 0 ? nF : nF - 1;
    this.userIndex = arena.ints(n + this.m);
    this.columnOf = arena.ints(n);
    this.rowOf = arena.ints(nF);
    mark(G.cols, base, this.columnOf);
    mark(Q.cols, base, this.columnOf);
    mark(Q.rows, base, this.columnOf);
    if (residualRows) {
      const isResidual = arena.ints(nF);
      mark(residualRows, base, isResidual);
      for (let e = 0; e < A.rows.length; e++)
        if (isResidual[A.rows[e] - base]) this.columnOf[A.cols[e] - base] = 1;
    }
    mark(G.rows, base, this.rowOf);
    this.nonlinearObjective = objective >= 0 && this.rowOf[objective] === 1;
    this.nonlinearVariables = this.markedFirst(this.columnOf, -1, 0);
    this.nonlinearRows = this.markedFirst(this.rowOf, objective, n);
    if (objective >= 0) this.rowOf[objective] = this.m;
    this.slots = arena.ints(A.rows.length + G.rows.length);
    this.matrix = this.merge(A, G, base, arena);
  }

  /** Turns marks into places, marked items first and `skip` left out. Returns how many are marked. */
  private markedFirst(places: Int32Array, skip: number, offset: number): number {
    let marked = 0;
    for (let i = 0; i < places.length; i++) if (i !== skip) marked += places[i];
    for (let i = 0, front = 0, back = marked; i < places.length; i++) {
      if (i === skip) continue;
      places[i] = places[i] === 1 ? front++ : back++;
      this.userIndex[offset + places[i]] = i;
    }
    return marked;
  }

  /** Finds the union of the patterns of A and G, and the slot of each of their entries. */
  private merge(A: Pattern, G: Pattern, base: number, arena: Arena): SparseMatrix {
    const { n, m, slots, columnOf, rowOf } = this;
    const inA = A.rows.length;
    // Until an entry has its slot, `slots` links it to the next one of its column.
    const start = arena.ints(n + m + 1);
    fillInts(n, -1, start);
    for (let e = slots.length - 1; e >= 0; e--) {
      const j = columnOf[(e < inA ? A.cols[e] : G.cols[e - inA]) - base];
      slots[e] = start[j];
      start[j] = e;
    }
    const index = arena.ints(slots.length + m);
    const latest = arena.ints(m + 1);
    const latestColumn = arena.ints(m + 1);
    const gradient = index.length;
    let count = 0;
    for (let j = 0; j < n; j++) {
      let e = start[j];
      start[j] = count;
      for (let next; e >= 0; e = next) {
        next = slots[e];
        const i = rowOf[(e < inA ? A.rows[e] : G.rows[e - inA]) - base];
        if (latestColumn[i] !== j + 1) {
          slots[e] = i === m ? gradient + j : count;
          if (i < m) index[count++] = i;
        } else if (latest[i] < inA === e < inA) {
          slots[e] = -1 - latest[i];
          continue;
        } else {
          slots[e] = slots[latest[i]];
        }
        latest[i] = e;
        latestColumn[i] = j + 1;
      }
    }
    for (let i = 0; i < m; i++) index[(start[n + i] = count++)] = i;
    start[n + m] = count;
    for (let e = 0; e < slots.length; e++) if (slots[e] >= gradient) slots[e] += count - gradient;
    return new SparseMatrix(m, n + m, start, index, arena.floats(count + n + m));
  }
}

function mark(indices: ArrayLike<number>, base: number, marks: Int32Array): void {
  for (let k = 0; k < indices.length; k++) marks[indices[k] - base] = 1;
}

/** The pattern that `G: "dense"` stands for. */
export function densePattern({ n, nF, indexBase: base = 0 }: Problem): Pattern {
  const rows = new Int32Array(n * nF);
  const cols = new Int32Array(n * nF);
  for (let k = 0; k < rows.length; k++) {
    rows[k] = base + Math.floor(k / n);
    cols[k] = base + (k % n);
  }
  return { rows, cols };
}
