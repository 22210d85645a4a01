import type { Hessian, QuasiNewton } from "../hessian/hessian.js";
import { KktSolver, Verdict } from "../kkt/solver.js";
import type { Arena } from "../linalg/arena.js";
import { SparseMatrix } from "../linalg/sparse-matrix.js";
import { copy, dot, fill } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { State, type Work } from "../problem/events.js";
import type { Host } from "../problem/notes.js";
import { Basis } from "./basis.js";
import { PartitionSolver } from "./partition-solver.js";
import type { Program } from "./program.js";
import { Outcome, Progress } from "./progress.js";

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

/**
 * Solves linear and quadratic programs over one matrix, each from the working set of the last. For
 * each it takes the cheaper of two paths: changing a partition one variable at a time beside a
 * dense reduced Hessian, or solving sparse KKT systems.
 */
export class QpSolver {
  /** The states and values that a solve starts from, and ends at. */
  readonly basis: Basis;
  readonly progress: Progress;
  /** The reduced gradients at the solution. Those of the slacks are π. */
  readonly multipliers: Float64Array;
  private readonly partition: PartitionSolver;
  private kkt: KktSolver | undefined = undefined;
  private program: Program | undefined = undefined;
  /** Whether the states only tell free from fixed, as the KKT path leaves them. */
  private lacksBasis = false;
  /** The Hessian, if the last solve was one Newton step with all of it. */
  private wholeHessian: QuasiNewton | undefined = undefined;

  constructor(
    { rows, cols, start, index, values }: SparseMatrix,
    nonlinearVariables: number,
    private readonly options: OptionValues,
    host: Host,
    arena: Arena,
  ) {
    const matrix = new SparseMatrix(rows, cols, start, index, values);
    this.basis = new Basis(matrix, options, nonlinearVariables > 0 ? 3.99 : 10, host, arena);
    this.multipliers = arena.floats(cols);
    this.progress = new Progress(this.basis, options.minorFeasibilityTolerance, () => ({
      objective: this.objective(),
      rgNorm: this.lacksBasis ? 0 : this.partition.gradientNorm,
      condHz: this.condition(),
      nS: Math.max(0, this.freedom(false)),
    }));
    this.partition = new PartitionSolver(
      this.basis,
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
    return this.lacksBasis ? 0 : this.partition.swaps;
  }

  /** An estimate of the reduced Hessian's condition number, or 1 if it was never formed. */
  condition(): number {
    return this.wholeHessian?.condition() ?? (this.lacksBasis ? 1 : this.partition.condition());
  }

  /** Has B chosen anew from the basic and superbasic variables, before it is next used. */
  discardBasis(): void {
    this.lacksBasis = true;
  }

  /** Says that the caller has put a whole partition in `basis`. */
  trustBasis(): void {
    this.lacksBasis = false;
  }

  /** Readies B for solves with the current matrix, choosing it anew if need be. */
  factorize(): void {
    this.ensureBasis();
    this.partition.factorizeWell();
  }

  /** The states, with exactly m of them basic. Asking does not change what the next solve does. */
  states(): Int32Array {
    const { state, x } = this.basis;
    if (!this.lacksBasis) return state;
    const [stateBefore, xBefore] = [state.slice(), x.slice()];
    this.partition.selectBasis();
    const chosen = state.slice();
    state.set(stateBefore);
    x.set(xBefore);
    return chosen;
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
    basis.setBounds(lower, upper);
    progress.record(1, -1, 0);
    this.program = program;
    this.wholeHessian = H;
    return true;
  }

  solve(program: Program): Work<Outcome> {
    this.program = program;
    this.wholeHessian = undefined;
    if (this.basis.size > FEW_SUPERBASICS && this.allowsKkt(program))
      return this.solveByCheaperPath(program);
    this.ensureBasis();
    return this.partition.solve(program);
  }

  /** Forms ZᵀHZ, as a dense matrix by rows, for the current partition. */
  reducedHessian(H: Hessian | undefined): { superbasics: Int32Array; values: Float64Array } {
    const { basis } = this;
    const { size, state, basic } = basis;
    this.ensureBasis();
    const isSet =
      basis.state.reduce((basics, role) => basics + +(role === State.Basic), 0) === basis.m;
    if (isSet) basis.factorize();
    const superbasics = Int32Array.from(state.keys()).filter((j) => state[j] === State.Superbasic);
    const count = isSet ? superbasics.length : 0;
    const values = new Float64Array(count * count);
    const z = new Float64Array(size);
    const Hz = new Float64Array(size);
    for (let a = 0; H && a < count; a++) {
      const y = basis.solveColumn(superbasics[a]).values;
      z.fill(0)[superbasics[a]] = 1;
      basic.forEach((j, r) => (z[j] = -y[r]));
      H.multiply(z, Hz);
      const pi = basis.computeMultipliers(Hz);
      for (let b = 0; b <= a; b++) {
        values[a * count + b] = values[b * count + a] =
          Hz[superbasics[b]] - basis.matrix.columnDot(superbasics[b], pi);
      }
    }
    return { superbasics: superbasics.subarray(0, count), values };
  }

  private allowsKkt({ hessian, elastic }: Program): boolean {
    const { superbasicsLimit = Infinity, minorIterationsLimit, newSuperbasicsLimit } = this.options;
    if (!hessian?.sparseForm || elastic?.hardLower) return false;
    // These options speak of single changes to the partition, so for a small problem they choose that path.
    const countsChanges = minorIterationsLimit !== undefined || newSuperbasicsLimit !== undefined;
    return superbasicsLimit >= hessian.size && !(countsChanges && hessian.size <= SMALL_PROBLEM);
  }

  private *solveByCheaperPath(program: Program): Work<Outcome> {
    const { basis, progress, partition } = this;
    const firstMinor = progress.minor;
    // Free variables count whether or not they are in R yet, since each is likely to enter it.
    const free = this.freedom(true);
    const formation = free * this.minorCost(program, 0) + free ** 3 / 6;
    if (free <= FEW_SUPERBASICS || !this.kktIsCheaper(program, formation / WARM_FACTORIZATIONS)) {
      this.ensureBasis();
      const work = partition.solve(program);
      let spent = 0;
      do {
        const next = work.next();
        if (next.done) return next.value;
        yield next.value;
        spent += 3 * this.minorCost(program, partition.superbasics);
      } while (
        progress.minor - firstMinor < FEW_MINORS ||
        !this.kktIsCheaper(program, spent / COLD_FACTORIZATIONS)
      );
    }

    const before = { state: basis.state.slice(), x: basis.x.slice(), hadBasis: !this.lacksBasis };
    const verdict = yield* this.solveKkt(program);
    if (verdict === Verdict.Solved) return Outcome.Optimal;
    if (verdict === Verdict.OutOfIterations) return Outcome.IterationLimit;
    basis.state.set(before.state);
    basis.x.set(before.x);
    if (verdict === Verdict.Failed && program.mayGiveUp) return Outcome.IllConditioned;
    this.lacksBasis = !before.hadBasis;
    this.ensureBasis();
    for (let j = 0; j < basis.size; j++)
      if (basis.state[j] === State.Superbasic) basis.state[j] = State.Between;
    if (verdict === Verdict.Failed) return yield* this.solveAsLastResort(program);
    const outcome = yield* partition.solve({
      ...program,
      cost: new Float64Array(basis.size),
      hessian: undefined,
    });
    return outcome === Outcome.Optimal ? Outcome.Unbounded : outcome;
  }

  private solveKkt(program: Program): Work<Verdict> {
    const { basis } = this;
    const hessian = program.hessian as Hessian;
    this.lacksBasis = true;
    basis.setBounds(program.lower, program.upper);
    basis.placeNonbasics();
    return this.kktFor(hessian).solve(
      { ...program, hessian, weights: program.elastic?.weights },
      program.mayTruncate,
    );
  }

  /** Only the simplex method can prove that there is no feasible point. */
  private *solveAsLastResort(program: Program): Work<Outcome> {
    const work = this.partition.solve(program);
    let next = work.next();
    for (; !next.done; next = work.next()) {
      if (this.partition.superbasics > LARGEST_DENSE) return Outcome.IllConditioned;
      yield next.value;
    }
    return next.value;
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

  private ensureBasis(): void {
    if (this.lacksBasis && this.basis.m > 0) this.partition.selectBasis();
    this.lacksBasis = false;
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
