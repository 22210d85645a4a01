import { InputError } from "../../problem/input-error.js";
import { isArrayLike, refuse, show } from "../../problem/validate-values.js";
import { type Callee, describeCall } from "../callee.js";
import { difference, NESTED_STEP, SINGLE_STEP } from "./difference.js";

type UserFunction = (...point: number[]) => unknown;

/** The user's own function, with differences for the derivatives that it lacks. */
export class External implements Callee {
  readonly title: string;

  constructor(
    private readonly ownValue: UserFunction,
    private readonly ownGradient: UserFunction | undefined,
  ) {
    this.title = `the external function ${ownValue.name}`;
  }

  get hasOwnGradient(): boolean {
    return this.ownGradient !== undefined;
  }

  value(point: Float64Array): number {
    // The fault lies in an argument, so the user's code is not asked.
    if (point.includes(NaN)) return NaN;
    const value = this.run(this.ownValue, "value", point);
    if (typeof value !== "number") refuse(this.subject("value", point), value, "a number");
    return value;
  }

  gradient(point: Float64Array, by: readonly number[], slopes: Float64Array): void {
    const given = this.ownGradient && this.givenSlopes(this.ownGradient, point);
    for (const k of by) slopes[k] = given ? given[k] : this.estimate(point, k, SINGLE_STEP);
  }

  curvature(point: Float64Array, i: number, j: number): number {
    const { ownGradient } = this;
    if (!ownGradient)
      return difference(() => this.estimate(point, j, NESTED_STEP), point, i, NESTED_STEP);
    return difference(
      () => probe(() => this.givenSlopes(ownGradient, point)[j]),
      point,
      i,
      SINGLE_STEP,
    );
  }

  private estimate(point: Float64Array, k: number, step: number): number {
    return difference(() => probe(() => this.value(point)), point, k, step);
  }

  private givenSlopes(gradient: UserFunction, point: Float64Array): ArrayLike<number> {
    const slopes = this.run(gradient, "gradient", point);
    if (!isArrayLike(slopes))
      refuse(this.subject("gradient", point), slopes, "an array with a number for each argument");
    if (slopes.length !== point.length)
      throw new InputError(
        `${this.subject("gradient", point)} has length ${slopes.length}, but must have ${point.length}, a number for each argument.`,
      );
    for (let k = 0; k < slopes.length; k++) {
      if (typeof slopes[k] !== "number")
        refuse(
          `Entry ${k} of the gradient of ${describeCall(this.title, point)}`,
          slopes[k],
          "a number",
        );
    }
    return slopes as ArrayLike<number>;
  }

  private run(own: UserFunction, part: string, point: Float64Array): unknown {
    try {
      return own(...point);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : show(cause);
      throw new InputError(`${this.subject(part, point)} threw an error: ${reason}`, { cause });
    }
  }

  private subject(part: string, point: Float64Array): string {
    return `The ${part} of ${describeCall(this.title, point)}`;
  }
}

/** A difference knows no bounds, so a failure at one of its points only marks the edge of the domain. */
function probe(f: () => number): number {
  try {
    return f();
  } catch {
    return NaN;
  }
}
