import { InputError } from "./input-error.js";
import { describeMistyped, hasField, isMistyped, type NewerField } from "./newer-fields.js";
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

/** Whether the problem's `bind` is one for the solver to call, and not a namesake of the program's own. */
export function callsBind(problem: Problem): boolean {
  return (
    hasField(problem, "bind") && (hasField(problem, "parameters") || problem.bind?.length === 2)
  );
}

/**
 * Checks a problem, and gives it with all its parameters, and with the linear data that follow from
 * them. Its `residualRows`, and the `loss` of a fit, are then of their own types or left out.
 */
export function bindProblem(given: Problem, infiniteBound: number): Problem {
  // What has no fields to look at is refused first.
  if (!isRecord(given)) validateProblem(given, infiniteBound);
  const declared = given.bind && DECLARED_PARAMETERS.get(given.bind);
  // A field that nothing reads can stay, which spares the program's object a copy.
  const read: NewerField[] = ["residualRows", "complementary", "integer"];
  if (hasField(given, "residualRows")) read.push("loss");
  if (declared) read.push("parameters");
  const ignored = read.filter((field) => isMistyped(given, field));
  const isBound = callsBind(given);
  const problem = isBound || ignored.length > 0 ? copyOf(given) : given;
  for (const field of ignored) setFields(problem, { [field]: undefined });
  validateProblem(problem, infiniteBound, isBound);
  if (ignored.length > 0) {
    const warnings = ignored.map((field) => describeMistyped(given, field));
    setFields(problem, { warnings: [...(given.warnings ?? []), ...warnings] });
  }
  if (!isBound) return problem;
  const { parameters = {} } = problem;
  return rebind(
    problem,
    declared ? changeParameters(declared, parameters) : parameters,
    infiniteBound,
  );
}

/**
 * Gives new parameters to what `bindProblem` returned, or to a valid copy of it. One with a `bind` to
 * call is the solver's own, and changes in place, though the arrays that it holds are not written
 * to. Any other may be the user's object, and stays as it is.
 */
export function rebind(problem: Problem, parameters: Parameters, infiniteBound: number): Problem {
  if (!callsBind(problem)) {
    const isNew = hasField(problem, "parameters") && parameters !== problem.parameters;
    return isNew ? setFields(copyOf(problem), { parameters }) : problem;
  }
  const { n, nF, A, Q, xLow, xUpp, FLow, FUpp, objAdd = 0, bind } = problem;
  const own = ({ rows, cols, values }: Coordinates): Coordinates & { values: Float64Array } => ({
    rows,
    cols,
    values: new Float64Array(values),
  });
  const data = {
    A: own(A ?? NO_ENTRIES),
    Q: own(Q ?? NO_ENTRIES),
    xLow: ownBounds(xLow, n, -Infinity),
    xUpp: ownBounds(xUpp, n, Infinity),
    FLow: ownBounds(FLow, nF, -Infinity),
    FUpp: ownBounds(FUpp, nF, Infinity),
    objAdd,
  };
  bind?.(parameters, data);
  // An inherited `bind` becomes a field, since an update spreads the problem.
  setFields(problem, { ...data, A: A && data.A, Q: Q && data.Q, parameters, bind });
  // Bounds that `bind` left alone stay the program's arrays, which it may edit between updates.
  if (xLow && data.xLow.every((low, j) => low === xLow[j])) problem.xLow = xLow;
  if (xUpp && data.xUpp.every((upp, j) => upp === xUpp[j])) problem.xUpp = xUpp;
  checkBoundData(problem, data, infiniteBound);
  validateData(problem, infiniteBound);
  return problem;
}

function ownBounds(
  given: ArrayLike<number> | undefined,
  count: number,
  none: number,
): Float64Array {
  return given ? new Float64Array(given) : new Float64Array(count).fill(none);
}

/** Spreading would read H, which a model builds only then. The copy of a frozen problem can change. */
export function copyOf(problem: Problem): Problem {
  const fields = Object.getOwnPropertyDescriptors(problem);
  for (const field of Object.values(fields)) field.configurable = true;
  return Object.create(Object.getPrototypeOf(problem) as object, fields) as Problem;
}

export function setFields(problem: Problem, fields: Partial<Problem>): Problem {
  for (const [field, value] of Object.entries(fields))
    Object.defineProperty(problem, field, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  return problem;
}

/** The two mistakes that parameters can make, in the model's names. */
function checkBoundData(
  problem: Problem,
  { A, xLow, xUpp, FLow, FUpp }: Pick<Required<Problem>, "A" | "xLow" | "xUpp" | "FLow" | "FUpp">,
  infinite: number,
): void {
  const { xNames, indexBase = 0, n, nF } = problem;
  const name = (names: readonly string[] | undefined, index: number): string =>
    show(names?.[index - indexBase] ?? index);
  for (let e = 0; e < A.values.length; e++) {
    if (Number.isFinite(A.values[e])) continue;
    const place = `variable ${name(xNames, A.cols[e])} in row ${name(problem.FNames, A.rows[e])}`;
    throw new InputError(`With these parameters, the coefficient of ${place} is ${A.values[e]}.`);
  }
  const isEmpty = (low: number, upp: number): boolean =>
    !(low <= upp && low < infinite && upp > -infinite);
  const refuseBounds = (low: number, upp: number, owner: string): never => {
    throw new InputError(
      `With these parameters, no number lies between the bounds ${low} and ${upp} of ${owner}.`,
    );
  };
  for (let j = 0; j < n; j++) {
    if (isEmpty(xLow[j], xUpp[j]))
      refuseBounds(xLow[j], xUpp[j], `variable ${name(xNames, j + indexBase)}`);
  }
  for (let i = 0; i < nF; i++) {
    if (i !== objectiveRow(problem) && isEmpty(FLow[i], FUpp[i]))
      refuseBounds(FLow[i], FUpp[i], `row ${name(problem.FNames, i + indexBase)}`);
  }
}
