import type { Work } from "../core/events.js";
import { branch, isFractional } from "./branching.js";
import { Solved } from "./relaxation.js";
import { Tree, type Workshop } from "./tree.js";
import { EARLY_SHARE, LEAST_FIXED, NEIGHBOURHOOD_NODES, SHARE } from "./tuning.js";

/** How good a candidate for a dive a variable is, lowest first, and the side to take. */
type Rule = (j: number, value: number) => readonly [number, number];

/** Looks for integer points by diving, and by searching near the incumbent, in turn. */
export class Heuristics {
  private spent = 0;
  private turn = 0;
  private readonly rules: readonly Rule[];

  constructor(private readonly shop: Workshop) {
    const { branching, incumbent, domain } = shop;
    const fraction = (value: number): number => value - Math.floor(value);
    const towards = (value: number, side: number): [number, number] => [
      Math.abs(side - fraction(value)),
      side,
    ];
    // How many rows a move down, or up, could violate.
    const locks = new Int32Array(2 * domain.lower.length);
    for (const { index, values, lower, upper } of domain.rows) {
      index.forEach((j, k) => {
        if (upper < Infinity) locks[2 * j + +(values[k] > 0)]++;
        if (lower > -Infinity) locks[2 * j + +(values[k] < 0)]++;
      });
    }
    this.rules = [
      (_, value) => towards(value, 1),
      (j, value) =>
        towards(value, incumbent.x ? +(incumbent.x[j] > value) : Math.round(fraction(value))),
      (j, value) => {
        const side = +(locks[2 * j + 1] < locks[2 * j] + fraction(value) - 0.5);
        return [locks[2 * j + side] + towards(value, side)[0], side];
      },
      (j, value) => {
        const gains = [0, 1].map((side) => 1e-9 + branching.estimate(j, side, value));
        const side = +(gains[1] < gains[0]);
        return [gains[side] / gains[1 - side], side];
      },
    ];
  }

  get isDue(): boolean {
    const { incumbent, relaxation } = this.shop;
    return (
      this.turn < 3 || this.spent <= (incumbent.best ? SHARE : EARLY_SHARE) * relaxation.iterations
    );
  }

  /** From a solution x of the relaxation, in the domain as it stands. It leaves that as it was. */
  *run(x: Float64Array): Work<void> {
    const { domain, relaxation } = this.shop;
    const [{ mark }, { iterations }] = [domain, relaxation];
    const turn = this.turn++;
    if (turn % 3 === 2) yield* this.searchNeighbourhood(x);
    else yield* this.dive(this.rules[(turn - Math.floor(turn / 3)) % this.rules.length]);
    domain.undoTo(mark);
    this.spent += relaxation.iterations - iterations + 1;
  }

  /** Rounds one variable after another, and tries the other side once where that fails. */
  private *dive(rule: Rule): Work<void> {
    const { shop } = this;
    const { domain, relaxation, integers, incumbent } = shop;
    const solves = function* (): Work<boolean> {
      return (
        domain.propagate() && (yield* relaxation.solve(domain, incumbent.cutoff)) === Solved.Optimal
      );
    };
    for (
      let steps = 0, isSolved = yield* solves();
      isSolved && steps < 2 * integers.length + 20;
      steps++
    ) {
      const { x } = relaxation;
      let best = { j: -1, score: Infinity, side: 0 };
      for (const j of integers) {
        const [score, side] = isFractional(x[j]) ? rule(j, x[j]) : [Infinity, 0];
        if (score < best.score) best = { j, score, side };
      }
      if (best.j < 0) return void (yield* shop.offer(x.slice()));
      const [value, { mark }] = [x[best.j], domain];
      branch(domain, best.j, best.side, value);
      if (yield* solves()) continue;
      domain.undoTo(mark);
      branch(domain, best.j, 1 - best.side, value);
      isSolved = yield* solves();
    }
  }

  /** Danna, Rothberg and Le Pape's RINS, or with no incumbent Berthold's RENS. */
  private *searchNeighbourhood(x: Float64Array): Work<void> {
    const { shop } = this;
    const { domain, integers, incumbent } = shop;
    const other = incumbent.x ?? x;
    const agreed = integers.filter((j) => !isFractional(x[j]) && Math.abs(x[j] - other[j]) < 0.5);
    if (agreed.length < LEAST_FIXED * integers.length) return;
    for (const j of agreed) domain.tighten(j, Math.round(x[j]), Math.round(x[j]));
    if (!domain.propagate()) return;
    const tree = new Tree(shop, -Infinity);
    while (!tree.isDone && tree.nodes < NEIGHBOURHOOD_NODES) yield* tree.step();
  }
}
