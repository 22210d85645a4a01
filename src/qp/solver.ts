import { MajorRecord, type MinorMeasures, type Work } from "../core/events.js";
import { State } from "../core/method.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Hessian } from "../hessian/hessian.js";
import { KktSystem } from "../kkt/system.js";
import { atOnce } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { dot } from "../linalg/vector.js";
import { PartitionSolver } from "./active-set/partition-solver.js";
import type { QpAlgorithm } from "./algorithm.js";
import { Basis } from "./basis/basis.js";
import { crash, describeCrash } from "./basis/crash.js";
import type { QpContext } from "./context.js";
import { DensePath, type SparseServices, suitsDensePath } from "./dense/dense-path.js";
import { NewtonStep } from "./newton-step.js";
import { FactorizedNullSpace, type NullSpace } from "./null-space.js";
import { withBasis } from "./partition.js";
import type { Bounds, Program } from "./program.js";
import { Progress, type QpStatus } from "./progress.js";
import { DualSimplex } from "./simplex/dual-simplex.js";
import { SparsePath } from "./sparse-kkt/sparse-path.js";
import { WorkingSet, type Partition } from "./working-set.js";
import { LARGEST_DENSE } from "./tuning.js";

/** What a small problem seldom needs, and so builds on first use. */
interface SparseMachinery {
  readonly partition: PartitionSolver;
  readonly path: SparsePath;
  readonly nullSpace: NullSpace;
}

/** Solves linear and quadratic programs over one matrix, each from the working set of the last. */
export class QpSolver {
  readonly set: WorkingSet;
  readonly progress: Progress;
  private readonly newton: NewtonStep | undefined;
  private readonly dense: DensePath | undefined;
  private built: SparseMachinery | undefined = undefined;
  private algorithm: QpAlgorithm | undefined = undefined;
  private program: Program | undefined = undefined;

  /**
   * The reduced-gradient methods bring a basis, since they go on from its factors. Given a form, it
   * may need none.
   */
  constructor(
    private readonly over: Basis | StandardForm,
    private readonly context: QpContext,
    private readonly keptDual?: DualSimplex,
  ) {
    const { options, arena } = context;
    const set = (this.set = over instanceof Basis ? over.set : new WorkingSet(over.matrix, arena));
    const progress = (this.progress = new Progress(set, context, () => this.minorFigures()));
    this.newton = set.m === 0 ? new NewtonStep(set, progress, options, arena) : undefined;
    const isSmall = !(over instanceof Basis) && suitsDensePath(over, options);
    this.dense = isSmall
      ? new DensePath(set, over.nonlinearVariables, progress, this.services(), options, arena)
      : undefined;
  }

  /** Whether each solve chooses its own basis, so that it needs no crash. */
  get isDense(): boolean {
    return this.dense !== undefined;
  }

  get nullSpace(): NullSpace {
    return this.dense?.tableau ?? this.sparse.nullSpace;
  }

  get partition(): PartitionSolver {
    return this.sparse.partition;
  }

  private get sparse(): SparseMachinery {
    if (this.built) return this.built;
    const { over, set, progress, context } = this;
    const { options, host, arena } = context;
    const basis = over instanceof Basis ? over : new Basis(over, options, host, arena, set);
    const partition = new PartitionSolver(basis, progress, options, arena, this.keptDual);
    const path = new SparsePath(set, partition, progress, context);
    return (this.built = { partition, path, nullSpace: new FactorizedNullSpace(basis) });
  }

  /** Sets the working set of a method's first subproblem. With no partition, all is free that can move. */
  begin(form: StandardForm, { values, jacobian }: Point, partition: Partition | undefined): void {
    const { set } = this;
    const { options, host, counts } = this.context;
    set.load(jacobian.values, form, values);
    if (partition?.kind === "basis") return set.adopt(partition.states);
    const hints = partition?.kind === "hints" ? partition.states : undefined;
    if (hints) crash(set, State.Superbasic, options, hints);
    else if (partition) set.adoptActiveSet(partition.states);
    else set.useSlackBasis(State.Superbasic);
    if (!partition && options.crashOption > 0 && set.m > 0 && !this.isDense) set.dropBasis();
    if (!host.wantsStatistics || counts.major > 0) return;
    host.note(
      describeCrash(
        set,
        withBasis(form, { values, jacobian: jacobian.values }, set.partition(), options),
        hints,
      ),
    );
  }

  /** Takes a step that its caller found, and that no bound is in the way of, for the solution. */
  adoptFreeStep(jacobian: SparseMatrix, bounds: Bounds, p: Float64Array): void {
    this.set.load(jacobian.values, bounds, p);
    this.set.useSlackBasis(State.Superbasic);
    this.progress.record(1);
  }

  /** By the first algorithm that takes the program on. The partition solver takes any. */
  solve(program: Program): Work<QpStatus> {
    this.program = program;
    return (
      (this.algorithm = this.newton)?.solve(program) ??
      (this.algorithm = this.dense)?.solve(program) ??
      (this.algorithm = this.sparse.path).solve(program) ??
      (this.algorithm = this.sparse.partition).solve(program)
    );
  }

  /**
   * Goes on by the partition solver, if that is affordable. Its multipliers come from a basis, where
   * those of the sparse path can be arbitrarily large on degenerate rows.
   */
  refine(program: Program): Work<QpStatus> {
    const isTooDense = this.set.freedom(false) > LARGEST_DENSE;
    if (isTooDense) this.sparse.path.sharpen();
    return isTooDense ? this.solve(program) : this.sparse.partition.solve(program);
  }

  /** The KKT system of this Hessian at a point, if its pattern has been analysed. */
  kktSystemAt({ jacobian }: Point, { sparseForm }: Hessian): KktSystem | undefined {
    const ldl = sparseForm && this.context.analyses.known(sparseForm);
    return ldl && new KktSystem(jacobian, sparseForm, ldl);
  }

  /** Fills in what the logs say of the last solve. */
  describe(record: Pick<MajorRecord, "nS" | "condHz" | "factorNonzeros" | "swaps">): void {
    record.nS = Math.max(0, this.set.freedom(false));
    record.condHz = this.algorithm?.condition() ?? 1;
    record.factorNonzeros = this.built?.partition.factorNonzeros ?? 0;
    record.swaps = this.built?.partition.swaps ?? 0;
  }

  private services(): SparseServices {
    const { over, set } = this;
    const { options, host, arena } = this.context;
    return {
      solve: (program) => (this.algorithm = this.sparse.partition).solve(program),
      describeBasis(): void {
        if (!host.wantsStatistics || set.m === 0 || over instanceof Basis) return;
        const before = set.snapshot();
        atOnce(new Basis(over, options, host, arena, set).factorize());
        set.restore(before);
      },
    };
  }

  private minorFigures(): Omit<MinorMeasures, "nInf" | "sInf"> {
    const record = new MajorRecord();
    this.describe(record);
    const { nS, condHz, factorNonzeros } = record;
    const rgNorm = this.built?.partition.gradientNorm ?? 0;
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
