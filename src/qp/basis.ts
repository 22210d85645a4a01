import type { Arena } from "../linalg/arena.js";
import { RowCopy, type SparseMatrix } from "../linalg/sparse-matrix.js";
import { SparseVector } from "../linalg/sparse-vector.js";
import { clamp, copy, maxNorm, violation } from "../linalg/vector.js";
import { NONE, type PivotRules } from "../lu/elimination.js";
import type { Factorizer } from "../lu/factorizer.js";
import { SparseLU } from "../lu/lu.js";
import type { OptionValues } from "../options/values.js";
import { State } from "../problem/method.js";
import { Demand, type Host } from "../problem/notes.js";
import type { Bounds } from "./program.js";
import { describeFactors } from "./statistics.js";

/** Updates between factorizations, unless the fill that they bring asks for one sooner. */
const MAX_UPDATES = 200;
/** What a factorization costs, in solves. */
const RENEWAL_COST = 30;
/** A relative row residual above this calls for new factors. */
const ROW_ERROR = 1e-9;

/**
 * The partition B x_B + S x_S + N x_N = 0 of the columns of (A −I), with the values and bounds of
 * the variables and the factors of B. Factorizing reorders `basic`.
 */
export class Basis {
  readonly m: number;
  readonly n: number;
  /** The number of variables and slacks. */
  readonly size: number;
  readonly x: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly state: Int32Array;
  /** The variable in each column of B. */
  readonly basic: Int32Array;
  readonly lu: SparseLU;
  /** B⁻¹ times the entering column, and the row of B⁻¹ for the leaving one. */
  readonly column: SparseVector;
  readonly inverseRow: SparseVector;
  /** Holds π after `computeMultipliers`, and is scratch otherwise. */
  readonly work: SparseVector;
  /** False while the states only tell free from fixed, so that B has yet to be chosen from them. */
  isChosen = true;
  rules: PivotRules;
  factorizations = 0;
  /** How many columns the factorizations have had to replace by slacks. */
  repairs = 0;
  /** What the updates have added to the cost of the solves so far. */
  private extraWork = 0;
  /** Why the next factorization will be needed. */
  private demand = Demand.First;
  private rowCopy: RowCopy | undefined = undefined;
  private rowCopyIsStale = false;

  constructor(
    readonly matrix: SparseMatrix,
    private readonly options: OptionValues,
    factorTolerance: number,
    private readonly host: Host,
    private readonly arena: Arena,
  ) {
    const { rows: m, cols: size } = matrix;
    this.m = m;
    this.n = size - m;
    this.size = size;
    this.x = arena.floats(size);
    this.lower = arena.floats(size);
    this.upper = arena.floats(size);
    this.state = arena.ints(size);
    this.basic = arena.ints(m);
    const capacity = Math.min(matrix.nonzeros, m * Math.min(m, 4));
    const maxUpdates = Math.min(options.factorizationFrequency ?? MAX_UPDATES, 10 * m + 20);
    this.lu = new SparseLU(m, capacity, maxUpdates, arena);
    this.column = new SparseVector(m, arena);
    this.inverseRow = new SparseVector(m, arena);
    this.work = new SparseVector(m, arena);
    this.rules = {
      pivoting: options.luPivoting,
      factorTolerance: options.luFactorTolerance ?? factorTolerance,
      densityTolerance: options.luDensityTolerance,
      singularityTolerance: options.luSingularityTolerance,
    };
  }

  get factorNonzeros(): number {
    return this.lu.nonzeros + this.m;
  }

  /** The matrix by rows. */
  get rows(): RowCopy {
    if (this.rowCopyIsStale) this.rowCopy?.refresh();
    this.rowCopyIsStale = false;
    return (this.rowCopy ??= new RowCopy(this.matrix, this.arena));
  }

  /** Takes new values for the matrix and the variables. B must be factorized before the next solve. */
  load(matrixValues: Float64Array, bounds: Bounds, x: Float64Array): void {
    this.matrix.values = matrixValues;
    this.rowCopyIsStale = true;
    this.setBounds(bounds);
    copy(this.size, x, this.x);
  }

  /** The same for a step, which starts at zero. Whatever is between its bounds is then free to move. */
  recentre(matrixValues: Float64Array, bounds: Bounds): void {
    const { size, x, state } = this;
    for (let j = 0; j < size; j++) {
      x[j] = 0;
      if (state[j] === State.Between) state[j] = State.Superbasic;
    }
    this.load(matrixValues, bounds, x);
  }

  setBounds({ lower, upper }: Bounds): void {
    copy(this.size, lower, this.lower);
    copy(this.size, upper, this.upper);
  }

  /** Makes j nonbasic where it stands, or `inside` if that is not on a bound. */
  rest(j: number, inside: State): void {
    const x = this.x[j];
    if (this.lower[j] === this.upper[j]) this.state[j] = State.Fixed;
    else if (x <= this.lower[j]) this.state[j] = State.AtLower;
    else if (x >= this.upper[j]) this.state[j] = State.AtUpper;
    else this.state[j] = inside;
  }

  /** Makes j nonbasic on the bound that it reached by moving in the given direction. */
  restOnBound(j: number, direction: number): void {
    if (this.lower[j] === this.upper[j]) this.state[j] = State.Fixed;
    else this.state[j] = direction > 0 ? State.AtUpper : State.AtLower;
  }

  /** Puts each variable outside B where its state says. Returns whether any moved. */
  placeNonbasics(): boolean {
    const { x, lower, upper, state } = this;
    let moved = false;
    for (let j = 0; j < this.size; j++) {
      const role: State = state[j];
      if (role === State.Basic) continue;
      const old = x[j];
      if (role === State.AtLower && lower[j] > -Infinity) x[j] = lower[j];
      else if (role === State.AtUpper && upper[j] < Infinity) x[j] = upper[j];
      else x[j] = clamp(old, lower[j], upper[j]);
      this.rest(j, role === State.Superbasic ? role : State.Between);
      moved ||= x[j] !== old;
    }
    return moved;
  }

  /** Takes the given states, adding slacks to B or demoting variables to make it square. */
  adopt(states: Int32Array): void {
    const { m, n, state, basic } = this;
    state.set(states);
    this.isChosen = true;
    let count = 0;
    for (let j = n + m - 1; j >= 0; j--) {
      if (state[j] !== State.Basic) continue;
      if (count < m) basic[count++] = j;
      else this.rest(j, State.Superbasic);
    }
    for (let j = n; count < m; j++) {
      if (state[j] !== State.Basic) state[(basic[count++] = j)] = State.Basic;
    }
  }

  /** Factorizes B, with slacks in place of dependent columns. */
  factorize(): void {
    const { m, n, basic } = this;
    const rank = this.lu.factorize(this.matrix, basic, this.rules);
    this.factorizations++;
    this.extraWork = 0;
    this.noteFactors(this.lu.factorizer, this.matrix, basic, this.rules);
    if (rank === m) return;
    this.repairs += m - rank;
    for (let r = 0; r < m; r++) if (basic[r] === NONE) basic[r] = n + r;
    this.followList();
  }

  /** Tells the logs of an elimination of B, or else of (B S)ᵀ. */
  noteFactors(
    factorizer: Factorizer,
    of: SparseMatrix,
    columns: Int32Array,
    rules: PivotRules,
  ): void {
    if (!this.host.wantsStatistics) return;
    const { factorizations: number, demand, basic } = this;
    const matrix = of === this.matrix ? "B" : "BS";
    this.host.note({
      ...describeFactors(factorizer, of, columns, rules),
      matrix,
      number,
      demand,
      basic,
    });
    this.demand = Demand.First;
  }

  /** Sets the states from `basic`. A variable that left it becomes superbasic, within its bounds. */
  followList(): void {
    const { x, lower, upper, state, basic } = this;
    for (let r = 0; r < this.m; r++) state[basic[r]] = State.Between;
    for (let j = 0; j < this.size; j++) {
      if (state[j] !== State.Basic) continue;
      x[j] = clamp(x[j], lower[j], upper[j]);
      this.rest(j, State.Superbasic);
    }
    for (let r = 0; r < this.m; r++) state[basic[r]] = State.Basic;
  }

  /** Solves B x_B = −S x_S − N x_N. */
  computeBasics(): void {
    const { m, x, basic } = this;
    if (m === 0) return;
    for (let r = 0; r < m; r++) x[basic[r]] = 0;
    this.computeResidual();
    this.lu.solve(this.work);
    this.moveBasics(1, this.work);
  }

  /** Factorizes B and solves for its variables, under stricter pivoting if accuracy needs it. */
  refresh(): void {
    this.factorize();
    this.computeBasics();
    if (this.m === 0 || this.rules.factorTolerance <= 1.1 || this.rowsHold()) return;
    this.rules = { ...this.rules, factorTolerance: Math.sqrt(this.rules.factorTolerance) };
    this.refresh();
  }

  /** Sets `work` to π, where Bᵀπ = g_B. */
  computeMultipliers(gradient: Float64Array): Float64Array {
    const { m, basic, work } = this;
    work.clear();
    for (let r = 0; r < m; r++) if (gradient[basic[r]] !== 0) work.add(r, gradient[basic[r]]);
    if (work.count > 0) this.lu.solveTransposed(work);
    return work.values;
  }

  /** Sets `column` to B⁻¹a_q. */
  solveColumn(q: number): SparseVector {
    const { column } = this;
    column.clear();
    this.matrix.scatterColumn(q, 1, column);
    if (this.m > 0) this.lu.solve(column, true);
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

  /** Sets d = g − (A −I)ᵀπ, which is π itself for the slacks and zero for the basic variables. */
  computeReducedGradients(gradient: Float64Array, d: Float64Array): void {
    const { size, state, matrix } = this;
    const pi = this.computeMultipliers(gradient);
    for (let j = 0; j < size; j++) {
      d[j] = state[j] === State.Basic ? 0 : gradient[j] - matrix.columnDot(j, pi);
    }
  }

  /** Sets w to the listed superbasics' pivots in row r of B⁻¹S. Returns the largest's place, or −1. */
  chooseReplacement(r: number, superbasics: Int32Array, count: number, w: Float64Array): number {
    const inverseRow = this.solveRow(r).values;
    let best = -1;
    for (let k = 0; k < count; k++) {
      w[k] = this.matrix.columnDot(superbasics[k], inverseRow);
      if (best < 0 || Math.abs(w[k]) >= Math.abs(w[best])) best = k;
    }
    return best;
  }

  /** x_B −= step · y. */
  moveBasics(step: number, { index, values, count }: SparseVector): void {
    const { x, basic } = this;
    for (let k = 0; k < count; k++) x[basic[index[k]]] -= step * values[index[k]];
  }

  /**
   * Puts q in column r of B, after `solveColumn(q)` and `solveRow(r)`. Returns false if the factors
   * could not follow, or are due for renewal; the caller must then `refresh`.
   */
  exchange(r: number, q: number): boolean {
    const { lu, options } = this;
    this.basic[r] = q;
    this.state[q] = State.Basic;
    if (!lu.replace(r, this.column.values[r], options.luUpdateTolerance)) {
      this.demand = lu.updates === lu.maxUpdates ? Demand.Frequency : Demand.Unstable;
      return false;
    }
    if (lu.updates % options.checkFrequency === 0 && !this.rowsHold()) {
      this.demand = Demand.Residual;
      return false;
    }
    // Renew the factors once the updates have cost about as much as that would.
    this.extraWork += Math.max(0, lu.nonzeros - lu.freshNonzeros);
    const renewal = RENEWAL_COST * (lu.freshNonzeros + this.m + 0.1 * this.matrix.nonzeros);
    if (this.extraWork < renewal) return true;
    this.demand = Demand.Fill;
    return false;
  }

  /** The largest bound violation of a basic variable. */
  infeasibility(): number {
    const { x, lower, upper, basic } = this;
    let worst = 0;
    for (let r = 0; r < this.m; r++) {
      const j = basic[r];
      worst = Math.max(
        worst,
        Number.isFinite(x[j]) ? violation(x[j], lower[j], upper[j]) : Infinity,
      );
    }
    return worst;
  }

  private rowsHold(): boolean {
    this.computeResidual();
    return this.work.maxNorm() <= ROW_ERROR * Math.max(1, maxNorm(this.size, this.x));
  }

  /** Sets `work` to (A −I)x. */
  private computeResidual(): void {
    const { m, x, work } = this;
    const { values, index } = work;
    this.matrix.multiply(this.size, x, values);
    let count = 0;
    for (let i = 0; i < m; i++) if (values[i] !== 0) index[count++] = i;
    work.count = count;
  }
}
