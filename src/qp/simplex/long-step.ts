import type { Arena } from "../../linalg/arena.js";
import type { SparseVector } from "../../linalg/sparse-vector.js";
import type { ElasticPieces } from "../active-set/elastic-pieces.js";
import type { RatioTest } from "../basis/ratio-test.js";
import { FAIR_PIVOT } from "../tuning.js";
import type { WorkingSet } from "../working-set.js";

/**
 * The ratio test of Fourer's simplex method for piecewise-linear costs. The slope along the edge rises
 * wherever a basic variable comes to its next piece, and the step goes on for as long as it is negative.
 */
export class LongStep {
  /** The first `passed` of these columns of B go on to their next pieces. */
  readonly rows: Int32Array;
  passed = 0;
  /** By column of B: the step at which it comes to the end of its piece. */
  private readonly breakpoint: Float64Array;

  constructor(
    private readonly set: WorkingSet,
    arena: Arena,
  ) {
    this.rows = arena.ints(set.m);
    this.breakpoint = arena.floats(set.m);
  }

  /** Lengthens the step of `ratio`, unless that gains too little to be sure of progress. */
  extend(
    ratio: RatioTest,
    pieces: ElasticPieces,
    y: SparseVector,
    sign: number,
    slope: number,
    limit: number,
  ): void {
    const { rows, breakpoint } = this;
    const { basic } = this.set;
    const { values } = y;
    const rise = (r: number): number =>
      pieces.rise(basic[r], Math.sign(-sign * values[r])) * Math.abs(values[r]);
    this.passed = 0;
    if (ratio.row < 0 || slope + rise(ratio.row) >= 0) return;
    const count = this.collect(pieces, y, sign, slope, limit, ratio.smallestPivot);
    rows.subarray(0, count).sort((a, b) => breakpoint[a] - breakpoint[b]);

    let last = -1;
    let largest = 0;
    for (let k = 0; k < count && slope < 0; k++) {
      const pivot = Math.abs(values[rows[k]]);
      largest = Math.max(largest, pivot);
      if (pivot >= FAIR_PIVOT * largest) last = k;
      slope += rise(rows[k]);
    }
    if (last < 1 || (breakpoint[rows[last]] - ratio.step) * largest <= 10 * ratio.tolerance) return;
    this.passed = last;
    ratio.row = rows[last];
    ratio.step = breakpoint[ratio.row];
    ratio.side = Math.sign(-sign * values[ratio.row]);
  }

  /** Lists the columns of B whose pieces end before the step must, and returns how many they are. */
  private collect(
    pieces: ElasticPieces,
    { index, values, count }: SparseVector,
    sign: number,
    slope: number,
    limit: number,
    smallestPivot: number,
  ): number {
    const { rows, breakpoint } = this;
    const { x, lower, upper, basic } = this.set;
    let found = 0;
    for (let k = 0; k < count; k++) {
      const r = index[k];
      const speed = Math.abs(values[r]);
      const j = basic[r];
      const direction = sign * values[r] < 0 ? 1 : -1;
      const distance = direction > 0 ? upper[j] - x[j] : x[j] - lower[j];
      if (speed <= smallestPivot || distance >= limit * speed) continue;
      const step = (breakpoint[r] = Math.max(0, distance) / speed);
      const isWall = slope + pieces.rise(j, direction) * speed >= 0;
      limit = Math.min(limit, isWall ? step : step + pieces.nextWidth(j, direction) / speed);
      rows[found++] = r;
    }
    let kept = 0;
    for (let k = 0; k < found; k++) if (breakpoint[rows[k]] <= limit) rows[kept++] = rows[k];
    return kept;
  }
}
