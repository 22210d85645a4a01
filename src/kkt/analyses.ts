import type { SparseForm } from "../hessian/hessian.js";
import type { EliminationTree } from "../ldl/counts.js";
import { analyse, type Analysis, orderByDegree, type Ordering } from "../ldl/symbolic.js";
import type { Sliced } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";

/** The entries of a Hessian off its diagonal. */
type Pairs = Pick<SparseForm, "rows" | "cols">;

interface Study extends Pairs {
  readonly ordering: Ordering;
  analysis: Analysis | undefined;
}

/**
 * The symbolic work on the KKT matrices of one Jacobian pattern, for each pattern of Hessian. It depends
 * on no value, so every method of a run, and every run of a `Solver`, can use the same.
 */
export class Analyses {
  private readonly studies: Study[] = [];

  /** `matrix` is (A −I). */
  constructor(private readonly matrix: SparseMatrix) {}

  /** What a factorization would cost at most. That takes only the quick half of an analysis. */
  *estimate(pairs: Pairs): Sliced<Pick<EliminationTree, "work" | "nonzeros">> {
    return (this.find(pairs) ?? (yield* this.begin(pairs))).ordering.tree;
  }

  *of(pairs: Pairs): Sliced<Analysis> {
    const study = this.find(pairs) ?? (yield* this.begin(pairs));
    return (study.analysis ??= yield* analyse(study.ordering));
  }

  /** The analysis, if it has been made. */
  known(pairs: Pairs): Analysis | undefined {
    return this.find(pairs)?.analysis;
  }

  private find({ rows, cols }: Pairs): Study | undefined {
    return this.studies.find((study) => isSame(study.rows, rows) && isSame(study.cols, cols));
  }

  /** The entries of A come first, by columns, and then those of the Hessian. */
  private *begin({ rows: ofRows, cols: ofCols }: Pairs): Sliced<Study> {
    const { cols: size, start, index } = this.matrix;
    const n = size - this.matrix.rows;
    const rows = new Int32Array(start[n] + ofRows.length);
    const cols = new Int32Array(rows.length);
    for (let j = 0; j < n; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        rows[k] = n + index[k];
        cols[k] = j;
      }
    }
    rows.set(ofRows, start[n]);
    cols.set(ofCols, start[n]);
    const ordering = yield* orderByDegree(size, rows, cols);
    const study = {
      rows: rows.subarray(start[n]),
      cols: cols.subarray(start[n]),
      ordering,
      analysis: undefined,
    };
    this.studies.push(study);
    return study;
  }
}

function isSame(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
