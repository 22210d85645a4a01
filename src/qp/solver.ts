import { MajorRecord, type MinorMeasures, type Work } from "../core/events.js";
import type { SuperbasicCurvature } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { PartitionSolver } from "./active-set/partition-solver.js";
import type { QpAlgorithm } from "./algorithm.js";
import type { Basis } from "./basis/basis.js";
import { NewtonStep } from "./newton-step.js";
import { NullSpace } from "./null-space.js";
import type { Program } from "./program.js";
import { type Outcome, Progress } from "./progress.js";
import { LARGEST_DENSE, SparsePath } from "./sparse-kkt/sparse-path.js";
import type { States, WorkingSet } from "./working-set.js";

/** Solves linear and quadratic programs over one matrix, each from the working set of the last. */
export class QpSolver {
  readonly set: WorkingSet;
  readonly progress: Progress;
  readonly nullSpace: NullSpace;
  private readonly partition: PartitionSolver;
  private readonly sparsePath: SparsePath;
  private readonly algorithms: readonly QpAlgorithm[];
  private algorithm: QpAlgorithm;
  private program: Program | undefined = undefined;

  /** The reduced-gradient methods keep the basis too, since they go on from its factors. */
  constructor(basis: Basis, options: OptionValues, host: Host, arena: Arena) {
    const set = (this.set = basis.set);
    this.nullSpace = new NullSpace(basis);
    const progress = (this.progress = new Progress(set, options, host, () => this.minorFigures()));
    this.algorithm = this.partition = new PartitionSolver(basis, progress, options, arena);
    this.sparsePath = new SparsePath(set, this.partition, progress, options, host);
    this.algorithms = [new NewtonStep(set, progress, options, arena), this.sparsePath];
  }

  /** By the first algorithm that takes the program on. The partition solver takes any. */
  solve(program: Program): Work<Outcome> {
    this.program = program;
    for (const algorithm of this.algorithms) {
      const work = algorithm.solve(program);
      this.algorithm = algorithm;
      if (work) return work;
    }
    return (this.algorithm = this.partition).solve(program);
  }

  /**
   * Goes on by the partition solver, if that is affordable. Its multipliers come from a basis, where
   * those of the sparse path can be arbitrarily large on degenerate rows.
   */
  refine(program: Program): Work<Outcome> {
    const isTooDense = this.set.freedom(false) > LARGEST_DENSE;
    if (isTooDense) this.sparsePath.sharpen();
    return isTooDense ? this.solve(program) : this.partition.solve(program);
  }

  /** The states, with exactly m of them basic. Asking does not change what the next solve does. */
  states(): States {
    return this.partition.states();
  }

  reducedHessian(H: Hessian | undefined): SuperbasicCurvature {
    return this.partition.reducedHessian(H);
  }

  /** Fills in what the logs say of the last solve. */
  describe(record: Pick<MajorRecord, "nS" | "condHz" | "factorNonzeros" | "swaps">): void {
    record.nS = Math.max(0, this.set.freedom(false));
    record.condHz = this.algorithm.condition();
    record.factorNonzeros = this.partition.factorNonzeros;
    record.swaps = this.partition.swaps;
  }

  private minorFigures(): Omit<MinorMeasures, "nInf" | "sInf"> {
    const record = new MajorRecord();
    this.describe(record);
    const { nS, condHz, factorNonzeros } = record;
    const rgNorm = this.partition.gradientNorm;
    return { objective: this.objective(), rgNorm, nS, condHz, factorNonzeros };
  }

  /** The value of cᵀv + ½ vᵀHv. */
  private objective(): number {
    if (!this.program) return NaN;
    const { cost, hessian } = this.program;
    const { size, x } = this.set;
    if (!hessian) return dot(size, cost, x);
    const product = new Float64Array(hessian.size);
    hessian.multiply(x, product);
    return dot(size, cost, x) + 0.5 * dot(hessian.size, x, product);
  }
}
