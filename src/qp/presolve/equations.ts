import type { Arena } from "../../linalg/arena.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { Lines, Triplets } from "../../lu/storage.js";
import { CANCELLATION } from "../tuning.js";

/** Minimize cᵀv subject to (A −I) v = 0 and bounds on v. */
export interface LinearProgram {
  readonly matrix: SparseMatrix;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/**
 * An LP as equations M v = b under Gaussian elimination, in which a slack is a column like any
 * other. A closed row never changes again. Columns that were fixed from the start are part of b;
 * those fixed later stay in their rows, so that their reduced costs can be recovered.
 */
export class Equations {
  readonly rows: Lines;
  readonly nonzeros: number;
  readonly rhs: Float64Array;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly isClosed: Int32Array;
  /** 1 for a row that has not changed since this was set, nor the bounds of its columns. */
  readonly isSettled: Int32Array;
  /** How many open rows each column is in. */
  readonly columnCount: Int32Array;
  /** How much the eliminations so far may have multiplied each column's entries and cost. */
  readonly growth: Float64Array;
  /** How many entries have been visited. */
  work = 0;
  /** The rows of each column, and perhaps some that it has left. */
  private readonly columns: Lines;
  /** The pivot row, spread out, and zero between uses. */
  private readonly spread: Float64Array;

  constructor({ matrix, cost, lower, upper }: LinearProgram, arena: Arena) {
    const { rows: m, cols: size, start, index, values, nonzeros } = matrix;
    this.nonzeros = nonzeros;
    this.rhs = arena.floats(m);
    this.cost = cost.slice();
    this.lower = lower.slice();
    this.upper = upper.slice();
    this.isClosed = arena.ints(m);
    this.isSettled = arena.ints(m);
    this.columnCount = arena.ints(size);
    this.growth = arena.floats(size).fill(1);
    this.spread = arena.floats(size);
    const entries = new Triplets(nonzeros, arena);
    for (let j = 0; j < size; j++) {
      if (lower[j] === upper[j]) {
        matrix.addColumn(j, -lower[j], this.rhs);
        continue;
      }
      const first = entries.count;
      for (let k = start[j]; k < start[j + 1]; k++) {
        if (values[k] !== 0) entries.push(index[k], j, values[k]);
      }
      this.columnCount[j] = entries.count - first;
    }
    this.rows = new Lines(m, 2 * nonzeros, arena);
    this.rows.assemble(entries, entries.rows, 1);
    this.columns = new Lines(size, 2 * nonzeros, arena);
    this.columns.assemble(entries, entries.cols, 0);
  }

  fix(j: number, value: number): void {
    this.narrow(j, value, value);
  }

  narrow(j: number, lower: number, upper: number): void {
    const { start, end, index } = this.columns;
    this.lower[j] = lower;
    this.upper[j] = upper;
    this.work += end[j] - start[j];
    for (let k = start[j]; k < end[j]; k++) this.isSettled[index[k]] = 0;
  }

  close(i: number): void {
    const { start, end, index } = this.rows;
    this.isClosed[i] = 1;
    for (let k = start[i]; k < end[i]; k++) this.columnCount[index[k]]--;
  }

  /** Whether eliminating column j, from the one row that it is in, would change nothing else. */
  isIdle(j: number): boolean {
    return this.columnCount[j] === 1 && this.cost[j] === 0;
  }

  /** Closes row i, and uses it to take column j out of the costs and the open rows. */
  eliminate(i: number, j: number): void {
    const { rows, columns, cost, growth } = this;
    const pivot = rows.values[rows.find(i, j)];
    const ownCost = cost[j];
    const ownGrowth = this.isIdle(j) ? 0 : growth[j];
    this.close(i);
    for (let k = rows.start[i]; k < rows.end[i]; k++) {
      const column = rows.index[k];
      const ratio = rows.values[k] / pivot;
      cost[column] = difference(cost[column], ratio * ownCost);
      growth[column] = Math.max(growth[column], Math.abs(ratio) * ownGrowth);
    }
    for (let p = 0; this.columnCount[j] > 0; p++) {
      const target = columns.index[columns.start[j] + p];
      if (!this.isClosed[target]) this.subtract(i, j, pivot, target);
    }
  }

  /** Subtracts the multiple of row i that clears column j in the target row. */
  private subtract(i: number, j: number, pivot: number, target: number): void {
    const { rows, spread, columnCount } = this;
    const { start, end, index, values } = rows;
    let at = start[target];
    while (at < end[target] && index[at] !== j) at++;
    this.work += rows.length(target) + rows.length(i);
    if (at === end[target]) return;
    const factor = values[at] / pivot;
    this.rhs[target] -= factor * this.rhs[i];
    this.isSettled[target] = 0;

    for (let k = start[i]; k < end[i]; k++) spread[index[k]] = factor * values[k];
    let kept = start[target];
    for (let k = kept; k < end[target]; k++) {
      const column = index[k];
      values[kept] = difference(values[k], spread[column]);
      spread[column] = 0;
      if (values[kept] === 0) columnCount[column]--;
      else index[kept++] = column;
    }
    end[target] = kept;
    // What is left is fill. Pushing it may move every row.
    for (let p = 0; p < rows.length(i); p++) {
      const column = rows.index[start[i] + p];
      if (spread[column] === 0) continue;
      rows.push(target, column, -spread[column]);
      this.columns.push(column, target, 0);
      columnCount[column]++;
      spread[column] = 0;
    }
  }
}

function difference(a: number, b: number): number {
  return Math.abs(a - b) <= CANCELLATION * Math.abs(a) ? 0 : a - b;
}
