import type { Point } from "../evaluation/point.js";
import type { Solution } from "../problem/method.js";
import type { QpSolver } from "../qp/solver.js";

/** A major iterate as a solution. Its states can cost a factorization, so they wait to be asked for. */
export class Iterate implements Solution {
  readonly values: Float64Array;
  readonly objective: number;
  readonly jacobian: Float64Array;
  readonly minor: number;
  private knownStates: Int32Array | undefined = undefined;

  constructor(
    point: Point,
    readonly multipliers: Float64Array,
    readonly major: number,
    private readonly qp: QpSolver,
  ) {
    this.values = point.values;
    this.objective = point.objective;
    this.jacobian = point.jacobian.values;
    this.minor = qp.progress.minor;
  }

  get states(): Int32Array {
    return (this.knownStates ??= this.qp.states());
  }
}
