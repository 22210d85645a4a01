import type { StandardForm } from "../core/standard-form.js";
import { Arena } from "../linalg/arena.js";
import { RowCopy } from "../linalg/sparse-matrix.js";

/** lower ≤ Σ values[k] · x[index[k]] ≤ upper: a linear row of the problem, or a cut. */
export class Row {
  /** Its place among the LP's rows, or −1, and for how many purges in a row it has been slack. */
  place = -1;
  age = 0;

  constructor(
    readonly index: Int32Array,
    readonly values: Float64Array,
    public lower: number,
    public upper: number,
    readonly isCut: boolean,
  ) {}

  at(x: Float64Array): number {
    const { index, values } = this;
    let sum = 0;
    for (let k = 0; k < index.length; k++) sum += values[k] * x[index[k]];
    return sum;
  }
}

/** The linear rows of a form, each with its place in the form. Free ones are left out. */
export function linearRows({ n, m, nonlinearRows, matrix, lower, upper }: StandardForm): Row[] {
  const { start, index, values } = new RowCopy(matrix, new Arena());
  const rows: Row[] = [];
  for (let i = nonlinearRows; i < m; i++) {
    if (lower[n + i] === -Infinity && upper[n + i] === Infinity) continue;
    const own = values.subarray(start[i], start[i + 1] - 1);
    const cols = index.subarray(start[i], start[i + 1] - 1).filter((_, k) => own[k] !== 0);
    rows.push(
      Object.assign(new Row(cols, own.filter(Boolean), lower[n + i], upper[n + i], false), {
        place: i,
      }),
    );
  }
  return rows;
}

/** For each of n variables, the numbers of the rows that it is in. */
export function rowsByColumn(rows: readonly Row[], n: number): number[][] {
  const lists = Array.from({ length: n }, (): number[] => []);
  rows.forEach(({ index }, i) => index.forEach((j) => lists[j].push(i)));
  return lists;
}
