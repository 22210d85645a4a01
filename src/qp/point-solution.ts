import type { Counts } from "../core/counts.js";
import type { Solution, State } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import type { OptionValues } from "../options/values.js";
import { withBasis } from "./partition.js";
import type { Partition } from "./working-set.js";

/** The solution at a point. Its states can cost a factorization, so they wait to be asked for. */
export class PointSolution implements Solution {
  readonly values: Float64Array;
  readonly objective: number;
  readonly jacobian: Float64Array;
  readonly major: number;
  readonly minor: number;
  private knownStates: ArrayLike<State> | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    point: Pick<Point, "values" | "objective"> & { jacobian: Pick<SparseMatrix, "values"> },
    readonly multipliers: Float64Array,
    private readonly partition: Partition | undefined,
    counts: Counts,
    readonly jacobianError?: number,
  ) {
    this.values = point.values;
    this.objective = point.objective;
    this.jacobian = Number.isNaN(point.objective) ? form.matrix.values : point.jacobian.values;
    this.major = counts.major;
    this.minor = counts.minor;
  }

  get states(): ArrayLike<State> {
    return (this.knownStates ??= withBasis(this.form, this, this.partition, this.options));
  }
}
