// Why a tape's output is undefined, or not smooth, in the words of a formula.
import { isUnary, Op } from "../op.js";
import { sweepForward } from "./forward.js";
import { constantsOf, edgesOf, OP_MASK, type Tape } from "./program.js";
import { isCurved } from "./second-partials.js";

const NAMES: Readonly<Partial<Record<Op, string>>> = /* @__PURE__ */ (() => ({
  [Op.Sqrt]: "sqrt",
  [Op.Exp]: "exp",
  [Op.Expm1]: "expm1",
  [Op.Log]: "log",
  [Op.Log10]: "log10",
  [Op.Log1p]: "log1p",
  [Op.Lgamma]: "lgamma",
  [Op.Sinh]: "sinh",
  [Op.Cosh]: "cosh",
  [Op.Asin]: "asin",
  [Op.Acos]: "acos",
  [Op.Acosh]: "acosh",
  [Op.Atanh]: "atanh",
  [Op.Atan2]: "atan2",
  [Op.Power]: "pow",
  [Op.SignedPower]: "signpow",
  [Op.Abs]: "abs",
  [Op.Min]: "min",
  [Op.Max]: "max",
  [Op.If]: "if",
  [Op.Floor]: "floor",
  [Op.Ceil]: "ceil",
  [Op.Remainder]: "mod",
  [Op.Quotient]: "div",
  [Op.Round]: "round",
  [Op.Truncate]: "trunc",
}))();

/** Where each instruction's edges and constants begin. */
function locate({ code }: Tape): { edge: number; constant: number }[] {
  let [edge, constant] = [0, 0];
  return Array.from(code, (instruction) => {
    const place = { edge, constant };
    edge += edgesOf(instruction);
    constant += constantsOf(instruction);
    return place;
  });
}

/**
 * After a forward sweep with partials: the first operation on which output r, or else its gradient,
 * fails.
 */
export function findFault(tape: Tape, r: number): string | undefined {
  const { code, operand, partial, value, outputs } = tape;
  const places = locate(tape);
  /** The edges that count: of an `if`, the condition and the branch that was taken. */
  const edgesFrom = (i: number): number[] =>
    Array.from({ length: edgesOf(code[i]) }, (_, k) => places[i].edge + k).filter(
      (e, k) => code[i] !== Op.If || k === 0 || partial[e] !== 0,
    );
  const isValue = !Number.isFinite(value[outputs[r]]);
  // A Set's iterator also visits the members that are added while it runs.
  const reached = new Set([outputs[r]]);
  for (const i of reached) {
    if (i >= code.length) continue;
    const edges = edgesFrom(i);
    const causes = edges.filter((e) => !isValue || !Number.isFinite(value[operand[e]]));
    if (isValue && causes.length === 0) return describe(tape, i, places[i]);
    if (!isValue && edges.some((e) => !Number.isFinite(partial[e])))
      return `the slope of ${describe(tape, i, places[i])}`;
    for (const e of causes) reached.add(operand[e]);
  }
  return undefined;
}

function describe(
  tape: Tape,
  i: number,
  { edge, constant }: { edge: number; constant: number },
): string {
  const { code, operand, value, constants, totals } = tape;
  const op: Op = code[i] & OP_MASK;
  const short = (number: number): number => Number(number.toPrecision(4));
  const [a, b] = [value[operand[edge]], value[operand[edge + 1]]];
  const u = short(isUnary(op) ? constants[constant] * a + constants[constant + 1] : a);
  if (op === Op.Total) return totals[constants[constant]].findFault() ?? "a total that overflows";
  if (op === Op.Divide || op === Op.Reciprocal)
    return `a division by ${op === Op.Divide ? short(b) : u}`;
  if (op === Op.FixedPower) return `pow(${u}, ${short(constants[constant + 2])})`;
  const name = NAMES[op];
  return name
    ? `${name}(${isUnary(op) ? u : `${u}, ${short(b)}`})`
    : "a sum or product that overflows";
}

/** The same in one row of some columns, which are the tape's last parameters. Its other slots are loaded. */
export function findFaultInRow(
  tape: Tape,
  columns: readonly Float64Array[],
  row: number,
): string | undefined {
  columns.forEach(
    (column, k) => (tape.value[tape.firstVariable - columns.length + k] = column[row]),
  );
  sweepForward(tape, true);
  const isSound =
    Number.isFinite(tape.value[tape.outputs[0]]) && tape.partial.every(Number.isFinite);
  return isSound ? undefined : findFault(tape, 0);
}

/** An output that has a function with a kink or a jump. */
export function findKink(tape: Tape): { output: number; operation: string } | undefined {
  const { code, constants, result, runs, runStart, totals } = tape;
  const places = locate(tape);
  const kinkIn = (i: number): string | undefined => {
    const op: Op = code[i] & OP_MASK;
    if (op === Op.Total) return totals[constants[places[i].constant]].kink;
    return isCurved(op) ? undefined : NAMES[op];
  };
  for (let output = 0, run = 0; output + 1 < runStart.length; output++) {
    for (; run < runStart[output + 1]; run += 2) {
      for (let e = runs[run + 1]; e <= runs[run]; e++) {
        const operation = kinkIn(result[e]);
        if (operation) return { output, operation };
      }
    }
  }
  return undefined;
}
