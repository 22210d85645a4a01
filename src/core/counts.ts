import type { OptionValues } from "../options/values.js";
import type { StandardForm } from "./standard-form.js";

/** The iterations of one run, whichever methods take them, and their limits. */
export class Counts {
  major = 0;
  minor = 0;

  constructor(
    readonly majorLimit: number,
    readonly minorLimit: number,
  ) {}

  /** By default the limits are so high that only a run in trouble meets them. */
  static of({ n, m }: StandardForm, options: OptionValues): Counts {
    return new Counts(
      options.majorIterationsLimit ?? Math.max(10_000, 3 * Math.max(n, m)),
      options.iterationsLimit ?? Math.max(100_000, 100 * (n + m)),
    );
  }

  get isMinorExhausted(): boolean {
    return this.minor >= this.minorLimit;
  }
}
