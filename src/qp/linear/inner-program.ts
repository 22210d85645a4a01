import { Counts } from "../../core/counts.js";
import type { MinorMeasures, MinorRecord, Work } from "../../core/events.js";
import type { Host } from "../../core/notes.js";
import { Analyses } from "../../kkt/analyses.js";
import { Arena } from "../../linalg/arena.js";
import { HEARTBEAT } from "../../linalg/slices.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { dot } from "../../linalg/vector.js";
import { Basis } from "../basis/basis.js";
import type { QpContext } from "../context.js";
import type { QpSolver } from "../solver.js";
import { LinearSolver } from "./linear-solver.js";

/** An LP that is solved for the sake of another. Its iterations count, and are reported, as the other's. */
export class InnerProgram {
  readonly lp: LinearSolver;

  /** `columnOf` names each variable in the whole LP. `restore` gives that the basis and the values reached. */
  constructor(
    private readonly whole: QpSolver,
    matrix: SparseMatrix,
    private readonly columnOf: Int32Array,
    { options, host: outer, counts }: QpContext,
    private readonly restore: () => void,
  ) {
    const host: Host = {
      width: outer.width,
      wantsStatistics: outer.wantsStatistics,
      wantsIterations: true,
      note: (note) =>
        outer.note(
          note.kind === "factor" ? { ...note, basic: note.basic.map((k) => columnOf[k]) } : note,
        ),
    };
    const arena = new Arena();
    const basis = new Basis({ matrix, nonlinearVariables: 0 }, options, host, arena);
    const own = new Counts(0, counts.minorLimit - counts.minor);
    this.lp = new LinearSolver(basis, {
      options,
      host,
      arena,
      counts: own,
      analyses: new Analyses(matrix),
    });
  }

  /** `cost` is that of the whole LP, for the logs. */
  *run<T>(work: Work<T>, cost: Float64Array): Work<T> {
    const { progress } = this.whole;
    let next = work.next();
    for (; !next.done; next = work.next()) {
      if (next.value !== HEARTBEAT) progress.record(this.lp.qp.progress.step);
      if (next.value === HEARTBEAT) yield HEARTBEAT;
      else if (progress.wantsEvents) yield this.report(cost);
    }
    this.restore();
    return next.value;
  }

  private report(cost: Float64Array): MinorRecord {
    const { progress, set } = this.whole;
    const { progress: own } = this.lp.qp;
    const { kind, step, entering, reducedCost, leavingBasic, pivot } = own;
    const place = (k: number): number => (k < 0 ? k : this.columnOf[k]);
    return {
      kind,
      minor: progress.minor,
      step,
      entering: place(entering),
      reducedCost,
      leavingSuperbasic: -1,
      leavingBasic: place(leavingBasic),
      pivot,
      measure: (): MinorMeasures => {
        this.restore();
        const { factorNonzeros } = own.measure();
        return { ...progress.measure(), objective: dot(set.size, cost, set.x), factorNonzeros };
      },
    };
  }
}
