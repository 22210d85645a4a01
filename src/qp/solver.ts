import type { Hessian, QuasiNewton } from "../hessian/hessian.js";
import { KktSolver, Verdict } from "../kkt/solver.js";
import type { Arena } from "../linalg/arena.js";
import { copy, dot, fill } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import { State, type SuperbasicCurvature } from "../problem/method.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import { BasisSelector } from "./basis-selector.js";
import { Basis } from "./basis.js";
import { PartitionSolver } from "./partition-solver.js";
import type { Program } from "./program.js";
import { Outcome, Progress } from "./progress.js";
import { formReducedHessian } from "./reduced-hessian.js";

/** Below this many superbasics, or minor iterations, the dense factor wins without a doubt. */
const FEW_SUPERBASICS = 30;
const FEW_MINORS = 100;
/** The factorizations that the KKT path is expected to need from a fair guess, and from none. */
const WARM_FACTORIZATIONS = 2;
const COLD_FACTORIZATIONS = 50;
/** Up to this many nonlinear variables, the dense path is affordable whatever their states. */
const SMALL_PROBLEM = 300;
/** Where the KKT path has failed, the dense factor takes over up to this order. */
const LARGEST_DENSE = 2000;
/** `LU factor tolerance` by default: an LP can trade more stability for sparsity. */
const FACTOR_TOLERANCE = { linear: 10, nonlinear: 3.99 };

/**
 * Solves linear and quadratic programs over one matrix, each from the working set of the last. For
 * each it takes the cheaper of two paths: changing a partition one variable at a time beside a
 * dense reduced Hessian, or solving sparse KKT systems.
 */
export class QpSolver {
  /** The variables and slacks: where a solve starts, and where it ends. */
  readonly x: Float64Array;
  /** The reduced gradients at the solution. Those of the slacks are π. */
  readonly multipliers: Float64Array;
  readonly pi: Float64Array;
  readonly basis: Basis;
  readonly progress: Progress;
  private readonly selector: BasisSelector;
  private readonly partition: PartitionSolver;
  private kkt: KktSolver | undefined = undefined;
  private program: Program | undefined = undefined;
  /** The Hessian, if the last solve was one Newton step with all of it. */
  private wholeHessian: QuasiNewton | undefined = undefined;

  constructor(
    {
      n,
      m,
      matrix,
      nonlinearVariables,
    }: Pick<StandardForm, "n" | "m" | "matrix" | "nonlinearVariables">,
    private readonly options: OptionValues,
    private readonly host: Host,
    arena: Arena,
  ) {
    const tolerance = FACTOR_TOLERANCE[nonlinearVariables > 0 ? "nonlinear" : "linear"];
    const basis = new Basis(matrix.withValues(matrix.values), options, tolerance, host, arena);
    this.basis = basis;
    this.x = basis.x;
    this.multipliers = arena.floats(n + m);
    this.pi = arena.view(this.multipliers, n, m);
    this.progress = new Progress(basis, options, () => ({
      objective: this.objective(),
      rgNorm: basis.isChosen ? this.partition.gradientNorm : 0,
      condHz: this.condition(),
      nS: this.superbasics,
    }));
    this.selector = new BasisSelector(basis, arena);
    this.partition = new PartitionSolver(
      basis,
      this.progress,
      this.multipliers,
      nonlinearVariables,
      options,
      arena,
    );
  }

  get superbasics(): number {
    return this.wholeHessian ? this.basis.size : Math.max(0, this.freedom(false));
  }

  /** How many variables were moved into B to improve its condition, in the last solve. */
  get swaps(): number {
    return this.basis.isChosen ? this.selector.swaps : 0;
  }

  /** An estimate of the reduced Hessian's condition number, or 1 if it was never formed. */
  condition(): number {
    return this.wholeHessian?.condition() ?? (this.basis.isChosen ? this.partition.condition() : 1);
  }

  /** Readies B for solves with the current matrix. */
  factorize(): void {
    this.selector.ensureChosen();
    this.selector.factorizeWell();
  }

  /** The states, with exactly m of them basic. Asking does not change what the next solve does. */
  states(): Int32Array {
    return this.basis.isChosen ? this.basis.state : this.selector.preview();
  }

  reducedHessian(H: Hessian | undefined): SuperbasicCurvature {
    this.selector.ensureChosen();
    return formReducedHessian(this.basis, H);
  }

  /**
   * With no rows, no linear variables and no bound in the way, the solution is −H⁻¹c. Returns
   * whether that is so; if not, it has changed nothing but `multipliers`.
   */
  tryNewtonStep(program: Program, H: QuasiNewton): boolean {
    const { basis, progress, multipliers: p } = this;
    const { size, state, x } = basis;
    const { lower, upper, cost } = program;
    if (H.size < size || progress.exhausted || (this.options.superbasicsLimit ?? size) < size)
      return false;
    for (let j = 0; j < size; j++) {
      if (state[j] !== State.Superbasic) return false;
      p[j] = -cost[j];
    }
    H.solve(p);
    for (let j = 0; j < size; j++) if (!(p[j] > lower[j] && p[j] < upper[j])) return false;
    copy(size, p, x);
    fill(size, 0, p);
    basis.setBounds(program);
    progress.record(1);
    this.program = program;
    this.wholeHessian = H;
    return true;
  }

  solve(program: Program): Work<Outcome> {
    this.program = program;
    this.wholeHessian = undefined;
    const hasChoice = this.basis.size > FEW_SUPERBASICS && this.allowsKkt(program);
    return hasChoice ? this.solveByCheaperPath(program) : this.solveByPartition(program);
  }

  /**
   * Goes on by the partition path, if that is affordable. Its multipliers come from a basis, where
   * those of the KKT path can be arbitrarily large on degenerate rows.
   */
  *refine(program: Program): Work<Outcome> {
    if (this.superbasics > LARGEST_DENSE) return yield* this.solve(program);
    return yield* this.solveByPartition(program);
  }

  /** Whether the user has set a limit that speaks of single changes to the partition. */
  private get countsChanges(): boolean {
    return (this.options.minorIterationsLimit ?? this.options.newSuperbasicsLimit) !== undefined;
  }

  private allowsKkt({ hessian, elastic }: Program): boolean {
    const { superbasicsLimit = Infinity } = this.options;
    if (!hessian?.sparseForm || elastic?.hardLower) return false;
    return (
      superbasicsLimit >= hessian.size && !(this.countsChanges && hessian.size <= SMALL_PROBLEM)
    );
  }

  private *solveByCheaperPath(program: Program): Work<Outcome> {
    const { progress, partition } = this;
    // Free variables count whether or not they are in R yet, since each is likely to enter it.
    const free = this.freedom(true);
    const formation = free * this.minorCost(program, 0) + free ** 3 / 6;
    if (free > FEW_SUPERBASICS && this.kktIsCheaper(program, formation / WARM_FACTORIZATIONS)) {
      return yield* this.solveByKkt(program);
    }
    const patience = progress.minor + FEW_MINORS;
    let spent = 0;
    const outcome = yield* until(this.solveByPartition(program), () => {
      spent += 3 * this.minorCost(program, partition.superbasics);
      return progress.minor >= patience && this.kktIsCheaper(program, spent / COLD_FACTORIZATIONS);
    });
    return outcome ?? (yield* this.solveByKkt(program));
  }

  private solveByPartition(program: Program): Work<Outcome> {
    const { basis, selector } = this;
    selector.ensureChosen();
    basis.setBounds(program);
    basis.placeNonbasics();
    selector.factorizeWell();
    return this.partition.solve(program);
  }

  private *solveByKkt(program: Program): Work<Outcome> {
    const { basis, partition } = this;
    const { size, state, x, isChosen } = basis;
    const hessian = program.hessian as Hessian;
    const before = { state: state.slice(), x: x.slice() };
    if (this.countsChanges || this.options.partialPrice > 1)
      this.host.note({ kind: "doubt", about: "sparse-path", index: 0 });
    basis.isChosen = false;
    basis.setBounds(program);
    basis.placeNonbasics();
    const convex = { ...program, hessian, weights: program.elastic?.weights };
    const verdict = yield* this.kktFor(hessian).solve(convex, program.mayTruncate);
    if (verdict === Verdict.Solved) return Outcome.Optimal;
    if (verdict === Verdict.OutOfIterations) return Outcome.IterationLimit;
    state.set(before.state);
    x.set(before.x);
    if (verdict === Verdict.Failed && program.mayGiveUp) return Outcome.IllConditioned;

    // Only the simplex method can prove that there is a feasible point, or that there is none.
    basis.isChosen = isChosen;
    this.selector.ensureChosen();
    for (let j = 0; j < size; j++) if (state[j] === State.Superbasic) state[j] = State.Between;
    if (verdict === Verdict.Ray) {
      const cost = new Float64Array(size);
      const outcome = yield* this.solveByPartition({ ...program, cost, hessian: undefined });
      return outcome === Outcome.Optimal ? Outcome.Unbounded : outcome;
    }
    const isTooDense = (): boolean => partition.superbasics > LARGEST_DENSE;
    return (yield* until(this.solveByPartition(program), isTooDense)) ?? Outcome.IllConditioned;
  }

  /** Whether one KKT factorization costs less than this, and would be valid. */
  private kktIsCheaper({ hessian }: Program, cost: number): boolean {
    // It cannot cost less than this, and finding out exactly has a price too.
    if (!hessian || cost < 20 * this.basis.matrix.nonzeros) return false;
    return this.kktFor(hessian).system.cost < cost && hessian.isConvex;
  }

  private kktFor({ sparseForm }: Hessian): KktSolver {
    const { matrix, x, state } = this.basis;
    if (sparseForm && this.kkt?.system.form !== sparseForm) {
      this.kkt = new KktSolver(matrix, sparseForm, x, this.multipliers, state, this.progress);
    }
    return this.kkt as KktSolver;
  }

  /** Roughly the multiplications in a product with Z, H and Zᵀ, and a solve with R. */
  private minorCost({ hessian }: Program, superbasics: number): number {
    const { matrix, size, factorNonzeros } = this.basis;
    const form = hessian?.sparseForm;
    const product = form
      ? form.rows.length + form.diagonal.length * (1 + (form.lowRank?.rank ?? 0))
      : 0;
    return matrix.nonzeros + 2 * (size + factorNonzeros) + product + superbasics * superbasics;
  }

  /** How many more variables are free than there are rows. */
  private freedom(withWaiting: boolean): number {
    const { size, m, state } = this.basis;
    let free = -m;
    for (let j = 0; j < size; j++) {
      const role: State = state[j];
      if (
        role === State.Basic ||
        role === State.Superbasic ||
        (withWaiting && role === State.Between)
      )
        free++;
    }
    return free;
  }

  /** The value of cᵀv + ½ vᵀHv. */
  private objective(): number {
    if (!this.program) return NaN;
    const { cost, hessian } = this.program;
    const { size, x } = this.basis;
    if (!hessian) return dot(size, cost, x);
    const product = new Float64Array(hessian.size);
    hessian.multiply(x, product);
    return dot(size, cost, x) + 0.5 * dot(hessian.size, x, product);
  }
}

/** Lets work go on until it ends, or until `isEnough` holds after one of its events. */
function* until<T>(work: Work<T>, isEnough: () => boolean): Work<T | undefined> {
  for (let next = work.next(); ; next = work.next()) {
    if (next.done) return next.value;
    yield next.value;
    if (isEnough()) return undefined;
  }
}
