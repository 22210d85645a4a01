import type { Batch, Request, Work } from "../../core/events.js";
import { OptionValues } from "../../options/values.js";
import {
  EntryList,
  joinEntries,
  joinReals,
  type PlainProblem,
} from "../../problem/plain-problem.js";
import { NO_ENTRIES } from "../../problem/problem.js";
import type { Start } from "../../problem/result.js";
import { HotSolver, type Tally, type Trial } from "../hot-solver.js";
import type { Build, Task } from "../task.js";
import { Side, type Sides } from "./sides.js";

/**
 * The problem with its pairs as a penalty, after Leyffer, López-Calva and Nocedal. Each row is the
 * difference s − t of new variables, and the objective gains ρ Σ (x − l)s + (u − x)t, which is quadratic.
 */
export class Penalty {
  readonly solver: HotSolver;
  private readonly problem: PlainProblem;
  /** The quadratic and the linear terms of the penalty, for ρ = 1. */
  private readonly products = new EntryList();
  private readonly costs = new EntryList();
  /** The entries of A that join the new variables to their rows. */
  private readonly links = new EntryList();

  constructor(
    task: Task,
    private readonly user: PlainProblem,
    { rows, cols, all }: Sides,
    build: Build,
    tally: Tally,
  ) {
    const { products, costs, links } = this;
    const { xLow, xUpp, objRow = user.nF } = user;
    const nF = Math.max(user.nF, objRow + 1);
    const [FLow, FUpp] = [
      joinReals(user.FLow, [-Infinity]).slice(0, nF),
      joinReals(user.FUpp, [Infinity]).slice(0, nF),
    ];
    let { n } = user;
    rows.forEach((i, k) => {
      const j = cols[k];
      if (xLow[j] === xUpp[j]) return;
      FLow[i] = FUpp[i] = 0;
      for (const sign of [1, -1]) {
        if (!(all[k] & (sign > 0 ? Side.Lower : Side.Upper))) continue;
        links.add(i, n, -sign);
        products.add(n, j, sign);
        costs.add(objRow, n++, -sign * (sign > 0 ? xLow[j] : xUpp[j]));
      }
    });
    const added = new Float64Array(n - user.n);
    const limits = {
      xLow: joinReals(xLow, added),
      xUpp: joinReals(
        xUpp,
        added.map(() => Infinity),
      ),
      FLow,
      FUpp,
    };
    this.problem = {
      ...user,
      ...limits,
      n,
      nF,
      objRow,
      complementary: undefined,
      x0: user.x0 && joinReals(user.x0, added),
    };
    this.solver = new HotSolver(
      task,
      { ...this.problem, ...this.data(1) },
      build,
      tally,
      task.inheritance.isVerified,
    );
    this.solver.relay = (batch) => this.relay(batch);
  }

  /** From a start of the user's problem, or from an earlier trial of this one. */
  solve(rho: number, start: Start, options: Partial<OptionValues>): Work<Trial> {
    const { n, nF } = this.problem;
    const padded = (list: number[] | undefined, length: number): number[] | undefined =>
      list && Array.from({ length }, (_, k) => list[k] ?? 0);
    const own =
      start.x?.length === n ? start : { x: padded(start.x, n), FMul: padded(start.FMul, nF) };
    return this.solver.solve(this.data(rho), own, options);
  }

  /** The user's variables and rows at a trial. */
  values({ values }: Trial): Float64Array {
    const { user, links, problem } = this;
    const own = joinReals(
      values.subarray(0, user.n),
      values.subarray(problem.n, problem.n + user.nF),
    );
    links.rows.forEach((i, e) => (own[user.n + i] -= links.values[e] * values[links.cols[e]]));
    return own;
  }

  /** What the penalty adds to the objective that is minimized, for ρ = 1. */
  size({ values }: Trial): number {
    const { products, costs } = this;
    return products.rows.reduce(
      (sum, s, e) =>
        sum + values[s] * (products.values[e] * values[products.cols[e]] + costs.values[e]),
      0,
    );
  }

  private data(rho: number): Pick<PlainProblem, "A" | "Q"> {
    const { user, products, costs, links } = this;
    const weighted = (of: EntryList): EntryList =>
      Object.assign(new EntryList(), of, {
        values: of.values.map((value) => value * (user.maximize ? -rho : rho)),
      });
    return {
      A: joinEntries(joinEntries(user.A, links), weighted(costs)),
      Q: joinEntries(user.Q ?? NO_ENTRIES, weighted(products)),
    };
  }

  /** The user's functions know nothing of what was added. */
  private *relay({ requests, count }: Batch): Work<void> {
    const { n, nF } = this.user;
    const own = requests.slice(0, count).map((request): Request => ({
      ...request,
      x: request.x.subarray(0, n),
      f: request.f.subarray(0, nF),
      hessian: request.hessian && {
        ...request.hessian,
        weights: request.hessian.weights.subarray(0, nF),
      },
    }));
    yield { kind: "batch", requests: own, count };
    own.forEach(({ rejected }, k) => (requests[k].rejected = rejected));
  }
}
