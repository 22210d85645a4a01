// The operations that would only crowd the forward sweep's loop. Their numbers come and go through
// the program's arrays, because V8 boxes a double that crosses a call.
import { Op } from "../op.js";
import type { Program } from "./program.js";
import { digamma, erf, lgamma, TWO_OVER_ROOT_PI } from "./special-functions.js";

/** Replaces `value[i]` by the function's value there, and stores its slope in `partial[e]`. */
export function applyRareUnary(op: Op, { value, partial }: Program, i: number, e: number): void {
  const u = value[i];
  let y = NaN;
  let slope = 0;
  switch (op) {
    case Op.Log10:
      y = Math.log10(u);
      slope = Math.LOG10E / u;
      break;
    case Op.Tan:
      y = Math.tan(u);
      slope = 1 + y * y;
      break;
    case Op.Sinh:
      y = Math.sinh(u);
      slope = Math.cosh(u);
      break;
    case Op.Cosh:
      y = Math.cosh(u);
      slope = Math.sinh(u);
      break;
    case Op.Tanh:
      y = Math.tanh(u);
      slope = 1 / Math.cosh(u) ** 2; // 1 − y² would cancel in the tails
      break;
    case Op.Asin:
      y = Math.asin(u);
      slope = 1 / Math.sqrt((1 - u) * (1 + u));
      break;
    case Op.Acos:
      y = Math.acos(u);
      slope = -1 / Math.sqrt((1 - u) * (1 + u));
      break;
    case Op.Atan:
      y = Math.atan(u);
      slope = 1 / (1 + u * u);
      break;
    case Op.Asinh:
      y = Math.asinh(u);
      slope = 1 / Math.sqrt(1 + u * u);
      break;
    case Op.Acosh:
      y = Math.acosh(u);
      slope = 1 / Math.sqrt((u - 1) * (u + 1));
      break;
    case Op.Atanh:
      y = Math.atanh(u);
      slope = 1 / ((1 - u) * (1 + u));
      break;
    case Op.Log1p:
      y = Math.log1p(u);
      slope = 1 / (1 + u);
      break;
    case Op.Expm1:
      y = Math.expm1(u);
      slope = Math.exp(u);
      break;
    case Op.Erf:
      y = erf(u);
      slope = TWO_OVER_ROOT_PI * Math.exp(-u * u);
      break;
    case Op.Lgamma:
      y = lgamma(u);
      slope = digamma(u);
      break;
    case Op.Logistic: {
      const tail = Math.exp(-Math.abs(u)); // cannot overflow
      y = (u < 0 ? tail : 1) / (1 + tail);
      slope = tail / (1 + tail) ** 2;
      break;
    }
    case Op.Floor:
      y = Math.floor(u);
      break;
    case Op.Ceil:
      y = Math.ceil(u);
      break;
    case Op.Not:
      if (!Number.isNaN(u)) y = u === 0 ? 1 : 0;
      break;
  }
  value[i] = y;
  partial[e] = slope;
}

/** Runs instruction `i`, whose two edges start at `e`. */
export function applyRareBinary(op: Op, program: Program, i: number, e: number): void {
  const { operand, partial, value } = program;
  const a = value[operand[e]];
  const b = value[operand[e + 1]];
  let y = NaN;
  let byA = 0;
  let byB = 0;
  switch (op) {
    case Op.Power:
      y = a ** b;
      if (b !== 0) byA = b * (y !== 0 && a !== 0 ? y / a : a ** (b - 1));
      if (a !== 0) byB = y * Math.log(a);
      break;
    case Op.SignedPower: {
      const size = Math.abs(a);
      y = Math.sign(a) * size ** b;
      if (b !== 0) byA = b * size ** (b - 1);
      if (a !== 0) byB = y * Math.log(size);
      break;
    }
    case Op.Hypot:
      y = Math.hypot(a, b);
      byA = y && a / y;
      byB = y && b / y;
      break;
    case Op.Atan2:
      y = Math.atan2(a, b);
      byA = b / (a * a + b * b);
      byB = -a / (a * a + b * b);
      break;
    case Op.Min:
    case Op.Max:
      y = op === Op.Min ? Math.min(a, b) : Math.max(a, b);
      byA = y === a ? 1 : 0;
      byB = 1 - byA;
      break;
    case Op.Remainder:
      y = a % b;
      byA = 1;
      byB = -Math.round((a - y) / b);
      break;
    case Op.Quotient:
      y = Math.trunc(a / b);
      break;
    case Op.Precision:
    case Op.Round:
    case Op.Truncate: {
      const size = Math.abs(a);
      const leading = op === Op.Precision ? Math.floor(Math.log10(size)) + 1 : 0;
      const places = Math.trunc(b) - leading;
      // Only positive powers of ten are exact.
      const unit = 10 ** Math.abs(places);
      const shifted = places < 0 ? size / unit : size * unit;
      const whole = op === Op.Truncate ? Math.floor(shifted) : Math.round(shifted);
      if (a === 0 || shifted > Number.MAX_SAFE_INTEGER) y = a;
      else y = Math.sign(a) * (places < 0 ? whole * unit : whole / unit);
      break;
    }
    default:
      // The second operand of `and` and `or` may be undefined where the first settles the matter.
      if (Number.isNaN(a)) break;
      if (op === Op.And && a === 0) y = 0;
      else if (op === Op.Or && a !== 0) y = 1;
      else if (!Number.isNaN(b)) y = holds(op, a < b, a > b, b !== 0) ? 1 : 0;
  }
  value[i] = y;
  partial[e] = byA;
  partial[e + 1] = byB;
}

function holds(op: Op, less: boolean, greater: boolean, secondIsTrue: boolean): boolean {
  switch (op) {
    case Op.Less:
      return less;
    case Op.LessOrEqual:
      return !greater;
    case Op.Equal:
      return !less && !greater;
    case Op.NotEqual:
      return less || greater;
    case Op.GreaterOrEqual:
      return !less;
    case Op.Greater:
      return greater;
    default:
      return secondIsTrue;
  }
}
