import type { AbstractMatrix } from "ml-matrix";
import type { Coordinates } from "../problem/problem.js";
import { checkFinite, checkLength, isArrayLike, refuse } from "../problem/validate-values.js";

/**
 * The nonzeros of a dense matrix, row by row and counted from 0, for a problem's `A` or `Q`.
 *
 * @param matrix - An array of rows, or any matrix of ml-matrix, such as a `Matrix` or a view.
 * @throws {@link InputError} if the rows differ in length or an entry is not a finite number.
 * @example
 * ```ts
 * import { coordinates } from "sparse-sqp";
 *
 * const A = coordinates([
 *   [1, 0],
 *   [0, 5],
 * ]);
 * console.log(A); // { rows: [ 0, 1 ], cols: [ 0, 1 ], values: [ 1, 5 ] }
 * ```
 */
export function coordinates(matrix: readonly ArrayLike<number>[] | AbstractMatrix): Coordinates {
  const dense = isMatrix(matrix) ? matrix.to2DArray() : matrix;
  if (!Array.isArray(dense)) refuse("matrix", dense, "an array of rows, or an ml-matrix Matrix");
  const rows: number[] = [];
  const cols: number[] = [];
  const values: number[] = [];
  for (let i = 0; i < dense.length; i++) {
    const row: ArrayLike<number> = dense[i];
    if (!isArrayLike(row)) refuse(`matrix[${i}]`, row, "a row: an array of numbers");
    checkLength(`matrix[${i}]`, row, dense[0].length, "matrix[0].length");
    checkFinite(`matrix[${i}]`, row);
    for (let j = 0; j < row.length; j++) {
      if (row[j] === 0) continue;
      rows.push(i);
      cols.push(j);
      values.push(row[j]);
    }
  }
  return { rows, cols, values };
}

/** By shape, since the caller may have another copy of ml-matrix. */
export function isMatrix(value: unknown): value is AbstractMatrix {
  return typeof (value as AbstractMatrix | undefined)?.to2DArray === "function";
}
