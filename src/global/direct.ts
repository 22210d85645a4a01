import type { Work } from "../core/events.js";
import { Rectangles } from "./rectangles.js";
import { GlobalMethod } from "./sampler.js";

/** DIRECT on the user's functions. All the points of an iteration are independent. */
export class Direct extends GlobalMethod {
  protected get defaultBudget(): number {
    return Math.min(1000 * Math.max(1, this.free.length), 50_000);
  }

  protected *explore(): Work<void> {
    const rectangles = new Rectangles(this.free.length);
    yield* this.sample(rectangles.centres);
    while (!this.isSpent) {
      const scores = this.scores();
      rectangles.divide(scores);
      yield* this.sample(rectangles.propose(scores));
    }
  }

  /**
   * An infeasible point never scores better than the best feasible one, and a typical violation
   * costs as much as the objective typically varies. An undefined point scores as the worst.
   */
  private scores(): number[] {
    const { trials, best } = this;
    if (!best) return trials.map(() => 0);
    let spread = 0;
    let violations = 0;
    for (const { objective, violation } of trials) {
      if (violation === Infinity) continue;
      spread += Math.abs(objective - best.objective);
      violations += violation;
    }
    const scores = trials.map(({ objective, violation }) => {
      if (best.violation > 0) return violation;
      return violation === 0
        ? objective
        : Math.max(objective, best.objective) + (violation * (spread || 1)) / (violations || 1);
    });
    const worst = scores.reduce(
      (largest, score) => (score > largest && score < Infinity ? score : largest),
      -Infinity,
    );
    return scores.map((score) => (score <= worst ? score : worst));
  }
}
