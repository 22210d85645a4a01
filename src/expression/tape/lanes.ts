// Loops over runs of `count` numbers, one for each row of some columns. The runs start at offsets
// into one array.
import { dotAt } from "../../linalg/vector.js";

export function multiplyRuns(
  count: number,
  v: Float64Array,
  a: number,
  b: number,
  to: number,
): void {
  for (let k = 0; k < count; k++) v[to + k] = v[a + k] * v[b + k];
}

/** As on a tape, zero times anything is zero. That gives √(kt) the slope 0 in a row where t is 0. */
export function addProducts(
  count: number,
  v: Float64Array,
  a: number,
  b: number,
  to: number,
): void {
  for (let k = 0; k < count; k++) {
    const product = v[a + k] * v[b + k];
    if (product === product || (v[a + k] !== 0 && v[b + k] !== 0)) v[to + k] += product;
  }
}

/** Under the same rule. */
export function dotRuns(count: number, v: Float64Array, a: number, b: number): number {
  let sum = dotAt(count, v, a, v, b);
  if (!Number.isNaN(sum)) return sum;
  sum = 0;
  for (let k = 0; k < count; k++) if (v[a + k] !== 0 && v[b + k] !== 0) sum += v[a + k] * v[b + k];
  return sum;
}

export function sumRun(count: number, v: Float64Array, a: number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += v[a + k];
  return sum;
}
