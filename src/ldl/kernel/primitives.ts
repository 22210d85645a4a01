// This folder is written in what TypeScript and AssemblyScript have in common, and is compiled as both.
// For WebAssembly, assembly/primitives.ts takes the place of this file. The two give the same bits.

export type Int = number;
export type Real = number;
export type Ints = Int32Array;
export type Reals = Float64Array;

export function ints(length: Int): Ints {
  return new Int32Array(length);
}

export function reals(length: Int): Reals {
  return new Float64Array(length);
}

export function clear(n: Int, x: Reals, i: Int): void {
  for (let k = 0; k < n; k++) x[i + k] = 0;
}

export function copy(n: Int, x: Reals, i: Int, y: Reals, j: Int): void {
  for (let k = 0; k < n; k++) y[j + k] = x[i + k];
}

/** y −= a x, with x from `i` on and y from `j` on. */
export function subtract(n: Int, a: Real, x: Reals, i: Int, y: Reals, j: Int): void {
  for (let k = 0; k < n; k++) y[j + k] -= a * x[i + k];
}

/** Even and odd terms are summed apart, as two lanes sum them. */
export function dot(n: Int, x: Reals, i: Int, y: Reals, j: Int): Real {
  let even = 0;
  let odd = 0;
  for (let k = 1; k < n; k += 2) {
    even += x[i + k - 1] * y[j + k - 1];
    odd += x[i + k] * y[j + k];
  }
  return n % 2 === 0 ? even + odd : even + odd + x[i + n - 1] * y[j + n - 1];
}

/**
 * C −= L Wᵀ in the lower triangle of columns `first` up to `end`, of a front that is stored by columns.
 * L is its `depth` columns from `pivot` on, and W has as many at offset `w`, with scratch after them.
 */
export function update(
  a: Reals,
  size: Int,
  first: Int,
  end: Int,
  pivot: Int,
  depth: Int,
  w: Int,
): void {
  const l = pivot * size;
  for (let j = first; j < end; j++) {
    const c = j * size;
    let i = j;
    for (; i + 3 < size; i += 4) {
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      for (let t = 0, at = l + i, wt = w + j; t < depth; t++, at += size, wt += size) {
        const factor = a[wt];
        s0 += a[at] * factor;
        s1 += a[at + 1] * factor;
        s2 += a[at + 2] * factor;
        s3 += a[at + 3] * factor;
      }
      a[c + i] -= s0;
      a[c + i + 1] -= s1;
      a[c + i + 2] -= s2;
      a[c + i + 3] -= s3;
    }
    for (; i < size; i++) {
      let sum = 0;
      for (let t = 0; t < depth; t++) sum += a[l + t * size + i] * a[w + t * size + j];
      a[c + i] -= sum;
    }
  }
}
