import { type Row, rowsByColumn } from "./row.js";
import { LARGEST_IMPLIED, LEAST_TIGHTENING, LEEWAY, MOST_VISITS, WHOLE } from "./tuning.js";

/** The bounds at a node, with what the linear rows imply of them. Changes can be undone. */
export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The entries that propagation has visited. */
  work = 0;
  private readonly rowsOf: number[][];
  /** Each change as three numbers: the variable and its old bounds. */
  private readonly trail: number[] = [];
  private readonly queue: number[] = [];
  private readonly isQueued: Uint8Array;
  private isEmpty = false;

  constructor(
    readonly rows: readonly Row[],
    lower: Float64Array,
    upper: Float64Array,
    readonly isInteger: Uint8Array,
  ) {
    this.lower = lower.map((bound, j) => (isInteger[j] ? Math.ceil(bound - WHOLE) + 0 : bound));
    this.upper = upper.map((bound, j) => (isInteger[j] ? Math.floor(bound + WHOLE) : bound));
    this.rowsOf = rowsByColumn(rows, lower.length);
    this.isQueued = new Uint8Array(rows.length).fill(1);
    this.queue = [...rows.keys()];
    this.isEmpty = this.lower.some((bound, j) => bound > this.upper[j]);
  }

  get mark(): number {
    return this.trail.length;
  }

  undoTo(mark: number): void {
    const { trail, lower, upper, queue } = this;
    for (let k = trail.length - 3; k >= mark; k -= 3) {
      lower[trail[k]] = trail[k + 1];
      upper[trail[k]] = trail[k + 2];
    }
    for (const i of queue) this.isQueued[i] = 0;
    trail.length = mark;
    queue.length = 0;
    this.isEmpty = false;
  }

  /** The variables that have changed since a mark, some perhaps twice. */
  changedSince(mark: number): number[] {
    return this.trail.slice(mark).filter((_, k) => k % 3 === 0);
  }

  /** Makes the changes so far those of the whole search. */
  commit(): void {
    this.trail.length = 0;
  }

  tighten(j: number, low: number, high: number): void {
    const { lower, upper, isQueued } = this;
    if (low <= lower[j] && high >= upper[j]) return;
    this.trail.push(j, lower[j], upper[j]);
    lower[j] = Math.max(lower[j], low);
    upper[j] = Math.min(upper[j], high);
    this.isEmpty ||= lower[j] > upper[j];
    for (const i of this.rowsOf[j]) {
      if (!isQueued[i]) this.queue.push(i);
      isQueued[i] = 1;
    }
  }

  /** False if no point is left. */
  propagate(): boolean {
    const { queue, rows } = this;
    for (let k = 0; k < queue.length; k++) {
      const row = rows[queue[k]];
      this.isQueued[queue[k]] = 0;
      if (this.isEmpty || k > MOST_VISITS * rows.length) continue;
      if (row.upper < Infinity) this.propagateSide(row, 1, row.upper);
      if (row.lower > -Infinity) this.propagateSide(row, -1, -row.lower);
    }
    queue.length = 0;
    return !this.isEmpty;
  }

  /** The least that `sign` times a row can be. */
  least({ index, values }: Row, sign: number): number {
    let sum = 0;
    for (let k = 0; k < index.length; k++)
      sum += sign * values[k] * (sign * values[k] > 0 ? this.lower : this.upper)[index[k]];
    return sum;
  }

  /** For `sign` times the row ≤ `limit`. */
  private propagateSide({ index, values }: Row, sign: number, limit: number): void {
    const { lower, upper, isInteger } = this;
    let slack = limit;
    let size = 1 + Math.abs(limit);
    let widest = 0;
    let unbounded = -1;
    this.work += index.length;
    for (let k = 0; k < index.length; k++) {
      const a = sign * values[k];
      const j = index[k];
      const term = a * (a > 0 ? lower[j] : upper[j]);
      if (term === -Infinity && unbounded >= 0) return;
      if (term === -Infinity) unbounded = k;
      else slack -= term;
      if (term > -Infinity) size += Math.abs(term);
      widest = Math.max(widest, Math.abs(a) * (upper[j] - lower[j]));
    }
    slack += LEEWAY + 1e-11 * size;
    if (unbounded < 0 && slack < 0) this.isEmpty = true;
    if (this.isEmpty || widest <= slack) return;
    for (let k = Math.max(0, unbounded); k < (unbounded < 0 ? index.length : unbounded + 1); k++) {
      const a = sign * values[k];
      const j = index[k];
      const range = upper[j] - lower[j];
      if (Math.abs(a) * range * (isInteger[j] ? 1 : 1 - LEAST_TIGHTENING) <= slack) continue;
      const bound = (unbounded < 0 ? (a > 0 ? lower[j] : upper[j]) : 0) + slack / a;
      if (!(Math.abs(bound) < LARGEST_IMPLIED)) continue;
      const gain = a > 0 ? upper[j] - bound : bound - lower[j];
      if (!isInteger[j] && !(gain > 1e-3 * (1 + Math.abs(bound)))) continue;
      if (a > 0) this.tighten(j, -Infinity, isInteger[j] ? Math.floor(bound + WHOLE) : bound);
      else this.tighten(j, isInteger[j] ? Math.ceil(bound - WHOLE) + 0 : bound, Infinity);
    }
  }
}
