import { isUnary, Op } from "../op.js";
import { trigamma } from "./special-functions.js";

/** Whether an operation has second derivatives. The others are linear, or so in pieces. */
export function isCurved(op: Op): boolean {
  if (isUnary(op)) return op !== Op.Abs && op < Op.Floor;
  return (op >= Op.Multiply && op <= Op.Atan2) || op === Op.Total;
}

/** g″(u) for a function of one operand, given y = g(u) and its slope. */
export function unaryCurvature(
  op: Op,
  u: number,
  y: number,
  slope: number,
  exponent: number,
): number {
  switch (op) {
    case Op.Square:
      return 2;
    case Op.Cube:
      return 6 * u;
    case Op.WholePower:
    case Op.FixedPower:
      return (exponent - 1) * (slope !== 0 && u !== 0 ? slope / u : exponent * u ** (exponent - 2));
    case Op.Reciprocal:
      return -2 * y * slope;
    case Op.Sqrt:
      return (-0.5 * slope) / u;
    case Op.Log:
    case Op.Log10:
      return -slope / u;
    case Op.Sin:
    case Op.Cos:
      return -y;
    case Op.Tan:
      return 2 * y * slope;
    case Op.Tanh:
      return -2 * y * slope;
    case Op.Asin:
    case Op.Acos:
      return u * slope * slope * slope;
    case Op.Asinh:
    case Op.Acosh:
      return -u * slope * slope * slope;
    case Op.Atan:
      return -2 * u * slope * slope;
    case Op.Atanh:
      return 2 * u * slope * slope;
    case Op.Log1p:
      return -slope * slope;
    case Op.Expm1:
      return slope;
    case Op.Erf:
      return -2 * u * slope;
    case Op.Lgamma:
      return trigamma(u);
    case Op.Logistic:
      return -slope * Math.tanh(u / 2);
    default:
      // exp, sinh and cosh.
      return y;
  }
}

/** Which second derivative of g(a, b). */
export const enum Pair {
  AA,
  AB,
  BB,
}

/** Those that an operation can have. */
export function pairsOf(op: Op): readonly Pair[] {
  if (isUnary(op)) return [Pair.AA];
  if (op === Op.Multiply) return [Pair.AB];
  return op === Op.Divide ? [Pair.AB, Pair.BB] : [Pair.AA, Pair.AB, Pair.BB];
}

/** A second derivative of y = g(a, b), other than a product, whose only one is 1. */
export function binaryCurvature(op: Op, pair: Pair, a: number, b: number, y: number): number {
  if (op === Op.Divide) return (pair === Pair.AB ? -1 : 2 * y) / (b * b);
  if (op === Op.Hypot) {
    const [c, s] = [a / y, b / y];
    return y && (pair === Pair.AB ? -c * s : pair === Pair.AA ? s * s : c * c) / y;
  }
  if (op === Op.Atan2) {
    const numerator = pair === Pair.AB ? a * a - b * b : pair === Pair.AA ? -2 * a * b : 2 * a * b;
    return numerator / (a * a + b * b) ** 2;
  }
  if (op === Op.SignedPower) {
    // The curvature in a is odd, so at 0 it is taken as the mean of its two sides.
    if (a === 0 && pair === Pair.AA) return 0;
    const ofSize = binaryCurvature(Op.Power, pair, Math.abs(a), b, Math.abs(y));
    return pair === Pair.AB ? ofSize : Math.sign(a) * ofSize;
  }
  if (pair === Pair.AA) return b === 0 || b === 1 ? 0 : b * (b - 1) * a ** (b - 2);
  // As a falls to 0, a power of it outweighs its logarithm.
  if (a === 0) return pair === Pair.BB || b > 1 ? 0 : -Infinity;
  return pair === Pair.BB ? y * Math.log(a) ** 2 : a ** (b - 1) * (1 + b * Math.log(a));
}
