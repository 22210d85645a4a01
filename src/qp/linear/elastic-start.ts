import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { maxNorm } from "../../linalg/vector.js";
import type { QpContext } from "../context.js";
import type { Program } from "../program.js";
import type { QpSolver } from "../solver.js";
import { InnerProgram } from "./inner-program.js";
import { GUIDE } from "../tuning.js";

/**
 * Finds a basis at or near the least sum of violations, by the dual simplex method from the basis in hand.
 * Each row has a column for its shortfall, or its excess, that costs its weight.
 */
export class ElasticStart {
  private readonly part: InnerProgram;
  private readonly columnOf: Int32Array;
  private readonly added: number;
  private readonly cost: Float64Array;

  constructor(
    private readonly whole: QpSolver,
    private readonly program: Program,
    weights: Float64Array,
    context: QpContext,
  ) {
    const { n, m, size, matrix, state, x } = whole.set;
    const { lower, upper, cost } = program;
    const columns = Array.from({ length: n }, (_, j) => j);
    const signs: number[] = [];
    for (let j = n; j < size; j++) {
      for (const sign of [1, -1]) {
        if (Math.abs(sign > 0 ? lower[j] : upper[j]) === Infinity) continue;
        columns.push(j);
        signs.push(sign);
      }
    }
    const added = (this.added = signs.length);
    for (let j = n; j < size; j++) signs[columns.push(j) - 1 - n] = -1;
    const columnOf = (this.columnOf = Int32Array.from(columns));
    const entries = matrix.start[n];
    const start = columnOf.map((_, k) => (k < n ? matrix.start[k] : entries + k - n));
    const index = new Int32Array(entries + added + m);
    const values = new Float64Array(index.length);
    index.set(matrix.index.subarray(0, entries));
    values.set(matrix.values.subarray(0, entries));
    index.set(
      columnOf.subarray(n).map((j) => j - n),
      entries,
    );
    values.set(signs, entries);
    const extended = new SparseMatrix(
      m,
      size + added,
      Int32Array.from([...start, index.length]),
      index,
      values,
    );

    const spread = (of: ArrayLike<number>, ofAdded: number): Float64Array =>
      new Float64Array(columnOf).map((j, k) => (this.isAdded(k) ? ofAdded : of[j]));
    const least = weights.reduce((a, b) => (b > 0 ? Math.min(a, b) : a), 1);
    const unit = (GUIDE * least) / Math.min(1e3, maxNorm(n, cost) || 1);
    this.cost = spread(cost, 0).map((c, k) => (this.isAdded(k) ? weights[columnOf[k]] / unit : c));
    this.part = new InnerProgram(whole, extended, columnOf, context, () => this.restore());
    const { set } = this.part.lp.qp;
    set.load(values, { lower: spread(lower, 0), upper: spread(upper, Infinity) }, spread(x, 0));
    set.adopt(spread(state, State.AtLower));
  }

  *solve(): Work<void> {
    const { lp } = this.part;
    const { qp } = lp;
    const { lower, upper } = qp.set;
    const program: Program = {
      ...this.program,
      cost: this.cost,
      lower: lower.slice(),
      upper: upper.slice(),
    };
    program.dual = "hot";
    yield* this.part.run(lp.race(qp.partition.makeFeasible(program), program), this.program.cost);
  }

  /** A row whose shortfall or excess is basic has its slack basic. */
  restore(): void {
    const { set } = this.whole;
    const { set: own } = this.part.lp.qp;
    const states = new Int32Array(set.size);
    this.columnOf.forEach((j, k) => {
      if (!this.isAdded(k)) set.x[j] = own.x[k];
      if (states[j] !== State.Basic && (!this.isAdded(k) || own.state[k] === State.Basic))
        states[j] = own.state[k];
    });
    set.adopt(states);
  }

  private isAdded(k: number): boolean {
    return k >= this.whole.set.n && k < this.whole.set.n + this.added;
  }
}
