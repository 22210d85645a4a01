import { InputError } from "../problem/input-error.js";
import type { Coordinates, Pattern } from "../problem/problem.js";

/** Collects the repeated entries of one matrix into a single warning. */
export class Repeats {
  private count = 0;
  private example = "";

  constructor(
    private readonly name: string,
    private readonly matrix: Pattern | Coordinates,
  ) {}

  /**
   * Notes that entry `later` stands where `earlier` does. They must agree in value. A mirror image
   * is no repeat.
   */
  note(earlier: number, later: number): void {
    const { name, matrix } = this;
    const position = `(${matrix.rows[later]}, ${matrix.cols[later]})`;
    // The two triangles of a computed matrix, such as a covariance, may differ by rounding.
    const isMirror = matrix.rows[earlier] !== matrix.rows[later];
    const differ = (a: number, b: number): boolean =>
      Math.abs(a - b) > (isMirror ? 1e-14 * Math.abs(a) : 0);
    if ("values" in matrix && differ(matrix.values[earlier], matrix.values[later])) {
      throw new InputError(
        `${name}.values[${later}] is ${matrix.values[later]}, but ${name}.values[${earlier}] ` +
          `already gives position ${position} the value ${matrix.values[earlier]}. ` +
          (isMirror
            ? `${name} must be symmetric.`
            : "Give each position once; entries are not added up."),
      );
    }
    if (!isMirror && this.count++ === 0) this.example = `entry ${later}, at ${position}`;
  }

  report(warnings: string[]): void {
    const { name, count, example } = this;
    if (count === 1) warnings.push(`${name} has a repeated entry, which is ignored: ${example}.`);
    if (count > 1) {
      warnings.push(
        `${name} has ${count} repeated entries, which are ignored. The first is ${example}.`,
      );
    }
  }
}
