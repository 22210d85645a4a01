import type { Arena } from "../linalg/arena.js";
import { RowCopy } from "../linalg/sparse-matrix.js";
import { NONE, type PivotRules } from "../lu/elimination.js";
import { Factorizer } from "../lu/factorizer.js";
import { State } from "../problem/method.js";
import type { Basis } from "./basis.js";

/** B is chosen again when B⁻¹S grows past this. */
const GROWTH_LIMIT = 100;
/** Here stability matters more than sparsity: a tolerance near 1 keeps B⁻¹S small. */
const SELECTION_TOLERANCE = 1.9;

/** Keeps B well conditioned, by choosing it from the columns of (B S) through the factors of (B S)ᵀ. */
export class BasisSelector {
  /** How many variables the last `factorizeWell` moved into B. */
  swaps = 0;
  private work: { transposed: RowCopy; factorizer: Factorizer; rows: Int32Array } | undefined;

  constructor(
    private readonly basis: Basis,
    private readonly arena: Arena,
  ) {}

  ensureChosen(): void {
    if (!this.basis.isChosen && this.basis.m > 0) this.select();
    this.basis.isChosen = true;
  }

  /** The states that `ensureChosen` would set. */
  preview(): Int32Array {
    const { state, x } = this.basis;
    const [stateBefore, xBefore] = [state.slice(), x.slice()];
    this.select();
    const chosen = state.slice();
    state.set(stateBefore);
    x.set(xBefore);
    return chosen;
  }

  /** Factorizes B and solves for its variables, choosing it anew if the superbasics move it too much. */
  factorizeWell(): void {
    const { basis } = this;
    this.swaps = 0;
    if (basis.m === 0) return;
    basis.factorize();
    if (!(this.nullSpaceGrowth() <= GROWTH_LIMIT)) {
      this.swaps = this.select();
      basis.factorize();
    }
    basis.computeBasics();
  }

  /** Estimates the size of the structural rows of B⁻¹S from its product with one irregular vector. */
  private nullSpaceGrowth(): number {
    const { n, size, state, basic, matrix, column, lu } = this.basis;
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

  /** Returns how many variables it moved into B. The new B is not yet factorized. */
  private select(): number {
    const { basis, arena } = this;
    const { m, n, size, state, basic, lower, upper, matrix } = basis;
    const { transposed, factorizer, rows } = (this.work ??= {
      transposed: new RowCopy(matrix, arena),
      factorizer: new Factorizer(size, m, matrix.nonzeros, arena),
      rows: Int32Array.from(basic.keys()),
    });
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
    const rules: PivotRules = {
      ...basis.rules,
      pivoting: "partial",
      factorTolerance: SELECTION_TOLERANCE,
    };
    factorizer.eliminate(transposed, rows, rules);
    basis.noteFactors(factorizer, transposed, rows, rules);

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
