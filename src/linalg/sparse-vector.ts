import type { Arena } from "./arena.js";
import { fill, REAL_ZERO } from "./vector.js";

/** Stands in for an entry that cancelled, so that it is not listed a second time. */
const PLACEHOLDER = 1e-300;

/**
 * A dense vector with a list of where it may be nonzero. `values` is zero outside the first
 * `count` entries of `index`, and no position is listed twice.
 */
export class SparseVector {
  readonly values: Float64Array;
  readonly index: Int32Array;
  count = 0;
  /** How full recent solves have left this vector, from which the next one picks its algorithm. */
  expectedDensity = REAL_ZERO;

  constructor(
    readonly size: number,
    arena: Arena,
  ) {
    this.values = arena.floats(size);
    this.index = arena.ints(size);
  }

  clear(): void {
    const { values, index, count } = this;
    if (4 * count > this.size) fill(this.size, 0, values);
    else for (let k = 0; k < count; k++) values[index[k]] = 0;
    this.count = 0;
  }

  add(i: number, value: number): void {
    const old = this.values[i];
    if (old === 0) this.index[this.count++] = i;
    const sum = old + value;
    this.values[i] = sum === 0 ? PLACEHOLDER : sum;
  }

  copyFrom(source: SparseVector): void {
    this.clear();
    const { values, index } = this;
    const { values: from, index: at, count } = source;
    for (let k = 0; k < count; k++) {
      const i = at[k];
      index[k] = i;
      values[i] = from[i];
    }
    this.count = count;
  }

  /** The position of the entry of largest size, or −1 if there is none. */
  largest(): number {
    const { values, index, count } = this;
    let best = -1;
    let size = 0;
    for (let k = 0; k < count; k++) {
      if (Math.abs(values[index[k]]) <= size) continue;
      best = index[k];
      size = Math.abs(values[best]);
    }
    return best;
  }

  maxNorm(): number {
    const i = this.largest();
    return i < 0 ? 0 : Math.abs(this.values[i]);
  }
}
