import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import type { Evaluation } from "../problem/steps.js";
import { checkLength, refuse } from "../problem/validate-values.js";
import { MAX_ENTRIES } from "../problem/validate.js";
import { coordinates } from "./coordinates.js";
import { type Functions, validateFunctions } from "./functions.js";
import { isThenable, refusePromise } from "./mistakes.js";
import type { Settings } from "./settings.js";
import { solve } from "./solve.js";

export type { Constraint, Functions } from "./functions.js";

/** One of the user's functions, and where its answer goes. */
interface Call {
  readonly need: "needF" | "needG";
  readonly compute: (x: Float64Array) => unknown;
  readonly store: (answer: unknown, request: Evaluation) => void;
}

/**
 * Minimizes a function, subject to bounds and constraints. Any gradient may be left out.
 * Constraint i is row i of the result's `F` and `FMul`, and the objective is the last row.
 *
 * @throws {@link InputError} for invalid input, or a function that returns the wrong type.
 * @example
 * ```ts
 * import { minimize } from "sparse-sqp";
 *
 * const result = minimize({
 *   objective: ([x, y]) => x + y,
 *   x0: [1, 0],
 *   constraints: [{ value: ([x, y]) => x ** 2 + y ** 2, upper: 2 }],
 * });
 * console.log(result.objective.toFixed(3), result.FMul[0].toFixed(3)); // -2.000 -0.500
 * ```
 */
export function minimize(functions: Functions, settings: Settings = {}): Result {
  const problem = fromFunctions(functions);
  const evaluate = (request: Evaluation): void =>
    refusePromise(problem.evaluate?.(request), "minimize", "solveAsync(fromFunctions(functions))");
  return solve({ ...problem, evaluate }, settings);
}

/**
 * The problem that {@link minimize} solves, for the other entry points. Under {@link solveAsync}
 * the functions may be async: those of one evaluation are awaited in turn, the objective first.
 *
 * @throws {@link InputError} for invalid input.
 * @example
 * ```ts
 * import { fromFunctions, solveAsync } from "sparse-sqp";
 *
 * const problem = fromFunctions({ objective: async ([x]) => (x - 3) ** 2, x0: [0] });
 * const result = await solveAsync(problem);
 * console.log(result.x[0].toFixed(4)); // 3.0000
 * ```
 */
export function fromFunctions(functions: Functions): Problem {
  validateFunctions(functions);
  const { objective, gradient, x0, lower = -Infinity, upper = Infinity } = functions;
  const { constraints = [] } = functions;
  const n = x0.length;
  const objRow = constraints.length;

  // Each nonlinear row has n entries of G, side by side.
  const nonlinear: number[] = [];
  const calls: Call[] = [];
  const addRow = (row: number, name: string, value: Call["compute"]): void => {
    nonlinear.push(row);
    calls.push(valueCall(name, value, row));
  };
  addRow(objRow, "objective", objective);
  if (gradient) calls.push(gradientCall("gradient", gradient, 0));
  constraints.forEach(({ value, gradient }, i) => {
    const offset = n * nonlinear.length;
    if (value) addRow(i, `constraints[${i}].value`, value);
    if (gradient) calls.push(gradientCall(`constraints[${i}].gradient`, gradient, offset));
  });
  const length = n * nonlinear.length;
  if (length > MAX_ENTRIES) {
    throw new InputError(
      `${nonlinear.length} functions of ${n} variables have more than ${MAX_ENTRIES} ` +
        "derivatives. Give solve a Problem with a sparse G.",
    );
  }

  const zeros = new Float64Array(n);
  const spread = (bound: number | ArrayLike<number>): number[] =>
    typeof bound === "number" ? Array<number>(n).fill(bound) : Array.from(bound);
  return {
    n,
    nF: objRow + 1,
    objRow,
    A: coordinates(constraints.map(({ coefficients }) => coefficients ?? zeros)),
    G: {
      rows: new Int32Array(length).map((_, e) => nonlinear[Math.floor(e / n)]),
      cols: new Int32Array(length).map((_, e) => e % n),
    },
    x0: Array.from(x0),
    xLow: spread(lower),
    xUpp: spread(upper),
    FLow: [...constraints.map((row) => row.equals ?? row.lower ?? -Infinity), -Infinity],
    FUpp: [...constraints.map((row) => row.equals ?? row.upper ?? Infinity), Infinity],
    FNames: [...constraints.map((row, i) => row.name ?? `constraint ${i}`), "objective"],
    evaluate: (request) => callInTurn(calls, 0, request),
  };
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

function valueCall(name: string, compute: Call["compute"], row: number): Call {
  const store: Call["store"] = (answer, { f }) => {
    if (typeof answer !== "number") refuse(`${name}(x)`, answer, "a number");
    f[row] = answer;
  };
  return { need: "needF", compute, store };
}

function gradientCall(name: string, compute: Call["compute"], offset: number): Call {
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
