import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { clamp, dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { LARGEST_DEVIATION, LEAST_PUSH, PULL, PUSH, RESET_SHARE } from "./tuning.js";
import { ON_BOUND } from "../termination/tuning.js";

export function isSquare({ n, m, lower, upper }: StandardForm): boolean {
  let freedom = -m;
  for (let j = 0; j < n + m; j++) if (lower[j] < upper[j]) freedom++;
  return freedom === 0;
}

export interface Primal {
  readonly v: Float64Array;
  readonly gap: Float64Array;
}

/** A Newton direction: the changes in v, π and z, and the steps along it that reach a bound. */
export class Direction {
  readonly p: Float64Array;
  readonly pi: Float64Array;
  readonly z: Float64Array;
  primalStep = NaN;
  dualStep = NaN;

  constructor({ v, pi, z }: Barrier, arena: Arena) {
    this.p = arena.floats(v.length);
    this.pi = arena.floats(pi.length);
    this.z = arena.floats(z.length);
  }
}

/**
 * The primal-dual point of an interior method: v = (x, s), the rows' multipliers π, and for each finite
 * bound its gap and multiplier z. If it is elastic, v goes on with an excess and a shortfall for each
 * nonlinear row. Gaps are kept apart from v, so that rounding v never closes one.
 */
export class Barrier {
  readonly v: Float64Array;
  readonly pi: Float64Array;
  count = 0;
  /** The variable of each bound, and 1 for a lower bound or −1 for an upper. */
  readonly index: Int32Array;
  readonly sign: Float64Array;
  readonly gap: Float64Array;
  readonly z: Float64Array;
  /** The part of μ that each bound gets: 1, or next to nothing if the linear rows leave it no interior. */
  readonly weight: Float64Array;
  /** `PULL` for a lone bound, and otherwise zero. */
  readonly pull: Float64Array;
  /** The rows before this one are left out. */
  firstRow = 0;
  /** Whether the equations leave no freedom. */
  readonly isSquare: boolean;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    isElastic: boolean,
    arena: Arena,
  ) {
    const size = form.n + form.m + (isElastic ? 2 * form.nonlinearRows : 0);
    this.isSquare = !isElastic && isSquare(form);
    this.v = arena.floats(size);
    this.pi = arena.floats(form.m);
    this.index = arena.ints(2 * size);
    this.sign = arena.floats(2 * size);
    this.gap = arena.floats(2 * size);
    this.z = arena.floats(2 * size);
    this.weight = arena.floats(2 * size);
    this.pull = arena.floats(2 * size);
  }

  /** Where v[j] starts if it would be `value`. */
  inside(j: number, value: number): number {
    const lower = this.form.lower[j];
    const upper = this.form.upper[j];
    const push = (bound: number): number =>
      (this.isSquare && value > lower && value < upper ? LEAST_PUSH : PUSH) *
      Math.min(Math.max(1, Math.abs(bound)), upper - lower);
    return clamp(
      value,
      lower > -Infinity ? lower + push(lower) : lower,
      upper < Infinity ? upper - push(upper) : upper,
    );
  }

  /**
   * Lists the bounds at v, with π = 0 and no gapₖzₖ above z. A row's bounds give way by a small part of the
   * tolerance, so that it has an interior. A variable's do so only if `relaxesAll` or v is on them.
   */
  open(firstRow: number, z: number, relaxesAll: boolean): void {
    const { v, options } = this;
    const { n, m, lower, upper, scales } = this.form;
    const tolerance =
      ON_BOUND * Math.min(options.majorFeasibilityTolerance, options.minorFeasibilityTolerance);
    this.firstRow = firstRow;
    this.count = 0;
    this.pi.fill(0);
    for (let j = 0; j < n + m; j++) {
      if (lower[j] === upper[j] || (j >= n && j < n + firstRow)) continue;
      const relaxation = (0.5 * tolerance) / Math.max(1, scales[j]);
      for (let sign = 1; sign >= -1; sign -= 2) {
        const gap = sign > 0 ? v[j] - lower[j] : upper[j] - v[j];
        if (gap === Infinity) continue;
        const k = this.count++;
        this.index[k] = j;
        this.sign[k] = sign;
        const isPinned = gap < 10 * relaxation && !relaxesAll;
        this.gap[k] = Math.max(gap, 0) + (relaxesAll || j >= n || isPinned ? relaxation : 0);
        this.weight[k] = isPinned ? this.gap[k] : 1;
        this.z[k] = z / Math.max(1, gap);
        this.pull[k] = upper[j] - lower[j] === Infinity ? PULL : 0;
      }
    }
  }

  /** Takes the point and the bounds of one that is not elastic, and lists its own after them. */
  extend(other: Barrier): void {
    const { count } = other;
    this.count = count;
    this.v.set(other.v);
    this.index.set(other.index.subarray(0, count));
    for (const part of ["sign", "gap", "weight", "pull"] as const)
      this[part].set(other[part].subarray(0, count));
    for (let j = other.v.length; j < this.v.length; j++, this.count++) {
      this.index[this.count] = j;
      this.sign[this.count] = this.weight[this.count] = 1;
    }
  }

  /** Σ gapₖ zₖ, which is about what the objective has left to gain. */
  get complementarity(): number {
    return dot(this.count, this.gap, this.z);
  }

  /** The same after steps along a direction. */
  complementarityAfter({ p, z: dz }: Direction, primalStep: number, dualStep: number): number {
    const { count, index, sign, gap, z } = this;
    let sum = 0;
    for (let k = 0; k < count; k++)
      sum += (gap[k] + primalStep * sign[k] * p[index[k]]) * (z[k] + dualStep * dz[k]);
    return sum;
  }

  /** Takes the bounds' multipliers from a gradient. */
  subtractMultipliers(d: Float64Array): void {
    const { count, index, sign, z } = this;
    for (let k = 0; k < count; k++) d[index[k]] -= sign[k] * z[k];
  }

  /** The barrier term −Σ log gapₖ, with the pull. */
  valueOf(gap: Float64Array): number {
    const { count, pull, weight } = this;
    let sum = 0;
    let product = 1;
    for (let k = 0; k < count; k++) {
      if (weight[k] < 1) continue;
      sum += pull[k] * gap[k];
      product *= gap[k];
      // One logarithm serves for many gaps.
      if (product > 1e-200 && product < 1e200) continue;
      sum -= Math.log(product);
      product = 1;
    }
    return sum - Math.log(product);
  }

  slopeAlong(p: Float64Array): number {
    const { count, index, sign, gap, pull, weight } = this;
    let slope = 0;
    for (let k = 0; k < count; k++) slope += (pull[k] - weight[k] / gap[k]) * sign[k] * p[index[k]];
    return slope;
  }

  /**
   * Sets `residual` to the rows' values at v, less s. `values` are those at the nearest point in
   * the bounds.
   */
  residualAt(
    v: Float64Array,
    values: Float64Array,
    jacobian: SparseMatrix,
    residual: Float64Array,
  ): void {
    const { n, m } = this.form;
    const { start, index, values: entries } = jacobian;
    for (let i = 0; i < m; i++) residual[i] = values[n + i] - v[n + i];
    for (let j = 0; j < n; j++) {
      if (v[j] === values[j]) continue;
      for (let k = start[j]; k < start[j + 1]; k++)
        residual[index[k]] += entries[k] * (v[j] - values[j]);
    }
    for (let i = 0, j = n + m; j < v.length; i++, j += 2) residual[i] += v[j + 1] - v[j];
    for (let i = 0; i < m; i++) if (this.isLeftOut(i)) residual[i] = 0;
  }

  isLeftOut(i: number): boolean {
    const { n, lower, upper } = this.form;
    return i < this.firstRow || (lower[n + i] === -Infinity && upper[n + i] === Infinity);
  }

  /** Sets `to`, which may be this, to the point `step` along p. */
  placeAlong(p: Float64Array, step: number, to: Primal): void {
    const { count, index, sign, gap, v } = this;
    for (let j = 0; j < v.length; j++) to.v[j] = v[j] + step * p[j];
    for (let k = 0; k < count; k++) to.gap[k] = gap[k] + step * sign[k] * p[index[k]];
  }

  /**
   * Gives a slack its row's value wherever that leaves it well inside, so that slack rows are never
   * in the way.
   */
  resetSlacks({ v, gap }: Primal, residual: Float64Array): void {
    const { index, sign } = this;
    const { n, m } = this.form;
    for (
      let last = this.count - 1 - (v.length - n - m), first;
      last >= 0 && index[last] >= n;
      last = first - 1
    ) {
      const j = index[last];
      const change = residual[j - n];
      first = index[last - 1] === j ? last - 1 : last;
      if (
        -sign[first] * change > RESET_SHARE * gap[first] ||
        -sign[last] * change > RESET_SHARE * gap[last]
      )
        continue;
      for (let k = first; k <= last; k++) gap[k] += sign[k] * change;
      v[j] += change;
      residual[j - n] = 0;
    }
  }

  moveTo({ v, gap }: Primal): void {
    this.v.set(v.subarray(0, this.v.length));
    this.gap.set(gap.subarray(0, this.count));
  }

  moveDual(dz: Float64Array, step: number, mu: number, deviation = LARGEST_DEVIATION): void {
    const { count, gap, z, weight } = this;
    for (let k = 0; k < count; k++) {
      const central = (weight[k] * mu) / gap[k];
      z[k] = clamp(z[k] + step * dz[k], central / deviation, central * deviation);
    }
  }
}
