import { State } from "../../core/method.js";
import { Demand, type Host } from "../../core/notes.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Arena } from "../../linalg/arena.js";
import type { Sliced } from "../../linalg/slices.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { SparseVector } from "../../linalg/sparse-vector.js";
import { maxNorm, violation } from "../../linalg/vector.js";
import { NONE, type PivotRules } from "../../lu/elimination.js";
import type { Factorizer } from "../../lu/factorizer.js";
import { SparseLU } from "../../lu/lu.js";
import type { OptionValues } from "../../options/values.js";
import { WorkingSet } from "../working-set.js";
import { BasisSelector } from "./selector.js";
import { describeFactors } from "./statistics.js";
import { BASIS_ROW_ERROR, GROWTH_LIMIT, MAX_UPDATES, RENEWAL_COST } from "../tuning.js";

/** `LU factor tolerance` by default: an LP can trade more stability for sparsity. */
const FACTOR_TOLERANCE = { linear: 10, nonlinear: 3.99 };

export function pivotRules(
  { nonlinearVariables }: Pick<StandardForm, "nonlinearVariables">,
  options: OptionValues,
): PivotRules {
  const kind = nonlinearVariables > 0 ? "nonlinear" : "linear";
  return {
    pivoting: options.luPivoting,
    factorTolerance: options.luFactorTolerance ?? FACTOR_TOLERANCE[kind],
    densityTolerance: options.luDensityTolerance,
    singularityTolerance: options.luSingularityTolerance,
  };
}

/** The factors of B in a working set's partition B x_B + S x_S + N x_N = 0 (8), and solves with them. */
export class Basis {
  readonly nonlinearVariables: number;
  readonly lu: SparseLU;
  /** B⁻¹ times the entering column, and the row of B⁻¹ for the leaving one. */
  readonly column: SparseVector;
  readonly inverseRow: SparseVector;
  rules: PivotRules;
  /** How many columns the factorizations have had to replace by slacks. */
  repairs = 0;
  /** How many variables the last `factorizeWell` moved into B. */
  swaps = 0;
  private readonly vector: SparseVector;
  private selector: BasisSelector | undefined = undefined;
  private factorizations = 0;
  /** The columns that the factors are for, and the values that the matrix had then. */
  private readonly factorized: Int32Array;
  private version = -1;
  /** About how many entries the factorizations and solves have visited. */
  work = 0.0;
  /** What the updates have added to the cost of the solves so far. */
  private extraWork = 0;
  /** Why the next factorization will be needed. */
  private demand = Demand.First;

  constructor(
    { matrix, nonlinearVariables }: Pick<StandardForm, "matrix" | "nonlinearVariables">,
    private readonly options: OptionValues,
    public host: Host,
    private readonly arena: Arena,
    readonly set = new WorkingSet(matrix, arena),
  ) {
    const m = matrix.rows;
    this.nonlinearVariables = nonlinearVariables;
    const capacity = Math.min(matrix.nonzeros, m * Math.min(m, 4));
    const maxUpdates = Math.min(options.factorizationFrequency ?? MAX_UPDATES, 10 * m + 20);
    this.lu = new SparseLU(m, capacity, maxUpdates, arena);
    this.column = new SparseVector(m, arena);
    this.inverseRow = new SparseVector(m, arena);
    this.vector = new SparseVector(m, arena);
    this.factorized = arena.ints(m);
    this.rules = pivotRules(this, options);
  }

  get factorNonzeros(): number {
    return this.lu.nonzeros + this.set.m;
  }

  /** Chooses B from the free variables, if the working set has none. */
  *ensureChosen(): Sliced<void> {
    if (!this.set.hasBasis) yield* this.choose();
  }

  /** Factorizes B and solves for its variables, choosing it anew if the superbasics move it too much. */
  *factorizeWell(): Sliced<void> {
    this.swaps = 0;
    if (this.set.m === 0) return;
    yield* this.factorize();
    if (!(this.nullSpaceGrowth() <= GROWTH_LIMIT)) {
      this.swaps = yield* this.choose();
      yield* this.factorize();
    }
    this.computeBasics();
  }

  /** Factorizes B, with slacks in place of dependent columns. */
  *factorize(): Sliced<void> {
    const { m, n, basic, matrix } = this.set;
    this.version = -1;
    const rank = yield* this.lu.factorize(matrix, basic, this.rules);
    this.factorizations++;
    this.extraWork = 0;
    this.noteFactors(this.lu.factorizer, matrix, basic, this.rules);
    this.work += RENEWAL_COST * this.lu.nonzeros + this.lu.nonzeros ** 2 / (m + 1);
    this.repairs += m - rank;
    if (rank < m) this.set.useBasis(basic.map((j, r) => (j === NONE ? n + r : j)));
    this.factorized.set(basic);
    this.version = this.set.version;
  }

  /** Whether the factors in hand are those of the working set's basis. If so, that takes their order. */
  resume(): boolean {
    const { set, factorized } = this;
    if (this.version !== set.version) return false;
    for (let r = 0; r < set.m; r++) if (set.state[factorized[r]] !== State.Basic) return false;
    set.basic.set(factorized);
    return true;
  }

  /** Solves B x_B = −S x_S − N x_N. */
  computeBasics(): void {
    const { m, x, basic } = this.set;
    if (m === 0) return;
    for (let r = 0; r < m; r++) x[basic[r]] = 0;
    this.refineBasics();
  }

  /** Takes what is left of the rows' residuals out of the basic variables. */
  refineBasics(): void {
    this.computeResidual();
    this.lu.solve(this.vector);
    this.moveBasics(1, this.vector);
  }

  /** Factorizes B and solves for its variables, under stricter pivoting if accuracy needs it. */
  *refresh(): Sliced<void> {
    yield* this.factorize();
    this.computeBasics();
    if (this.set.m === 0 || this.rules.factorTolerance <= 1.1 || this.rowsHold()) return;
    this.rules = { ...this.rules, factorTolerance: Math.sqrt(this.rules.factorTolerance) };
    yield* this.refresh();
  }

  /** The π with Bᵀπ = g_B, where g is zero from `length` on. It is valid until the next call of any kind. */
  computeMultipliers(gradient: Float64Array, length = gradient.length): SparseVector {
    const { vector: work } = this;
    const { m, basic } = this.set;
    work.clear();
    for (let r = 0; r < m; r++) {
      const j = basic[r];
      if (j < length && gradient[j] !== 0) work.add(r, gradient[j]);
    }
    if (work.count > 0) this.lu.solveTransposed(work);
    return work;
  }

  /** Sets `column` to B⁻¹a_q. */
  solveColumn(q: number): SparseVector {
    const { column } = this;
    column.clear();
    this.set.matrix.scatterColumn(q, 1, column);
    if (this.set.m > 0) this.lu.solve(column, true);
    return column;
  }

  /** Sets `inverseRow` to B⁻ᵀe_r. */
  solveRow(r: number): SparseVector {
    const { inverseRow } = this;
    inverseRow.clear();
    inverseRow.add(r, 1);
    this.lu.solveTransposed(inverseRow, true);
    return inverseRow;
  }

  /** Sets d = g − (A −I)ᵀπ, which is π for the slacks and zero for the basic variables. Returns ‖π‖∞. */
  computeReducedGradients(gradient: Float64Array, d: Float64Array): number {
    const { size, state, matrix } = this.set;
    const pi = this.computeMultipliers(gradient);
    for (let j = 0; j < size; j++) {
      d[j] = state[j] === State.Basic ? 0 : gradient[j] - matrix.columnDot(j, pi.values);
    }
    return pi.maxNorm();
  }

  /** Sets w to the listed superbasics' pivots in row r of B⁻¹S. Returns the largest's place, or −1. */
  chooseReplacement(r: number, superbasics: Int32Array, count: number, w: Float64Array): number {
    const inverseRow = this.solveRow(r).values;
    let best = -1;
    for (let k = 0; k < count; k++) {
      w[k] = this.set.matrix.columnDot(superbasics[k], inverseRow);
      if (best < 0 || Math.abs(w[k]) >= Math.abs(w[best])) best = k;
    }
    return best;
  }

  /** x_B −= step · y. */
  moveBasics(step: number, { index, values, count }: SparseVector): void {
    const { x, basic } = this.set;
    for (let k = 0; k < count; k++) x[basic[index[k]]] -= step * values[index[k]];
  }

  /**
   * Puts q in column r of B, after `solveColumn(q)` and `solveRow(r)`. Returns false if the factors
   * could not follow, or are due for renewal; the caller must then `refresh`.
   */
  exchange(r: number, q: number): boolean {
    const { set, lu, options } = this;
    set.makeBasic(r, q);
    if (!lu.replace(r, this.column.values[r], options.luUpdateTolerance)) {
      this.demand = lu.updates === lu.maxUpdates ? Demand.Frequency : Demand.Unstable;
      return false;
    }
    this.factorized[r] = q;
    this.work +=
      ((this.column.count + this.inverseRow.count) / set.m) * (lu.nonzeros + set.matrix.nonzeros);
    if (lu.updates % options.checkFrequency === 0 && !this.rowsHold()) {
      this.demand = Demand.Residual;
      return false;
    }
    // Renew the factors once the updates have cost about as much as that would.
    this.extraWork += Math.max(0, lu.nonzeros - lu.freshNonzeros);
    const renewal = RENEWAL_COST * (lu.freshNonzeros + set.m + 0.1 * set.matrix.nonzeros);
    if (this.extraWork < renewal) return true;
    this.demand = Demand.Fill;
    return false;
  }

  /** The largest bound violation of a basic variable. */
  infeasibility(): number {
    const { m, x, lower, upper, basic } = this.set;
    let worst = 0;
    for (let r = 0; r < m; r++) {
      const j = basic[r];
      worst = Math.max(
        worst,
        Number.isFinite(x[j]) ? violation(x[j], lower[j], upper[j]) : Infinity,
      );
    }
    return worst;
  }

  /** Returns how many variables it moved into B. The new B is not yet factorized. */
  private *choose(): Sliced<number> {
    const { set } = this;
    if (set.m === 0) {
      set.useBasis(set.basic);
      return 0;
    }
    const selector = (this.selector ??= new BasisSelector(set, this.arena));
    const columns = yield* selector.choose(this.rules);
    this.noteFactors(
      selector.factorizer,
      selector.transposed,
      selector.rows,
      BasisSelector.rulesFrom(this.rules),
    );
    let swaps = 0;
    for (let r = 0; r < set.m; r++) if (set.state[columns[r]] !== State.Basic) swaps++;
    set.useBasis(columns);
    return swaps;
  }

  /** Estimates the size of the structural rows of B⁻¹S from its product with one irregular vector. */
  private nullSpaceGrowth(): number {
    const { column, lu } = this;
    const { n, size, state, basic, matrix } = this.set;
    column.clear();
    for (let j = 0; j < size; j++) {
      const weight = ((j * 157) & 255) / 256 - 0.45;
      if (state[j] === State.Superbasic) matrix.scatterColumn(j, weight, column);
    }
    if (column.count > 0) lu.solve(column);
    let growth = 0;
    for (let k = 0; k < column.count; k++) {
      const r = column.index[k];
      if (basic[r] < n) growth = Math.max(growth, Math.abs(column.values[r]));
    }
    return growth;
  }

  /** Tells the logs of an elimination of B, or else of (B S)ᵀ. */
  private noteFactors(
    factorizer: Factorizer,
    of: SparseMatrix,
    columns: Int32Array,
    rules: PivotRules,
  ): void {
    if (!this.host.wantsStatistics) return;
    const { factorizations: number, demand } = this;
    const { basic } = this.set;
    const matrix = of === this.set.matrix ? "B" : "BS";
    const factors = describeFactors(factorizer, of, columns, rules);
    this.host.note({ ...factors, matrix, number, demand, basic });
    this.demand = Demand.First;
  }

  private rowsHold(): boolean {
    this.computeResidual();
    return (
      this.vector.maxNorm() <= BASIS_ROW_ERROR * Math.max(1, maxNorm(this.set.size, this.set.x))
    );
  }

  /** Sets `work` to (A −I)x. */
  private computeResidual(): void {
    const { vector: work } = this;
    const { m, size, x, matrix } = this.set;
    const { values, index } = work;
    matrix.multiply(size, x, values);
    let count = 0;
    for (let i = 0; i < m; i++) if (values[i] !== 0) index[count++] = i;
    work.count = count;
  }
}
