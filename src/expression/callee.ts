/**
 * A smooth function of a few arguments that no operation stands for: a spline, or the user's own code.
 * A method may change `point` while it runs, but leaves it as it was.
 */
export interface Callee {
  /** What a message puts before its arguments. */
  readonly title: string;
  /** Whether its gradient is the user's, and so may be wrong. */
  readonly hasOwnGradient?: boolean;
  value(point: Float64Array): number;
  /** Sets `slopes[k]` to the derivative by argument k, for each k in `by`. */
  gradient(point: Float64Array, by: readonly number[], slopes: Float64Array): void;
  /** The second derivative by arguments i and j. */
  curvature(point: Float64Array, i: number, j: number): number;
}

/** Such as `table(2.5, 10)`. */
export function describeCall(title: string, point: Float64Array): string {
  return `${title}(${Array.from(point, (value) => Number(value.toPrecision(4))).join(", ")})`;
}
