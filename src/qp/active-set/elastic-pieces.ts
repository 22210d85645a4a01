import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import { copy } from "../../linalg/vector.js";
import type { Elastic, Program } from "../program.js";
import type { WorkingSet } from "../working-set.js";

/**
 * Turns piecewise-linear costs into ordinary ones. An elastic variable is confined to one piece at
 * a time: below, within or above its bounds. It moves to the next piece when it rests on their
 * common end and would gain by crossing it.
 */
export class ElasticPieces {
  /** The program's costs with the slope of each current piece added. */
  readonly cost: Float64Array;
  /** −1, 0 or 1 for the piece below, within or above the bounds. */
  private readonly piece: Int32Array;

  constructor(
    private readonly set: WorkingSet,
    arena: Arena,
  ) {
    this.cost = arena.floats(set.size);
    this.piece = arena.ints(set.size);
  }

  /** Gives the elastic variables their hard bounds, for phase 1. */
  release({ weights, hardLower, hardUpper }: Elastic): void {
    const { size, lower, upper } = this.set;
    for (let j = 0; j < size; j++) {
      if (weights[j] === 0) continue;
      lower[j] = hardLower?.[j] ?? -Infinity;
      upper[j] = hardUpper?.[j] ?? Infinity;
      this.restate(j);
    }
  }

  /** Confines each elastic variable to the piece where it stands. */
  confine(program: Program, elastic: Elastic): void {
    const { size, x } = this.set;
    const { lower, upper, feasibilityTolerance: tolerance } = program;
    copy(size, program.cost, this.cost);
    for (let j = 0; j < size; j++) {
      if (elastic.weights[j] === 0) continue;
      const piece = x[j] < lower[j] - tolerance ? -1 : x[j] > upper[j] + tolerance ? 1 : 0;
      this.assign(j, piece, program, elastic);
    }
  }

  /** Moves the variables that gain by it to a neighbouring piece. Returns whether any did. */
  cross(program: Program, elastic: Elastic, d: Float64Array, tolerance: number): boolean {
    const { size, state } = this.set;
    let crossed = false;
    for (let j = 0; j < size; j++) {
      const weight = elastic.weights[j];
      const role: State = state[j];
      if (weight === 0 || Math.abs(d[j]) <= weight * (1 + 1e-9) + tolerance) continue;
      const direction = d[j] < 0 ? 1 : -1;
      if (role !== State.Fixed && role !== (direction > 0 ? State.AtUpper : State.AtLower))
        continue;
      if (this.piece[j] === direction) continue;
      this.assign(j, this.piece[j] + direction, program, elastic);
      this.set.restOnBound(j, -direction);
      crossed = true;
    }
    return crossed;
  }

  /** Gives the program's bounds back, and states that refer to them. */
  restore(program: Program, { weights }: Elastic): void {
    const { set } = this;
    const { state } = set;
    set.setBounds(program);
    for (let j = 0; j < set.size; j++) {
      if (weights[j] === 0 || this.piece[j] === 0 || state[j] === State.Basic) continue;
      const atBreak = state[j] === (this.piece[j] < 0 ? State.AtUpper : State.AtLower);
      if (atBreak) set.restOnBound(j, this.piece[j]);
      else set.free(j);
    }
  }

  private assign(j: number, piece: number, program: Program, elastic: Elastic): void {
    const { lower, upper } = this.set;
    const low = program.lower[j];
    const upp = program.upper[j];
    lower[j] = piece < 0 ? (elastic.hardLower?.[j] ?? -Infinity) : piece > 0 ? upp : low;
    upper[j] = piece > 0 ? (elastic.hardUpper?.[j] ?? Infinity) : piece < 0 ? low : upp;
    this.piece[j] = piece;
    this.cost[j] = program.cost[j] + piece * elastic.weights[j];
    this.restate(j);
  }

  private restate(j: number): void {
    const role: State = this.set.state[j];
    if (role !== State.Basic) this.set.rest(j, role === State.Superbasic ? role : State.Between);
  }
}
