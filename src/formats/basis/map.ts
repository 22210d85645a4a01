// New, Backup and Old basis files: one digit for each state, then values by number.
import { State } from "../../core/method.js";
import { InputError } from "../../problem/input-error.js";
import { objectiveRow } from "../../problem/objective-row.js";
import type { Problem } from "../../problem/problem.js";
import type { Status } from "../../problem/result.js";
import { decodeText, quote } from "../../problem/text.js";
import { spellTitle } from "../mps/spelling.js";
import { type Line, linesOf, refuseLine, valueOn } from "./lines.js";
import { isOnBound, type SavedPoint, SavedBasis } from "./saved-basis.js";

const STATES_PER_LINE = 80;
const SIZES = /M\s*=\s*(\d+)\s+N\s*=\s*(\d+)(?:\s+SB\s*=\s*\d+)?$/i;

const CONDITIONS: Partial<Record<Status | "proceeding", string>> = {
  optimal: "OPTIMAL SOLN",
  feasible: "OPTIMAL SOLN",
  infeasible: "INFEASIBLE",
  unbounded: "UNBOUNDED",
  limit: "EXCESS ITNS",
  proceeding: "PROCEEDING",
};

export function writeBasisMap(
  problem: Problem,
  iterate: SavedPoint,
  status: Status | "proceeding",
): string {
  const { n, nF, FNames } = problem;
  const { nS, nInf, sInf, objective, counts } = iterate;
  const measure =
    nInf > 0 ? `SINF${exponential(sInf, 12, 20)}` : `OBJ ${exponential(objective, 12, 20)}`;
  const objectiveName = (FNames?.[objectiveRow(problem)] ?? "").replace(/[\s\p{C}]/gu, "_");
  const lines = [
    `${spellTitle(problem.name).padEnd(8)}  ITN${integer(counts.minor, 8)}    ` +
      `${(CONDITIONS[status] ?? "ERROR CONDN").padEnd(12)}  NINF${integer(nInf, 7)}      ${measure}`,
    `OBJ=${objectiveName.padEnd(8)} RHS=         RNG=         BND=         ` +
      `M=${integer(nF, 7)} N=${integer(n, 7)} SB=${integer(nS, 5)}`,
  ];
  const states = iterate.xState.concat(iterate.FState);
  for (let j = 0; j < n + nF; j += STATES_PER_LINE) {
    lines.push(states.slice(j, j + STATES_PER_LINE).join(""));
  }

  const isLinear = !problem.G && !problem.evaluate && !problem.Q;
  iterate.x.concat(iterate.F).forEach((value, j) => {
    const isImplied =
      j < n ? isLinear && isOnBound(problem, iterate, j) : states[j] !== State.Superbasic;
    if (isImplied || !Number.isFinite(value)) return;
    const decimals = Number(value.toExponential(14)) === value ? 14 : 16;
    lines.push(`${integer(j + 1, 8)}${exponential(value, decimals, 24)}  ${states[j]}`);
  });
  lines.push(integer(0, 8), "");
  return lines.join("\n");
}

export function readBasisMap(data: string | Uint8Array, problem: Problem): SavedBasis {
  const { n, nF } = problem;
  // The first line is free text, which may look like a comment.
  const lines = linesOf(decodeText(data).replace(/^(\s*)\*/, "$1_"));
  const take = (wanted: string): Line => {
    const line = lines.next().value;
    if (!line) throw new InputError(`The file ends before ${wanted}.`);
    return line;
  };
  let header = take("its title");
  while (!SIZES.test(header.text)) header = take('the line that gives "M=" and "N="');
  const [, rows, columns] = SIZES.exec(header.text) ?? [];
  if (Number(rows) !== nF || Number(columns) !== n) {
    const sizes = `M = ${Number(rows)} rows and N = ${Number(columns)} variables`;
    refuseLine(header, `the basis has ${sizes}, but the problem has nF = ${nF} and n = ${n}`);
  }

  const basis = new SavedBasis(problem);
  for (let j = 0; j < n + nF;) {
    const line = take(`all ${n + nF} states`);
    const digits = line.text.trim();
    if (!/^[0-3]+$/.test(digits) || digits.length > n + nF - j) {
      const wanted = `up to ${n + nF - j} more states, each 0, 1, 2 or 3`;
      refuseLine(line, `expected ${wanted}, but found ${quote(digits)}`);
    }
    for (const digit of digits) basis.states[j++] = Number(digit);
  }
  const basics = basis.states.filter((state) => state === State.Basic).length;
  if (basics !== nF) {
    basis.warnings.push(`${basics} states are basic, not ${nF}, so the basis was repaired.`);
  }

  while (true) {
    const line = take("the 0 that closes its list of values");
    const [index, value = ""] = line.text.trim().split(/\s+/, 2);
    const j = /^\d+$/.test(index) ? Number(index) : NaN;
    if (j === 0) return basis;
    if (!(j <= n + nF)) refuseLine(line, `${quote(index)} is not a number from 0 to ${n + nF}`);
    basis.values[j - 1] = valueOn(line, value);
  }
}

function integer(value: number, width: number): string {
  return String(value).padStart(width);
}

/** Fortran's 1pE format, after at least one space. */
function exponential(value: number, decimals: number, width: number): string {
  const text = value.toExponential(decimals).replace(/(?<=e[+-])\d$/, "0$&");
  return ` ${text.toUpperCase().padStart(width - 1)}`;
}
