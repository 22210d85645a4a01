import { InputError } from "../../problem/input-error.js";
import { quote } from "../../problem/text.js";
import type { MpsSource } from "./source.js";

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
      this.source.warn(this.section, message);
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
