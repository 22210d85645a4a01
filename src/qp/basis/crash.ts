import { State } from "../../core/method.js";
import type { CrashNote } from "../../core/notes.js";
import { Arena } from "../../linalg/arena.js";
import { CountLists } from "../../linalg/count-lists.js";
import type { OptionValues } from "../../options/values.js";
import type { WorkingSet } from "../working-set.js";
import { CRASH_MAX_GROWTH } from "../tuning.js";

/** E04VHF's advice on a variable or row for a cold start. */
const enum Hint {
  Ignored = 2,
  Preferred = 3,
  AtLower = 4,
  AtUpper = 5,
}

/**
 * Replaces slacks of B = −I by columns that keep it triangular. It takes the sparsest open row,
 * gives it the least constrained of its columns, and rules out the row's other columns. Entries
 * below `tolerance` times the largest of their column are never pivots.
 */
class TriangularCrash {
  /** The size below which each column's entries are ignored; infinite once it is ruled out. */
  private readonly threshold: Float64Array;
  /** The columns that each open row still has, or 0 if the row is not open. */
  private readonly rowCount: Int32Array;
  private readonly lists: CountLists;
  /** A bound on each chosen column's entry of B⁻¹e, and zero for the others. */
  private readonly growth: Float64Array;

  constructor(
    private readonly set: WorkingSet,
    tolerance: number,
    private readonly hints: ArrayLike<number> | undefined,
  ) {
    const { m, n, state, matrix } = set;
    const arena = new Arena();
    this.threshold = arena.floats(n);
    this.growth = arena.floats(n);
    this.rowCount = arena.ints(m);
    this.lists = new CountLists(m, n, arena);
    for (let j = 0; j < n; j++) {
      let largest = 0;
      for (let k = matrix.start[j]; k < matrix.start[j + 1]; k++) {
        largest = Math.max(largest, Math.abs(matrix.values[k]));
      }
      const hint = hints?.[j] ?? 0;
      const barred = state[j] === State.Fixed || hint === Hint.Ignored || hint >= Hint.AtLower;
      this.threshold[j] = barred ? Infinity : tolerance * largest;
    }
  }

  /** Finds columns for the rows whose slacks `wanted` accepts. */
  cover(wanted: (slack: number) => boolean): void {
    const { set, threshold, rowCount, lists } = this;
    const { m, n } = set;
    const { start, index } = set.rows;
    lists.reset();
    for (let i = m - 1; i >= 0; i--) {
      rowCount[i] = 0;
      if (set.basic[i] !== n + i || !wanted(n + i)) continue;
      for (let k = start[i]; k < start[i + 1] - 1; k++) {
        if (threshold[index[k]] < Infinity) rowCount[i]++;
      }
      if (rowCount[i] > 0) lists.insert(i, rowCount[i]);
    }
    for (let count = 1; count <= n;) {
      const i = lists.first[count];
      if (i < 0) {
        count++;
        continue;
      }
      lists.remove(i);
      rowCount[i] = 0;
      const q = this.bestColumn(i);
      if (q < 0) continue;
      this.pivot(i, q);
      for (let k = start[i]; k < start[i + 1] - 1; k++) this.ruleOut(index[k]);
      count = 1;
    }
  }

  private bestColumn(i: number): number {
    const { set, threshold, hints, growth } = this;
    const { lower, upper, state, matrix } = set;
    const { start, index, values } = set.rows;
    let inherited = 1;
    for (let k = start[i]; k < start[i + 1] - 1; k++)
      inherited += Math.abs(values[k]) * growth[index[k]];
    let best = -1;
    let pivot = 0;
    let bestScore = -Infinity;
    for (let k = start[i]; k < start[i + 1] - 1; k++) {
      const j = index[k];
      if (Math.abs(values[k]) <= Math.max(threshold[j], inherited / CRASH_MAX_GROWTH)) continue;
      const freedom =
        (hints?.[j] === Hint.Preferred ? 8 : 0) +
        (state[j] === State.AtLower || state[j] === State.AtUpper ? 0 : 2) +
        (lower[j] === -Infinity ? 1 : 0) +
        (upper[j] === Infinity ? 1 : 0);
      const score = freedom + 1 / (1 + matrix.start[j + 1] - matrix.start[j]);
      if (score <= bestScore) continue;
      best = j;
      bestScore = score;
      pivot = Math.abs(values[k]);
    }
    if (best >= 0) growth[best] = inherited / pivot;
    return best;
  }

  private pivot(i: number, q: number): void {
    const { set } = this;
    const slack = set.n + i;
    const { x, lower, upper } = set;
    const hint = this.hints?.[slack];
    const nearerUpper = upper[slack] - x[slack] < x[slack] - lower[slack];
    const toUpper = hint === Hint.AtUpper || (hint !== Hint.AtLower && nearerUpper);
    set.restOnBound(slack, toUpper ? 1 : -1);
    set.makeBasic(i, q);
  }

  private ruleOut(j: number): void {
    const { threshold, rowCount, lists } = this;
    const { start, index } = this.set.matrix;
    if (threshold[j] === Infinity) return;
    threshold[j] = Infinity;
    for (let k = start[j]; k < start[j + 1]; k++) {
      const i = index[k];
      if (rowCount[i] === 0) continue;
      lists.remove(i);
      if (--rowCount[i] > 0) lists.insert(i, rowCount[i]);
    }
  }
}

/**
 * Starts from B = −I, and improves it as `Crash option` asks. The equality rows want columns, and so do the
 * inequalities that are violated or hinted to be active; option 3 serves the equalities first.
 */
export function crash(
  set: WorkingSet,
  inside: State,
  { crashOption, crashTolerance }: OptionValues,
  hints: ArrayLike<number> | undefined,
): void {
  set.useSlackBasis(inside);
  for (let j = 0; hints && j < set.n; j++) {
    if (hints[j] >= Hint.AtLower) set.restOnBound(j, hints[j] === Hint.AtUpper ? 1 : -1);
  }
  if (crashOption === 0 || set.m === 0) return;
  const triangle = new TriangularCrash(set, crashTolerance, hints);
  if (crashOption === 3) triangle.cover((j) => set.lower[j] === set.upper[j]);
  triangle.cover((j) => seemsActive(set, j, hints));
}

function seemsActive(
  { x, lower, upper }: WorkingSet,
  j: number,
  hints: ArrayLike<number> | undefined,
): boolean {
  return (
    lower[j] === upper[j] || x[j] < lower[j] || x[j] > upper[j] || (hints?.[j] ?? 0) >= Hint.AtLower
  );
}

/** The makeup of a first basis. */
export function describeCrash(
  set: WorkingSet,
  states: ArrayLike<State>,
  hints: ArrayLike<number> | undefined,
): CrashNote {
  const { n, lower, upper, matrix } = set;
  const note: CrashNote = {
    kind: "crash",
    slacks: 0,
    pad: 0,
    free: 0,
    preferred: 0,
    unit: 0,
    double: 0,
    triangle: 0,
  };
  for (let j = 0; j < states.length; j++) {
    if (states[j] !== State.Basic) continue;
    const entries = matrix.start[j + 1] - matrix.start[j];
    if (j >= n) note[seemsActive(set, j, hints) ? "pad" : "slacks"]++;
    else if (hints?.[j] === Hint.Preferred) note.preferred++;
    else if (lower[j] === -Infinity && upper[j] === Infinity) note.free++;
    else note[entries === 1 ? "unit" : entries === 2 ? "double" : "triangle"]++;
  }
  return note;
}
