// Punch/Insert and Dump/Load files, which go by name and so outlive changes to the problem.
import { State } from "../../core/method.js";
import { objectiveRow } from "../../problem/objective-row.js";
import type { Problem } from "../../problem/problem.js";
import { type Card, namesOf, readCards, withUnderscores, writeCards } from "./cards.js";
import { isOnBound, type SavedPoint, SavedBasis } from "./saved-basis.js";

/** The key of each state. */
const KEYS = ["LL", "UL", "SB", "BS"];
const INSERT_KEYS = ["XL", "XU", "LL", "UL", "SB"];

/** Pairs each basic variable with a row that is not basic. */
export function writePunch(problem: Problem, iterate: SavedPoint): string {
  const { n } = problem;
  const { x, F, xState, FState } = iterate;
  const names = namesOf(problem);
  const rowNames = new Set(names.slice(n).map(withUnderscores));
  const partners = [...FState.keys()].filter((i) => FState[i] !== State.Basic).reverse();
  const cards: Card[] = [];
  x.forEach((value, j) => {
    const i = xState[j] === State.Basic ? partners.pop() : undefined;
    const isDefault = xState[j] === State.AtLower && value === 0 && isOnBound(problem, iterate, j);
    if (i !== undefined) {
      cards.push({ key: FState[i] === State.AtUpper ? "XU" : "XL", entry: j, row: n + i, value });
    } else if (!isDefault || rowNames.has(withUnderscores(names[j]))) {
      cards.push({ key: KEYS[Math.min(xState[j], State.Superbasic)], entry: j, value });
    }
  });
  F.forEach((value, i) => {
    if (FState[i] === State.Superbasic) cards.push({ key: "SB", entry: n + i, value });
  });
  return writeCards(problem, names, "PUNCH/INSERT", cards);
}

/** Starts from the basis of all rows, which the file's lines then change. */
export function readInsert(data: string | Uint8Array, problem: Problem): SavedBasis {
  const basis = new SavedBasis(problem);
  const { states, values, warnings } = basis;
  states.fill(State.Basic, problem.n);
  for (const { key, entry, row, value } of readCards(data, problem, INSERT_KEYS, warnings)) {
    if (!basis.isNonbasic(entry) || (row !== undefined && states[row] !== State.Basic)) continue;
    if (row !== undefined) states[row] = key === "XU" ? State.AtUpper : State.AtLower;
    states[entry] = row === undefined ? KEYS.indexOf(key) : State.Basic;
    values[entry] = value;
  }
  return basis;
}

export function writeDump(problem: Problem, { x, F, xState, FState }: SavedPoint): string {
  const states = xState.concat(FState);
  const cards = x.concat(F).map((value, entry) => ({ key: KEYS[states[entry]], entry, value }));
  return writeCards(problem, namesOf(problem), "DUMP/LOAD", cards);
}

/** Starts from an empty basis. Basics beyond nF become superbasic, and rows make up a shortfall. */
export function readLoad(data: string | Uint8Array, problem: Problem): SavedBasis {
  const basis = new SavedBasis(problem);
  const { states, values, warnings } = basis;
  let vacancies = problem.nF;
  for (const { key, entry, value } of readCards(data, problem, KEYS, warnings)) {
    if (!basis.isNonbasic(entry)) continue;
    states[entry] = key === "BS" && vacancies-- <= 0 ? State.Superbasic : KEYS.indexOf(key);
    values[entry] = value;
  }
  // The objective is never nonbasic, so it is the first row to fill a place.
  const rows = [...states.keys()].slice(problem.n);
  const objective = objectiveRow(problem);
  for (const j of objective < 0 ? rows : [rows[objective]].concat(rows)) {
    if (basis.isNonbasic(j) && vacancies-- > 0) states[j] = State.Basic;
  }
  return basis;
}
