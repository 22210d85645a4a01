import { Counts } from "../../core/counts.js";
import type { MinorMeasures, MinorRecord, Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import type { Host } from "../../core/notes.js";
import { Analyses } from "../../kkt/analyses.js";
import { Arena } from "../../linalg/arena.js";
import { HEARTBEAT } from "../../linalg/slices.js";
import { clamp, dot } from "../../linalg/vector.js";
import { Basis } from "../basis/basis.js";
import { crash, describeCrash } from "../basis/crash.js";
import type { QpContext } from "../context.js";
import type { Program } from "../program.js";
import { QpSolver } from "../solver.js";
import { Equations } from "./equations.js";
import { Postsolve } from "./postsolve.js";
import { Presolve } from "./presolve.js";
import type { Reduction } from "./reduction.js";
import { ReducedProgram } from "./reduced-program.js";

/** Below this many rows, or if a greater part of the LP remains, a second solver costs more than it saves. */
const FEW_ROWS = 50;
const MAX_REMAINDER = 0.95;

/**
 * Finds a first basis for an LP by solving what presolve leaves of it. That basis is usually
 * optimal, but nothing relies on it: the verdict and the multipliers come from the whole LP.
 */
export class PresolvedStart {
  private readonly remainder: ReducedProgram;
  private readonly part: QpSolver;

  private constructor(
    private readonly whole: QpSolver,
    private readonly equations: Equations,
    private readonly reductions: readonly Reduction[],
    { options, host, counts: { minorLimit } }: QpContext,
    arena: Arena,
  ) {
    const remainder = (this.remainder = new ReducedProgram(equations, arena));
    const { matrix, columnOf } = remainder;
    const { rows: m, cols: size } = matrix;
    const n = size - m;
    const translator: Host = {
      width: host.width,
      wantsStatistics: host.wantsStatistics,
      wantsIterations: true,
      note: (note) =>
        host.note(
          note.kind === "factor" ? { ...note, basic: note.basic.map((k) => columnOf[k]) } : note,
        ),
    };
    const basis = new Basis({ matrix, nonlinearVariables: 0 }, options, translator, arena);
    this.part = new QpSolver(basis, {
      options,
      host: translator,
      arena,
      counts: new Counts(0, minorLimit),
      analyses: new Analyses(matrix),
    });

    const x = arena.floats(size);
    for (let k = 0; k < n; k++)
      x[k] = clamp(whole.set.x[columnOf[k]], remainder.lower[k], remainder.upper[k]);
    matrix.multiply(n, x, x.subarray(n));
    const { set } = this.part;
    set.load(matrix.values, remainder, x);
    crash(set, State.Between, options, undefined);
    if (host.wantsStatistics) host.note(describeCrash(set, set.state, undefined));
  }

  /** Presolves the LP that `whole` has loaded, if that is worth while. */
  static attempt(
    whole: QpSolver,
    { cost, lower, upper }: Program,
    context: QpContext,
  ): PresolvedStart | undefined {
    const { matrix, m } = whole.set;
    if (m < FEW_ROWS) return undefined;
    const arena = new Arena();
    const equations = new Equations({ matrix, cost, lower, upper }, arena);
    const presolve = new Presolve(equations, arena);
    presolve.run();
    if (m - presolve.reductions.length > MAX_REMAINDER * m) return undefined;
    return new PresolvedStart(whole, equations, presolve.reductions, context, arena);
  }

  /** Its iterations count, and are reported, as those of the whole LP. */
  *solve(program: Program): Work<void> {
    const { cost, lower, upper } = this.remainder;
    const steering = { cost, weight: program.steering?.weight ?? 0 };
    const work = this.part.solve({ ...program, cost, lower, upper, steering });
    for (const event of work) yield event === HEARTBEAT ? event : this.report(program);
    this.restore();
  }

  /** Gives the whole LP the basis and the values that the remainder has reached. */
  restore(): void {
    const { set } = this.whole;
    const { size, x } = set;
    const vertex = { x, d: new Float64Array(size), state: new Int32Array(size) };
    new Postsolve(this.equations, vertex).run(this.reductions, this.remainder, this.part.set);
    set.adopt(vertex.state);
    for (let j = 0; j < size; j++) if (set.state[j] !== State.Basic) set.rest(j, State.Between);
  }

  /** Counts the remainder's last iteration, and describes it in the whole LP's terms. */
  private report({ cost }: Program): MinorRecord {
    const { progress } = this.whole;
    const { x } = this.whole.set;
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
        const { factorNonzeros } = this.part.progress.measure();
        return { ...progress.measure(), objective: dot(x.length, cost, x), factorNonzeros };
      },
    };
  }
}
