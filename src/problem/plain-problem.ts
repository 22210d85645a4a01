import type { Coordinates, Pattern, Problem } from "./problem.js";

/** Bounds on the variables and the rows, all given, with infinity for none. */
export interface Limits {
  readonly xLow: Float64Array;
  readonly xUpp: Float64Array;
  readonly FLow: Float64Array;
  readonly FUpp: Float64Array;
}

/** A problem with nothing left to interpret: indices count from 0, and the options have had their say. */
export interface PlainProblem extends Omit<Problem, keyof Limits>, Limits {
  readonly A: Coordinates;
  /** That of the Jacobian, however `G` gives it. */
  readonly pattern: Pattern;
  readonly objAdd: number;
}

export function copyLimits({ xLow, xUpp, FLow, FUpp }: Limits): Limits {
  return { xLow: xLow.slice(), xUpp: xUpp.slice(), FLow: FLow.slice(), FUpp: FUpp.slice() };
}

/** One list after another. */
export function joinReals(first: ArrayLike<number>, second: ArrayLike<number>): Float64Array {
  const all = new Float64Array(first.length + second.length);
  all.set(first);
  all.set(second, first.length);
  return all;
}

export function joinEntries(
  first: Coordinates,
  second: Coordinates,
): Coordinates & { values: Float64Array } {
  return {
    rows: new Int32Array(joinReals(first.rows, second.rows)),
    cols: new Int32Array(joinReals(first.cols, second.cols)),
    values: joinReals(first.values, second.values),
  };
}

/** A matrix that grows by an entry at a time. */
export class EntryList implements Coordinates {
  readonly rows: number[] = [];
  readonly cols: number[] = [];
  readonly values: number[] = [];

  add(row: number, col: number, value: number): void {
    this.rows.push(row);
    this.cols.push(col);
    this.values.push(value);
  }
}

/** Their sum. The two can share a position only in the first n columns. */
export function addMatrices(first: Coordinates, second: Coordinates, n: number): Coordinates {
  const lastRow = Array.from(first.rows).reduce((a, b) => Math.max(a, b), 0);
  const mayShare = (k: number): boolean => second.cols[k] < n && second.rows[k] <= lastRow;
  const shared = new Map<number, number>();
  for (let k = 0; k < second.rows.length; k++)
    if (mayShare(k)) shared.set(second.rows[k] * n + second.cols[k], k);
  const sum = joinEntries(second, first);
  if (shared.size === 0) return sum;
  const isMerged = new Uint8Array(sum.values.length);
  for (let e = second.rows.length; e < isMerged.length; e++) {
    const k = shared.get(sum.rows[e] * n + sum.cols[e]);
    if (k !== undefined) sum.values[k] += sum.values[e];
    isMerged[e] = +(k !== undefined);
  }
  const kept = (list: ArrayLike<number>): number[] =>
    Array.from(list).filter((_, e) => !isMerged[e]);
  return { rows: kept(sum.rows), cols: kept(sum.cols), values: kept(sum.values) };
}
