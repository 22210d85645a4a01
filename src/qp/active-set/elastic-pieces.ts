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
    private program: Program,
    private elastic: Elastic,
    arena: Arena,
  ) {
    this.cost = arena.floats(set.size);
    this.piece = arena.ints(set.size);
  }

  get weights(): Float64Array {
    return this.elastic.weights;
  }

  /** Gives the elastic variables their hard bounds, for phase 1. */
  release(program: Program, elastic: Elastic): void {
    const { weights, hardLower, hardUpper } = (this.elastic = elastic);
    this.program = program;
    const { size, lower, upper } = this.set;
    for (let j = 0; j < size; j++) {
      if (weights[j] === 0) continue;
      lower[j] = hardLower?.[j] ?? -Infinity;
      upper[j] = hardUpper?.[j] ?? Infinity;
      this.restate(j);
    }
  }

  /** Confines each elastic variable to the piece where it stands. */
  confine(): void {
    const { size, x } = this.set;
    const { cost, lower, upper, feasibilityTolerance: tolerance } = this.program;
    copy(size, cost, this.cost);
    for (let j = 0; j < size; j++) {
      if (this.weights[j] === 0) continue;
      this.assign(j, x[j] < lower[j] - tolerance ? -1 : x[j] > upper[j] + tolerance ? 1 : 0);
    }
  }

  /** Moves the variables that gain by it to a neighbouring piece. Returns whether any did. */
  cross(d: Float64Array, tolerance: number): boolean {
    const { size, state } = this.set;
    let crossed = false;
    for (let j = 0; j < size; j++) {
      const weight = this.weights[j];
      const role: State = state[j];
      if (weight === 0 || Math.abs(d[j]) <= weight * (1 + 1e-9) + tolerance) continue;
      const direction = d[j] < 0 ? 1 : -1;
      if (role !== State.Fixed && role !== (direction > 0 ? State.AtUpper : State.AtLower))
        continue;
      if (this.piece[j] === direction) continue;
      this.moveTo(j, this.piece[j] + direction, direction);
      crossed = true;
    }
    return crossed;
  }

  /** The simplex method prices no fixed variable, so it keeps each equation on a piece beside its one point. */
  leavePoints(): void {
    const { size, lower, upper } = this.set;
    for (let j = 0; j < size; j++)
      if (this.weights[j] > 0 && lower[j] === upper[j]) this.moveTo(j, 1, 1);
  }

  /** By how much the slope rises where j leaves its piece in this direction. It is infinite at a hard bound. */
  rise(j: number, direction: number): number {
    const pieces = direction * (this.next(j, direction) - this.piece[j]);
    return pieces * this.weights[j] || Infinity;
  }

  /** How far j can then go on the piece that it has come to. */
  nextWidth(j: number, direction: number): number {
    const piece = this.next(j, direction);
    return this.upperEnd(j, piece) - this.lowerEnd(j, piece);
  }

  /** Takes j on to that piece, and returns the change in its cost. */
  advance(j: number, direction: number): number {
    const before = this.cost[j];
    this.moveTo(j, this.next(j, direction), direction);
    return this.cost[j] - before;
  }

  /** Gives the program's bounds back, and states that refer to them. */
  restore(): void {
    const { program, weights } = this;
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

  private next(j: number, direction: number): number {
    const isPassed = this.piece[j] === -direction && this.program.lower[j] < this.program.upper[j];
    return isPassed ? 0 : direction;
  }

  private lowerEnd(j: number, piece: number): number {
    const { lower, upper } = this.program;
    return piece < 0 ? (this.elastic.hardLower?.[j] ?? -Infinity) : piece > 0 ? upper[j] : lower[j];
  }

  private upperEnd(j: number, piece: number): number {
    const { lower, upper } = this.program;
    return piece > 0 ? (this.elastic.hardUpper?.[j] ?? Infinity) : piece < 0 ? lower[j] : upper[j];
  }

  private moveTo(j: number, piece: number, direction: number): void {
    this.assign(j, piece);
    if (this.set.state[j] !== State.Basic) this.set.restOnBound(j, -direction);
  }

  private assign(j: number, piece: number): void {
    const { lower, upper } = this.set;
    lower[j] = this.lowerEnd(j, piece);
    upper[j] = this.upperEnd(j, piece);
    this.piece[j] = piece;
    this.cost[j] = this.program.cost[j] + piece * this.weights[j];
    this.restate(j);
  }

  private restate(j: number): void {
    const role: State = this.set.state[j];
    if (role !== State.Basic) this.set.rest(j, role === State.Superbasic ? role : State.Between);
  }
}
