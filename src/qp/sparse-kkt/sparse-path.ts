import type { Work } from "../../core/events.js";
import type { Hessian, SparseForm } from "../../hessian/hessian.js";
import { KktSystem } from "../../kkt/system.js";
import { LARGEST_FACTOR } from "../../linalg/arena.js";
import type { Sliced } from "../../linalg/slices.js";
import type { PartitionSolver } from "../active-set/partition-solver.js";
import type { QpAlgorithm } from "../algorithm.js";
import type { QpContext } from "../context.js";
import type { Program } from "../program.js";
import { type Progress, QpStatus } from "../progress.js";
import type { WorkingSet } from "../working-set.js";
import { KktEnd, KktSolver } from "./kkt-solver.js";
import {
  COLD_FACTORIZATIONS,
  FEW_MINORS,
  FEW_SUPERBASICS,
  LARGEST_DENSE,
  MAX_SHIFTS,
  SMALL_PROBLEM,
  WARM_FACTORIZATIONS,
} from "../tuning.js";
import { State } from "../../core/method.js";

/**
 * Solves by sparse KKT systems where those cost less than a dense reduced Hessian. Where that is in
 * doubt, the partition solver goes first until it has spent as much; it also takes over on a failure.
 */
export class SparsePath implements QpAlgorithm {
  /** One for each pattern of Hessian, so that none is analysed twice. */
  private readonly solvers = new WeakMap<SparseForm, KktSolver>();
  private kkt: KktSolver | undefined = undefined;

  constructor(
    private readonly set: WorkingSet,
    private readonly partition: PartitionSolver,
    private readonly progress: Progress,
    private readonly context: QpContext,
  ) {}

  solve(program: Program): Work<QpStatus> | undefined {
    const { hessian, elastic } = program;
    const { superbasicsLimit = Infinity } = this.context.options;
    if (this.set.size <= FEW_SUPERBASICS || !hessian?.sparseForm || elastic?.hardLower) return;
    if (superbasicsLimit < hessian.size) return;
    if (this.countsChanges && hessian.size <= SMALL_PROBLEM) return;
    return this.solveByCheaperPath(program, hessian, hessian.sparseForm);
  }

  /** Makes the next solve more accurate, at some risk to its stability. */
  sharpen(): void {
    this.kkt?.system.regularizeLess();
  }

  condition(): number {
    return this.partition.condition();
  }

  /** Whether the user has set a limit that speaks of single changes to the partition. */
  private get countsChanges(): boolean {
    return (
      (this.context.options.minorIterationsLimit ?? this.context.options.newSuperbasicsLimit) !==
      undefined
    );
  }

  private *solveByCheaperPath(program: Program, H: Hessian, form: SparseForm): Work<QpStatus> {
    const { progress, partition } = this;
    // Free variables count whether or not they are in R yet, since each is likely to enter it.
    const freedom = this.set.freedom(true);
    // Near a solution, only as many can as have curvature. The others lie on a flat face, and may stay there.
    const free = program.isWarm ? Math.min(freedom, this.countFree(H.size)) : freedom;
    const formation = free * this.minorCost(form, 0) + free ** 3 / 6;
    if (
      free > FEW_SUPERBASICS &&
      (yield* this.kktIsCheaper(H, form, formation / WARM_FACTORIZATIONS))
    ) {
      return yield* this.solveByKkt(program, H, form);
    }
    if (free < freedom) yield* partition.holdSuperbasics();
    const earliestSwitch = progress.minor + FEW_MINORS;
    let spent = 0;
    const work = partition.solve(program);
    // Finding the other path's cost has a price too, so it waits until this one has spent as much.
    let enough = COLD_FACTORIZATIONS * this.leastKktCost;
    const hasSpentEnough = (): boolean => {
      spent += 3 * this.minorCost(form, partition.superbasics);
      return H.isConvex && progress.minor >= earliestSwitch && spent > enough;
    };
    let outcome = yield* progress.until(work, hasSpentEnough);
    if (outcome !== undefined) return outcome;
    enough = COLD_FACTORIZATIONS * (yield* this.kktCost(form));
    if (spent <= enough) outcome = yield* progress.until(work, hasSpentEnough);
    return outcome ?? (yield* this.solveByKkt(program, H, form));
  }

  private *solveByKkt(program: Program, hessian: Hessian, form: SparseForm): Work<QpStatus> {
    const { set, partition } = this;
    const before = set.snapshot();
    if (this.countsChanges || this.context.options.partialPrice > 1)
      this.context.host.note({ kind: "warning", about: "sparse-path", index: 0 });
    const convex = { ...program, hessian, weights: program.elastic?.weights };
    const kkt = (this.kkt = this.solvers.get(form) ?? (yield* this.newSolver(form)));
    let end = yield* kkt.solve(convex, program.mayTruncate);
    // A Hessian that is barely definite gives a solution too far away to find.
    for (
      let k = 0;
      k < MAX_SHIFTS && (end === KktEnd.Ray || (end === KktEnd.Failed && !program.mayGiveUp));
      k++
    ) {
      if (!hessian.convexify?.()) break;
      set.restore(before);
      end = yield* kkt.solve(convex, program.mayTruncate);
    }
    if (end === KktEnd.Solved) return QpStatus.Optimal;
    if (end === KktEnd.OutOfIterations) return QpStatus.IterationLimit;
    set.restore(before);
    if (end === KktEnd.Failed && program.mayGiveUp) {
      set.dropBasis();
      return QpStatus.IllConditioned;
    }

    // Only the simplex method can prove that there is a feasible point, or that there is none.
    yield* partition.holdSuperbasics();
    if (end === KktEnd.Ray) {
      const cost = new Float64Array(set.size);
      const outcome = yield* partition.solve({ ...program, cost, hessian: undefined });
      return outcome === QpStatus.Optimal ? QpStatus.Unbounded : outcome;
    }
    const isTooDense = (): boolean => partition.superbasics > LARGEST_DENSE;
    return (
      (yield* this.progress.until(partition.solve(program), isTooDense)) ?? QpStatus.IllConditioned
    );
  }

  /** Among the first `size` variables, those that are off their bounds. */
  private countFree(size: number): number {
    const { set } = this;
    let count = 0;
    for (let j = 0; j < size; j++) if (set.isFree(j) || set.state[j] === State.Between) count++;
    return count;
  }

  /** Whether one KKT factorization costs less than this, and would be valid. */
  private *kktIsCheaper(H: Hessian, form: SparseForm, cost: number): Sliced<boolean> {
    return H.isConvex && cost >= this.leastKktCost && (yield* this.kktCost(form)) < cost;
  }

  private get leastKktCost(): number {
    return 20 * this.set.matrix.nonzeros;
  }

  /** Roughly the multiplications in one factorization and a few solves. */
  private *kktCost(form: SparseForm): Sliced<number> {
    const { size } = this.set;
    const { work, nonzeros } = yield* this.context.analyses.estimate(form);
    if (nonzeros > LARGEST_FACTOR) return Infinity;
    const rank = form.lowRank?.largestRank ?? 0;
    return work + (rank + 12) * (nonzeros + 2 * size) + 0.25 * rank * rank * size;
  }

  private *newSolver(form: SparseForm): Sliced<KktSolver> {
    const { set, progress, context } = this;
    const system = new KktSystem(set.matrix, form, yield* context.analyses.of(form));
    const solver = new KktSolver(set, system, progress);
    this.solvers.set(form, solver);
    return solver;
  }

  /** Roughly the multiplications in a product with Z, H and Zᵀ, and a solve with R. */
  private minorCost({ rows, diagonal, lowRank }: SparseForm, superbasics: number): number {
    const { matrix, size } = this.set;
    const product = rows.length + diagonal.length * (1 + (lowRank?.rank ?? 0));
    const solves = 2 * (size + this.partition.factorNonzeros);
    return matrix.nonzeros + solves + product + superbasics * superbasics;
  }
}
