import { InputError } from "./input-error.js";
import { objectiveRow } from "./objective-row.js";
import { type Coordinates, NO_ENTRIES, type Problem } from "./problem.js";
import { checkLength, isArrayLike, isRecord, refuse, show } from "./validate-values.js";
import { validateData, validateProblem } from "./validate.js";

export type Parameters = NonNullable<Problem["parameters"]>;

/** The values that a model gave its parameters, by its `bind`, which outlives a copy of the problem. */
export const DECLARED_PARAMETERS = /* @__PURE__ */ new WeakMap<object, Parameters>();

/** A copy of `current` with some new values. */
export function changeParameters(current: Parameters, changes: Parameters): Parameters {
  if (!isRecord(changes)) refuse("parameters", changes, "an object such as { price: 2 }");
  const changed = { ...current };
  for (const [name, value] of Object.entries(changes)) {
    if (!Object.hasOwn(current, name)) {
      const known = Object.keys(current).slice(0, 20).map(show).join(", ");
      throw new InputError(
        `There is no parameter ${show(name)}. ${known ? `The parameters are ${known}.` : "The problem has none."}`,
      );
    }
    if (value === undefined) continue;
    const old = current[name];
    if (isArrayLike(old))
      checkLength(`parameters.${name}`, value, old.length, "its declared length");
    changed[name] = copyParameter(`parameters.${name}`, value, isArrayLike(old));
  }
  return changed;
}

/** An infinite value may yet serve as a bound. */
export function copyParameter(field: string, value: unknown, isArray: boolean): number | number[] {
  const isNumber = (entry: unknown): entry is number =>
    typeof entry === "number" && !Number.isNaN(entry);
  if (!isArray) return isNumber(value) ? value : refuse(field, value, "a number");
  if (!isArrayLike(value)) refuse(field, value, "an array of numbers");
  const copy: number[] = [];
  for (let k = 0; k < value.length; k++) {
    const entry = value[k];
    copy.push(isNumber(entry) ? entry : refuse(`${field}[${k}]`, entry, "a number"));
  }
  return copy;
}

/** Checks a problem, and gives it with all its parameters, and with the linear data that follow from them. */
export function bindProblem(problem: Problem, infiniteBound: number): Problem {
  validateProblem(problem, infiniteBound);
  if (typeof problem.bind !== "function") return problem;
  // Spreading would read H, which a model builds only then.
  const bound = Object.create(
    Object.getPrototypeOf(problem) as object,
    Object.getOwnPropertyDescriptors(problem),
  ) as Problem;
  const declared = DECLARED_PARAMETERS.get(problem.bind);
  const { parameters = {} } = problem;
  return rebind(
    bound,
    declared ? changeParameters(declared, parameters) : parameters,
    infiniteBound,
  );
}

/**
 * The same, in place, for a valid problem that is the solver's own. The arrays that it holds are
 * not written to.
 */
export function rebind(problem: Problem, parameters: Parameters, infiniteBound: number): Problem {
  const { nF, A, Q, FLow, FUpp, objAdd = 0, bind } = problem;
  const own = ({ rows, cols, values }: Coordinates): Coordinates & { values: Float64Array } => ({
    rows,
    cols,
    values: new Float64Array(values),
  });
  const data = {
    A: own(A ?? NO_ENTRIES),
    Q: own(Q ?? NO_ENTRIES),
    FLow: FLow ? new Float64Array(FLow) : new Float64Array(nF).fill(-Infinity),
    FUpp: FUpp ? new Float64Array(FUpp) : new Float64Array(nF).fill(Infinity),
    objAdd,
  };
  bind?.(parameters, data);
  const fields = { ...data, A: A && data.A, Q: Q && data.Q, parameters };
  for (const [field, value] of Object.entries(fields))
    Object.defineProperty(problem, field, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  checkBoundData(problem, data);
  validateData(problem, infiniteBound);
  return problem;
}

/** The two mistakes that parameters can make, in the model's names. */
function checkBoundData(
  problem: Problem,
  { A, FLow, FUpp }: Pick<Required<Problem>, "A" | "FLow" | "FUpp">,
): void {
  const { xNames, FNames, indexBase = 0, nF } = problem;
  const name = (names: readonly string[] | undefined, index: number): string =>
    show(names?.[index - indexBase] ?? index);
  for (let e = 0; e < A.values.length; e++) {
    if (Number.isFinite(A.values[e])) continue;
    const place = `variable ${name(xNames, A.cols[e])} in row ${name(FNames, A.rows[e])}`;
    throw new InputError(`With these parameters, the coefficient of ${place} is ${A.values[e]}.`);
  }
  for (let i = 0; i < nF; i++) {
    if (i === objectiveRow(problem)) continue;
    if (FLow[i] <= FUpp[i] && FLow[i] < Infinity && FUpp[i] > -Infinity) continue;
    throw new InputError(
      `With these parameters, no number lies between the bounds ${FLow[i]} and ${FUpp[i]} of row ${name(FNames, i + indexBase)}.`,
    );
  }
}
