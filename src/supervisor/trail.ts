import type { History } from "../termination/history.js";
import type { Iterate } from "../termination/iterate.js";
import { CRAWL, FAR_OUT, LAST_FEW, OUTWARDS, STRETCH } from "./tuning.js";

/** The last few iterates of a run, from which it tells a valley that has no end. */
export class Trail {
  /** For each: the variable that has grown most since the start, by what factor, and the objective. */
  private readonly marks: { variable: number; growth: number; objective: number }[] = [];
  private major = -1;
  private isStationary = false;

  constructor(private readonly history: History) {}

  note({ major, point: { values, objective }, measures }: Iterate): void {
    this.isStationary = measures.isStationary;
    const { firstValues } = this.history;
    const mark = { variable: 0, growth: 0, objective };
    for (let j = 0; j < firstValues.length; j++) {
      const growth = Math.abs(values[j]) / (1 + Math.abs(firstValues[j]));
      if (growth > mark.growth) [mark.variable, mark.growth] = [j, growth];
    }
    // An iteration that stays where it is says nothing of the way ahead.
    if (major === this.major || objective === this.marks.at(-1)?.objective) return;
    this.major = major;
    if (this.marks.push(mark) > 2 * STRETCH + 1) this.marks.shift();
  }

  /**
   * A variable that is far out and still going as fast as before, for next to no gain. Steps that come
   * to a minimum get shorter, and their gradient vanishes. Those that rounding stops only get shorter.
   */
  get runaway(): number | undefined {
    const { marks } = this;
    if (marks.length <= 2 * STRETCH) return undefined;
    const [first, middle, late, last] = [0, STRETCH, 2 * STRETCH - LAST_FEW, 2 * STRETCH].map(
      (k) => marks[k],
    );
    const isGoingOut =
      last.growth > FAR_OUT &&
      middle.growth > OUTWARDS * first.growth &&
      last.growth > OUTWARDS * middle.growth &&
      (!this.isStationary || last.growth > OUTWARDS ** (LAST_FEW / STRETCH) * late.growth);
    const gain = first.objective - last.objective;
    return isGoingOut && gain > 0 && gain < CRAWL * Math.abs(last.objective)
      ? last.variable
      : undefined;
  }
}
