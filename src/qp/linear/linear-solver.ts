import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import { ScaledIdentity } from "../../hessian/identity.js";
import { KktSystem } from "../../kkt/system.js";
import { LARGEST_FACTOR } from "../../linalg/arena.js";
import { Sliced } from "../../linalg/slices.js";
import type { Basis } from "../basis/basis.js";
import { crash, describeCrash } from "../basis/crash.js";
import type { QpContext } from "../context.js";
import type { Program } from "../program.js";
import { QpStatus } from "../progress.js";
import type { DualSimplex } from "../simplex/dual-simplex.js";
import { QpSolver } from "../solver.js";
import { KktSolver } from "../sparse-kkt/kkt-solver.js";
import {
  DENSE_PRODUCT,
  EARLY,
  FAR_MORE,
  FEW_ROWS_FOR_CHOICE,
  FIRST_STEPS,
  HEAD_START,
  INTERIOR_ITERATIONS,
  INTERIOR_SETUP,
  INTERIOR_VISITS,
  MANY_FREE_COLUMNS,
  SIMPLEX_VISITS,
  WORTH_ORDERING,
  WHOLE_RUN,
  WRONG_SIGNS,
} from "../tuning.js";

const NO_ENTRIES_OF_H = { rows: new Int32Array(0), cols: new Int32Array(0) };

/** Chooses among the primal simplex, the dual simplex and the interior method for an LP with no basis yet. */
export class LinearSolver {
  readonly qp: QpSolver;

  constructor(
    private readonly basis: Basis,
    readonly context: QpContext,
    dual?: DualSimplex,
  ) {
    this.qp = new QpSolver(basis, context, dual);
  }

  /** The primal method's phase 1 ends near the least violation, so it takes an LP that `seemsInfeasible`. */
  *solveCold(program: Program, seemsInfeasible = false): Work<QpStatus> {
    const { set } = this.qp;
    const { options, host } = this.context;
    const { seeksLeast } = this;
    const isPrimal =
      options.tunesPrimal || program.steering?.weight || (seemsInfeasible && seeksLeast);
    const isFree = set.size >= FEW_ROWS_FOR_CHOICE && !isPrimal;
    const before = set.snapshot();
    const dual = isFree && this.suitsDual(program) ? "cold" : undefined;
    crash(set, State.Between, dual ? { ...options, crashOption: 0 } : options, undefined);
    if (dual) yield* this.takeInFreeColumns(program);
    if (host.wantsStatistics) host.note(describeCrash(set, set.state, undefined));
    const own: Program = { ...program, dual };
    const work = this.qp.solve(own);
    if (!isFree) return yield* work;
    const outcome = yield* this.race(work, own);
    const isEarly = this.qp.progress.minor < EARLY * set.m;
    if (!(this.qp.partition.dual?.proof && isEarly && seeksLeast)) return outcome;
    set.restore(before);
    return yield* this.solveCold(program, true);
  }

  /**
   * The simplex method's `work` goes first, since its cost cannot be foreseen. That of the interior method follows
   * from the pattern. It takes over once the simplex method's pace so far shows that it will spend more.
   */
  *race(work: Work<QpStatus>, program: Program): Work<QpStatus> {
    const { basis } = this;
    const { set, progress } = this.qp;
    const perEntry = INTERIOR_ITERATIONS * INTERIOR_VISITS;
    const least = perEntry * set.matrix.nonzeros;
    let budget = this.isLarge ? HEAD_START * least : WORTH_ORDERING * least + INTERIOR_SETUP;
    const first = progress.minor;
    const partDone = (): number => ((progress.minor - first) / set.m + FIRST_STEPS) / WHOLE_RUN;
    const isTooDear = (): boolean => basis.work > Math.min(1, partDone()) * budget;
    let outcome = yield* progress.until(work, isTooDear);
    if (outcome !== undefined && outcome !== QpStatus.IllConditioned) return outcome;
    const { work: products, nonzeros } = yield* this.context.analyses.estimate(NO_ENTRIES_OF_H);
    budget =
      nonzeros > LARGEST_FACTOR
        ? Infinity
        : perEntry * (set.matrix.nonzeros + nonzeros / 3) +
          INTERIOR_ITERATIONS * DENSE_PRODUCT * products;
    if (this.likelyWork < budget) outcome ??= yield* progress.until(work, isTooDear);
    if (outcome !== undefined && (outcome !== QpStatus.IllConditioned || budget === Infinity))
      return outcome;
    // Where the interior method fails, the LP is most likely infeasible.
    return yield* this.solveFromInside(program, this.seeksLeast ? undefined : program.dual);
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
    if (!isNear) {
      set.restore(before);
      return yield* qp.solve({ ...program, dual });
    }
    set.placeNonbasics();
    yield* partition.holdSuperbasics();
    yield* this.basis.refresh();
    yield* partition.push(program);
    return yield* qp.solve({ ...program, dual: undefined });
  }

  /** A column with no bounds ends up basic. Where they are many, one elimination costs less than a pivot for each. */
  private *takeInFreeColumns({ lower, upper }: Program): Sliced<void> {
    const { set, partition } = this.qp;
    const free: number[] = [];
    for (let j = 0; j < set.n; j++)
      if (upper[j] === Infinity && lower[j] === -Infinity) free.push(j);
    if (free.length < MANY_FREE_COLUMNS * set.m) return;
    for (const j of free) set.free(j);
    set.dropBasis();
    yield* partition.holdSuperbasics();
  }

  /** Whether an infeasible LP is better left to the primal method. */
  private get seeksLeast(): boolean {
    return !this.context.options.isQuick && !this.isLarge;
  }

  private get likelyWork(): number {
    const { m, matrix } = this.qp.set;
    return SIMPLEX_VISITS * m * (m + matrix.nonzeros);
  }

  private get isLarge(): boolean {
    return (
      this.likelyWork >
      FAR_MORE * INTERIOR_ITERATIONS * INTERIOR_VISITS * this.qp.set.matrix.nonzeros
    );
  }

  /** Whether the slack basis has reduced costs of the right signs, or nearly all, so that the dual needs little of phase 1. */
  private suitsDual({ cost, lower, upper }: Program): boolean {
    const { n, m } = this.qp.set;
    let wrong = 0;
    for (let j = 0; j < n; j++)
      if (cost[j] !== 0 && Math.abs(cost[j] > 0 ? lower[j] : upper[j]) === Infinity) wrong++;
    return wrong <= WRONG_SIGNS * m;
  }
}
