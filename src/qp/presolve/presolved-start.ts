import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import { Arena } from "../../linalg/arena.js";
import { clamp } from "../../linalg/vector.js";
import type { QpContext } from "../context.js";
import type { Program } from "../program.js";
import { QpSolver } from "../solver.js";
import { Equations } from "./equations.js";
import { Postsolve } from "./postsolve.js";
import { Presolve } from "./presolve.js";

import { ReducedProgram } from "./reduced-program.js";
import { InnerProgram } from "../linear/inner-program.js";
import { QpStatus } from "../progress.js";
import { ElasticStart } from "../linear/elastic-start.js";
import { FEW_ROWS, MAX_REMAINDER } from "../tuning.js";

/**
 * Finds a first basis for an LP by solving what presolve leaves of it. That basis is usually
 * optimal, but nothing relies on it: the verdict and the multipliers come from the whole LP.
 */
export class PresolvedStart {
  private readonly remainder: ReducedProgram;
  private readonly part: InnerProgram;

  private constructor(
    private readonly whole: QpSolver,
    private readonly equations: Equations,
    private readonly presolve: Presolve,
    context: QpContext,
    arena: Arena,
  ) {
    const remainder = (this.remainder = new ReducedProgram(equations, arena));
    const { matrix, columnOf } = remainder;
    const n = matrix.cols - matrix.rows;
    const x = arena.floats(matrix.cols);
    for (let k = 0; k < n; k++)
      x[k] = clamp(whole.set.x[columnOf[k]], remainder.lower[k], remainder.upper[k]);
    matrix.multiply(n, x, x.subarray(n));
    this.part = new InnerProgram(whole, matrix, columnOf, context, () => this.restore());
    this.part.lp.qp.set.load(matrix.values, remainder, x);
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
    return new PresolvedStart(whole, equations, presolve, context, arena);
  }

  /** If the remainder is infeasible, it goes on to its least sum of violations for these `weights`. */
  *solve(program: Program, weights: (() => Float64Array) | undefined): Work<QpStatus> {
    const { part } = this;
    const { cost, lower, upper, columnOf } = this.remainder;
    const { qp, context } = part.lp;
    const own = {
      ...program,
      cost,
      lower,
      upper,
      steering: { cost, weight: program.steering?.weight ?? 0 },
    };
    const outcome = yield* part.run(
      part.lp.solveCold(own, this.presolve.hasConflict),
      program.cost,
    );
    if (!weights || outcome !== QpStatus.Infeasible || !qp.partition.dual?.proof) return outcome;
    const all = weights();
    const elastic = new ElasticStart(
      qp,
      own,
      Float64Array.from(cost, (_, k) => all[columnOf[k]]),
      context,
    );
    yield* part.run(elastic.solve(), program.cost);
    return outcome;
  }

  /** Gives the whole LP the basis and the values that the remainder has reached. */
  restore(): void {
    const { set } = this.whole;
    const { size, x } = set;
    const vertex = { x, d: new Float64Array(size), state: new Int32Array(size) };
    new Postsolve(this.equations, vertex).run(
      this.presolve.reductions,
      this.remainder,
      this.part.lp.qp.set,
    );
    set.adopt(vertex.state);
    for (let j = 0; j < size; j++) if (set.state[j] !== State.Basic) set.rest(j, State.Between);
  }
}
