import type { Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import { AS_GOOD_AS_ZERO } from "../core/tuning.js";
import type { Arena } from "../linalg/arena.js";
import type { Stencil } from "./stencil.js";
import { FAR_OFF, FIT_LENGTHS_CURVED_LENGTHS, GROWTH, LONGEST_FROM_ZERO, SHARE } from "./tuning.js";

const sizeOf = (x: number): number => (Math.abs(x) > AS_GOOD_AS_ZERO ? Math.abs(x) : 0);

/**
 * The lengths that a fit's difference steps are parts of. They come from the parameters and their columns
 * alone, so they follow the units of both.
 */
export class FitLengths {
  /** The length over which each parameter changes the residuals by their size, and that of its curvature. */
  private readonly reach: Float64Array;
  private readonly curved: Float64Array;
  /**
   * The most that `reach` counts for: the largest value so far, or what a first step needed to show
   * anything.
   */
  private readonly ceiling: Float64Array;
  private readonly isResidual: Uint8Array;
  private readonly terms: Float64Array;
  /** For each column, the sums of squares of its slopes and curvatures, and of its rows and their terms. */
  private readonly sums: Record<"slopes" | "curvatures" | "rows" | "terms", Float64Array>;
  private isFirst = true;

  constructor(
    private readonly form: StandardForm,
    squares: Squares,
    private readonly stencil: Stencil,
    arena: Arena,
  ) {
    const { n, userIndex, problem } = form;
    const column = (): Float64Array => arena.floats(n);
    this.reach = column().fill(Infinity);
    this.curved = column().fill(Infinity);
    this.ceiling = column();
    this.sums = { slopes: column(), curvatures: column(), rows: column(), terms: column() };
    this.terms = arena.floats(problem.nF);
    this.isResidual = new Uint8Array(problem.nF);
    for (const i of squares.rows) this.isResidual[userIndex[n + i]] = 1;
  }

  of(j: number, x: number): number {
    const floor = Math.min(SHARE * this.reach[j], this.ceiling[j] || sizeOf(x) || 1);
    return Math.min(Math.max(Math.abs(x), floor), this.curved[j]);
  }

  /**
   * Learns from the `wanted` entries' differences, and leaves wanted those to take again. Returns
   * whether any are.
   */
  review(point: Point, wanted: Uint8Array, interval: number, sides: 1 | 2): boolean {
    const { cols, steps } = this.stencil;
    const { n } = this.form;
    this.measure(point, wanted, sides);
    const isOff = new Uint8Array(n);
    for (let j = 0; j < n; j++) {
      if (steps[0][j] === 0 || Number.isNaN(this.sums.slopes[j])) continue;
      const x = sizeOf(point.values[j]);
      const before = this.of(j, x);
      this.learn(j, x, before, interval);
      const change = this.of(j, x) / before;
      isOff[j] = change > FAR_OFF || change < 1 / FAR_OFF ? 1 : 0;
    }
    for (let e = 0; e < wanted.length; e++) wanted[e] &= isOff[cols[e]];
    return isOff.includes(1);
  }

  /** After the last `review` of a Jacobian. A column that no step changed starts over. */
  settle({ values }: Point): void {
    const { ceiling, reach } = this;
    for (let j = 0; this.isFirst && j < ceiling.length; j++)
      if (reach[j] === Infinity) ceiling[j] = sizeOf(values[j]);
    this.isFirst = false;
  }

  private learn(j: number, x: number, length: number, interval: number): void {
    const { sums, reach, curved, ceiling } = this;
    const [slope, curvature, rows, terms] = [
      sums.slopes,
      sums.curvatures,
      sums.rows,
      sums.terms,
    ].map((sum) => Math.sqrt(sum[j]));
    reach[j] = terms / slope || Infinity;
    ceiling[j] = Math.max(ceiling[j], x, this.isFirst ? length : 0);
    if (this.isFirst && SHARE * reach[j] > FAR_OFF * length) {
      const longest = x === 0 ? LONGEST_FROM_ZERO : Math.max(length, 1 / this.form.scales[j]);
      // A value that is lost beside its scale says nothing of its size.
      ceiling[j] = Math.min(GROWTH * Math.max(length, Number.EPSILON), longest);
    }
    const noise = (100 * Number.EPSILON * terms) / (interval * length) ** 2;
    if (!(curvature > noise)) return;
    const distance = Math.max(slope / curvature, Math.sqrt(rows / curvature));
    curved[j] = FIT_LENGTHS_CURVED_LENGTHS * distance;
  }

  /** The sums of a column with no wanted residual are NaN. */
  private measure({ values, request }: Point, wanted: Uint8Array, sides: 1 | 2): void {
    const { stencil, sums, terms, isResidual } = this;
    const { rows, cols } = stencil;
    const { scales } = this.form;
    const { f, G } = request;
    for (let i = 0; i < terms.length; i++) terms[i] = Math.abs(f[i]);
    for (let e = 0; e < G.length; e++)
      if (rows[e] >= 0) terms[rows[e]] += Math.abs(G[e] * scales[cols[e]] * values[cols[e]]) || 0;
    for (const sum of Object.values(sums)) sum.fill(0);
    sums.slopes.fill(NaN);
    for (let e = 0; e < G.length; e++) {
      const j = cols[e];
      if (!wanted[e] || !isResidual[rows[e]]) continue;
      sums.slopes[j] = (sums.slopes[j] || 0) + (G[e] * scales[j]) ** 2;
      if (sides === 2) sums.curvatures[j] += stencil.curvature(e) ** 2;
      sums.rows[j] += f[rows[e]] ** 2;
      sums.terms[j] += terms[rows[e]] ** 2;
    }
  }
}
