import type { Arena } from "../linalg/arena.js";
import { RowCopy } from "../linalg/sparse-matrix.js";
import { NONE, type PivotRules } from "../lu/elimination.js";
import { Factorizer } from "../lu/factorizer.js";
import { State } from "../problem/events.js";
import type { Basis } from "./basis.js";
import { describeFactors } from "./statistics.js";

/** Here stability matters more than sparsity: a tolerance near 1 keeps B⁻¹S small. */
const SELECTION_TOLERANCE = 1.9;

/** Chooses a well-conditioned B from the columns of (B S), by factorizing (B S)ᵀ. */
export class BasisSelector {
  private readonly transposed: RowCopy;
  private readonly factorizer: Factorizer;
  private readonly allRows: Int32Array;
  private readonly rules: PivotRules;

  constructor(
    private readonly basis: Basis,
    arena: Arena,
  ) {
    const { m, size, matrix } = basis;
    this.transposed = new RowCopy(matrix, arena);
    this.factorizer = new Factorizer(size, m, matrix.nonzeros, arena);
    this.allRows = arena.ints(m);
    for (let i = 0; i < m; i++) this.allRows[i] = i;
    this.rules = { ...basis.rules, pivoting: "partial", factorTolerance: SELECTION_TOLERANCE };
  }

  /** Returns how many variables it moved into B. The new B is not yet factorized. */
  select(): number {
    const { basis, transposed, factorizer } = this;
    const { m, n, state, basic, lower, upper } = basis;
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
    factorizer.eliminate(transposed, this.allRows, this.rules);
    if (basis.host.wantsStatistics)
      basis.noteFactors("BS", describeFactors(factorizer, transposed, this.allRows, this.rules));

    let swaps = 0;
    for (let i = 0; i < m; i++) {
      const j = factorizer.record.rowOfColumn[i];
      basic[i] = j === NONE ? n + i : j;
      if (state[basic[i]] !== State.Basic) swaps++;
    }
    basis.followList();
    return swaps;
  }
}
