import type { Counts } from "../core/counts.js";
import { Point } from "../core/point.js";
import { REAL_ZERO } from "../linalg/vector.js";
import type { Context } from "./context.js";
import { Measures } from "./measures.js";

/** Where a local method stands: its last accepted point, and the measures of that point. */
export class Iterate {
  readonly measures: Measures;
  /** The length of the last step. */
  step = REAL_ZERO;
  private current: Point;
  private readonly counts: Counts;

  constructor(context: Context) {
    this.current = new Point(context.form, context.arena);
    this.measures = new Measures(context);
    this.counts = context.counts;
  }

  get point(): Point {
    return this.current;
  }

  /** The major iterations of the run so far. */
  get major(): number {
    return this.counts.major;
  }

  /** Counts a major iteration. */
  advance(step: number): void {
    this.counts.major++;
    this.step = step;
  }

  /** Takes a copy of another's point, and measures it with these multipliers of the rows. */
  startFrom(point: Point, pi: Float64Array | undefined): void {
    this.current.copyFrom(point);
    this.measures.observe(this.current, 0);
    if (pi) this.measures.measure(this.current, pi);
  }

  /** Accepts a point, with the curvature that was met on the way to it, and measures its violations. */
  moveTo(point: Point, curvature = 0): void {
    this.current = point;
    this.measures.observe(point, curvature);
  }

  /** Accepts a point within a major iteration. The measures stay those of its beginning. */
  passThrough(point: Point): void {
    this.current = point;
  }
}
