import type { Arena } from "../linalg/arena.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { fillInts } from "../linalg/vector.js";
import { type Elimination, NONE } from "./elimination.js";

/** Peels the triangular parts off a matrix, which are most of a typical basis. */
export class Singletons {
  /** Nonzeros of each row and column in the part that has no pivots yet. */
  private readonly rowCount: Int32Array;
  private readonly colCount: Int32Array;
  /** The pattern by rows: row i has columns `rowIndex[rowStart[i]]` up to `rowStart[i + 1]`. */
  private readonly rowStart: Int32Array;
  private rowIndex: Int32Array;
  private readonly stack: Int32Array;

  constructor(
    private readonly record: Elimination,
    private readonly arena: Arena,
  ) {
    this.rowCount = arena.ints(record.rows);
    this.colCount = arena.ints(record.cols);
    this.rowStart = arena.ints(record.rows + 1);
    this.rowIndex = arena.ints(record.upper.rows.length);
    this.stack = arena.ints(Math.max(record.rows, record.cols));
  }

  /** Pivots on every singleton larger than `tolerance`. */
  peel(matrix: SparseMatrix, columns: Int32Array, tolerance: number): void {
    this.buildRows(matrix, columns);
    this.peelColumns(matrix, columns, tolerance);
    this.peelRows(matrix, columns, tolerance);
  }

  /** Sends the entries of the columns that have no pivot to U or to the nucleus. */
  distribute({ start, index, values }: SparseMatrix, columns: Int32Array): void {
    const { cols, rowOfColumn, columnOfRow, upper, nucleus } = this.record;
    for (let c = 0; c < cols; c++) {
      if (rowOfColumn[c] !== NONE) continue;
      for (let k = start[columns[c]], end = start[columns[c] + 1]; k < end; k++) {
        if (values[k] === 0) continue;
        (columnOfRow[index[k]] === NONE ? nucleus : upper).push(index[k], c, values[k]);
      }
    }
  }

  private buildRows({ start, index, values }: SparseMatrix, columns: Int32Array): void {
    const { rowCount, colCount, rowStart } = this;
    const { rows, cols } = this.record;
    fillInts(rows, 0, rowCount);
    for (let c = 0; c < cols; c++) {
      let count = 0;
      for (let k = start[columns[c]], end = start[columns[c] + 1]; k < end; k++) {
        if (values[k] === 0) continue;
        rowCount[index[k]]++;
        count++;
      }
      colCount[c] = count;
    }
    let total = 0;
    for (let i = 0; i < rows; i++) rowStart[i] = total += rowCount[i];
    rowStart[rows] = total;
    if (total > this.rowIndex.length) this.rowIndex = this.arena.ints(2 * total);
    const { rowIndex } = this;
    for (let c = 0; c < cols; c++) {
      for (let k = start[columns[c]], end = start[columns[c] + 1]; k < end; k++) {
        if (values[k] !== 0) rowIndex[--rowStart[index[k]]] = c;
      }
    }
  }

  private peelColumns(matrix: SparseMatrix, columns: Int32Array, tolerance: number): void {
    const { start, index, values } = matrix;
    const { record, colCount, rowStart, rowIndex, stack } = this;
    const { columnOfRow } = record;
    let found = 0;
    for (let c = 0; c < record.cols; c++) if (colCount[c] === 1) stack[found++] = c;
    for (let next = 0; next < found; next++) {
      const c = stack[next];
      if (colCount[c] !== 1) continue;
      let k = start[columns[c]];
      while (values[k] === 0 || columnOfRow[index[k]] !== NONE) k++;
      if (Math.abs(values[k]) <= tolerance) continue;
      const i = index[k];
      record.pivot(i, c, values[k]);
      for (let p = start[columns[c]], end = start[columns[c] + 1]; p < end; p++) {
        if (p !== k && values[p] !== 0) record.upper.push(index[p], c, values[p]);
      }
      for (let p = rowStart[i], end = rowStart[i + 1]; p < end; p++) {
        if (--colCount[rowIndex[p]] === 1) stack[found++] = rowIndex[p];
      }
    }
  }

  private peelRows(matrix: SparseMatrix, columns: Int32Array, tolerance: number): void {
    const { start, index, values } = matrix;
    const { record, rowCount, rowStart, rowIndex, stack } = this;
    const { columnOfRow, rowOfColumn } = record;
    let found = 0;
    for (let i = 0; i < record.rows; i++) {
      if (rowCount[i] === 1 && columnOfRow[i] === NONE) stack[found++] = i;
    }
    for (let next = 0; next < found; next++) {
      const i = stack[next];
      if (rowCount[i] !== 1) continue;
      let p = rowStart[i];
      while (rowOfColumn[rowIndex[p]] !== NONE) p++;
      const c = rowIndex[p];
      const first = start[columns[c]];
      let at = first;
      while (index[at] !== i) at++;
      if (Math.abs(values[at]) <= tolerance) continue;
      record.pivot(i, c, values[at]);
      for (let k = first, end = start[columns[c] + 1]; k < end; k++) {
        const row = index[k];
        if (values[k] === 0 || row === i) continue;
        if (columnOfRow[row] !== NONE) {
          record.upper.push(row, c, values[k]);
          continue;
        }
        record.lower.push(row, i, values[k] / values[at]);
        if (--rowCount[row] === 1) stack[found++] = row;
      }
    }
  }
}
