import { type Callee, describeCall } from "../callee.js";
import type { Program, Total } from "./program.js";

/**
 * One use of a spline or an external function. A tape runs it as it does a total: both have any number
 * of operands, and find their own derivatives by them.
 */
export class CallSite implements Total {
  readonly kink = undefined;
  readonly hessian: NonNullable<Total["hessian"]>;
  /** The derivative by each argument. It stays 0 for one that holds no variable. */
  readonly slopes: Float64Array;
  private readonly point: Float64Array;
  private result = NaN;

  /** `slots` hold the arguments, and `varying` lists those that depend on a variable. */
  constructor(
    private readonly callee: Callee,
    private readonly slots: readonly number[],
    private readonly varying: readonly number[],
  ) {
    this.point = new Float64Array(slots.length);
    this.slopes = new Float64Array(slots.length);
    const rows = Int32Array.from(varying.flatMap((i, k) => Array<number>(k + 1).fill(i)));
    const cols = Int32Array.from(varying.flatMap((_, k) => varying.slice(0, k + 1)));
    const values = new Float64Array(rows.length);
    const renew = (): void => {
      for (let entry = 0; entry < values.length; entry++) values[entry] = this.curvature(entry);
    };
    this.hessian = { rows, cols, values, renew };
  }

  apply({ value, partial }: Program, i: number, e: number, needPartials: boolean): void {
    value[i] = this.load(value, 1, 0).evaluate(needPartials);
    if (needPartials) partial.set(this.slopes, e);
  }

  /** Takes the arguments from one lane of a memory that has a run of `lanes` numbers for each slot. */
  load(memory: Float64Array, lanes: number, lane: number): this {
    const { point, slots } = this;
    for (let k = 0; k < slots.length; k++) point[k] = memory[slots[k] * lanes + lane];
    return this;
  }

  /** The value at the loaded arguments. */
  evaluate(needSlopes: boolean): number {
    const { callee, point, varying, slopes } = this;
    this.result = callee.value(point);
    if (!Number.isFinite(this.result)) for (const k of varying) slopes[k] = NaN;
    else if (needSlopes && varying.length > 0) callee.gradient(point, varying, slopes);
    return this.result;
  }

  /** An entry of `hessian` at the loaded arguments. */
  curvature(entry: number): number {
    return this.callee.curvature(this.point, this.hessian.rows[entry], this.hessian.cols[entry]);
  }

  findFault(): string {
    const call = describeCall(this.callee.title, this.point);
    return Number.isFinite(this.result) ? call : `${call}, which is ${this.result}`;
  }
}
