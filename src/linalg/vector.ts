/** Kernels on the first `n` entries of dense vectors. */

/** Below this length a loop beats the call into the engine's `set` or `fill`. */
const SHORT = 48;

/**
 * A first value for a real field that kernels read. V8 would store 0 as an integer, and discard the
 * code compiled for the class once the field held a fraction.
 */
export const REAL_ZERO: number = -0;

/** The relative error of a sum of a few terms. */
export const ROUNDINGS = 4 * Number.EPSILON;

export function dot(n: number, x: Float64Array, y: Float64Array): number {
  return dotAt(n, x, 0, y, 0);
}

/** The dot product of x from `i` on and y from `j` on. Four sums keep the adder's pipeline full. */
export function dotAt(n: number, x: Float64Array, i: number, y: Float64Array, j: number): number {
  const end = i + n;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (; i + 3 < end; i += 4, j += 4) {
    a += x[i] * y[j];
    b += x[i + 1] * y[j + 1];
    c += x[i + 2] * y[j + 2];
    d += x[i + 3] * y[j + 3];
  }
  for (; i < end; i++, j++) a += x[i] * y[j];
  return a + b + (c + d);
}

/** y += a x. */
export function axpy(n: number, a: number, x: Float64Array, y: Float64Array): void {
  axpyAt(n, a, x, 0, y, 0);
}

/** y += a x, with x from `i` on and y from `j` on. */
export function axpyAt(
  n: number,
  a: number,
  x: Float64Array,
  i: number,
  y: Float64Array,
  j: number,
): void {
  const end = i + n;
  for (; i + 3 < end; i += 4, j += 4) {
    y[j] += a * x[i];
    y[j + 1] += a * x[i + 1];
    y[j + 2] += a * x[i + 2];
    y[j + 3] += a * x[i + 3];
  }
  for (; i < end; i++, j++) y[j] += a * x[i];
}

export function scale(n: number, a: number, x: Float64Array): void {
  for (let i = 0; i < n; i++) x[i] *= a;
}

export function copy(n: number, from: Float64Array, to: Float64Array): void {
  if (n > SHORT && n === from.length) to.set(from);
  else for (let i = 0; i < n; i++) to[i] = from[i];
}

export function fill(n: number, value: number, x: Float64Array): void {
  if (n > SHORT) x.fill(value, 0, n);
  else for (let i = 0; i < n; i++) x[i] = value;
}

export function fillInts(n: number, value: number, x: Int32Array): void {
  if (n > SHORT) x.fill(value, 0, n);
  else for (let i = 0; i < n; i++) x[i] = value;
}

/** The infinity norm. It passes over NaN. */
export function maxNorm(n: number, x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < n; i++) {
    const size = Math.abs(x[i]);
    if (size > largest) largest = size;
  }
  return largest;
}

export function isEqual(n: number, x: Float64Array, y: Float64Array): boolean {
  for (let i = 0; i < n; i++) if (x[i] !== y[i]) return false;
  return true;
}

export function clamp(value: number, lower: number, upper: number): number {
  return value < lower ? lower : value > upper ? upper : value;
}

/** How far a value lies outside its bounds. */
export function violation(value: number, lower: number, upper: number): number {
  return value < lower ? lower - value : value > upper ? value - upper : 0;
}

export function exchange(values: Float64Array, a: number, b: number): void {
  const held = values[a];
  values[a] = values[b];
  values[b] = held;
}

/** A longer copy, with room to spare. */
export function grown<T extends Float64Array | Int32Array>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(Math.ceil(1.25 * length));
  longer.set(array);
  return longer;
}

export function oneNorm(size: number, v: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < size; j++) sum += Math.abs(v[j]);
  return sum;
}

export function isSameList(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
