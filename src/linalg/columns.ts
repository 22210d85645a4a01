import { axpy, dot } from "./vector.js";

/** Kernels on a few long columns. Taking four at a time saves most of the memory traffic. */

/** Sets `products[k]` to the dot product of column k and v, for the first `count` columns. */
export function dotColumns(
  n: number,
  columns: readonly Float64Array[],
  count: number,
  v: Float64Array,
  products: Float64Array,
): void {
  let k = 0;
  for (; k + 3 < count; k += 4) {
    const a = columns[k];
    const b = columns[k + 1];
    const c = columns[k + 2];
    const d = columns[k + 3];
    let withA = 0;
    let withB = 0;
    let withC = 0;
    let withD = 0;
    for (let j = 0; j < n; j++) {
      const value = v[j];
      withA += a[j] * value;
      withB += b[j] * value;
      withC += c[j] * value;
      withD += d[j] * value;
    }
    products[k] = withA;
    products[k + 1] = withB;
    products[k + 2] = withC;
    products[k + 3] = withD;
  }
  for (; k < count; k++) products[k] = dot(n, columns[k], v);
}

/** Adds the first `count` columns, each times its weight, to y. */
export function addColumns(
  n: number,
  columns: readonly Float64Array[],
  count: number,
  weights: Float64Array,
  y: Float64Array,
): void {
  let k = 0;
  for (; k + 3 < count; k += 4) {
    const a = columns[k];
    const b = columns[k + 1];
    const c = columns[k + 2];
    const d = columns[k + 3];
    const wa = weights[k];
    const wb = weights[k + 1];
    const wc = weights[k + 2];
    const wd = weights[k + 3];
    for (let j = 0; j < n; j++) y[j] += wa * a[j] + wb * b[j] + (wc * c[j] + wd * d[j]);
  }
  for (; k < count; k++) axpy(n, weights[k], columns[k], y);
}
