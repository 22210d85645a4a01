import type { FactorNote } from "../../core/notes.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { maxNorm } from "../../linalg/vector.js";
import type { PivotRules } from "../../lu/elimination.js";
import type { Factorizer } from "../../lu/factorizer.js";

/** Describes the elimination that was just done on these columns. Negative ones are passed over. */
export function describeFactors(
  { record, nucleusOrder, denseOrder }: Factorizer,
  { start, values }: SparseMatrix,
  columns: Int32Array,
  { pivoting, factorTolerance }: PivotRules,
): Omit<FactorNote, "matrix" | "number" | "demand" | "basic"> {
  const { rows, cols, rank, lower, upper, order, diagonal } = record;
  let entries = 0;
  let largestEntry = 0;
  for (const j of columns) {
    for (let k = start[j]; j >= 0 && k < start[j + 1]; k++) {
      if (values[k] !== 0) entries++;
      largestEntry = Math.max(largestEntry, Math.abs(values[k]));
    }
  }
  const pivots = Float64Array.from(order.subarray(0, rank), (r) => Math.abs(diagonal[r]));
  const largestPivot = maxNorm(rank, pivots);
  return {
    kind: "factor",
    rows,
    cols,
    rank,
    entries,
    largestEntry,
    lengthL: lower.count,
    lengthU: upper.count + rank,
    largestL: maxNorm(lower.count, lower.values),
    largestU: Math.max(largestPivot, maxNorm(upper.count, upper.values)),
    largestPivot,
    smallestPivot: pivots.reduce((a, b) => Math.min(a, b), largestPivot),
    pivoting,
    factorTolerance,
    nucleus: nucleusOrder,
    dense: denseOrder,
  };
}
