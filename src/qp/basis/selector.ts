import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import type { Sliced } from "../../linalg/slices.js";
import { RowCopy } from "../../linalg/sparse-matrix.js";
import { NONE, type PivotRules } from "../../lu/elimination.js";
import { Factorizer } from "../../lu/factorizer.js";
import type { WorkingSet } from "../working-set.js";
import { SELECTION_TOLERANCE } from "../tuning.js";

/** Chooses a well-conditioned B from the free columns, through the factors of (B S)ᵀ, as SNOPT does. */
export class BasisSelector {
  readonly transposed: RowCopy;
  readonly factorizer: Factorizer;
  /** The columns of `transposed`, which are all the rows. */
  readonly rows: Int32Array;
  private readonly chosen: Int32Array;

  constructor(
    private readonly set: WorkingSet,
    arena: Arena,
  ) {
    const { m, size, matrix } = set;
    this.transposed = new RowCopy(matrix, arena);
    this.factorizer = new Factorizer(size, m, matrix.nonzeros, arena);
    this.rows = arena.ints(m).map((_, i) => i);
    this.chosen = arena.ints(m);
  }

  static rulesFrom(rules: PivotRules): PivotRules {
    return { ...rules, pivoting: "partial", factorTolerance: SELECTION_TOLERANCE };
  }

  /** A column for each row. A row that depends on the others gets its slack. */
  *choose(rules: PivotRules): Sliced<Int32Array> {
    const { transposed, factorizer, chosen } = this;
    const { m, n, state, lower, upper } = this.set;
    const { start, index, values } = transposed;
    const isCandidate = (j: number): boolean =>
      (state[j] === State.Basic || state[j] === State.Superbasic) && lower[j] < upper[j];

    // A slack that is free to move is the best pivot for its row, which then needs no other.
    transposed.refresh();
    for (let i = 0; i < m; i++) {
      const settled = isCandidate(n + i);
      for (let k = start[i]; k < start[i + 1]; k++) {
        if (settled || !isCandidate(index[k])) values[k] = 0;
      }
    }
    yield* factorizer.eliminate(transposed, this.rows, BasisSelector.rulesFrom(rules));
    for (let i = 0; i < m; i++) {
      const j = factorizer.record.rowOfColumn[i];
      chosen[i] = j === NONE ? n + i : j;
    }
    return chosen;
  }
}
