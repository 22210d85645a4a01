import type { Arena } from "../linalg/arena.js";
import { CountLists } from "../linalg/count-lists.js";
import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";
import { REAL_ZERO } from "../linalg/vector.js";
import { type Elimination, NONE, type PivotRules } from "./elimination.js";
import { RowPatterns } from "./row-patterns.js";
import { Lines } from "./storage.js";
import { CANCELLATION, SEARCH_LINES } from "./tuning.js";

const STALE = -1;

/**
 * Sparse elimination of the nucleus. Each pivot has a small Markowitz count (r − 1)(c − 1) among
 * those that pass the threshold test. `columns` holds the active matrix and `rows` its pattern.
 */
export class Markowitz {
  private readonly columns: Lines;
  private readonly rows: RowPatterns;
  private readonly columnLists: CountLists;
  private readonly rowLists: CountLists;
  /** The largest size in each active column, or `STALE`. */
  private readonly columnMax: Float64Array;
  /** The size below which each column counts as dependent. */
  private readonly negligible: Float64Array;
  /** The pivot column over the pivot, zero elsewhere. */
  private readonly multipliers: Float64Array;
  /** The last column in which each row of the pivot column was met. */
  private readonly metIn: Int32Array;
  /** The entries that this slice has visited. */
  private work = 0;
  private activeEntries = 0;
  private activeRows = 0;
  private activeColumns = 0;
  private pivotRow = NONE;
  private pivotColumn = NONE;
  private pivotCost = Infinity;
  private pivotQuality = REAL_ZERO;

  constructor(
    private readonly record: Elimination,
    arena: Arena,
  ) {
    const { rows, cols } = record;
    this.columns = new Lines(cols, 0, arena);
    this.rows = new RowPatterns(rows, cols, arena);
    this.columnLists = new CountLists(cols, rows, arena);
    this.rowLists = new CountLists(rows, cols, arena);
    this.columnMax = arena.floats(cols);
    this.negligible = arena.floats(cols);
    this.multipliers = arena.floats(rows);
    this.metIn = arena.ints(rows);
  }

  /** Pivots until the nucleus is used up or dense, and leaves the rest of it in the record. */
  *eliminate(rules: PivotRules): Sliced<void> {
    this.load(rules);
    while (!this.eliminateSome(rules)) yield HEARTBEAT;
    this.unload();
  }

  /** Does one slice of the work, and returns whether that was the last. */
  private eliminateSome(rules: PivotRules): boolean {
    for (this.work = 0; this.work < SLICE;) {
      const area = this.activeRows * this.activeColumns;
      if (this.activeEntries === 0 || this.activeEntries > rules.densityTolerance * area)
        return true;
      this.search(rules);
      if (this.pivotColumn === NONE) return true;
      if (this.pivotRow === NONE) this.retireColumn(this.pivotColumn);
      else this.pivot(this.pivotRow, this.pivotColumn);
    }
    return false;
  }

  private load(rules: PivotRules): void {
    const { record, columns, rows, columnLists, rowLists } = this;
    const { nucleus } = record;
    columns.assemble(nucleus, nucleus.cols, 2);
    rows.assemble(nucleus, nucleus.rows, 2);
    columnLists.reset();
    rowLists.reset();
    this.activeEntries = nucleus.count;
    this.activeRows = this.activeColumns = 0;
    for (let c = record.cols - 1; c >= 0; c--) {
      if (columns.length(c) === 0) continue;
      columnLists.insert(c, columns.length(c));
      this.columnMax[c] = STALE;
      this.negligible[c] = rules.singularityTolerance * Math.max(1, this.largestInColumn(c));
      this.activeColumns++;
    }
    for (let i = record.rows - 1; i >= 0; i--) {
      if (rows.length(i) === 0) continue;
      rowLists.insert(i, rows.length(i));
      this.activeRows++;
    }
  }

  private unload(): void {
    const { nucleus, cols } = this.record;
    const { start, end, index, values } = this.columns;
    nucleus.count = 0;
    for (let c = 0; c < cols; c++) {
      if (start[c] === end[c] || this.largestInColumn(c) <= this.negligible[c]) continue;
      for (let k = start[c]; k < end[c]; k++) nucleus.push(index[k], c, values[k]);
    }
  }

  /** Finds a pivot, or else a dependent column, for which it sets no row. */
  private search(rules: PivotRules): void {
    const { columns, rows, columnLists, rowLists, record } = this;
    const floor = rules.pivoting === "complete" ? this.largestOverall() : 0;
    this.pivotRow = this.pivotColumn = NONE;
    this.pivotCost = Infinity;
    let searched = 0;
    for (let count = 1; count <= Math.max(record.rows, record.cols); count++) {
      const unbeatable = (count - 1) * (count - 1);
      let c = count <= record.rows ? columnLists.first[count] : NONE;
      for (; c >= 0; c = columnLists.next[c]) {
        if (this.largestInColumn(c) <= this.negligible[c]) {
          this.pivotRow = NONE;
          this.pivotColumn = c;
          return;
        }
        for (let k = columns.start[c]; k < columns.end[c]; k++) {
          const i = columns.index[k];
          const cost = (count - 1) * (rows.length(i) - 1);
          if (cost <= this.pivotCost) this.consider(i, c, k, cost, floor, rules);
        }
        if (this.pivotRow === NONE) continue;
        if (this.pivotCost <= unbeatable || ++searched >= SEARCH_LINES) return;
      }
      let i = count <= record.cols ? rowLists.first[count] : NONE;
      for (let next; i >= 0; i = next) {
        next = rowLists.next[i];
        for (let k = rows.start[i]; k < rows.end[i]; k++) {
          const j = rows.index[k];
          const cost = (count - 1) * (columns.length(j) - 1);
          if (cost < this.pivotCost) this.consider(i, j, columns.find(j, i), cost, floor, rules);
        }
        // A row with no stable entry is set aside until it changes. The columns still reach it.
        if (this.pivotRow === NONE) rowLists.move(i, 0);
        else if (this.pivotCost <= unbeatable || ++searched >= SEARCH_LINES) return;
      }
    }
  }

  /** Takes entry (i, c), stored at k, as the best so far if it is stable. Ties go to the larger. */
  private consider(
    i: number,
    c: number,
    k: number,
    cost: number,
    floor: number,
    rules: PivotRules,
  ): void {
    this.work += this.columns.length(c);
    const size = Math.abs(this.columns.values[k]);
    const quality = size / Math.max(floor, this.largestInColumn(c));
    if (quality * rules.factorTolerance < 1 || size <= this.negligible[c]) return;
    if (cost === this.pivotCost && quality <= this.pivotQuality) return;
    if (rules.pivoting === "rook" && size * rules.factorTolerance < this.largestInRow(i)) return;
    this.pivotRow = i;
    this.pivotColumn = c;
    this.pivotCost = cost;
    this.pivotQuality = quality;
  }

  private pivot(row: number, col: number): void {
    const { record, columns, rows, multipliers, metIn } = this;
    const { lower } = record;
    const pivot = columns.remove(col, row);
    rows.drop(row, col);
    record.pivot(row, col, pivot);
    this.rowLists.remove(row);
    this.activeRows--;
    this.activeEntries -= 1 + rows.length(row);

    const first = lower.count;
    for (let k = columns.start[col]; k < columns.end[col]; k++) {
      const i = columns.index[k];
      multipliers[i] = columns.values[k] / pivot;
      metIn[i] = NONE;
      lower.push(i, row, multipliers[i]);
    }
    this.retireColumn(col);
    while (rows.length(row) > 0) {
      const c = rows.index[--rows.end[row]];
      this.work += columns.length(c) + lower.count - first;
      const factor = columns.remove(c, row);
      record.upper.push(row, c, factor);
      if (lower.count > first) this.updateColumn(c, factor, first);
      this.columnMax[c] = STALE;
      this.columnLists.move(c, columns.length(c));
    }
    for (let k = first; k < lower.count; k++) {
      const i = lower.rows[k];
      multipliers[i] = 0;
      this.rowLists.move(i, rows.length(i));
    }
  }

  /** Subtracts `factor` times the multipliers, which L holds from `first` on, from column c. */
  private updateColumn(c: number, factor: number, first: number): void {
    const { columns, rows, multipliers, metIn } = this;
    const { index, values } = columns;
    const { rows: pattern, values: multiplier, count: last } = this.record.lower;
    const before = columns.length(c);
    let end = columns.end[c];
    let met = 0;
    for (let k = end - 1, start = columns.start[c]; k >= start; k--) {
      const i = index[k];
      if (multipliers[i] === 0) continue;
      metIn[i] = c;
      met++;
      const old = values[k];
      values[k] = old - factor * multipliers[i];
      if (Math.abs(values[k]) > CANCELLATION * Math.abs(old)) continue;
      rows.drop(i, c);
      index[k] = index[--end];
      values[k] = values[end];
    }
    columns.end[c] = end;
    for (let k = first; k < last && met < last - first; k++) {
      const i = pattern[k];
      if (metIn[i] === c || multiplier[k] === 0) continue;
      columns.push(c, i, -factor * multiplier[k]);
      rows.push(i, c, 0);
      met++;
    }
    this.activeEntries += columns.length(c) - before;
  }

  /** Takes a column out of the active matrix. */
  private retireColumn(c: number): void {
    const { columns, rows } = this;
    for (let k = columns.start[c]; k < columns.end[c]; k++) {
      const i = columns.index[k];
      rows.drop(i, c);
      this.rowLists.move(i, rows.length(i));
    }
    this.activeEntries -= columns.length(c);
    this.activeColumns--;
    columns.clear(c);
    this.columnLists.remove(c);
  }

  private largestInColumn(c: number): number {
    if (this.columnMax[c] !== STALE) return this.columnMax[c];
    const { start, end, values } = this.columns;
    let largest = 0;
    for (let k = start[c]; k < end[c]; k++) largest = Math.max(largest, Math.abs(values[k]));
    return (this.columnMax[c] = largest);
  }

  private largestInRow(i: number): number {
    const { columns, rows } = this;
    let largest = 0;
    for (let k = rows.start[i]; k < rows.end[i]; k++) {
      largest = Math.max(largest, Math.abs(columns.values[columns.find(rows.index[k], i)]));
    }
    return largest;
  }

  private largestOverall(): number {
    let largest = 0;
    for (let c = 0; c < this.record.cols; c++) {
      if (this.columns.length(c) > 0) largest = Math.max(largest, this.largestInColumn(c));
    }
    return largest;
  }
}
