import { Arena } from "../linalg/arena.js";
import { clamp, dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { Equations } from "../presolve/equations.js";
import { Postsolve } from "../presolve/postsolve.js";
import { Presolve } from "../presolve/presolve.js";
import type { Reduction } from "../presolve/reduction.js";
import { Remainder } from "../presolve/remainder.js";
import type { MinorMeasures, MinorRecord, Work } from "../problem/events.js";
import { State } from "../problem/method.js";
import type { Host } from "../problem/notes.js";
import { crash, describeCrash } from "./crash.js";
import type { Program } from "./program.js";
import { QpSolver } from "./solver.js";

/** Below this many rows, or if a greater part of the LP remains, a second solver costs more than it saves. */
const FEW_ROWS = 50;
const MAX_REMAINDER = 0.95;

/**
 * Finds a first basis for an LP by solving what presolve leaves of it. That basis is usually
 * optimal, but nothing relies on it: the verdict and the multipliers come from the whole LP.
 */
export class PresolvedStart {
  private readonly remainder: Remainder;
  private readonly part: QpSolver;

  private constructor(
    private readonly whole: QpSolver,
    private readonly equations: Equations,
    private readonly reductions: readonly Reduction[],
    options: OptionValues,
    host: Host,
    arena: Arena,
  ) {
    const remainder = (this.remainder = new Remainder(equations, arena));
    const { matrix, columnOf } = remainder;
    const { rows: m, cols: size } = matrix;
    const n = size - m;
    const translator: Host = {
      width: host.width,
      wantsStatistics: host.wantsStatistics,
      note: (note) =>
        host.note(
          note.kind === "factor" ? { ...note, basic: note.basic.map((k) => columnOf[k]) } : note,
        ),
    };
    this.part = new QpSolver({ n, m, matrix, nonlinearVariables: 0 }, options, translator, arena);

    const x = arena.floats(size);
    for (let k = 0; k < n; k++)
      x[k] = clamp(whole.x[columnOf[k]], remainder.lower[k], remainder.upper[k]);
    matrix.multiply(n, x, x.subarray(n));
    const { basis } = this.part;
    basis.load(matrix.values, remainder, x);
    crash(basis, State.Between, options, undefined);
    if (host.wantsStatistics) host.note(describeCrash(basis, basis.state, undefined));
  }

  /** Presolves the LP that `whole` has loaded, if that is worth while. */
  static attempt(
    whole: QpSolver,
    { cost, lower, upper }: Program,
    options: OptionValues,
    host: Host,
  ): PresolvedStart | undefined {
    const { matrix, m } = whole.basis;
    if (m < FEW_ROWS) return undefined;
    const arena = new Arena();
    const equations = new Equations({ matrix, cost, lower, upper }, arena);
    const presolve = new Presolve(equations, arena);
    presolve.run();
    if (m - presolve.reductions.length > MAX_REMAINDER * m) return undefined;
    return new PresolvedStart(whole, equations, presolve.reductions, options, host, arena);
  }

  /** Its iterations count, and are reported, as those of the whole LP. */
  *solve(program: Program): Work<void> {
    const { cost, lower, upper } = this.remainder;
    const steering = { cost, weight: program.steering?.weight ?? 0 };
    const work = this.part.solve({ ...program, cost, lower, upper, steering });
    while (!work.next().done) yield this.report(program);
    this.restore();
  }

  /** Gives the whole LP the basis and the values that the remainder has reached. */
  restore(): void {
    const { basis } = this.whole;
    const { size, x, state } = basis;
    const { part } = this;
    const postsolve = new Postsolve(this.equations, { x, d: new Float64Array(size), state });
    const vertex = { x: part.x, d: part.multipliers, state: part.basis.state };
    postsolve.run(this.reductions, this.remainder, vertex);
    for (let j = 0; j < size; j++) if (state[j] !== State.Basic) basis.rest(j, State.Between);
    basis.adopt(state);
  }

  /** Counts the remainder's last iteration, and describes it in the whole LP's terms. */
  private report({ cost }: Program): MinorRecord {
    const { progress, x } = this.whole;
    const { columnOf } = this.remainder;
    const { kind, step, entering, reducedCost, leavingBasic, pivot } = this.part.progress;
    progress.record(step);
    return {
      kind,
      minor: progress.minor,
      step,
      entering: columnOf[entering],
      reducedCost,
      leavingSuperbasic: -1,
      leavingBasic: leavingBasic < 0 ? -1 : columnOf[leavingBasic],
      pivot,
      measure: (): MinorMeasures => {
        this.restore();
        const { factorNonzeros } = this.part.basis;
        return { ...progress.measure(), objective: dot(x.length, cost, x), factorNonzeros };
      },
    };
  }
}
