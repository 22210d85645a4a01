import { axpyAt, clamp } from "../../linalg/vector.js";
import { Op } from "../op.js";
import type { CallSite } from "./call-site.js";
import { sweepForward } from "./forward.js";
import { addProducts, multiplyRuns } from "./lanes.js";
import { constantsOf, edgesOf, OP_MASK, singleInstruction, type Tape } from "./program.js";

/** Rows are taken so many at a time that the runs of a tape stay in the cache, within these limits. */
const CACHED = 2 ** 15;
const FEWEST_LANES = 8;
const MOST_LANES = 256;
/** A huge tape has fewer lanes still, down to one, to stay within this many numbers. */
const MOST_NUMBERS = 2 ** 23;

/**
 * Runs a tape with one output over the rows of some columns, which are its last parameters. Each instruction
 * is a loop over a block of rows, so that reading it costs nothing beside the arithmetic.
 */
export class ColumnSweep {
  readonly rows: number;
  readonly lanes: number;
  /** A run of `lanes` numbers for each slot's value, each slot's adjoint and each edge's partial. */
  readonly memory: Float64Array;
  /**
   * Where the run of each edge's partial is. That of a product is its other operand, and a sum's
   * edges have none.
   */
  readonly partialAt: Int32Array;
  /** Whether each slot depends on a variable. */
  private readonly varies: Uint8Array;
  private readonly scalar = singleInstruction();

  /** `memory` ends with `spare` runs for the caller. */
  constructor(
    readonly tape: Tape,
    readonly columns: readonly Float64Array[],
    spare = 0,
  ) {
    const { code, operand, result, value, firstVariable } = tape;
    const runs = 2 * value.length + operand.length + spare;
    this.rows = columns[0].length;
    const fewest = clamp(Math.floor(MOST_NUMBERS / runs), 1, FEWEST_LANES);
    this.lanes = Math.min(this.rows, clamp(Math.floor(CACHED / runs), fewest, MOST_LANES));
    this.memory = new Float64Array(runs * this.lanes);
    this.varies = new Uint8Array(value.length).fill(1, firstVariable);
    this.partialAt = operand.map((slot, e) => {
      this.varies[result[e]] |= this.varies[slot];
      const other = result[e + 1] === result[e] ? e + 1 : e - 1;
      return (code[result[e]] === Op.Multiply ? operand[other] : 2 * value.length + e) * this.lanes;
    });
  }

  get output(): number {
    return this.tape.outputs[0] * this.lanes;
  }

  adjointOf(slot: number): number {
    return (this.tape.value.length + slot) * this.lanes;
  }

  /** The call whose constant is at c. It is never a true total, which is the same in every row. */
  callAt(c: number): CallSite {
    return this.tape.totals[this.tape.constants[c]] as CallSite;
  }

  /** Gives every lane the tape's constants, variables and parameters. */
  spread(): void {
    const { tape, lanes, memory } = this;
    for (let slot = tape.code.length; slot < tape.value.length; slot++)
      memory.fill(tape.value[slot], slot * lanes, (slot + 1) * lanes);
  }

  /**
   * Finds the values and partials of the block of rows from `first`. Returns how many it has.
   * Without `needPartials` it leaves out those of calls, which may cost differences.
   */
  forward(first: number, needPartials = true): number {
    const { lanes, memory, columns } = this;
    const { code, constants, operand, partial, firstVariable } = this.tape;
    const count = Math.min(lanes, this.rows - first);
    for (let k = 0; k < columns.length; k++)
      memory.set(
        columns[k].subarray(first, first + count),
        (firstVariable - columns.length + k) * lanes,
      );
    for (
      let i = 0, e = 0, c = 0;
      i < code.length;
      e += edgesOf(code[i]), c += constantsOf(code[i++])
    ) {
      const op: Op = code[i] & OP_MASK;
      if (op === Op.Multiply) {
        multiplyRuns(count, memory, operand[e] * lanes, operand[e + 1] * lanes, i * lanes);
      } else if (op === Op.Sum) {
        memory.fill(constants[c], i * lanes, i * lanes + count);
        for (let k = e, end = e + edgesOf(code[i]); k < end; k++)
          axpyAt(count, partial[k], memory, operand[k] * lanes, memory, i * lanes);
      } else if (op === Op.Square || op === Op.Exp || op === Op.Log) {
        this.applyCommon(op, count, i, e, c);
      } else if (op === Op.Total) {
        this.applyCall(this.callAt(c), count, i, e, needPartials);
      } else {
        this.applyByLane(op, count, i, e, c);
      }
    }
    return count;
  }

  /** Finds each row's derivative by every slot. */
  reverse(count: number): void {
    const { memory, partialAt, varies } = this;
    const { code, operand, result, partial, outputs, value } = this.tape;
    const seed = this.adjointOf(outputs[0]);
    memory.fill(0, this.adjointOf(0), this.adjointOf(value.length)).fill(1, seed, seed + count);
    for (let e = operand.length - 1; e >= 0; e--) {
      if (!varies[operand[e]]) continue;
      const [from, to] = [this.adjointOf(result[e]), this.adjointOf(operand[e])];
      if ((code[result[e]] & OP_MASK) === Op.Sum)
        axpyAt(count, partial[e], memory, from, memory, to);
      else addProducts(count, memory, from, partialAt[e], to);
    }
  }

  /** The functions that most fits and likelihoods are made of. */
  private applyCommon(op: Op, count: number, i: number, e: number, c: number): void {
    const { lanes, memory } = this;
    const { constants, operand } = this.tape;
    const [scale, shift] = [constants[c], constants[c + 1]];
    const [from, to, slope] = [operand[e] * lanes, i * lanes, this.partialAt[e]];
    for (let k = 0; k < count; k++) {
      const u = scale * memory[from + k] + shift;
      const y = op === Op.Square ? u * u : op === Op.Exp ? Math.exp(u) : Math.log(u);
      memory[to + k] = y;
      memory[slope + k] = scale * (op === Op.Square ? 2 * u : op === Op.Exp ? y : 1 / u);
    }
  }

  private applyCall(
    call: CallSite,
    count: number,
    i: number,
    e: number,
    needPartials: boolean,
  ): void {
    const { lanes, memory, partialAt } = this;
    const { slopes } = call;
    for (let k = 0; k < count; k++) {
      memory[i * lanes + k] = call.load(memory, lanes, k).evaluate(needPartials);
      for (let a = 0; a < slopes.length; a++) memory[partialAt[e + a] + k] = slopes[a];
    }
  }

  /** The others go through the ordinary sweep, so that each is defined in one place. */
  private applyByLane(op: Op, count: number, i: number, e: number, c: number): void {
    const { lanes, memory, scalar, partialAt } = this;
    const { constants, operand } = this.tape;
    const edges = edgesOf(op);
    scalar.code[0] = op;
    scalar.constants.set(constants.subarray(c, c + constantsOf(op)));
    for (let k = 0; k < count; k++) {
      for (let a = 0; a < edges; a++) scalar.value[1 + a] = memory[operand[e + a] * lanes + k];
      sweepForward(scalar, true);
      memory[i * lanes + k] = scalar.value[0];
      for (let a = 0; a < edges; a++) memory[partialAt[e + a] + k] = scalar.partial[a];
    }
  }
}
