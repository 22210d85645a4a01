import { InputError } from "../../problem/input-error.js";
import { quote } from "../../problem/text.js";
import type { MpsMatrix } from "./matrix.js";
import type { MpsSource, Warnings } from "./source.js";

/** A bound of this size or more is how MPS files spell infinity. */
export const INFINITE_BOUND = 1e20;

export function toBound(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value;
}

/** Whether a name that the file lacks asks for no set at all, as `Objective = NONE` does in MINOS. */
export function meansNone(name: string): boolean {
  return name.toUpperCase() === "NONE";
}

/** The error for a setting that names nothing in the file. */
export function noSuchName(kind: string, name: string, names: Iterable<string>): InputError {
  const all = [...names];
  const known = all.slice(0, 5).map(quote).join(", ") + (all.length > 5 ? " and more" : "");
  return new InputError(
    `The MPS file has no ${kind} named ${quote(name)}. It has ${known || "none"}. ` +
      `The name NONE asks for none.`,
  );
}

/** Picks one of a section's named sets: the one that is wanted, or else the first. */
export class SetChoice {
  private readonly seen = new Set<string>();
  private chosen: string | undefined;
  private current = "";

  constructor(
    private readonly section: string,
    private readonly wanted: string | undefined,
    private readonly source: MpsSource,
    private readonly warnings: Warnings,
  ) {
    this.chosen = wanted;
  }

  /** The set that a line belongs to. One with no name continues the set before it. */
  nameOf(name: string | undefined): string {
    return (this.current = name ?? this.current);
  }

  takes(name: string): boolean {
    this.chosen ??= name;
    if (name !== this.chosen && this.wanted === undefined && !this.seen.has(name)) {
      const message = `the ${this.section} set ${quote(name)} is skipped, as only the first is used`;
      this.warnings.add(this.section, this.source.number, message);
    }
    this.seen.add(name);
    return name === this.chosen;
  }

  checkFound(): void {
    const { section, wanted, seen } = this;
    if (wanted === undefined || seen.has(wanted) || meansNone(wanted)) return;
    throw noSuchName(`${section} set`, wanted, seen);
  }
}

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
        matrix.checkRepeat(`the value of row ${quote(fields[k])}`, earlier, value);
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
