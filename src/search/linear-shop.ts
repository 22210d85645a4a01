import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import { joinReals } from "../problem/plain-problem.js";
import type { Trial } from "../transform/hot-solver.js";
import type { Task } from "../transform/task.js";
import { Branching, isFractional } from "./branching.js";
import { Separator } from "./cuts/separator.js";
import type { Domain } from "./domain.js";
import type { Incumbent } from "./incumbent.js";
import { LpRelaxation } from "./lp-relaxation.js";
import type { OuterApproximation } from "./outer-approximation.js";
import { Solved } from "./relaxation.js";
import type { Workshop } from "./tree.js";
import {
  FAR_MISSED,
  MOST_CUT_ROUNDS,
  OLDEST_TANGENT,
  STALLED,
  STRONG_ITERATIONS,
  TANGENT_DEPTH,
} from "./tuning.js";

/** Branch and cut over LPs: the problem's own, or an outer approximation of a convex one. */
export class LinearShop implements Workshop {
  readonly relaxation: LpRelaxation;
  readonly branching: Branching;

  constructor(
    { form, options }: Task,
    readonly domain: Domain,
    readonly integers: Int32Array,
    readonly incumbent: Incumbent,
    private readonly root: Trial,
    private readonly outer: OuterApproximation | undefined,
  ) {
    const { n, userIndex } = form;
    const added = domain.lower.length - n;
    const isUnbounded = root.exit.reason.startsWith("unbounded");
    const cost = joinReals(
      form.cost.subarray(0, n),
      new Float64Array(added).fill(outer?.unit ?? 0),
    ).map((c) => (isUnbounded ? 0 : c));
    // What propagation implies of a continuous variable would only make the LP degenerate, unless it is fixed or bounds a free one.
    const box = {
      lower: domain.lower.map((bound, j) =>
        domain.isInteger[j] || j >= n ? bound : form.lower[j],
      ),
      upper: domain.upper.map((bound, j) =>
        domain.isInteger[j] || j >= n ? bound : form.upper[j],
      ),
    };
    const ofForm = Array.from(userIndex, (k, j): State =>
      outer ? (j < n ? State.AtLower : State.Basic) : root.states[j < n ? k : n + k],
    );
    const states = [
      ...ofForm.slice(0, n),
      ...new Array<State>(added).fill(State.Between),
      ...ofForm.slice(n),
    ];
    this.relaxation = new LpRelaxation(
      domain.rows,
      cost,
      box,
      states.map((state) => (state === State.Superbasic ? State.Between : state)),
      options,
    );
    this.branching = new Branching(this.relaxation, domain, STRONG_ITERATIONS);
  }

  /** Adds rounds of cuts at the root, and tells each new bound. */
  *cutRoot(onBound: (bound: number) => void): Work<void> {
    const { relaxation: lp, domain, outer, incumbent } = this;
    if (outer) lp.change(yield* outer.tangentsAt(this.root), Infinity);
    const separator = new Separator(lp, domain);
    const bounds: number[] = [];
    while ((yield* lp.solve(domain, incumbent.cutoff)) === Solved.Optimal) {
      const round = bounds.push(lp.objective) - 1;
      onBound(lp.objective);
      const gain = lp.objective - (bounds.at(-4) ?? -Infinity);
      const isWhole = !this.integers.some((j) => isFractional(lp.x[j]));
      const isOver =
        isWhole ||
        round === MOST_CUT_ROUNDS ||
        gain <= STALLED * (lp.objective - bounds[0]) + 1e-9 * Math.abs(lp.objective);
      const cuts = isOver
        ? []
        : [
            ...(yield* separator.run()),
            ...(outer ? yield* outer.separate(lp.x, FAR_MISSED / 10) : []),
          ];
      lp.change(cuts, cuts.length > 0 ? 2 : 0);
      if (cuts.length === 0) return;
    }
  }

  *offer(x: Float64Array): Work<number | undefined> {
    const { outer, relaxation: lp } = this;
    const { cost, trial } = yield* this.incumbent.complete(x);
    if (!outer) return cost;
    const cuts = [...(trial ? yield* outer.tangentsAt(trial) : []), ...(yield* outer.separate(x))];
    if (cuts.length === 0) return cost;
    lp.change(cuts, OLDEST_TANGENT);
    return undefined;
  }

  *refine(x: Float64Array, depth: number): Work<boolean> {
    const cuts =
      this.outer && depth <= TANGENT_DEPTH ? yield* this.outer.separate(x, FAR_MISSED) : [];
    if (cuts.length > 0) this.relaxation.change(cuts, OLDEST_TANGENT);
    return cuts.length > 0;
  }
}
