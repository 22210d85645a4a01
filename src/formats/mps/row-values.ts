import { quote } from "../../problem/text.js";
import { toBound } from "./fields.js";
import type { MpsMatrix } from "./matrix.js";
import type { SetChoice } from "./sets.js";
import type { MpsSource } from "./source.js";

/** The RHS or the RANGES section: a value for some of the rows. */
export class RowValues {
  readonly values = new Map<number, number>();
  /** The set named LAGRANGE. */
  readonly multipliers = new Map<number, number>();
  /** The line of each row's value. */
  readonly lines = new Map<number, number>();

  constructor(
    readonly choice: SetChoice,
    private readonly source: MpsSource,
    private readonly matrix: MpsMatrix,
  ) {}

  read(fields: string[]): void {
    const { source, matrix, choice } = this;
    if (fields.length < 2 || fields.length > 5) {
      throw source.misshapen("a set's name, then one or two pairs of a row and a value");
    }
    const first = fields.length % 2;
    const set = choice.nameOf(first ? fields[0] : undefined);
    const areMultipliers = set.toUpperCase() === "LAGRANGE";
    const wanted = areMultipliers || choice.takes(set);
    const target = areMultipliers ? this.multipliers : this.values;
    for (let k = first; k < fields.length; k += 2) {
      const value = areMultipliers ? source.finite(fields[k + 1]) : source.value(fields[k + 1]);
      const row = wanted ? matrix.findRow(fields[k]) : undefined;
      if (row === undefined) continue;
      const earlier = target.get(row);
      if (earlier !== undefined) {
        source.checkRepeat(`the value of row ${quote(fields[k])}`, earlier, value);
      }
      target.set(row, value);
      if (!areMultipliers) this.lines.set(row, source.number);
    }
  }
}

/** A row's bounds from its type, right-hand side and range, by section 4.6 of the MINOS guide. */
export function rowBounds(type: string, rhs: number, range: number | undefined): [number, number] {
  if (type === "N") return [-Infinity, Infinity];
  const b = toBound(rhs);
  const width = Math.abs(toBound(range ?? (type === "E" ? 0 : Infinity)));
  const upwards = type === "G" || (type === "E" && (range ?? 0) >= 0);
  if (width === Infinity) return upwards ? [b, Infinity] : [-Infinity, b];
  return upwards ? [b, b + width] : [b - width, b];
}
