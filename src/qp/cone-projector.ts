import { Counts } from "../core/counts.js";
import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { StandardForm } from "../core/standard-form.js";
import { ScaledIdentity } from "../hessian/identity.js";
import { Analyses } from "../kkt/analyses.js";
import type { Arena } from "../linalg/arena.js";
import { HEARTBEAT } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { clamp, maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { Basis } from "./basis/basis.js";
import type { Program } from "./program.js";
import { QpStatus } from "./progress.js";
import { QpSolver } from "./solver.js";
import type { States } from "./working-set.js";
import { ACCURACY } from "./tuning.js";

/**
 * Bends a direction so that it keeps to bounds and to the linearized rows. It has a solver of its
 * own, whose iterations are neither counted nor logged, so that the method's working set stays put.
 */
export class ConeProjector {
  /** The caller sets the bounds on the direction here. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private readonly qp: QpSolver;
  private readonly counts: Counts;
  private readonly program: Program;

  constructor({ n, m, matrix }: StandardForm, options: OptionValues, arena: Arena) {
    const host: Host = { width: 1, wantsStatistics: false, wantsIterations: true, note() {} };
    const free = { ...options, superbasicsLimit: undefined };
    const counts = (this.counts = new Counts(0, 1000 + 2 * (n + m)));
    const basis = new Basis({ matrix, nonlinearVariables: n }, free, host, arena);
    this.qp = new QpSolver(basis, {
      options: free,
      host,
      arena,
      counts,
      analyses: new Analyses(matrix),
    });
    this.lower = arena.floats(n + m);
    this.upper = arena.floats(n + m);
    this.program = {
      lower: this.lower,
      upper: this.upper,
      cost: arena.floats(n + m),
      hessian: new ScaledIdentity(n, arena),
      optimalityTolerance: ACCURACY,
      feasibilityTolerance: ACCURACY,
      acceptableViolation: 100 * ACCURACY,
      mayTruncate: false,
      mayGiveUp: true,
    };
  }

  /** Overwrites p with the nearest direction that is allowed. False if that cannot be found. */
  *project(jacobian: SparseMatrix, states: States, p: Float64Array): Work<boolean> {
    const { qp, program, lower, upper } = this;
    const { set } = qp;
    const length = maxNorm(set.n, p);
    for (let j = 0; j < set.size; j++) {
      program.cost[j] = j < set.n ? -p[j] / length : 0;
      lower[j] /= length;
      upper[j] /= length;
    }
    set.recentre(jacobian.values, program);
    set.adopt(states);
    for (let j = 0; j < set.size; j++) if (states[j] !== State.Basic) set.rest(j, State.Superbasic);
    this.counts.minor = 0;
    const work = qp.solve(program);
    let next = work.next();
    for (; !next.done; next = work.next()) yield HEARTBEAT;
    for (let j = 0; j < set.size; j++) p[j] = length * clamp(set.x[j], lower[j], upper[j]);
    return next.value === QpStatus.Optimal;
  }
}
