import type { Solution } from "../core/method.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { REAL_ZERO } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { QpSolver } from "../qp/solver.js";
import type { States } from "../qp/working-set.js";
import { Measures } from "./measures.js";

/** Where a local method stands: its last accepted point, and the measures of that point. */
export class Iterate {
  readonly measures: Measures;
  /** The major iterations so far, and the length of the last step. */
  major = 0;
  step = REAL_ZERO;
  private current: Point;

  constructor(form: StandardForm, options: OptionValues, arena: Arena) {
    this.current = new Point(form, arena);
    this.measures = new Measures(form, options, arena);
  }

  get point(): Point {
    return this.current;
  }

  restart(): void {
    this.major = this.step = 0;
    this.measures.restart();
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

  solution(qp: QpSolver, jacobianError: number): Solution {
    return new IterateSolution(
      this.current,
      this.measures.multipliers,
      this.major,
      qp,
      this.current.hasDerivatives ? jacobianError : undefined,
    );
  }
}

/** The states can cost a factorization, so they wait to be asked for. */
class IterateSolution implements Solution {
  readonly values: Float64Array;
  readonly objective: number;
  readonly jacobian: Float64Array;
  readonly minor: number;
  private knownStates: States | undefined = undefined;

  constructor(
    point: Point,
    readonly multipliers: Float64Array,
    readonly major: number,
    private readonly qp: QpSolver,
    readonly jacobianError: number | undefined,
  ) {
    this.values = point.values;
    this.objective = point.objective;
    this.jacobian = point.jacobian.values;
    this.minor = qp.progress.minor;
  }

  get states(): States {
    return (this.knownStates ??= this.qp.states());
  }
}
