/**
 * The operations of an expression. A truth value is 1 or 0, and any nonzero number counts as true.
 * The bundler turns the members into literals, which lets a `switch` on them become a jump table.
 */
export const enum Op {
  // Functions of one operand. They come first so that one comparison recognizes them.
  Square,
  Cube,
  /** The node's constant is the exponent, a whole number from 4 to `MAX_WHOLE_POWER`. */
  WholePower,
  /** The node's constant is the exponent. */
  FixedPower,
  Reciprocal,
  Sqrt,
  Exp,
  Log,
  Sin,
  Cos,
  Abs,
  Log10,
  Tan,
  Sinh,
  Cosh,
  Tanh,
  Asin,
  Acos,
  Atan,
  Asinh,
  Acosh,
  Atanh,
  Log1p,
  Expm1,
  Erf,
  Lgamma,
  /** 1 / (1 + exp(−u)). */
  Logistic,
  Floor,
  Ceil,
  Not,

  /** A constant plus a weighted sum of any number of operands. */
  Sum,

  // Functions of two operands.
  Multiply,
  Divide,
  Power,
  /** sign(a) · |a|ᵇ, which is smooth at a = 0 for b > 1. */
  SignedPower,
  Hypot,
  Atan2,
  Min,
  Max,
  Remainder,
  /** The quotient, rounded towards zero. */
  Quotient,
  /** Rounds the first operand to as many significant digits as the second says. */
  Precision,
  /** Rounds the first operand to as many decimal places as the second says. */
  Round,
  /** The same, towards zero. */
  Truncate,
  And,
  Or,
  Less,
  LessOrEqual,
  Equal,
  NotEqual,
  GreaterOrEqual,
  Greater,

  /** A condition, the value where it holds, and the value where it does not. */
  If,

  /** The sum of a formula over the rows of its columns. It has any number of operands. */
  Total,
  /** A spline or an external function, of any number of operands. On a tape it is a `Total`. */
  Call,
  // Leaves of a graph, which need no instruction on a tape.
  Constant,
  Variable,
  Parameter,
  Column,
}

/** Repeated multiplication is much faster than `Math.pow`, but rounds once for each factor. */
export const MAX_WHOLE_POWER = 16;

/** Whether an operation is a function of exactly one operand. */
export function isUnary(op: Op): boolean {
  return op < Op.Sum;
}

/** Whether an operation takes its exponent from the node's constant. */
export function hasExponent(op: Op): boolean {
  return op === Op.WholePower || op === Op.FixedPower;
}
