import type { Work } from "../core/events.js";
import { HEARTBEAT } from "../linalg/slices.js";
import { clamp } from "../linalg/vector.js";
import { branch, type Branching, isFractional } from "./branching.js";
import type { Domain } from "./domain.js";
import type { Incumbent } from "./incumbent.js";
import { type Node, OpenNodes } from "./open-nodes.js";
import { type Relaxation, Solved } from "./relaxation.js";
import { MOST_ROUNDS, MOST_SAVED, PLUNGE } from "./tuning.js";

/** What a tree works with. Those of a search and of its heuristics share it. */
export interface Workshop {
  readonly domain: Domain;
  readonly integers: Int32Array;
  readonly relaxation: Relaxation;
  readonly branching: Branching;
  readonly incumbent: Incumbent;
  /** Offers an integer solution of the relaxation. Returns its true cost, or nothing if the relaxation has been tightened against it. */
  offer(x: Float64Array): Work<number | undefined>;
  /** Tightens the relaxation against a fractional solution, if that is worth while at this depth. */
  refine(x: Float64Array, depth: number): Work<boolean>;
}

/** Branch and bound within the domain as it stands: plunges, each from the node with the least bound. */
export class Tree {
  nodes = 0;
  /** The least bounds of the nodes that were dropped: as close enough to the incumbent, and as beyond solving. */
  closeBound = Infinity;
  lostBound = Infinity;
  readonly open = new OpenNodes();
  private next: Node | undefined;
  private readonly mark: number;

  constructor(
    private readonly shop: Workshop,
    bound: number,
  ) {
    this.mark = shop.domain.mark;
    this.next = {
      parent: undefined,
      variable: -1,
      side: 0,
      value: 0,
      depth: 0,
      bound,
      restore: undefined,
    };
  }

  /** That of the nodes which are still to be solved. */
  get bound(): number {
    return Math.min(this.open.bound, this.next?.bound ?? Infinity);
  }

  get isDone(): boolean {
    return !this.next && this.open.size === 0;
  }

  /** Whether the next step begins a plunge. The domain is then that of the root. */
  get isBetweenPlunges(): boolean {
    return !this.next;
  }

  /** Solves one node. */
  *step(): Work<void> {
    const { open, shop } = this;
    const { domain, incumbent } = shop;
    const isChild = this.next !== undefined;
    const node = (this.next ??= open.pop());
    if (!node) return;
    let children: Node[] = [];
    if (!this.isDropped(node.bound)) {
      for (let own: Node | undefined = node; own?.parent; own = isChild ? undefined : own.parent)
        branch(domain, own.variable, own.side, own.value);
      node.restore?.();
      children = yield* this.solve(node);
      this.nodes++;
    }
    node.restore = undefined;
    const [first, second] = [children.at(0), children.at(1)];
    if (second) open.push(second);
    const reach =
      incumbent.cost === Infinity
        ? Infinity
        : open.bound + PLUNGE * (incumbent.cutoff - open.bound);
    this.next = first && !(first.bound > reach) ? first : undefined;
    if (first && !this.next) open.push(first);
    if (!this.next) domain.undoTo(this.mark);
    yield HEARTBEAT;
  }

  /** Returns its children, the more promising first. */
  private *solve(node: Node): Work<Node[]> {
    const { shop } = this;
    const { domain, relaxation, incumbent, branching, integers } = shop;
    let { bound } = node;
    for (let round = 0; ; round++) {
      const solved = domain.propagate()
        ? yield* relaxation.solve(domain, incumbent.cutoff)
        : Solved.Empty;
      if (solved === Solved.Empty) return [];
      const { objective } = relaxation;
      const x = relaxation.x.slice();
      if (solved === Solved.Optimal) {
        if (round === 0 && node.parent)
          branching.learn(
            node.variable,
            node.side,
            Math.abs(Math.floor(node.value) + node.side - node.value),
            objective - bound,
          );
        bound = Math.max(bound, objective);
        if (this.isDropped(bound)) return [];
        if (relaxation.reducedCosts) fixByReducedCosts(shop, x, relaxation.reducedCosts, objective);
      }
      const candidates = Array.from(integers).filter((j) => isFractional(x[j]));
      const mayRepeat = round < MOST_ROUNDS && solved === Solved.Optimal;
      if (candidates.length === 0) {
        const cost = yield* shop.offer(x);
        if (cost === undefined && mayRepeat) continue;
        return this.isDropped(bound) ? [] : yield* this.splitAtWholePoint(node, x, bound);
      }
      if (mayRepeat && (yield* shop.refine(x, node.depth + 100 * round))) continue;
      const restore = relaxation.save();
      const { variable, emptySide } =
        solved === Solved.Optimal
          ? yield* branching.choose(candidates, x, objective, incumbent.cutoff, restore)
          : { variable: candidates[0], emptySide: undefined };
      const value = x[variable];
      const guide =
        incumbent.x?.[variable] ?? (value - Math.floor(value) > 0.3 ? Infinity : -Infinity);
      const sides = emptySide !== undefined ? [1 - emptySide] : guide > value ? [1, 0] : [0, 1];
      const isSaved = this.open.size * x.length < MOST_SAVED;
      return sides.map((side, k) => ({
        parent: node,
        variable,
        side,
        value,
        depth: node.depth + 1,
        bound,
        restore: k > 0 && isSaved ? restore : undefined,
      }));
    }
  }

  /** The point is whole within the tolerance, but its true cost has not closed the node. */
  private *splitAtWholePoint(node: Node, x: Float64Array, bound: number): Work<Node[]> {
    const { domain, integers, incumbent } = this.shop;
    const { lower, upper } = domain;
    const error = (j: number): number =>
      lower[j] < upper[j] ? Math.abs(x[j] - Math.round(x[j])) : -1;
    const variable = integers.reduce((worst, j) => (error(j) > error(worst) ? j : worst));
    if (error(variable) < 0) {
      const { cost } = yield* incumbent.complete(
        x.map((value, j) => (domain.isInteger[j] ? lower[j] : value)),
      );
      if (Number.isNaN(cost)) this.lostBound = Math.min(this.lostBound, bound);
      return [];
    }
    const whole = Math.round(x[variable]);
    const value = clamp(
      whole + (x[variable] < whole ? -0.5 : 0.5),
      lower[variable] + 0.5,
      upper[variable] - 0.5,
    );
    return [0, 1].map((side) => ({
      parent: node,
      variable,
      side,
      value,
      depth: node.depth + 1,
      bound,
      restore: undefined,
    }));
  }

  private isDropped(bound: number): boolean {
    const { incumbent } = this.shop;
    if (bound > incumbent.cutoff) return true;
    if (incumbent.isCloseTo(bound)) this.closeBound = Math.min(this.closeBound, bound);
    return incumbent.isCloseTo(bound);
  }
}

/** An integer cannot leave its bound by more than its reduced cost allows below the cutoff. */
export function fixByReducedCosts(
  { domain, integers, incumbent }: Workshop,
  x: Float64Array,
  d: Float64Array,
  objective: number,
): void {
  const room = 1.001 * (incumbent.cutoff - objective) + 1e-7 * (1 + Math.abs(objective));
  if (!(room >= 0 && room < Infinity)) return;
  for (const j of integers) {
    if (
      Math.abs(d[j]) * (domain.upper[j] - domain.lower[j]) <= room ||
      d[j] === 0 ||
      isFractional(x[j])
    )
      continue;
    const steps = Math.floor(room / Math.abs(d[j]));
    if (d[j] > 0) domain.tighten(j, -Infinity, Math.round(x[j]) + steps);
    else domain.tighten(j, Math.round(x[j]) - steps, Infinity);
  }
}
