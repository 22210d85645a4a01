/** An instruction's low bits are its operation; a sum has its number of operands in the rest. */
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
  /** The results of the instructions, then constant operands, then the variables. */
  readonly value: Float64Array;
}
