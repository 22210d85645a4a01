import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import { REAL_ZERO } from "../../linalg/vector.js";
import type { WorkingSet } from "../working-set.js";
import type { PivotRow } from "./pivot-row.js";
import { FAIR_PIVOT } from "../tuning.js";

/**
 * The bound-flipping ratio test, with Harris's tolerance (Koberstein, 6.2.2). The dual objective's slope
 * falls at each variable whose reduced cost changes sign. While it stays positive, that variable
 * flips to its other bound, and the step goes on.
 */
export class DualRatioTest {
  /** The entering variable, or −1 if nothing ends the step, and its entry in the pivot row. */
  entering = -1;
  pivot = REAL_ZERO;
  /** The first `flips` of these go to their other bounds. */
  readonly variables: Int32Array;
  flips = 0;
  /** For each of them: how far its reduced cost is from the wrong sign, and how fast it goes there. */
  private readonly room: Float64Array;
  private readonly rate: Float64Array;
  /** Where each group of near ties ends. */
  private readonly groupEnds: Int32Array;
  /** The least step at which a candidate that has not been passed is wrong by the whole tolerance. */
  private reach = REAL_ZERO;

  constructor(
    private readonly set: WorkingSet,
    private readonly row: PivotRow,
    private readonly d: Float64Array,
    arena: Arena,
  ) {
    this.variables = arena.ints(set.size);
    this.groupEnds = arena.ints(set.size + 1);
    this.room = arena.floats(set.size);
    this.rate = arena.floats(set.size);
  }

  /** The leaving variable is `excess` beyond its bound: above it if that is positive. */
  run(excess: number, smallestPivot: number, tolerance: number): void {
    const { groupEnds } = this;
    let count = this.collect(Math.sign(excess), smallestPivot, tolerance);
    const first = this.reach;
    // A coarse pass drops the candidates that are far beyond the end of the step.
    let passed = 0;
    let slope = Math.abs(excess);
    for (let step = 10 * first; passed < count && slope > 0; step = 10 * this.reach) {
      const end = this.gather(passed, count, step, tolerance);
      slope -= this.dropInSlope(passed, end);
      passed = end;
    }
    count = passed;
    let groups = 0;
    slope = Math.abs(excess);
    for (this.reach = first, passed = 0; passed < count && slope > 0; passed = groupEnds[groups]) {
      groupEnds[++groups] = this.gather(passed, count, this.reach, tolerance);
      slope -= this.dropInSlope(passed, groupEnds[groups]);
    }
    this.entering = -1;
    if (slope <= tolerance && groups > 0) this.choose(groups);
  }

  private collect(side: number, smallestPivot: number, tolerance: number): number {
    const { variables, room, rate, d } = this;
    const { index, values, count } = this.row;
    const { state, lower, upper } = this.set;
    let found = 0;
    let reach = Infinity;
    // No step passes a variable that cannot flip.
    let wall = Infinity;
    for (let k = 0; k < count; k++) {
      const j = index[k];
      const entry = side * values[k];
      const role: State = state[j];
      const way = role === State.AtLower ? 1 : role === State.AtUpper || entry < 0 ? -1 : 1;
      const speed = way * entry;
      if (speed <= smallestPivot) continue;
      const distance = way * d[j];
      if (distance > wall * speed) continue;
      const relaxed = ((distance > 0 ? distance : 0) + tolerance) / speed;
      if (relaxed < reach) reach = relaxed;
      if (relaxed < wall && upper[j] - lower[j] === Infinity) wall = relaxed;
      variables[found] = j;
      room[found] = distance;
      rate[found++] = speed;
    }
    this.reach = reach;
    return found;
  }

  /** Moves the candidates that this step passes to the front of those from `first` on. Returns where they end. */
  private gather(first: number, count: number, step: number, tolerance: number): number {
    const { variables, room, rate } = this;
    let end = first;
    let reach = Infinity;
    for (let k = first; k < count; k++) {
      const distance = room[k];
      const speed = rate[k];
      if (distance > step * speed) {
        if (distance + tolerance < reach * speed)
          reach = ((1 + 1e-14) * distance + tolerance) / speed;
        continue;
      }
      const j = variables[k];
      variables[k] = variables[end];
      room[k] = room[end];
      rate[k] = rate[end];
      variables[end] = j;
      room[end] = distance;
      rate[end++] = speed;
    }
    this.reach = reach;
    return end;
  }

  private dropInSlope(first: number, end: number): number {
    const { variables, rate } = this;
    const { state, lower, upper } = this.set;
    let drop = 0;
    for (let k = first; k < end; k++) {
      const j = variables[k];
      drop += state[j] > State.AtUpper ? Infinity : rate[k] * (upper[j] - lower[j]);
    }
    return drop;
  }

  /** The largest pivot of the last group that has a fair one. */
  private choose(groups: number): void {
    const { groupEnds, rate, variables } = this;
    let largest = 0;
    for (let k = 0; k < groupEnds[groups]; k++) if (rate[k] > largest) largest = rate[k];
    for (let g = groups; this.entering < 0; g--) {
      let best = groupEnds[g - 1];
      for (let k = best + 1; k < groupEnds[g]; k++) if (rate[k] > rate[best]) best = k;
      if (rate[best] < Math.min(FAIR_PIVOT * largest, 1)) continue;
      this.entering = variables[best];
      this.pivot = rate[best];
      this.flips = groupEnds[g - 1];
    }
  }
}
