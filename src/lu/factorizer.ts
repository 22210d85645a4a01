import type { Arena } from "../linalg/arena.js";
import type { Sliced } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { DenseFinish } from "./dense-finish.js";
import { Elimination, type PivotRules } from "./elimination.js";
import { Markowitz } from "./markowitz.js";
import { Singletons } from "./singletons.js";
import { ALWAYS_DENSE } from "./tuning.js";

/** Rank-revealing Gaussian elimination of chosen columns of a matrix, square or not. */
export class Factorizer {
  readonly record: Elimination;
  /** The order of the last nucleus, and of the part of it that was eliminated as dense. */
  nucleusOrder = 0;
  denseOrder = 0;
  private readonly singletons: Singletons;
  private markowitz: Markowitz | undefined = undefined;
  private dense: DenseFinish | undefined = undefined;

  constructor(
    rows: number,
    cols: number,
    capacity: number,
    private readonly arena: Arena,
  ) {
    this.record = new Elimination(rows, cols, capacity, arena);
    this.singletons = new Singletons(this.record, arena);
  }

  *eliminate(matrix: SparseMatrix, columns: Int32Array, rules: PivotRules): Sliced<void> {
    const { record, arena } = this;
    record.reset();
    // A singleton causes no growth, but it can hide a low rank or crowd out a better choice.
    if (rules.pivoting === "partial" && record.rows === record.cols) {
      this.singletons.peel(matrix, columns, rules.singularityTolerance);
    }
    this.singletons.distribute(matrix, columns);
    this.nucleusOrder = record.rows - record.rank;
    if (record.nucleus.count > ALWAYS_DENSE) {
      yield* (this.markowitz ??= new Markowitz(record, arena)).eliminate(rules);
    }
    this.denseOrder = record.rows - record.rank;
    if (record.nucleus.count > 0)
      yield* (this.dense ??= new DenseFinish(record, arena)).eliminate(rules);
  }
}
