import { bucket } from "../../linalg/buckets.js";
import type { Pattern } from "../../problem/problem.js";

/** A pattern in which some entries of another have come to stand together. */
export interface MergedPattern extends Pattern {
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  /** Where each entry of the other has gone, or −1. */
  readonly targets: Int32Array;
}

/** An entry whose row or column is negative is left out. */
export function mergePattern(
  rows: Int32Array,
  cols: Int32Array,
  rowCount: number,
  colCount: number,
): MergedPattern {
  const { start, items } = bucket(cols, colCount);
  const targets = new Int32Array(rows.length).fill(-1);
  const merged = { rows: new Int32Array(items.length), cols: new Int32Array(items.length) };
  const latest = new Int32Array(rowCount).fill(-1);
  let count = 0;
  for (let j = 0; j < colCount; j++) {
    for (let k = start[j], first = count; k < start[j + 1]; k++) {
      const i = rows[items[k]];
      if (i < 0) continue;
      if (latest[i] < first) {
        merged.rows[count] = i;
        merged.cols[count] = j;
        latest[i] = count++;
      }
      targets[items[k]] = latest[i];
    }
  }
  return { rows: merged.rows.subarray(0, count), cols: merged.cols.subarray(0, count), targets };
}

/** Sets each merged value to the weighted sum of those that have gone to it. */
export function mergeValues(
  targets: Int32Array,
  weights: Float64Array,
  from: Float64Array,
  to: Float64Array,
): void {
  to.fill(0);
  for (let e = 0; e < from.length; e++) if (targets[e] >= 0) to[targets[e]] += weights[e] * from[e];
}
