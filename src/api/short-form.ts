// From plain functions to a Problem: what `minimize` and `leastSquares` share.
import { InputError } from "../problem/input-error.js";
import { hasField } from "../problem/newer-fields.js";
import type { Pattern, Problem } from "../problem/problem.js";
import { provenanceOf, PROVENANCES } from "../problem/provenance.js";
import type { Result } from "../problem/result.js";
import type { Evaluation } from "../problem/steps.js";
import { checkLength, refuse } from "../problem/validate-values.js";
import { MAX_ENTRIES } from "../problem/validate.js";
import { coordinates } from "./coordinates.js";
import type { Region } from "./functions.js";
import { isThenable, refusePromise } from "./mistakes.js";
import type { Settings } from "./settings.js";
import { solve } from "./solve.js";

/** One of the user's functions, and where its answer goes. */
export interface Call {
  readonly need: "needF" | "needG";
  readonly compute: (x: Float64Array) => unknown;
  readonly store: (answer: unknown, request: Evaluation) => void;
}

/**
 * The problem whose rows are the constraints, and then `count` more that `ownCalls` fill, and
 * `ownCallOf` names. Each nonlinear row has n entries of G side by side, and those last rows have
 * theirs first.
 */
export function toProblem(
  region: Region,
  count: number,
  ownCalls: readonly Call[],
  ownCallOf: (k: number) => string,
): Problem {
  const { x0, lower = -Infinity, upper = Infinity, integer, constraints = [] } = region;
  const n = x0.length;
  const m = constraints.length;
  const nonlinear = Array.from({ length: count }, (_, k) => m + k);
  const calls = [...ownCalls];
  constraints.forEach(({ value, gradient }, i) => {
    if (!value) return;
    calls.push(valueCall(`constraints[${i}].value`, value, i));
    if (gradient)
      calls.push(gradientCall(`constraints[${i}].gradient`, gradient, n * nonlinear.length));
    nonlinear.push(i);
  });

  const evaluate = (request: Evaluation): unknown => callInTurn(calls, 0, request);
  const callOf = (row: number): string =>
    row < m ? `constraints[${row}].value(x)` : ownCallOf(row - m);
  PROVENANCES.set(evaluate, { kind: "functions", callOf });

  const zeros = new Float64Array(n);
  const spread = (bound: number | ArrayLike<number>, length: number): number[] =>
    typeof bound === "number" ? Array<number>(length).fill(bound) : Array.from(bound);
  return {
    n,
    nF: m + count,
    A: coordinates(constraints.map(({ coefficients }) => coefficients ?? zeros)),
    G: fullRows(nonlinear, n),
    x0: Array.from(x0),
    xLow: spread(lower, n),
    xUpp: spread(upper, n),
    // A value of another type is passed on, for the run to warn of.
    ...(integer !== undefined && {
      integer: hasField(region, "integer") ? Array.from(integer) : integer,
    }),
    FLow: constraints
      .map((row) => row.equals ?? row.lower ?? -Infinity)
      .concat(spread(-Infinity, count)),
    FUpp: constraints
      .map((row) => row.equals ?? row.upper ?? Infinity)
      .concat(spread(Infinity, count)),
    evaluate,
  };
}

export function constraintNames({ constraints = [] }: Region): string[] {
  return constraints.map((row, i) => row.name ?? `constraint ${i}`);
}

/** Solves a problem whose functions must not be async. */
export function solveNow(
  problem: Problem,
  settings: Settings,
  caller: string,
  remedy: string,
): Result {
  const evaluate = (request: Evaluation): void =>
    refusePromise(problem.evaluate?.(request), caller, remedy);
  const provenance = provenanceOf(problem);
  if (provenance) PROVENANCES.set(evaluate, provenance);
  return solve({ ...problem, evaluate }, settings);
}

function fullRows(listed: readonly number[], n: number): Pattern {
  const length = n * listed.length;
  if (length > MAX_ENTRIES) {
    throw new InputError(
      `${listed.length} functions of ${n} variables have more than ${MAX_ENTRIES} ` +
        "derivatives. Give solve a Problem with a sparse G.",
    );
  }
  const pattern = { rows: new Int32Array(length), cols: new Int32Array(length) };
  for (let k = 0, e = 0; k < listed.length; k++) {
    for (let j = 0; j < n; j++, e++) {
      pattern.rows[e] = listed[k];
      pattern.cols[e] = j;
    }
  }
  return pattern;
}

/** Makes the calls that a request needs. It returns a promise only if one of them does. */
function callInTurn(calls: readonly Call[], first: number, request: Evaluation): unknown {
  for (let k = first; k < calls.length; k++) {
    const { need, compute, store } = calls[k];
    if (!request[need]) continue;
    // With a copy each, a function that changes x cannot mislead the next.
    const answer = compute(request.x.slice());
    if (isThenable(answer)) {
      return Promise.resolve(answer).then((awaited) => {
        store(awaited, request);
        return callInTurn(calls, k + 1, request);
      });
    }
    store(answer, request);
  }
  return undefined;
}

export function valueCall(name: string, compute: Call["compute"], row: number): Call {
  const store: Call["store"] = (answer, { f }) => {
    if (typeof answer !== "number") refuse(`${name}(x)`, answer, "a number");
    f[row] = answer;
  };
  return { need: "needF", compute, store };
}

export function gradientCall(name: string, compute: Call["compute"], offset: number): Call {
  const store: Call["store"] = (answer, { x, G }) => {
    checkLength(`${name}(x)`, answer, x.length, "x0.length");
    for (let j = 0; j < x.length; j++) {
      const slope = answer[j];
      if (typeof slope !== "number") refuse(`${name}(x)[${j}]`, slope, "a number");
      G[offset + j] = slope;
    }
  };
  return { need: "needG", compute, store };
}
