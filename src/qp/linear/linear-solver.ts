import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import { ScaledIdentity } from "../../hessian/identity.js";
import { KktSystem } from "../../kkt/system.js";
import { LARGEST_FACTOR } from "../../linalg/arena.js";
import type { Basis } from "../basis/basis.js";
import { crash, describeCrash } from "../basis/crash.js";
import type { QpContext } from "../context.js";
import type { Program } from "../program.js";
import { QpStatus } from "../progress.js";
import type { DualSimplex } from "../simplex/dual-simplex.js";
import { QpSolver } from "../solver.js";
import { KktSolver } from "../sparse-kkt/kkt-solver.js";

const X = (globalThis as any).XX ?? {};
/** With fewer rows, any method takes only a few steps. */
const FEW_ROWS_FOR_CHOICE = 50;
/** The interior method takes about this many iterations, each of which visits the matrix and its factor so often. */
const INTERIOR_ITERATIONS = 30;
const INTERIOR_VISITS = X.iv ?? 10;

/** Chooses among the primal simplex, the dual simplex and the interior method for an LP with no basis yet. */
export class LinearSolver {
  readonly qp: QpSolver;

  constructor(
    private readonly basis: Basis,
    private readonly context: QpContext,
    dual?: DualSimplex,
  ) {
    this.qp = new QpSolver(basis, context, dual);
  }

  /**
   * A simplex method goes first, since its cost cannot be foreseen. That of the interior method follows
   * from the pattern, and it takes over once the simplex method has spent as much.
   */
  *solveCold(program: Program): Work<QpStatus> {
    const { qp, basis } = this;
    const { set, progress } = qp;
    const { options, host, analyses } = this.context;
    const isFree =
      set.size >= FEW_ROWS_FOR_CHOICE && options.partialPrice === 1 && !program.steering?.weight;
    const dual = isFree && this.suitsDual(program) ? "cold" : undefined;
    crash(set, State.Between, dual ? { ...options, crashOption: 0 } : options, undefined);
    if (host.wantsStatistics) host.note(describeCrash(set, set.state, undefined));
    const work = qp.solve({ ...program, dual });
    if (!isFree) return yield* work;

    const perEntry = INTERIOR_ITERATIONS * INTERIOR_VISITS;
    let budget = 5 * perEntry * set.matrix.nonzeros;
    let outcome = yield* progress.until(work, () => basis.work > budget);
    if (outcome !== undefined && outcome !== QpStatus.IllConditioned) return outcome;
    const hessian = new ScaledIdentity(0, this.context.arena, 0);
    const { work: products, nonzeros } = yield* analyses.estimate(hessian.sparseForm);
    budget =
      perEntry * (set.matrix.nonzeros + nonzeros / 3) + (INTERIOR_ITERATIONS * products) / 12;
    if (nonzeros > LARGEST_FACTOR) budget = Infinity;
    outcome ??= yield* progress.until(work, () => basis.work > budget);
    if (X.dbg)
      console.log("  switch", outcome, progress.minor, basis.work, budget, performance.now());
    if (outcome !== undefined && (outcome !== QpStatus.IllConditioned || budget === Infinity))
      return outcome;
    return yield* this.solveFromInside(program, dual);
  }

  /** The crossover takes a basis from the variables that are off their bounds, and pushes the others to a vertex. */
  *solveFromInside(program: Program, dual?: Program["dual"]): Work<QpStatus> {
    const { qp } = this;
    const { set, progress, partition } = qp;
    const hessian = new ScaledIdentity(0, this.context.arena, 0);
    const ldl = yield* this.context.analyses.of(hessian.sparseForm);
    const solver = new KktSolver(set, new KktSystem(set.matrix, hessian.sparseForm, ldl), progress);
    const before = set.snapshot();
    const isNear = yield* solver.approach({ ...program, hessian, weights: undefined });
    if (X.dbg)
      console.log("  inside", isNear, progress.minor, set.freedom(true), performance.now());
    if (!isNear) {
      set.restore(before);
      return yield* qp.solve({ ...program, dual });
    }
    set.placeNonbasics();
    yield* partition.holdSuperbasics();
    yield* this.basis.refresh();
    yield* partition.push(program);
    if (X.dbg)
      console.log("  pushed", progress.minor, this.basis.infeasibility(), performance.now());
    return yield* qp.solve({ ...program, dual: X.cd ? "hot" : undefined });
  }

  /** Whether the slack basis has reduced costs of the right signs, or nearly all, so that the dual needs little of phase 1. */
  private suitsDual({ cost, lower, upper }: Program): boolean {
    const { n, m } = this.qp.set;
    let wrong = 0;
    for (let j = 0; j < n; j++)
      if (cost[j] !== 0 && Math.abs(cost[j] > 0 ? lower[j] : upper[j]) === Infinity) wrong++;
    if (X.dbg) console.log("  lp", m, n, wrong);
    return wrong <= (X.wrong ?? 0.1) * m;
  }
}
