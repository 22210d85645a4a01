import { Op } from "../op.js";
import { OP_BITS, OP_MASK, type Program } from "./program.js";
import { applyRareBinary, applyRareUnary } from "./rare-operations.js";

/** Runs the program. The partials are valid afterwards only if `needPartials` is set. */
export function sweepForward(program: Program, needPartials: boolean): void {
  const { code, constants, operand, partial, value } = program;
  let e = 0;
  let c = 0;
  for (let i = 0; i < code.length; i++) {
    const op: Op = code[i] & OP_MASK;
    if (op === Op.Sum) {
      let sum = constants[c++];
      for (const end = e + (code[i] >> OP_BITS); e < end; e++) {
        sum += partial[e] * value[operand[e]];
      }
      value[i] = sum;
    } else if (op === Op.Multiply) {
      const a = value[operand[e]];
      const b = value[operand[e + 1]];
      value[i] = a * b;
      partial[e++] = b;
      partial[e++] = a;
    } else if (op < Op.Sum) {
      const scale = constants[c++];
      const u = scale * value[operand[e]] + constants[c++];
      let y: number;
      let slope: number;
      switch (op) {
        case Op.Square:
          y = u * u;
          slope = 2 * u;
          break;
        case Op.Cube:
          y = u * u * u;
          slope = 3 * u * u;
          break;
        case Op.WholePower: {
          const exponent = constants[c++];
          let lower = u * u * u;
          for (let k = 4; k < exponent; k++) lower *= u;
          y = lower * u;
          slope = exponent * lower;
          break;
        }
        case Op.FixedPower: {
          const exponent = constants[c++];
          y = u ** exponent;
          slope = exponent * (y !== 0 && u !== 0 ? y / u : u ** (exponent - 1));
          break;
        }
        case Op.Reciprocal:
          y = 1 / u;
          slope = -y * y;
          break;
        case Op.Sqrt:
          y = Math.sqrt(u);
          slope = 0.5 / y;
          break;
        case Op.Exp:
          y = slope = Math.exp(u);
          break;
        case Op.Log:
          y = Math.log(u);
          slope = 1 / u;
          break;
        case Op.Sin:
          y = Math.sin(u);
          slope = needPartials ? Math.cos(u) : 0;
          break;
        case Op.Cos:
          y = Math.cos(u);
          slope = needPartials ? -Math.sin(u) : 0;
          break;
        case Op.Abs:
          y = Math.abs(u);
          slope = u < 0 ? -1 : 1;
          break;
        default:
          value[i] = u;
          applyRareUnary(op, program, i, e);
          y = value[i];
          slope = partial[e];
      }
      value[i] = y;
      partial[e++] = scale * slope;
    } else if (op === Op.Divide) {
      const b = value[operand[e + 1]];
      const y = value[operand[e]] / b;
      value[i] = y;
      partial[e++] = 1 / b;
      partial[e++] = -y / b;
    } else if (op === Op.If) {
      const condition = value[operand[e]];
      const taken = condition !== 0 ? 1 : 0;
      value[i] = Number.isNaN(condition) ? condition : value[operand[e + 2 - taken]];
      partial[e++] = 0;
      partial[e++] = taken;
      partial[e++] = 1 - taken;
    } else if (op === Op.Total) {
      program.totals[constants[c++]].apply(program, i, e, needPartials);
      e += code[i] >> OP_BITS;
    } else {
      applyRareBinary(op, program, i, e);
      e += 2;
    }
  }
}
