import { hasExponent, isUnary, Op } from "../op.js";

/** An instruction's low bits are its operation; a sum or total has its number of operands in the rest. */
export const OP_BITS = 6;
export const OP_MASK = (1 << OP_BITS) - 1;

/**
 * Straight-line code. Instruction i writes `value[i]`, and takes the next few entries of `operand`
 * and of `constants`. An entry of `operand` is an edge of the graph. A function g of one operand v
 * computes g(scale · v + shift), so that the commonest linear forms cost no instruction.
 */
export interface Program {
  readonly code: Int32Array;
  /** A sum's constant; a unary function's scale, shift and, if it has one, exponent. */
  readonly constants: Float64Array;
  /** For each edge, the slot of `value` that it reads. */
  readonly operand: Int32Array;
  /** For each edge, the derivative of the result by the operand. A sum's weights stay here. */
  readonly partial: Float64Array;
  /** The results of the instructions, then constant operands, then the parameters, then the variables. */
  readonly value: Float64Array;
  /** A total's constant is its place here. */
  readonly totals: readonly Total[];
}

/** An instruction that is a program of its own: a total over columns, or a call. */
export interface Total {
  /** Runs it as instruction i, whose edges start at e. */
  apply(program: Program, i: number, e: number, needPartials: boolean): void;
  /** Why it is undefined where it was last applied. */
  findFault(): string | undefined;
  /** A function in it that is not smooth. */
  readonly kink: string | undefined;
  /**
   * Its second derivatives by its operands, unless they are too many. `renew` finds them where it
   * was last applied.
   */
  readonly hessian:
    | {
        readonly rows: Int32Array;
        readonly cols: Int32Array;
        readonly values: Float64Array;
        renew(): void;
      }
    | undefined;
}

/** A program with several outputs, and all that the reverse sweep needs to differentiate each. */
export interface Tape extends Program {
  /** The slots of `value` that hold parameter 0 and variable 0. */
  readonly firstParameter: number;
  readonly firstVariable: number;
  /** For each edge, the instruction that it belongs to. */
  readonly result: Int32Array;
  /**
   * The derivative of the current output by each slot. Zero between sweeps, but for constants and
   * parameters.
   */
  readonly adjoint: Float64Array;
  /** The slot of each output. */
  readonly outputs: Int32Array;
  /**
   * Output r depends on the runs of edges from `runStart[r]` up to `runStart[r + 1]` in `runs`.
   * A run is two entries, its last edge and its first, and the runs descend.
   */
  readonly runStart: Int32Array;
  readonly runs: Int32Array;
  /** Output r depends on the variables from `colStart[r]` up to `colStart[r + 1]` in `cols`. */
  readonly colStart: Int32Array;
  readonly cols: Int32Array;
}

/**
 * Room for one instruction, which reads `value` from slot 1 on. As it is, a unary one has no scale
 * or shift.
 */
export function singleInstruction(): Program {
  return {
    code: new Int32Array(1),
    constants: Float64Array.of(1, 0, 0),
    operand: Int32Array.of(1, 2, 3),
    partial: new Float64Array(3),
    value: new Float64Array(4),
    totals: [],
  };
}

export function edgesOf(instruction: number): number {
  const op: Op = instruction & OP_MASK;
  if (op === Op.Sum || op === Op.Total) return instruction >> OP_BITS;
  return isUnary(op) ? 1 : op === Op.If ? 3 : 2;
}

export function constantsOf(instruction: number): number {
  const op: Op = instruction & OP_MASK;
  return op === Op.Sum || op === Op.Total ? 1 : !isUnary(op) ? 0 : hasExponent(op) ? 3 : 2;
}
