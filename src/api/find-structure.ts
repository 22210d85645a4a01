import { Repeats } from "../core/repeats.js";
import {
  dependences,
  Prober,
  type Secant,
  type Survey,
  toPattern,
} from "../evaluation/structure.js";
import { INFINITE_BOUND } from "../options/argument.js";
import { InputError } from "../problem/input-error.js";
import { bindProblem, callsBind } from "../problem/parameters.js";
import { type Coordinates, NO_ENTRIES, type Pattern, type Problem } from "../problem/problem.js";
import type { Evaluation } from "../problem/steps.js";
import { refusePromise } from "./mistakes.js";
import { toEvaluation } from "./steps.js";

/** An entry is constant if its slopes agree to this, relatively, rounding included. */
const CONSTANCY = 1e-10;
/** What is left of a row is zero if it is this small beside the terms that were taken out. */
const CANCELLATION = 1e-13;

/** The fields that {@link findStructure} replaces in a problem. They belong together. */
export interface Structure {
  /** The problem's own `A`, plus the derivatives of f that were found to be constant. */
  A: Coordinates;
  /** Where the other derivatives can be nonzero. */
  G: Pattern;
  /** The problem's `evaluate`, less the terms that moved to `A`. It gives no derivatives. */
  evaluate: (request: Evaluation) => void;
}

/** A linear term of f, with indices from 0. */
interface Term {
  readonly row: number;
  readonly col: number;
  readonly value: number;
}

/**
 * Finds the linear and the nonlinear entries of the Jacobian from function values alone, as E04VJF
 * does. It takes about 2n evaluations near `x0`, inside the bounds, so it cannot see a term that
 * begins or bends only far from there.
 *
 * Use all three fields of the result together. F is f + A x, so the new `A` with the old `evaluate`
 * would count the linear terms twice. The new `evaluate` calls the old one and subtracts them; it
 * leaves every derivative to be estimated.
 *
 * @throws {@link InputError} for an invalid problem, or if f is undefined all around `x0`.
 * @example
 * ```ts
 * import { findStructure, solve, type Problem } from "sparse-sqp";
 *
 * const problem: Problem = {
 *   n: 2,
 *   nF: 1,
 *   objRow: 0,
 *   xLow: [-5, 1],
 *   evaluate({ x, f }) {
 *     f[0] = (x[0] - 2) ** 2 + 3 * x[1];
 *   },
 * };
 * const structure = findStructure(problem);
 * const result = solve({ ...problem, ...structure });
 * console.log(structure.A.values[0], result.objective.toFixed(4)); // 3 3.0000
 * ```
 */
export function findStructure(problem: Problem): Structure {
  problem = bindProblem(problem, INFINITE_BOUND);
  const evaluateF = valuesOnly(problem);
  const surveys = probe(problem, evaluateF);

  const terms: Term[] = [];
  const nonlinear = dependences(problem, surveys).map((rows, col) => {
    const [near, far] = surveys.map(({ columns }) => new Map(columns[col]?.map((s) => [s.row, s])));
    return rows.filter((row) => {
      // A slope that is constant may yet change with the parameters.
      const value =
        surveys.length > 1 && !callsBind(problem)
          ? commonSlope(near.get(row), far.get(row))
          : undefined;
      if (value !== undefined) terms.push({ row, col, value });
      return value === undefined;
    });
  });
  const cancelled = surveys.map((survey) => cancelledRows(survey, terms));
  return {
    A: addTerms(problem, terms),
    G: toPattern(problem, nonlinear, (row) => cancelled.every((rows) => rows[row])),
    evaluate(request) {
      evaluateF(request);
      subtract(terms, request.x, request.f);
    },
  };
}

/** The user's function, with somewhere harmless to write derivatives if it does so unasked. */
function valuesOnly({ evaluate, G, n, nF }: Problem): Structure["evaluate"] {
  if (!evaluate) throw new InputError("findStructure needs a problem with an evaluate function.");
  const unread = new Float64Array(
    typeof G === "object" ? G.rows.length : G === "dense" ? n * nF : 0,
  );
  return (request) => {
    const returned = evaluate({
      ...request,
      G: unread,
      needF: true,
      needG: false,
      hessian: undefined,
    });
    refusePromise(returned, "findStructure", 'solveAsync with G: "detect"');
  };
}

function probe(problem: Problem, evaluate: Structure["evaluate"]): Survey[] {
  const { n, x0 = new Float64Array(n) } = problem;
  const work = new Prober(problem, x0, INFINITE_BOUND, 1).surveys();
  const stop = (): never => {
    throw new InputError("evaluate called stop() before findStructure had found the structure.");
  };
  let next = work.next();
  for (; !next.done; next = work.next()) {
    if (next.value.kind === "batch")
      evaluate(toEvaluation(next.value.requests[0], stop, problem.parameters));
  }
  if (next.value.length > 0) return next.value;
  throw new InputError(
    "f is undefined at x0 and at every point tried near it. Give an x0 where it is defined.",
  );
}

/** The slope that two secants share, if they do, in as few digits as their errors allow. */
function commonSlope(a: Secant | undefined, b: Secant | undefined): number | undefined {
  if (!a || !b) return undefined;
  const error = Math.abs(a.slope - b.slope) + a.rounding + b.rounding;
  if (!(error <= CONSTANCY * Math.abs(a.slope))) return undefined;
  const { slope } = a.rounding < b.rounding ? a : b;
  for (let digits = 1; ; digits++) {
    const rounded = Number(slope.toPrecision(digits));
    if (Math.abs(rounded - slope) <= 4 * error) return rounded;
  }
}

function subtract(terms: Term[], x: Float64Array, f: Float64Array): void {
  for (const { row, col, value } of terms) f[row] -= value * x[col];
}

/** Whether the terms make up the whole of each row at a base point. */
function cancelledRows({ x, f }: Survey, terms: Term[]): boolean[] {
  const rest = f.slice();
  const size = new Float64Array(f.length);
  subtract(terms, x, rest);
  for (const { row, col, value } of terms) size[row] += Math.abs(value) * (1 + Math.abs(x[col]));
  return Array.from(rest, (value, row) => Math.abs(value) <= CANCELLATION * size[row]);
}

/** The problem's A plus the terms, with each position once. */
function addTerms({ n, A = NO_ENTRIES, indexBase: base = 0 }: Problem, terms: Term[]): Coordinates {
  const [rows, cols, values]: number[][] = [[], [], []];
  const places = new Map<number, number>();
  const placeOf = (row: number, col: number): number => {
    const place = places.get(row * n + col) ?? values.length;
    places.set(row * n + col, place);
    [rows[place], cols[place]] = [row + base, col + base];
    values[place] ??= 0;
    return place;
  };
  const repeats = new Repeats("A", A);
  const firstEntries: number[] = [];
  for (let e = 0; e < A.values.length; e++) {
    const place = placeOf(A.rows[e] - base, A.cols[e] - base);
    if (place < firstEntries.length) repeats.note(firstEntries[place], e);
    else firstEntries.push(e);
    values[place] = A.values[e];
  }
  for (const { row, col, value } of terms) values[placeOf(row, col)] += value;
  return { rows, cols, values };
}
