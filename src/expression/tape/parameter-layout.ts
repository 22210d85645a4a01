import type { Parameters } from "../../problem/parameters.js";

/** A named number or array of them, and its first place among a graph's parameters. */
export interface Declaration {
  readonly name: string;
  readonly value: number | readonly number[];
  readonly first: number;
}

/** Takes named parameters to the slots of a tape. */
export class ParameterLayout {
  constructor(private readonly declarations: readonly Declaration[] = []) {}

  /** The declared values, as plain data that the caller may keep. */
  values(): Parameters {
    return Object.fromEntries(
      this.declarations.map(({ name, value }) => [
        name,
        typeof value === "number" ? value : [...value],
      ]),
    );
  }

  /** The value of each of a graph's parameters. */
  flat(given: Parameters | undefined): number[] {
    const value: number[] = [];
    this.load(given, { value, firstParameter: 0 });
    return value;
  }

  /** One that is not `given` has its declared value. Returns whether any slot has changed. */
  load(
    given: Parameters | undefined,
    { value: slots, firstParameter }: { value: Float64Array | number[]; firstParameter: number },
  ): boolean {
    let hasChanged = false;
    for (const { name, value: declared, first } of this.declarations) {
      const value = (given && Object.hasOwn(given, name) ? given[name] : undefined) ?? declared;
      const length = typeof declared === "number" ? 1 : declared.length;
      for (let k = 0, slot = firstParameter + first; k < length; k++, slot++) {
        const entry = typeof value === "number" ? value : value[k];
        hasChanged ||= slots[slot] !== entry;
        slots[slot] = entry;
      }
    }
    return hasChanged;
  }
}
