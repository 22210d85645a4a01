import type { Problem } from "../../problem/problem.js";
import { quote } from "../../problem/text.js";
import { toBound } from "./fields.js";
import type { MpsMatrix } from "./matrix.js";
import type { SetChoice } from "./sets.js";
import type { MpsSource } from "./source.js";

const TYPES_WITH_VALUE = ["LO", "UP", "FX", "LI", "UI"];
const TYPES = [...TYPES_WITH_VALUE, "FR", "MI", "PL", "BV"];

/** E04VHF's crash hint for each type of bound in the INITIAL set. */
const HINTS: Readonly<Record<string, number | undefined>> = {
  FR: 3,
  FX: 2,
  LO: 4,
  UP: 5,
  // The hints 4 and 5 would move these two from their values to a bound.
  MI: 2,
  PL: 2,
};

/** Whether a set holds the start. In it, LO and UP need no value. */
function isInitial(set: string): boolean {
  return set.toUpperCase() === "INITIAL";
}

/** The BOUNDS section. */
export class MpsBounds {
  private readonly lower = new Map<number, number>();
  private readonly upper = new Map<number, number>();
  /** The line of each upper bound that is negative. */
  private readonly negative = new Map<number, number>();
  private readonly initial = new Map<number, { type: string; value: number }>();

  constructor(
    readonly choice: SetChoice,
    private readonly source: MpsSource,
    private readonly matrix: MpsMatrix,
  ) {}

  read([key, ...fields]: string[]): void {
    const { source, matrix, choice } = this;
    const type = key.toUpperCase();
    if (type === "SC") throw source.error("semicontinuous bounds (type SC) are not supported");
    if (!TYPES.includes(type)) {
      throw source.error(`a bound's type is one of ${TYPES.join(", ")}, not ${quote(key)}`);
    }
    const needsValue = TYPES_WITH_VALUE.includes(type) && !isInitial(fields[0] ?? "");
    if (fields.length < (needsValue ? 2 : 1) || fields.length > 3) {
      throw source.misshapen("a bound's type, set, column and value");
    }
    // "FR BND x" has a set and no value, and "BV x 1" the reverse.
    const endsInValue =
      needsValue || (matrix.columns.has(fields[0]) && !matrix.columns.has(fields[1]));
    const hasSet = fields.length === 3 || (fields.length === 2 && !endsInValue);
    const set = choice.nameOf(hasSet ? fields.shift() : undefined);
    const [name, number = "0"] = fields;

    if (isInitial(set)) {
      if (!HINTS[type]) throw source.error(`the INITIAL set cannot have a bound of type ${type}`);
      this.initial.set(matrix.column(name), { type, value: source.finite(number) });
    } else {
      const value = toBound(source.value(number));
      if (choice.takes(set)) this.apply(type, matrix.column(name), value);
    }
  }

  finish(names: readonly string[]): Pick<Problem, "xLow" | "xUpp" | "x0" | "start"> {
    const xLow = Float64Array.from(names, (_, j) => this.lower.get(j) ?? 0);
    const xUpp = Float64Array.from(names, (_, j) => this.upper.get(j) ?? Infinity);
    for (const [j, line] of this.negative) {
      if (this.lower.has(j) || xUpp[j] >= 0) continue;
      xLow[j] = -Infinity;
      const message = `${quote(names[j])} has a negative upper bound, so its lower bound is -Infinity`;
      this.source.warn("negative upper bound", message, line);
    }
    if (this.initial.size === 0) return { xLow, xUpp };

    const x0 = new Float64Array(names.length);
    const xState = names.map(() => 0);
    for (const [j, { type, value }] of this.initial) {
      const start = type === "LO" ? xLow[j] : type === "UP" ? xUpp[j] : value;
      if (Number.isFinite(start)) x0[j] = start;
      xState[j] = HINTS[type] ?? 0;
    }
    return { xLow, xUpp, x0, start: { xState } };
  }

  private apply(type: string, j: number, value: number): void {
    const { lower, upper } = this;
    if (type === "LO" || type === "LI" || type === "FX") lower.set(j, value);
    if (type === "UP" || type === "UI" || type === "FX") upper.set(j, value);
    if (type === "MI" || type === "FR") lower.set(j, -Infinity);
    if (type === "PL" || type === "FR") upper.set(j, Infinity);
    if (type === "BV") {
      lower.set(j, 0);
      upper.set(j, 1);
    }
    if (type === "BV" || type === "LI" || type === "UI") this.matrix.integers.add(j);
    if ((type === "UP" || type === "UI") && value < 0) this.negative.set(j, this.source.number);
  }
}
