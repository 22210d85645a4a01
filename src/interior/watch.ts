import { maxNorm } from "../linalg/vector.js";
import type { Iterate } from "../termination/iterate.js";

/** Steps this short, this many times in a row, are jammed against the bounds. */
const SHORT_STEP = 1e-2;
const MAX_SHORT_STEPS = 5;
/** Far enough out, rounding hides any violation. So until the rows have held, x may grow only this much. */
const RUNAWAY = 1e6;
/** The iterations allowed with no new least error and no real gain: in general, and near a solution. */
const PATIENCE = 100;
const PATIENCE_AT_END = 10;
const NEAR_END = 1e-7;
const REAL_GAIN = 1e-3;
/** The method may go back a few times to where the violation was this part of the first. */
const NEAR_ROWS = 1e-3;
const MAX_RETURNS = 3;

/** Watches the interior method for jams and stalls, and keeps a point to go back to. */
export class Watch {
  private shortSteps = 0;
  private idle = 0;
  private leastError = Infinity;
  private lastObjective = NaN;
  private farthest: number;
  private readonly nearRows: number;
  private anchor: Float64Array | undefined = undefined;
  private returns = 0;

  constructor(
    private readonly n: number,
    private readonly iterate: Iterate,
    firstViolation: number,
  ) {
    const { values } = iterate.point;
    this.farthest = RUNAWAY * (1 + maxNorm(values.length, values));
    this.nearRows = NEAR_ROWS * firstViolation;
  }

  get isJammed(): boolean {
    return this.shortSteps >= MAX_SHORT_STEPS;
  }

  /** After each move, with the violation θ at its end. */
  noteStep(step: number, violation: number): void {
    const { point, measures } = this.iterate;
    this.shortSteps = step < SHORT_STEP && !measures.isFeasible ? this.shortSteps + 1 : 0;
    if (violation <= this.nearRows) this.anchor = point.values.slice(0, this.n);
  }

  forgetJam(): void {
    this.shortSteps = 0;
  }

  /** Once in each iteration, with its KKT error. */
  hasStalled(error: number): boolean {
    const { point, measures } = this.iterate;
    if (measures.isFeasible) this.farthest = Infinity;
    if (maxNorm(this.n, point.values) > this.farthest) return true;
    const hasFallen = point.objective < this.lastObjective - REAL_GAIN * Math.abs(point.objective);
    const isLeast = error < 0.5 * this.leastError;
    if (isLeast) this.leastError = error;
    this.idle = hasFallen || isLeast ? 0 : this.idle + 1;
    if (this.idle === 0) this.lastObjective = point.objective;
    return this.idle > (error < NEAR_END ? PATIENCE_AT_END : PATIENCE);
  }

  /** The last variables that were near the rows, unless it has gone back too often. */
  wayBack(): Float64Array | undefined {
    this.shortSteps = this.idle = 0;
    this.leastError = Infinity;
    return this.returns++ < MAX_RETURNS ? this.anchor : undefined;
  }
}
