import type { Matrix } from "ml-matrix";
import { clamp, isEqual } from "../linalg/vector.js";
import { InputError } from "../problem/input-error.js";
import { checkLoss } from "../problem/loss.js";
import { hasField } from "../problem/newer-fields.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import {
  checkLength,
  checkStrings,
  isArrayLike,
  isIntegerIn,
  refuse,
} from "../problem/validate-values.js";
import { MAX_DIMENSION } from "../problem/validate.js";
import { isMatrix } from "./coordinates.js";
import { checkFunction, checkRecord, checkRegion, type Functions } from "./functions.js";
import { refusePromise } from "./mistakes.js";
import type { Settings } from "./settings.js";
import { type Call, constraintNames, solveNow, toProblem } from "./short-form.js";

/** A fit as plain functions. Each may return a promise if {@link solveAsync} runs it. */
export interface Residuals extends Pick<Functions, "x0" | "lower" | "upper" | "constraints"> {
  /** The model less the data, for the unknowns x. NaN or an infinity says that it is undefined there. */
  residuals: (x: Float64Array) => ArrayLike<number> | PromiseLike<ArrayLike<number>>;
  /** How many residuals there are. Without it, one call finds out, so async `residuals` need it. */
  count?: number;
  /**
   * Their derivatives, with a row for each residual. If it is left out, or an entry is NaN,
   * differences serve.
   */
  jacobian?: (
    x: Float64Array,
  ) => ArrayLike<ArrayLike<number>> | Matrix | PromiseLike<ArrayLike<ArrayLike<number>> | Matrix>;
  /** The indices of the parameters that must be whole numbers. */
  integer?: ArrayLike<number>;
  /** Lets outliers count for less. */
  loss?: Problem["loss"];
  /** Says that the residuals are already divided by their true standard deviations, so that s² is 1. */
  knownErrors?: boolean;
  /** What messages and reports call the unknowns: one name for each. */
  names?: readonly string[];
}

const FIELDS = [
  "residuals",
  "count",
  "jacobian",
  "loss",
  "x0",
  "lower",
  "upper",
  "integer",
  "constraints",
  "knownErrors",
  "names",
];

/**
 * Minimizes the sum of the squares of the residuals, subject to bounds and constraints, and estimates the
 * errors of the unknowns. Constraint i is row i of the result's `F` and `FMul`, and the residuals follow.
 *
 * @throws {@link InputError} for invalid input, a function that returns the wrong shape, or a residual
 * that is NaN at the start.
 * @example
 * ```ts
 * import { leastSquares } from "sparse-sqp";
 *
 * const readings = [3.02, 1.79, 1.11, 0.68, 0.4];
 * const { x, fit } = leastSquares({
 *   residuals: ([size, rate]) => readings.map((y, t) => size * Math.exp(-rate * t) - y),
 *   x0: [1, 1],
 * });
 * console.log(`${x[1].toFixed(3)} ± ${fit.standardErrors[1].toFixed(3)}`); // 0.504 ± 0.006
 * ```
 */
export function leastSquares(
  fit: Residuals,
  settings: Settings = {},
): Result & Required<Pick<Result, "fit">> {
  const remedy = "solveAsync(fromResiduals(fit))";
  return solveNow(fromResiduals(fit), settings, "leastSquares", remedy) as Required<Result>;
}

/**
 * The problem that {@link leastSquares} solves, for the other entry points. Without `count`, it calls
 * `residuals` once, at the point within the bounds that is nearest to `x0`.
 *
 * @throws {@link InputError} for invalid input.
 * @example
 * ```ts
 * import { fromResiduals, solveAsync } from "sparse-sqp";
 *
 * const problem = fromResiduals({ residuals: async ([x]) => [x - 1, x - 2], count: 2, x0: [0] });
 * const result = await solveAsync(problem);
 * console.log(result.x[0].toFixed(4)); // 1.5000
 * ```
 */
export function fromResiduals(fit: Residuals): Problem {
  validateResiduals(fit);
  const { jacobian, loss, knownErrors, names, constraints = [] } = fit;
  const first = constraints.length;
  const start = startWithinBounds(fit);
  const count = fit.count ?? countResiduals(fit, start);
  const calls = [residualsCall(fit, start, count)];
  if (jacobian) calls.push(jacobianCall(jacobian, count));
  return {
    ...toProblem(fit, count, calls, (k) => `residuals(x)[${k}]`),
    residualRows: new Int32Array(count).map((_, k) => first + k),
    ...(loss !== undefined && { loss }),
    ...(knownErrors !== undefined && { knownErrors }),
    ...(names !== undefined && { xNames: [...names] }),
    FNames: constraintNames(fit).concat(Array.from({ length: count }, (_, k) => `residual[${k}]`)),
  };
}

function validateResiduals(fit: Residuals): void {
  checkRecord(fit, "residuals", FIELDS);
  const { residuals, jacobian, count, loss, names } = fit;
  checkFunction("residuals", residuals);
  if (jacobian !== undefined) checkFunction("jacobian", jacobian);
  if (count !== undefined && !isIntegerIn(count, 1, MAX_DIMENSION))
    refuse("count", count, `the number of residuals, from 1 to ${MAX_DIMENSION}`);
  if (loss && hasField(fit, "loss")) checkLoss(loss);
  checkRegion(fit);
  if (names === undefined) return;
  checkLength("names", names, fit.x0.length, "x0.length");
  checkStrings("names", names);
}

function startWithinBounds({ x0, lower = -Infinity, upper = Infinity }: Residuals): Float64Array {
  const at = (bound: number | ArrayLike<number>, j: number): number =>
    typeof bound === "number" ? bound : bound[j];
  return Float64Array.from(x0, (x, j) => clamp(x, at(lower, j), at(upper, j)));
}

function countResiduals({ residuals, constraints = [] }: Residuals, start: Float64Array): number {
  const answer = residuals(start.slice());
  refusePromise(answer, "the count of residuals", "solveAsync(fromResiduals({ ...fit, count }))");
  if (!isArrayLike(answer))
    refuse("residuals(x)", answer, "an array with a number for each data point");
  if (answer.length === 0)
    throw new InputError("residuals(x) is empty, but a fit needs at least one residual.");
  // The functions need not be defined off the linear constraints.
  if (!constraints.some(({ coefficients }) => coefficients)) refuseGaps(answer);
  return answer.length;
}

function refuseGaps(residuals: ArrayLike<unknown>): void {
  const gaps = Array.from(residuals, (residual, k) => (Number.isNaN(residual) ? k : -1)).filter(
    (k) => k >= 0,
  );
  if (gaps.length === 0) return;
  const others =
    gaps.length > 1 ? `, as are ${gaps.length - 1} more of the ${residuals.length} residuals` : "";
  throw new InputError(
    `residuals(x)[${gaps[0]}] is NaN at the start${others}. Look for a gap in the data at index ${gaps[0]}, and leave such points out. If the model itself is undefined there, change x0.`,
  );
}

function residualsCall(fit: Residuals, start: Float64Array, count: number): Call {
  const first = fit.constraints?.length ?? 0;
  const counted = fit.count ? "count" : "its length in the first call";
  const store: Call["store"] = (answer, { x, f }) => {
    checkLength("residuals(x)", answer, count, counted);
    if (isEqual(x.length, x, start)) refuseGaps(answer);
    for (let k = 0; k < count; k++) {
      const residual = answer[k];
      if (typeof residual !== "number") refuse(`residuals(x)[${k}]`, residual, "a number");
      f[first + k] = residual;
    }
  };
  return { need: "needF", compute: fit.residuals, store };
}

function jacobianCall(compute: Call["compute"], count: number): Call {
  const store: Call["store"] = (answer, { x, G }) => {
    const rows = isMatrix(answer) ? answer.to2DArray() : answer;
    const n = x.length;
    checkLength("jacobian(x)", rows, count, "the number of residuals");
    for (let k = 0; k < count; k++) {
      const row = rows[k];
      if (!isArrayLike(row) || row.length !== n)
        checkLength(`jacobian(x)[${k}]`, row, n, "x0.length");
      for (let j = 0; j < n; j++) {
        const slope = row[j];
        if (typeof slope !== "number") refuse(`jacobian(x)[${k}][${j}]`, slope, "a number");
        G[k * n + j] = slope;
      }
    }
  };
  return { need: "needG", compute, store };
}
