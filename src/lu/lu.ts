import type { Arena } from "../linalg/arena.js";
import type { Sliced } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { SparseVector } from "../linalg/sparse-vector.js";
import { type Elimination, NONE, type PivotRules } from "./elimination.js";
import { Factorizer } from "./factorizer.js";
import { Lines, Triplets } from "./storage.js";
import { Reach, sweep, sweepUnit } from "./substitution.js";
import {
  ALWAYS_SWEEP,
  GROWTH_ALLOWANCE,
  HYPERSPARSE,
  PIVOT_DISAGREEMENT,
  NEGLIGIBLE,
} from "./tuning.js";

/**
 * The sparse factors B = L R⁻¹ U of a square matrix, with Forrest and Tomlin's column update.
 *
 * Column r of B is the one whose pivot lies in row r, so solves need no permutation. L and U are
 * triangular in the order of their pivots, and are held by rows and by columns. R is a product of
 * row operations, one for each update.
 */
export class SparseLU {
  readonly factorizer: Factorizer;
  updates = 0;
  /** The entries of L, R and U off the diagonals, now and just after the factorization. */
  nonzeros = 0;
  freshNonzeros = 0;
  private readonly lowerColumns: Lines;
  private readonly lowerRows: Lines;
  private readonly upperColumns: Lines;
  private readonly upperRows: Lines;
  private readonly rowOperations: Triplets;
  /** Where each update begins in `rowOperations`. */
  private readonly operationStart: Int32Array;
  /** The pivot rows of U. An update moves one to the end and leaves `NONE` in its place. */
  private readonly upperOrder: Int32Array;
  private readonly placeInOrder: Int32Array;
  /** The first pivot that has multipliers, and 1 for its row and all later ones. */
  private firstBelow = 0;
  private readonly isBelow: Int32Array;
  /** What the next update needs: R L⁻¹ times the entering column, and a row of U⁻¹. */
  private readonly spike: SparseVector;
  private readonly inverseRow: SparseVector;
  private readonly reach: Reach | undefined;

  /** `capacity` is a guess at the entries of B, and `maxUpdates` is a limit. */
  constructor(
    readonly size: number,
    capacity: number,
    readonly maxUpdates: number,
    arena: Arena,
  ) {
    this.factorizer = new Factorizer(size, size, capacity, arena);
    this.lowerColumns = new Lines(size, capacity, arena);
    this.lowerRows = new Lines(size, capacity, arena);
    this.upperColumns = new Lines(size, 2 * capacity + 4 * size, arena);
    this.upperRows = new Lines(size, 2 * capacity + 4 * size, arena);
    this.rowOperations = new Triplets(capacity, arena);
    this.operationStart = arena.ints(maxUpdates + 1);
    this.upperOrder = arena.ints(size + maxUpdates);
    this.placeInOrder = arena.ints(size);
    this.isBelow = arena.ints(size);
    this.spike = new SparseVector(size, arena);
    this.inverseRow = new SparseVector(size, arena);
    this.reach = size > ALWAYS_SWEEP ? new Reach(size, arena) : undefined;
  }

  /**
   * Factorizes the listed columns, and reorders the list so that `columns[r]` pivots in row r.
   * Dependent columns drop out of it. Each row that is left without one gets `NONE`, and the
   * factors hold −eᵣ there. Returns the rank.
   */
  *factorize(matrix: SparseMatrix, columns: Int32Array, rules: PivotRules): Sliced<number> {
    yield* this.factorizer.eliminate(matrix, columns, rules);
    return this.adopt(this.factorizer.record, columns);
  }

  private adopt(record: Elimination, columns: Int32Array): number {
    const { size, placeInOrder, upperOrder } = this;
    const { rank, order, columnOfRow, diagonal, lower, upper } = record;

    for (let c = 0; c < size; c++) placeInOrder[c] = columns[c];
    for (let r = 0, gap = rank; r < size; r++) {
      columns[r] = columnOfRow[r] === NONE ? NONE : placeInOrder[columnOfRow[r]];
      if (columns[r] !== NONE) continue;
      order[gap++] = r;
      diagonal[r] = -1;
    }
    for (let p = 0; p < size; p++) placeInOrder[(upperOrder[p] = order[p])] = p;
    renumberColumns(upper, record.rowOfColumn);
    this.upperColumns.assemble(upper, upper.cols, 0);
    this.upperRows.assemble(upper, upper.rows, 2);
    if (lower.count > 0) {
      this.firstBelow = placeInOrder[lower.cols[0]];
      for (let r = 0; r < size; r++) this.isBelow[r] = placeInOrder[r] < this.firstBelow ? 0 : 1;
      this.lowerColumns.assemble(lower, lower.cols, 0);
      this.lowerRows.assemble(lower, lower.rows, 0);
    }
    this.updates = this.rowOperations.count = 0;
    this.nonzeros = this.freshNonzeros = lower.count + upper.count;
    return rank;
  }

  /** Solves B x = b in place. With `entering`, b is the column that `replace` will bring in. */
  solve(x: SparseVector, entering = false): void {
    const tiny = NEGLIGIBLE * Math.min(1, x.maxNorm());
    this.solveLower(this.lowerColumns, true, x, tiny);
    const { rows, cols, values } = this.rowOperations;
    const { operationStart: start, updates } = this;
    const dense = x.values;
    for (let u = 0; u < updates; u++) {
      let sum = 0;
      for (let k = start[u], end = start[u + 1]; k < end; k++) sum += values[k] * dense[cols[k]];
      if (sum !== 0) x.add(rows[start[u]], sum);
    }
    if (entering) this.spike.copyFrom(x);
    this.solveUpper(this.upperColumns, false, x, tiny);
    this.recordDensity(x);
  }

  /** Solves Bᵀ y = c in place. With `leaving`, c is eᵣ for the column that `replace` will drop. */
  solveTransposed(y: SparseVector, leaving = false): void {
    // Costs may span many orders of magnitude, and the small ones still count.
    const tiny = leaving ? NEGLIGIBLE : NEGLIGIBLE * Math.min(1, y.maxNorm());
    this.solveUpper(this.upperRows, true, y, tiny);
    if (leaving) this.inverseRow.copyFrom(y);
    const { rows, cols, values } = this.rowOperations;
    const dense = y.values;
    const { operationStart: start } = this;
    for (let u = this.updates - 1; u >= 0; u--) {
      const first = start[u];
      const end = start[u + 1];
      const factor = first < end ? dense[rows[first]] : 0;
      if (factor !== 0) for (let k = first; k < end; k++) y.add(cols[k], values[k] * factor);
    }
    this.solveLower(this.lowerRows, false, y, tiny);
    this.recordDensity(y);
  }

  /**
   * Puts the last entering column in place of column r, the last leaving one. `pivot` is entry r
   * of B⁻¹ times the new column. Returns false, and changes nothing, if that would be unstable or
   * there is no room; the new matrix must then be factorized.
   */
  replace(r: number, pivot: number, updateTolerance: number): boolean {
    const { spike, inverseRow, upperColumns, upperRows, rowOperations } = this;
    const { diagonal } = this.factorizer.record;
    let check = 0;
    for (let k = 0; k < inverseRow.count; k++) {
      const i = inverseRow.index[k];
      check += inverseRow.values[i] * spike.values[i];
    }
    const growth = inverseRow.maxNorm() * Math.abs(diagonal[r]);
    const agrees = Math.abs(check - pivot) < PIVOT_DISAGREEMENT * Math.abs(pivot);
    if (!agrees || growth > GROWTH_ALLOWANCE * updateTolerance) return false;
    if (this.updates === this.maxUpdates) return false;

    this.nonzeros -= detach(upperColumns, upperRows, r) + detach(upperRows, upperColumns, r);
    for (let k = 0; k < spike.count; k++) {
      const i = spike.index[k];
      if (i === r || Math.abs(spike.values[i]) <= NEGLIGIBLE) continue;
      upperColumns.push(r, i, spike.values[i]);
      upperRows.push(i, r, spike.values[i]);
    }
    // Row r of U⁻¹, scaled to a unit diagonal, is the row operation that clears row r of U.
    for (let k = 0; k < inverseRow.count; k++) {
      const i = inverseRow.index[k];
      if (i !== r) rowOperations.push(r, i, inverseRow.values[i] * diagonal[r]);
    }
    this.nonzeros += upperColumns.length(r) + inverseRow.count - 1;
    diagonal[r] *= check;
    this.upperOrder[this.placeInOrder[r]] = NONE;
    this.placeInOrder[r] = this.size + this.updates++;
    this.upperOrder[this.placeInOrder[r]] = r;
    this.operationStart[this.updates] = rowOperations.count;
    return true;
  }

  private solveLower(lines: Lines, forward: boolean, x: SparseVector, tiny: number): void {
    const { lower, order } = this.factorizer.record;
    if (lower.count === 0 || x.count === 0) return;
    const reach = this.reachFor(x);
    if (reach) {
      sweepUnit(lines, reach.nodes, reach.search(lines, x) - 1, -1, x, 0, tiny);
      return;
    }
    // L is the identity in the rows of the column singletons, so those entries stay as they are.
    const { index, count } = x;
    const { isBelow, firstBelow, size } = this;
    let kept = 0;
    for (let k = 0; k < count; k++) {
      const i = index[k];
      index[kept] = i;
      kept += 1 - isBelow[i];
    }
    if (forward) sweepUnit(lines, order, firstBelow, size, x, kept, tiny);
    else sweepUnit(lines, order, size - 1, firstBelow - 1, x, kept, tiny);
  }

  private solveUpper(lines: Lines, forward: boolean, x: SparseVector, tiny: number): void {
    if (x.count === 0) return;
    const { diagonal } = this.factorizer.record;
    const length = this.size + this.updates;
    const reach = this.reachFor(x);
    const first = x.count === 1 ? this.placeInOrder[x.index[0]] : 0;
    if (reach) sweep(lines, diagonal, reach.nodes, reach.search(lines, x) - 1, -1, x, tiny);
    else if (forward) sweep(lines, diagonal, this.upperOrder, first, length, x, tiny);
    else sweep(lines, diagonal, this.upperOrder, length - 1, -1, x, tiny);
  }

  /** The search for a solution's nonzeros, unless there are likely to be too many for it to pay. */
  private reachFor(x: SparseVector): Reach | undefined {
    const isSparse = x.expectedDensity <= HYPERSPARSE && x.count <= HYPERSPARSE * this.size;
    return isSparse ? this.reach : undefined;
  }

  private recordDensity(x: SparseVector): void {
    if (this.reach) x.expectedDensity += 0.1 * (x.count / this.size - x.expectedDensity);
  }
}

/** Names each column by its pivot row, and drops the entries of those that have none. */
function renumberColumns(entries: Triplets, rowOfColumn: Int32Array): void {
  const { rows, cols, values, count } = entries;
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const r = rowOfColumn[cols[k]];
    if (r === NONE) continue;
    rows[kept] = rows[k];
    cols[kept] = r;
    values[kept++] = values[k];
  }
  entries.count = kept;
}

/** Empties line r, and takes its entries out of the crossing lines. Returns how many there were. */
function detach(lines: Lines, crossing: Lines, r: number): number {
  const length = lines.length(r);
  for (let k = lines.start[r]; k < lines.end[r]; k++) crossing.remove(lines.index[k], r);
  lines.clear(r);
  return length;
}
