import type { SparseVector } from "../../linalg/sparse-vector.js";
import { REAL_ZERO } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import type { WorkingSet } from "../working-set.js";

/**
 * Finds how far the basic variables can move along x_B − α · sign · y.
 *
 * It is Harris's two-pass test under the EXPAND procedure of Gill, Murray, Saunders and Wright:
 * bounds may be overstepped by a tolerance that grows a little in each iteration. That leaves a
 * choice of pivots, and room for a positive step at a degenerate vertex, so nothing can cycle.
 */
export class RatioTest {
  /** A variable that is further than this outside its bounds is infeasible. */
  tolerance = REAL_ZERO;
  /** The step, and the column of B that limits it or −1. */
  step = REAL_ZERO;
  row = -1;
  /** The sign of that variable's move onto its bound: positive if it is the upper one. */
  side = 0;
  /** The entries of the last column that were no larger than this could not block. */
  smallestPivot = REAL_ZERO;
  private iterations = 0;
  /** The columns of B that may block, and the steps at which they reach their bounds. */
  private readonly blockers: number[] = [];
  private readonly ratios: number[] = [];
  /** The columns of B that become feasible on the way, likewise. */
  private readonly crossings: { row: number; ratio: number }[] = [];

  constructor(
    private readonly set: WorkingSet,
    private readonly options: OptionValues,
  ) {}

  restart(tolerance: number): void {
    this.tolerance = tolerance;
    this.iterations = 0;
  }

  /** Whether the tolerance has grown to its limit, so that it is time to restart. */
  get exhausted(): boolean {
    return this.iterations >= this.options.expandFrequency;
  }

  /**
   * The step is at most `limit`. In phase 1, `violated` is −1 or 1 for a variable below or above
   * its bounds; such a one blocks only at the bound on its far side.
   */
  run(y: SparseVector, sign: number, limit: number, norm: number, violated?: Float64Array): void {
    const { blockers, ratios } = this;
    const { x, lower, upper, basic } = this.set;
    const { index, values, count } = y;
    const growth = (0.5 * this.tolerance) / this.options.expandFrequency;
    const allowance = 0.5 * this.tolerance + growth * ++this.iterations;
    const smallest = (this.smallestPivot = this.options.pivotTolerance * norm);

    let relaxed = limit;
    let found = 0;
    for (let k = 0; k < count; k++) {
      const r = index[k];
      const rate = -sign * values[r];
      const speed = Math.abs(rate);
      if (speed <= smallest) continue;
      const j = basic[r];
      const distance = rate > 0 ? upper[j] - x[j] : x[j] - lower[j];
      if (distance >= relaxed * speed || (violated !== undefined && violated[j] * rate > 0))
        continue;
      relaxed = Math.min(relaxed, Math.max(distance + allowance, growth) / speed);
      blockers[found] = r;
      ratios[found++] = distance / speed;
    }

    this.row = -1;
    this.step = limit;
    if (relaxed === limit) return;
    let pivot = 0;
    for (let k = 0; k < found; k++) {
      const speed = Math.abs(values[blockers[k]]);
      if (ratios[k] > relaxed || speed <= pivot) continue;
      pivot = speed;
      this.row = blockers[k];
      this.step = Math.max(ratios[k], Math.min(growth / speed, relaxed));
    }
    this.side = sign * values[this.row] < 0 ? 1 : -1;
  }

  /**
   * Shortens a phase 1 step to where the sum of infeasibilities stops falling. Its `slope` rises
   * at each point where a variable becomes feasible.
   */
  stopAtMinimum(y: SparseVector, sign: number, slope: number, violated: Float64Array): void {
    const { crossings } = this;
    const { x, lower, upper, basic } = this.set;
    const { index, values, count } = y;
    let found = 0;
    for (let k = 0; k < count; k++) {
      const row = index[k];
      const j = basic[row];
      const rate = -sign * values[row];
      if (violated[j] * rate >= 0) continue;
      const ratio = ((rate > 0 ? lower[j] : upper[j]) - x[j]) / rate;
      if (ratio <= this.step) crossings[found++] = { row, ratio };
    }
    if (found === 0) return;
    crossings.length = found;
    if (found > 1) crossings.sort((a, b) => a.ratio - b.ratio);

    const flat = 1e-9 * slope;
    let last = 0;
    let pivot = 0;
    for (; last < found; last++) {
      const speed = Math.abs(values[crossings[last].row]);
      pivot = Math.max(pivot, speed);
      if ((slope += speed) >= flat) break;
    }
    if (last === found) {
      if (this.step < Infinity) return;
      last--;
    }
    // Stop a little early for the sake of a sound pivot.
    while (Math.abs(values[crossings[last].row]) < 0.1 * pivot) last--;
    this.row = crossings[last].row;
    this.step = crossings[last].ratio;
    this.side = violated[basic[this.row]];
  }
}
