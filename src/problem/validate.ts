// Checks of the user's input, which may come from plain JavaScript and so be of any type.
import { InputError } from "./input-error.js";
import { checkLoss } from "./loss.js";
import { objectiveRow } from "./objective-row.js";
import type { Coordinates, Pattern, Problem } from "./problem.js";
import type { Start } from "./result.js";
import { hasDeferredRowNames, rowName } from "./row-names.js";
import {
  checkLength,
  checkNumbers,
  checkStrings,
  isArrayLike,
  isIntegerIn,
  isRecord,
  refuse,
  show,
} from "./validate-values.js";

/** The most variables, and the most rows. */
export const MAX_DIMENSION = 2e7;
/** The most entries in each of A, G and Q. */
export const MAX_ENTRIES = 2e8;

const NO_ROW = -1;

/**
 * Throws an InputError unless the problem is well formed. Repeated entries are left to the code
 * that sorts them, and `problem.start` to `validateStart`. `awaitsBind` is as in `validateData`.
 */
export function validateProblem(problem: Problem, infiniteBound: number, awaitsBind = false): void {
  if (!isRecord(problem)) refuse("The problem", problem, "an object with n and nF");
  if (problem.n === undefined) refuseOtherForms(problem);
  checkScalars(problem);
  checkObjectiveRow(problem);
  const { n, A, Q } = problem;
  const objective = objectiveRow(problem);

  if (A !== undefined) checkCoordinates("A", A, problem);
  checkJacobian(problem);
  if (Q !== undefined) {
    checkCoordinates("Q", Q, problem);
    if (objective === NO_ROW && Q.rows.length > 0) {
      throw new InputError("Q adds to the objective row, but there is none: set objRow.");
    }
  }

  if (problem.residualRows !== undefined) checkFit(problem.residualRows, problem);
  if (problem.complementary !== undefined) checkPairs(problem.complementary, problem);
  if (problem.integer !== undefined) checkIntegers(problem.integer, problem);
  validateData(problem, infiniteBound, awaitsBind);
  checkNames("xNames", problem.xNames, n, "n");
  if (!hasDeferredRowNames(problem)) checkNames("FNames", problem.FNames, problem.nF, "nF");
  if (problem.warnings !== undefined) checkStrings("warnings", problem.warnings);
}

/**
 * The same for the numbers alone, in a problem whose structure is known to be sound. With `awaitsBind`,
 * a bound need only be a number, since it may be left over from other parameters.
 */
export function validateData(problem: Problem, infiniteBound: number, awaitsBind = false): void {
  const { n, A, Q, x0, objAdd } = problem;
  if (objAdd !== undefined && !Number.isFinite(objAdd)) refuse("objAdd", objAdd, "a finite number");
  if (A) checkNumbers("A.values", A.values, A.rows.length, "A.rows.length");
  if (Q) checkNumbers("Q.values", Q.values, Q.rows.length, "Q.rows.length");
  checkBounds("xLow", "xUpp", "n", problem, NO_ROW, infiniteBound, awaitsBind);
  checkBounds("FLow", "FUpp", "nF", problem, objectiveRow(problem), infiniteBound, awaitsBind);
  if (x0 !== undefined) checkNumbers("x0", x0, n, "n");
}

/** Throws an InputError unless the start suits a valid problem. `cold` is the option Cold start. */
export function validateStart(start: Start, problem: Problem, cold: boolean): void {
  if (!isRecord(start)) refuse("start", start, "an object, such as an earlier result");
  const { n, nF } = problem;
  const warm = !cold && start.xState !== undefined && start.FState !== undefined;
  checkEstimates("start.x", start.x, n, "n");
  checkEstimates("start.FMul", start.FMul, nF, "nF");
  checkStates("start.xState", start.xState, n, "n", warm);
  checkStates("start.FState", start.FState, nF, "nF", warm);
  if (start.samples !== undefined) checkSamples(start.samples, problem);
}

function checkSamples(samples: unknown, { n, nF }: Problem): void {
  if (!Array.isArray(samples)) refuse("start.samples", samples, "an array of { x, F }");
  for (const [k, sample] of samples.entries()) {
    if (!isRecord(sample)) refuse(`start.samples[${k}]`, sample, "an object { x, F }");
    const { x, F } = sample as { x?: unknown; F?: unknown };
    checkNumbers(`start.samples[${k}].x`, x, n, "n");
    if (F !== null) checkNumbers(`start.samples[${k}].F`, F, nF, "nF");
  }
}

/** The other two ways to state a problem each need one more call. */
function refuseOtherForms(problem: object): void {
  if ("residuals" in problem && typeof problem.residuals === "function") {
    throw new InputError(
      "The problem has residuals. Pass it to leastSquares, or through fromResiduals.",
    );
  }
  if ("toProblem" in problem) {
    throw new InputError("The problem is a Model. Pass model.toProblem() instead.");
  }
  if ("objective" in problem && typeof problem.objective === "function") {
    throw new InputError(
      "The problem is in the short form. Pass it to minimize, or through fromFunctions.",
    );
  }
}

function checkScalars(problem: Problem): void {
  const { indexBase, maximize, name, evaluate } = problem;
  checkDimension("n", problem.n);
  checkDimension("nF", problem.nF);
  if (indexBase !== undefined && !isIntegerIn(indexBase, 0, 1)) {
    refuse("indexBase", indexBase, "0 or 1");
  }
  if (maximize !== undefined && typeof maximize !== "boolean") {
    refuse("maximize", maximize, "true or false");
  }
  if (name !== undefined && typeof name !== "string") refuse("name", name, "a string");
  if (evaluate !== undefined && typeof evaluate !== "function") {
    refuse("evaluate", evaluate, "a function");
  }
}

function checkDimension(field: string, size: unknown): void {
  if (!isIntegerIn(size, 1, MAX_DIMENSION)) {
    refuse(field, size, `an integer from 1 to ${MAX_DIMENSION}`);
  }
}

function checkObjectiveRow({ objRow, nF, indexBase = 0 }: Problem): void {
  if (objRow === undefined || isIntegerIn(objRow, 0, nF - 1 + indexBase)) return;
  const none = indexBase === 1 ? "0" : "left out";
  refuse("objRow", objRow, `${indexRange(nF, "nF", indexBase)}, or ${none} for no objective`);
}

function checkFit(rows: ArrayLike<number>, problem: Problem): void {
  const { nF, objRow, loss, indexBase = 0 } = problem;
  if (!isArrayLike(rows)) refuse("residualRows", rows, "an array of row indices");
  if (rows.length === 0)
    refuse("residualRows.length", 0, "at least 1, since a fit needs residuals");
  checkIndices("residualRows", rows, "nF", problem);
  const isListed = new Uint8Array(nF + indexBase);
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] === objRow) refuse(`residualRows[${k}]`, rows[k], "another row than objRow");
    if (isListed[rows[k]]++)
      refuse(`residualRows[${k}]`, rows[k], "a row that is listed only once");
  }
  if (loss !== undefined) checkLoss(loss);
}

function checkPairs(pairs: Pattern, problem: Problem): void {
  checkPattern("complementary", pairs, problem);
  const isListed = new Uint8Array(problem.nF + 1);
  Array.from(pairs.rows, (i, k) => {
    if (i === problem.objRow) refuse(`complementary.rows[${k}]`, i, "another row than objRow");
    if (isListed[i]++) refuse(`complementary.rows[${k}]`, i, "a row that is listed only once");
  });
}

function checkIntegers(indices: ArrayLike<number>, problem: Problem): void {
  const isListed = new Uint8Array(problem.n + 1);
  for (let k = 0; k < indices.length; k++) {
    if (isListed[indices[k]]++ > 0)
      refuse(
        `integer[${k}]`,
        indices[k],
        "a variable that is listed only once: give indices, not a mask of zeros and ones",
      );
  }
  checkIndices("integer", indices, "n", problem);
}

function checkJacobian(problem: Problem): void {
  const { G, n, nF } = problem;
  if (G === undefined || G === "detect") return;
  if (G !== "dense") {
    if (!isRecord(G)) refuse("G", G, '{ rows, cols }, "dense" or "detect"');
    checkPattern("G", G, problem);
  } else if (n * nF > MAX_ENTRIES) {
    refuse("n × nF", n * nF, `at most ${MAX_ENTRIES} when G is "dense": give G as { rows, cols }`);
  }
}

function checkCoordinates(name: "A" | "Q", matrix: Coordinates, problem: Problem): void {
  if (Array.isArray(matrix) || (isRecord(matrix) && "to2DArray" in matrix)) {
    throw new InputError(
      `${name} must be { rows, cols, values }. For a dense matrix, pass coordinates(${name}).`,
    );
  }
  if (!isRecord(matrix)) refuse(name, matrix, "an object { rows, cols, values }");
  checkPattern(name, matrix, problem);
}

export function checkPattern(
  name: "A" | "G" | "H" | "Q" | "complementary",
  { rows, cols }: Pattern,
  problem: Problem,
): void {
  const entries = `${name}.rows.length`;
  if (!isArrayLike(rows)) refuse(`${name}.rows`, rows, "an array of row indices");
  if (rows.length > MAX_ENTRIES) refuse(entries, rows.length, `at most ${MAX_ENTRIES}`);
  checkLength(`${name}.cols`, cols, rows.length, entries);
  checkIndices(`${name}.rows`, rows, name === "Q" || name === "H" ? "n" : "nF", problem);
  checkIndices(`${name}.cols`, cols, "n", problem);
}

function checkIndices(
  field: string,
  indices: ArrayLike<unknown>,
  countName: "n" | "nF",
  { [countName]: count, indexBase: base = 0 }: Problem,
): void {
  for (let k = 0; k < indices.length; k++) {
    if (!isIntegerIn(indices[k], base, count - 1 + base)) {
      refuse(`${field}[${k}]`, indices[k], indexRange(count, countName, base));
    }
  }
}

function indexRange(count: number, countName: string, base: number): string {
  return `an integer from ${base} to ${count - 1 + base} (${countName} = ${count}, indexBase = ${base})`;
}

function checkBounds(
  lowName: "xLow" | "FLow",
  uppName: "xUpp" | "FUpp",
  countName: "n" | "nF",
  problem: Problem,
  ignoredRow: number,
  infinite: number,
  awaitsBind: boolean,
): void {
  const { [lowName]: lower, [uppName]: upper, [countName]: count } = problem;
  if (lower === undefined && upper === undefined) return;
  if (lower !== undefined) checkLength(lowName, lower, count, countName);
  if (upper !== undefined) checkLength(uppName, upper, count, countName);
  for (let k = 0; k < count; k++) {
    if (k === ignoredRow) continue;
    const low: unknown = lower === undefined ? -Infinity : lower[k];
    const upp: unknown = upper === undefined ? Infinity : upper[k];
    if (awaitsBind && typeof low === "number" && typeof upp === "number") continue;
    if (typeof low !== "number" || !(low < infinite)) {
      const allowed = `a number below the infinite bound ${infinite.toExponential()}`;
      refuse(`${lowName}[${k}]`, low, `${allowed} (-Infinity for no bound)`);
    }
    if (typeof upp !== "number" || !(upp > -infinite)) {
      const allowed = `a number above the infinite bound -${infinite.toExponential()}`;
      refuse(`${uppName}[${k}]`, upp, `${allowed} (Infinity for no bound)`);
    }
    if (low <= upp) continue;
    const name = countName === "n" ? problem.xNames?.[k] : rowName(problem, k);
    const owner = name === undefined ? "" : `, the upper bound of ${show(name)}`;
    refuse(`${lowName}[${k}]`, low, `at most ${uppName}[${k}] = ${upp}${owner}`);
  }
}

function checkNames(field: string, names: unknown, count: number, countName: string): void {
  if (names === undefined) return;
  checkLength(field, names, count, countName);
  checkStrings(field, names);
}

/** An estimate may be unknown: NaN, which a trip through JSON turns into null. */
function checkEstimates(field: string, values: unknown, count: number, countName: string): void {
  if (values === undefined) return;
  checkLength(field, values, count, countName);
  for (let k = 0; k < count; k++) {
    const value = values[k];
    if (!Number.isFinite(value) && value !== null && !Number.isNaN(value)) {
      refuse(`${field}[${k}]`, value, "a finite number, or null or NaN if it is unknown");
    }
  }
}

function checkStates(
  field: string,
  states: unknown,
  count: number,
  countName: string,
  warm: boolean,
): void {
  if (states === undefined) return;
  checkLength(field, states, count, countName);
  const allowed = warm
    ? "0, 1, 2 or 3 in a warm start (the option Cold start also allows the hints 4 and 5)"
    : "an integer from 0 to 5";
  for (let k = 0; k < count; k++) {
    if (!isIntegerIn(states[k], 0, warm ? 3 : 5)) refuse(`${field}[${k}]`, states[k], allowed);
  }
}
