import type { Tape } from "./program.js";

/** After a forward sweep, writes the gradient of each output into `G`, in the order of `cols`. */
export function sweepReverse(tape: Tape, G: Float64Array): void {
  const { operand, result, partial, adjoint, firstVariable } = tape;
  const { outputs, runStart, runs, colStart, cols } = tape;
  let run = 0;
  let k = 0;
  for (let r = 0; r < outputs.length; r++) {
    adjoint[outputs[r]] = 1;
    for (const end = runStart[r + 1]; run < end; run += 2) {
      const last = runs[run];
      const first = runs[run + 1];
      for (let e = last; e >= first; e--) adjoint[operand[e]] += adjoint[result[e]] * partial[e];
      for (let i = result[first], top = result[last]; i <= top; i++) adjoint[i] = 0;
    }
    let total = 0;
    for (const end = colStart[r + 1]; k < end; k++) {
      const slot = firstVariable + cols[k];
      total += G[k] = adjoint[slot];
      adjoint[slot] = 0;
    }
    if (Number.isNaN(total)) sweepCarefully(tape, r, G);
  }
}

/**
 * Differentiates output `r` again, under the rule that zero times anything is zero. That silences
 * an undefined branch that was not taken, and gives √(x²) the slope 0 at 0.
 */
function sweepCarefully(tape: Tape, r: number, G: Float64Array): void {
  const { operand, result, partial, adjoint, firstVariable } = tape;
  const { outputs, runStart, runs, colStart, cols } = tape;
  adjoint[outputs[r]] = 1;
  for (let run = runStart[r]; run < runStart[r + 1]; run += 2) {
    const last = runs[run];
    const first = runs[run + 1];
    for (let e = last; e >= first; e--) {
      const weight = adjoint[result[e]];
      if (weight !== 0 && partial[e] !== 0) adjoint[operand[e]] += weight * partial[e];
    }
    for (let i = result[first]; i <= result[last]; i++) adjoint[i] = 0;
  }
  for (let k = colStart[r]; k < colStart[r + 1]; k++) {
    G[k] = adjoint[firstVariable + cols[k]];
    adjoint[firstVariable + cols[k]] = 0;
  }
}
