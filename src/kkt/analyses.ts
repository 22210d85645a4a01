import type { SparseForm } from "../hessian/hessian.js";
import type { EliminationTree } from "../ldl/counts.js";
import { SparseLdl } from "../ldl/ldl.js";
import { analyse, type Analysis, orderByDegree, type Ordering } from "../ldl/symbolic.js";
import { HEARTBEAT, type Sliced } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { isSameList } from "../linalg/vector.js";
import { SMALL_FACTOR } from "./tuning.js";

/** The entries of a Hessian off its diagonal. */
type Pairs = Pick<SparseForm, "rows" | "cols">;

interface Study extends Pairs {
  readonly ordering: Ordering;
  analysis: Analysis | undefined;
  ldl: SparseLdl | undefined;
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

  /** The factors for this pattern. All its users share them, so each factorizes before it solves. */
  *of(pairs: Pairs): Sliced<SparseLdl> {
    const study = this.find(pairs) ?? (yield* this.begin(pairs));
    return (study.ldl ??= new SparseLdl((study.analysis ??= yield* analyse(study.ordering))));
  }

  /** The same, if the pattern has been analysed. */
  known(pairs: Pairs): SparseLdl | undefined {
    const study = this.find(pairs);
    return study?.analysis && (study.ldl ??= new SparseLdl(study.analysis));
  }

  /** At the end of a run. Only small factors are worth their memory to the next. */
  release(): void {
    for (const study of this.studies)
      if (study.ldl && study.ldl.nonzeros > SMALL_FACTOR) study.ldl = undefined;
  }

  private find({ rows, cols }: Pairs): Study | undefined {
    return this.studies.find(
      (study) => isSameList(study.rows, rows) && isSameList(study.cols, cols),
    );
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
    // Even a quick ordering follows, and is followed by, passes over the whole problem that cannot pause.
    yield HEARTBEAT;
    const ordering = yield* orderByDegree(size, rows, cols);
    yield HEARTBEAT;
    const study = {
      rows: rows.subarray(start[n]),
      cols: cols.subarray(start[n]),
      ordering,
      analysis: undefined,
      ldl: undefined,
    };
    this.studies.push(study);
    return study;
  }
}
