import type { Arena } from "../linalg/arena.js";
import { fillInts } from "../linalg/vector.js";
import { Triplets } from "./storage.js";

/** How pivots are chosen. */
export interface PivotRules {
  /** A pivot is compared with its column, with its row too, or with the whole active matrix. */
  readonly pivoting: "partial" | "rook" | "complete";
  /** A pivot may be this many times smaller than the largest entry that it is compared with. */
  readonly factorTolerance: number;
  /** Sparse elimination gives way to dense once the active matrix is this full. */
  readonly densityTolerance: number;
  /** A column whose pivot would be this small, alone or beside its other entries, is dependent. */
  readonly singularityTolerance: number;
}

/** Marks a row or column that has no pivot. */
export const NONE = -1;

/**
 * The record of a Gaussian elimination, which its phases fill in turn. Columns are numbered by
 * their place in the list that is being factorized.
 */
export class Elimination {
  /** The first `rank` entries are the pivot rows, in order. */
  readonly order: Int32Array;
  rank = 0;
  readonly columnOfRow: Int32Array;
  readonly rowOfColumn: Int32Array;
  /** The pivot of each row. */
  readonly diagonal: Float64Array;
  /** Multipliers, as (row, pivot row, value). */
  readonly lower: Triplets;
  /** U without its diagonal, as (row, column, value). */
  readonly upper: Triplets;
  /** The entries that the singletons left, as (row, column, value), column by column. */
  readonly nucleus: Triplets;

  constructor(
    readonly rows: number,
    readonly cols: number,
    capacity: number,
    arena: Arena,
  ) {
    this.order = arena.ints(rows);
    this.columnOfRow = arena.ints(rows);
    this.rowOfColumn = arena.ints(cols);
    this.diagonal = arena.floats(rows);
    this.lower = new Triplets(capacity, arena);
    this.upper = new Triplets(capacity, arena);
    this.nucleus = new Triplets(capacity, arena);
  }

  reset(): void {
    this.rank = this.lower.count = this.upper.count = this.nucleus.count = 0;
    fillInts(this.rows, NONE, this.columnOfRow);
    fillInts(this.cols, NONE, this.rowOfColumn);
  }

  pivot(row: number, col: number, value: number): void {
    this.order[this.rank++] = row;
    this.columnOfRow[row] = col;
    this.rowOfColumn[col] = row;
    this.diagonal[row] = value;
  }
}
