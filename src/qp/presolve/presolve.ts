import type { Arena } from "../../linalg/arena.js";
import { REAL_ZERO } from "../../linalg/vector.js";
import type { Equations } from "./equations.js";
import type { Reduction, Tie } from "./reduction.js";
import {
  MAX_FILL,
  MAX_WORK,
  PRESOLVE_MAX_GROWTH,
  PRESOLVE_MAX_ROUNDS,
  TOLERANCE,
} from "../tuning.js";

/**
 * Makes an LP smaller, after Andersen and Andersen. With slacks as columns, three rules suffice. A row
 * forces its variables, or defines one of them, as a redundant row defines its slack, or ties two, as a
 * row that is only a bound does. It gives no verdict, so a row that cannot be met is left for
 * the simplex method.
 */
export class Presolve {
  readonly reductions: Reduction[] = [];
  /** Whether it has seen a row that cannot be met. */
  hasConflict = false;
  /** The row in hand: the places of the columns that are not fixed, and what they must sum to. */
  private readonly places: Int32Array;
  private count = 0;
  private target = REAL_ZERO;
  private largest = REAL_ZERO;
  /** The least and the most that they can sum to, without the unbounded terms, which are counted. */
  private least = REAL_ZERO;
  private most = REAL_ZERO;
  private unboundedBelow = 0;
  private unboundedAbove = 0;

  constructor(
    private readonly equations: Equations,
    arena: Arena,
  ) {
    this.places = arena.ints(equations.cost.length);
  }

  run(): void {
    const { equations, reductions } = this;
    const { rows, isClosed, isSettled } = equations;
    const budget = MAX_WORK * equations.nonzeros;
    for (let round = 0; round < PRESOLVE_MAX_ROUNDS; round++) {
      const before = reductions.length;
      for (let i = 0; i < rows.count && equations.work < budget; i++) {
        if (isClosed[i] || isSettled[i]) continue;
        isSettled[i] = 1;
        this.measure(i);
        const reduction = this.force(i) ?? this.substitute(i) ?? this.tie(i);
        if (reduction) reductions.push(reduction);
      }
      if (reductions.length === before) return;
    }
  }

  private measure(i: number): void {
    const { rows, lower, upper, rhs } = this.equations;
    const { start, end, index, values } = rows;
    this.target = rhs[i];
    this.count = this.unboundedBelow = this.unboundedAbove = 0;
    this.largest = this.least = this.most = 0;
    for (let k = start[i]; k < end[i]; k++) {
      const j = index[k];
      const a = values[k];
      if (lower[j] === upper[j]) {
        this.target -= a * lower[j];
        continue;
      }
      this.places[this.count++] = k;
      this.largest = Math.max(this.largest, Math.abs(a));
      const low = a * (a > 0 ? lower[j] : upper[j]);
      const high = a * (a > 0 ? upper[j] : lower[j]);
      if (low === -Infinity) this.unboundedBelow++;
      else this.least += low;
      if (high === Infinity) this.unboundedAbove++;
      else this.most += high;
    }
  }

  /** Fixes the row's variables, if it holds only with all of them on a bound. */
  private force(i: number): Reduction | undefined {
    const { equations, target } = this;
    const { rows, lower, upper } = equations;
    this.hasConflict ||=
      (this.unboundedBelow === 0 && this.least > target + TOLERANCE) ||
      (this.unboundedAbove === 0 && this.most < target - TOLERANCE);
    const isAtLeast = this.unboundedBelow === 0 && Math.abs(target - this.least) <= TOLERANCE;
    const isAtMost = this.unboundedAbove === 0 && Math.abs(target - this.most) <= TOLERANCE;
    if (!isAtLeast && !isAtMost) return undefined;
    const side = isAtLeast ? -1 : 1;
    const places: number[] = [];
    for (let p = 0; p < this.count; p++) {
      const k = this.places[p];
      const j = rows.index[k];
      equations.fix(j, side * rows.values[k] > 0 ? upper[j] : lower[j]);
      places.push(k - rows.start[i]);
    }
    equations.close(i);
    return { kind: "forcing", row: i, places, side };
  }

  /** Solves the row for the variable that brings the least fill, of those whose bounds it implies. */
  private substitute(i: number): Reduction | undefined {
    const { equations, places, count } = this;
    const { rows, columnCount } = equations;
    let column = -1;
    let leastFill = MAX_FILL + 1;
    for (let p = 0; p < count; p++) {
      const k = places[p];
      const fill = (columnCount[rows.index[k]] - 1) * (count - 2) - count;
      if (fill >= leastFill || !this.impliesBounds(k) || !this.isSoundPivot(k)) continue;
      column = rows.index[k];
      leastFill = fill;
    }
    if (column < 0) return undefined;
    equations.eliminate(i, column);
    return { kind: "substitution", row: i, column };
  }

  /** Solves a row of two variables for one of them, whose bounds pass to the other. */
  private tie(i: number): Reduction | undefined {
    const { equations, places, target } = this;
    const { rows, columnCount, lower, upper } = equations;
    if (this.count !== 2) return undefined;
    const rank = (k: number): number =>
      !this.isSoundPivot(k)
        ? Infinity
        : equations.isIdle(rows.index[k])
          ? 0
          : columnCount[rows.index[k]];
    const [gone, stays] = rank(places[0]) < rank(places[1]) ? places : [places[1], places[0]];
    if (rank(gone) === Infinity) return undefined;
    const [column, other] = [rows.index[gone], rows.index[stays]];
    const at = (bound: number): number => (target - rows.values[gone] * bound) / rows.values[stays];
    const least = Math.min(at(lower[column]), at(upper[column]));
    const most = Math.max(at(lower[column]), at(upper[column]));
    const [low, upp] = [Math.max(lower[other], least), Math.min(upper[other], most)];
    if (!(low < upp)) return undefined;
    const tie: Tie = {
      kind: "tie",
      row: i,
      column,
      other,
      lower: least > lower[other] ? least : -Infinity,
      upper: most < upper[other] ? most : Infinity,
    };
    equations.eliminate(i, column);
    equations.narrow(other, low, upp);
    return tie;
  }

  private isSoundPivot(k: number): boolean {
    const { equations } = this;
    const { index, values } = equations.rows;
    const growth = (equations.growth[index[k]] * this.largest) / Math.abs(values[k]);
    return growth <= PRESOLVE_MAX_GROWTH || equations.isIdle(index[k]);
  }

  /** Whether the row's other variables keep the one at place k within its bounds. */
  private impliesBounds(k: number): boolean {
    const { rows, lower, upper } = this.equations;
    const j = rows.index[k];
    const a = rows.values[k];
    const low = a * (a > 0 ? lower[j] : upper[j]);
    const high = a * (a > 0 ? upper[j] : lower[j]);
    const othersMost = sumWithout(high, this.most, this.unboundedAbove, Infinity);
    const othersLeast = sumWithout(low, this.least, this.unboundedBelow, -Infinity);
    return (
      this.target - othersMost >= low - TOLERANCE && this.target - othersLeast <= high + TOLERANCE
    );
  }
}

/** A sum less one of its terms, where `unbounded` of them are `infinity` and `finite` is the rest. */
function sumWithout(term: number, finite: number, unbounded: number, infinity: number): number {
  if (term === infinity) return unbounded > 1 ? infinity : finite;
  return unbounded > 0 ? infinity : finite - term;
}
