import { State } from "../../core/method.js";
import { clamp } from "../../linalg/vector.js";
import type { WorkingSet } from "../working-set.js";
import type { Equations } from "./equations.js";
import type { Forcing, Reduction, Substitution, Tie } from "./reduction.js";
import type { ReducedProgram } from "./reduced-program.js";

/** A basic solution of an LP: the values, the reduced costs, and which variables are basic. */
interface Vertex {
  readonly x: Float64Array;
  readonly d: Float64Array;
  readonly state: Int32Array;
}

/**
 * Turns a vertex of the remainder into one of the whole LP, which is optimal if the first is. Each
 * closed row, from the last to the first, gains the basic variable that keeps the signs of d right.
 * The other variables are marked `Between`, whether or not they are on a bound.
 */
export class Postsolve {
  constructor(
    private readonly equations: Equations,
    private readonly whole: Vertex,
  ) {}

  run(reductions: readonly Reduction[], remainder: ReducedProgram, part: WorkingSet): void {
    this.expand(remainder, part);
    for (let k = reductions.length - 1; k >= 0; k--) {
      const reduction = reductions[k];
      if (reduction.kind === "forcing") this.release(reduction);
      else this.substitute(reduction);
      if (reduction.kind === "tie") this.untie(reduction);
    }
  }

  private expand(remainder: ReducedProgram, part: WorkingSet): void {
    const { matrix, rowOf, columnOf, shift } = remainder;
    const { cost, lower, upper } = this.equations;
    const { x, d, state } = this.whole;
    for (let j = 0; j < x.length; j++) {
      // A variable that is in no open row goes where its cost asks.
      const best = cost[j] === 0 ? 0 : cost[j] > 0 ? lower[j] : upper[j];
      x[j] = clamp(Number.isFinite(best) ? best : 0, lower[j], upper[j]);
    }
    d.set(cost);
    state.fill(State.Between);
    const n = matrix.cols - matrix.rows;
    // The slack of an open row has no cost, so its reduced cost is π.
    for (let r = 0; r < matrix.rows; r++) this.price(rowOf[r], part.multipliers[n + r]);
    for (let k = 0; k < matrix.cols; k++) {
      const j = columnOf[k];
      const role: State = part.state[k];
      if (role === State.Basic) state[j] = role;
      if (role === State.AtUpper) x[j] = upper[j];
      else if (role === State.AtLower || role === State.Fixed) x[j] = lower[j];
      else x[j] = part.x[k] - shift[k];
    }
  }

  private substitute({ row, column }: Substitution | Tie): void {
    const { rows, rhs } = this.equations;
    const { x, state } = this.whole;
    let rest = rhs[row];
    x[column] = 0;
    for (let k = rows.start[row]; k < rows.end[row]; k++) rest -= rows.values[k] * x[rows.index[k]];
    x[column] = rest / rows.values[rows.find(row, column)];
    state[column] = State.Basic;
  }

  /** A variable that rests on a bound which it took from the other is basic in its place. */
  private untie({ row, column, other, lower, upper }: Tie): void {
    const { rows } = this.equations;
    const { x, d, state } = this.whole;
    if (state[other] === State.Basic || (x[other] > lower && x[other] < upper)) return;
    state[other] = State.Basic;
    state[column] = State.Between;
    x[column] = nearer(x[column], this.equations.lower[column], this.equations.upper[column]);
    this.price(row, d[other] / rows.values[rows.find(row, other)]);
  }

  /** A dual ratio test. A row with no variable left takes its slack. */
  private release({ row, places, side }: Forcing): void {
    const { start, index, values, count: m } = this.equations.rows;
    const { d, state } = this.whole;
    let basic = d.length - m + row;
    let pi = 0;
    for (let p = 0; p < places.length; p++) {
      const k = start[row] + places[p];
      const ratio = d[index[k]] / values[k];
      if (p > 0 && side * ratio <= side * pi) continue;
      basic = index[k];
      pi = ratio;
    }
    state[basic] = State.Basic;
    this.price(row, pi);
  }

  /** d −= π times row i. */
  private price(i: number, pi: number): void {
    const { start, end, index, values } = this.equations.rows;
    const { d } = this.whole;
    for (let k = start[i]; k < end[i]; k++) d[index[k]] -= pi * values[k];
  }
}

function nearer(x: number, lower: number, upper: number): number {
  return x - lower <= upper - x ? lower : upper;
}
