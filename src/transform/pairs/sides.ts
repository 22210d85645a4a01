import { clamp } from "../../linalg/vector.js";
import { copyLimits, type Limits, type PlainProblem } from "../../problem/plain-problem.js";

/** The ways in which a pair can hold. A set of them is their sum. */
export const enum Side {
  /** The variable is on its lower bound, and the row is at least 0. */
  Lower = 1,
  /** The row is 0. */
  Between = 2,
  Upper = 4,
}

/** The complementary pairs of a problem. `values` hold its variables and then its rows. */
export class Sides {
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  /** The sides that each pair has. */
  readonly all: Uint8Array;

  constructor(private readonly problem: PlainProblem) {
    const { complementary, xLow, xUpp } = problem;
    this.rows = Int32Array.from(complementary?.rows ?? []);
    this.cols = Int32Array.from(complementary?.cols ?? []);
    this.all = Uint8Array.from(
      this.cols,
      (j) =>
        (xLow[j] > -Infinity ? Side.Lower : 0) |
        Side.Between |
        (xUpp[j] < Infinity ? Side.Upper : 0),
    );
  }

  /** The smallest box that holds these sides. Nothing if a variable would be on both its bounds. */
  limits(sides: Uint8Array): Limits | undefined {
    const { rows, cols, problem } = this;
    const limits = copyLimits(problem);
    const { xLow, xUpp, FLow, FUpp } = limits;
    for (let k = 0; k < rows.length; k++) {
      const [i, j, side] = [rows[k], cols[k], sides[k]];
      const isFixed = problem.xLow[j] === problem.xUpp[j];
      if (side === 1) xUpp[j] = problem.xLow[j];
      if (side === 4) xLow[j] = problem.xUpp[j];
      if (xLow[j] > xUpp[j]) return undefined;
      FLow[i] = side & Side.Upper || isFixed ? -Infinity : 0;
      FUpp[i] = side & Side.Lower || isFixed ? Infinity : 0;
    }
    return limits;
  }

  /** The natural residual of pair k. */
  violation(values: Float64Array, k: number): number {
    const { n, xLow, xUpp } = this.problem;
    const j = this.cols[k];
    return Math.abs(clamp(values[n + this.rows[k]], values[j] - xUpp[j], values[j] - xLow[j]));
  }

  /** The most violated pair of those with a choice of sides left, or −1 if there is none. */
  worst(values: Float64Array, sides: Uint8Array): number {
    let worst = -1;
    for (let k = 0; k < sides.length; k++) {
      const hasChoice = (sides[k] & (sides[k] - 1)) > 0;
      if (hasChoice && (worst < 0 || this.violation(values, k) > this.violation(values, worst)))
        worst = k;
    }
    return worst;
  }

  /** For each pair, the nearest of the given sides, with any that holds within `tolerance`. */
  near(values: Float64Array, among: Uint8Array, tolerance = -1): Uint8Array {
    const { n, xLow, xUpp } = this.problem;
    return among.map((allowed, k) => {
      const j = this.cols[k];
      const F = values[n + this.rows[k]];
      const distances = [
        Math.max(values[j] - xLow[j], -F),
        Math.abs(F),
        Math.max(xUpp[j] - values[j], F),
      ];
      let [nearest, holding] = [-1, 0];
      distances.forEach((distance, s) => {
        if (!(allowed & (1 << s))) return;
        if (nearest < 0 || distance < distances[nearest]) nearest = s;
        if (distance <= tolerance) holding |= 1 << s;
      });
      return xLow[j] === xUpp[j] ? 1 << nearest : holding | (1 << nearest);
    });
  }
}
