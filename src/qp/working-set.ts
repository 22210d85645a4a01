import { State } from "../core/method.js";
import type { Arena } from "../linalg/arena.js";
import { RowCopy, type SparseMatrix } from "../linalg/sparse-matrix.js";
import { clamp, copy } from "../linalg/vector.js";

import type { Bounds } from "./program.js";

/** States as a value, to hand from one working set to another. */
export interface Partition {
  readonly states: ArrayLike<State>;
  /**
   * In a basis about m states are basic. In an active set, basic and superbasic both mean free. Hints
   * are E04VHF's advice to the crash.
   */
  readonly kind: "basis" | "active set" | "hints";
}

/** States that only their working set may change. */
export type States = Readonly<Omit<Int32Array, "set" | "fill" | "copyWithin" | "sort" | "reverse">>;

/** A copy of a working set, to go back to. */
export interface Snapshot {
  readonly state: Int32Array;
  readonly basic: Int32Array;
  readonly x: Float64Array;
  readonly hasBasis: boolean;
}

/**
 * A point v with (A −I) v = 0, and the bounds that are held active there. Each QP algorithm starts
 * from one and leaves its answer in it, and changes the states only through the methods below.
 *
 * With `hasBasis`, exactly m variables are basic and `basic` lists them. Without, basic and
 * superbasic both mean free.
 */
export class WorkingSet {
  readonly m: number;
  readonly n: number;
  /** The number of variables and slacks. */
  readonly size: number;
  readonly matrix: SparseMatrix;
  readonly x: Float64Array;
  /** The reduced gradients at the last solution. Those of the slacks are π. */
  readonly multipliers: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly state: States;
  /** The variable in each column of B. Factorizing reorders it. */
  readonly basic: Int32Array;
  /** Counts the changes to the matrix. */
  version = 0;
  private readonly roles: Int32Array;
  private isPartitioned = true;
  private rowCopy: RowCopy | undefined = undefined;
  private rowCopyIsStale = false;

  constructor(
    pattern: SparseMatrix,
    private readonly arena: Arena,
  ) {
    const { rows: m, cols: size } = pattern;
    this.m = m;
    this.n = size - m;
    this.size = size;
    this.matrix = pattern.withValues(pattern.values);
    this.x = arena.floats(size);
    this.multipliers = arena.floats(size);
    this.lower = arena.floats(size);
    this.upper = arena.floats(size);
    this.state = this.roles = arena.ints(size);
    this.basic = arena.ints(m);
  }

  get hasBasis(): boolean {
    return this.isPartitioned;
  }

  /** The matrix by rows. */
  get rows(): RowCopy {
    if (this.rowCopyIsStale) this.rowCopy?.refresh();
    this.rowCopyIsStale = false;
    return (this.rowCopy ??= new RowCopy(this.matrix, this.arena));
  }

  /** How many more variables are free than there are rows. `Between` counts if `withWaiting`. */
  freedom(withWaiting: boolean): number {
    const { size, roles } = this;
    let free = -this.m;
    for (let j = 0; j < size; j++) {
      const role: State = roles[j];
      const isFree = role === State.Basic || role === State.Superbasic;
      if (isFree || (withWaiting && role === State.Between)) free++;
    }
    return free;
  }

  isFree(j: number): boolean {
    const role: State = this.roles[j];
    return role === State.Basic || role === State.Superbasic;
  }

  loadMatrix(values: Float64Array): void {
    this.matrix.values = values;
    this.rowCopyIsStale = true;
    this.version++;
  }

  /** Takes new values for the matrix and the variables. */
  load(matrixValues: Float64Array, bounds: Bounds, x: Float64Array): void {
    this.loadMatrix(matrixValues);
    this.setBounds(bounds);
    copy(this.size, x, this.x);
  }

  /** The same for a step, which starts at zero. Whatever is between its bounds is then free to move. */
  recentre(matrixValues: Float64Array, bounds: Bounds): void {
    const { size, x, roles } = this;
    for (let j = 0; j < size; j++) {
      x[j] = 0;
      if (roles[j] === State.Between) roles[j] = State.Superbasic;
    }
    this.loadMatrix(matrixValues);
    this.setBounds(bounds);
  }

  setBounds({ lower, upper }: Bounds): void {
    copy(this.size, lower, this.lower);
    copy(this.size, upper, this.upper);
  }

  /** Makes j superbasic. */
  free(j: number): void {
    this.roles[j] = State.Superbasic;
  }

  /** Makes j nonbasic where it stands, to wait until pricing frees it. */
  hold(j: number): void {
    this.roles[j] = State.Between;
  }

  /** Makes j nonbasic if it stands on a bound, and otherwise gives it the state `inside`. */
  rest(j: number, inside: State): void {
    const x = this.x[j];
    if (this.lower[j] === this.upper[j]) this.roles[j] = State.Fixed;
    else if (x <= this.lower[j]) this.roles[j] = State.AtLower;
    else if (x >= this.upper[j]) this.roles[j] = State.AtUpper;
    else this.roles[j] = inside;
  }

  /** Makes j nonbasic on the bound that it reached by moving in the given direction. */
  restOnBound(j: number, direction: number): void {
    if (this.lower[j] === this.upper[j]) this.roles[j] = State.Fixed;
    else this.roles[j] = direction > 0 ? State.AtUpper : State.AtLower;
  }

  /** Puts j in column r of B, whose variable has been given another state. */
  makeBasic(r: number, j: number): void {
    this.roles[(this.basic[r] = j)] = State.Basic;
  }

  /** Puts each variable outside B where its state says. Returns whether any moved. */
  placeNonbasics(): boolean {
    const { x, lower, upper, roles } = this;
    let moved = false;
    for (let j = 0; j < this.size; j++) {
      const role: State = roles[j];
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

  /** Makes B = −I and leaves each variable where it stands: on a bound, or `inside` them. */
  useSlackBasis(inside: State): void {
    const { m, n } = this;
    for (let j = 0; j < n; j++) this.rest(j, inside);
    for (let i = 0; i < m; i++) this.makeBasic(i, n + i);
    this.isPartitioned = true;
  }

  /** Makes B of the m listed variables. One that leaves it becomes superbasic, within its bounds. */
  useBasis(columns: Int32Array): void {
    const { m, x, lower, upper, roles } = this;
    for (let r = 0; r < m; r++) roles[columns[r]] = State.Between;
    for (let j = 0; j < this.size; j++) {
      if (roles[j] !== State.Basic) continue;
      x[j] = clamp(x[j], lower[j], upper[j]);
      this.rest(j, State.Superbasic);
    }
    for (let r = 0; r < m; r++) this.makeBasic(r, columns[r]);
    this.isPartitioned = true;
  }

  /** Keeps only which variables are free, so that B is chosen anew when one is next needed. */
  dropBasis(): void {
    this.isPartitioned = false;
  }

  /** Takes the given states, adding slacks to B or demoting variables to make it square. */
  adopt(states: ArrayLike<State>): void {
    const { m, n, roles, basic } = this;
    roles.set(states);
    this.isPartitioned = true;
    let count = 0;
    for (let j = n + m - 1; j >= 0; j--) {
      if (roles[j] !== State.Basic) continue;
      if (count < m) basic[count++] = j;
      else this.rest(j, State.Superbasic);
    }
    for (let j = n; count < m; j++) if (roles[j] !== State.Basic) this.makeBasic(count++, j);
  }

  /** Takes states that say only which variables are free. */
  adoptActiveSet(states: ArrayLike<State>): void {
    this.roles.set(states);
    this.isPartitioned = this.m === 0;
  }

  /** It follows the working set until that is left alone. */
  partition(): Partition {
    return { states: this.roles, kind: this.isPartitioned ? "basis" : "active set" };
  }

  snapshot(): Snapshot {
    const { roles, basic, x, hasBasis } = this;
    return { state: roles.slice(), basic: basic.slice(), x: x.slice(), hasBasis };
  }

  restore({ state, basic, x, hasBasis }: Snapshot): void {
    this.roles.set(state);
    this.basic.set(basic);
    this.x.set(x);
    this.isPartitioned = hasBasis;
  }
}
