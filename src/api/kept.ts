import { apparentSize } from "../core/scaling/scaling.js";
import type { StandardForm } from "../core/standard-form.js";
import { clamp, isSameList } from "../linalg/vector.js";
import { NO_ENTRIES, type Problem } from "../problem/problem.js";
import type { Start } from "../problem/result.js";
import { isArrayLike } from "../problem/validate-values.js";
import type { Inheritance } from "../qp/inheritance.js";

/** Data whose largest entry changes by more than this factor have, in effect, changed their units. */
const NEW_UNITS = 100;

/** All that one run of a `Solver` leaves to the next. Nothing else outlives a run. */
export interface Kept extends Inheritance {
  /** The order of the variables and rows, the pattern of the Jacobian, the data and the scales. */
  readonly form: StandardForm;
  /** False while G has yet to be detected. Until then `form` serves only to check input and report a start. */
  readonly hasPattern: boolean;

  /** The last answer, or else the user's start. */
  readonly start: Start;
  readonly isAnswer: boolean;
}

/** A copy of a problem's numbers, to compare with after an update. The user may edit theirs in place. */
export interface Data extends Pick<Problem, "n" | "xLow" | "xUpp"> {
  /** The values of A and of Q, and then those of each parameter. */
  readonly numbers: readonly Float64Array[];
  /** The values of A outside the objective. */
  readonly entries: Float64Array;
  /** The largest entry of A in each row. */
  readonly rowSizes: Float64Array;
}

export function dataOf(problem: Problem): Data {
  const { n, nF, xLow, xUpp, A = NO_ENTRIES, Q, parameters, indexBase = 0 } = problem;
  const rowSizes = new Float64Array(nF);
  for (let k = 0; k < A.rows.length; k++) {
    const i = A.rows[k] - indexBase;
    rowSizes[i] = Math.max(rowSizes[i], Math.abs(A.values[k]));
  }
  const lists = [A.values, Q?.values, ...Object.values(parameters ?? {})];
  return {
    n,
    rowSizes,
    entries: new Float64Array(A.values).filter((_, k) => A.rows[k] !== problem.objRow),
    xLow: xLow && new Float64Array(xLow),
    xUpp: xUpp && new Float64Array(xUpp),
    numbers: lists.map(
      (list) => new Float64Array(isArrayLike(list) ? (list as number[]) : [Number(list ?? 0)]),
    ),
  };
}

/** What is left of `kept` once the data have changed. This alone says which change voids what. */
export function afterChange(
  kept: Kept,
  old: Data,
  data: Data,
  { detectsPattern, hasNewStart }: { detectsPattern: boolean; hasNewStart: boolean },
): Kept {
  const [before, after] = [old.numbers, data.numbers];
  const changed = [...before.keys()].filter((k) => !isSameList(before[k], after[k]));
  const hasNewParameters = changed.some((k) => k >= 2);
  const hasNewBox =
    !isSameList(old.xLow ?? [], data.xLow ?? []) || !isSameList(old.xUpp ?? [], data.xUpp ?? []);

  // Detection sees only the terms that are awake for these parameters, in this box, near this start.
  const hasPattern =
    kept.hasPattern && !(detectsPattern && (hasNewParameters || hasNewBox || hasNewStart));
  const hasNewUnits =
    changed.some((k) => differInSize(largest(before[k]), largest(after[k]))) ||
    data.rowSizes.some((size, i) => differInSize(size, old.rowSizes[i])) ||
    (hasNewBox && hasResizedBox(data, old));
  const isScaled = kept.isScaled && !hasNewUnits && !hasNewStart;
  // RBF's samples hold the values of the old functions.
  const samples = changed.length > 0 ? undefined : kept.start.samples;
  return {
    ...kept,
    hasPattern,
    isScaled,
    learnt: isScaled ? kept.learnt : undefined,
    simplex: isScaled && isSameList(old.entries, data.entries) ? kept.simplex : undefined,
    start: hasNewStart ? { samples } : { ...kept.start, samples },
    isAnswer: kept.isAnswer && !hasNewStart,
  };
}

function largest(values: ArrayLike<number>): number {
  let size = 0;
  for (let k = 0; k < values.length; k++) size = Math.max(size, Math.abs(values[k]));
  return size;
}

function differInSize(a: number, b: number): boolean {
  return a > NEW_UNITS * b || b > NEW_UNITS * a;
}

/** Whether the bounds of some variable now suggest another size for it. Fixing it suggests none. */
function hasResizedBox(data: Data, old: Data): boolean {
  const sizeOf = ({ xLow, xUpp }: Data, j: number): number => {
    const [lower, upper] = [xLow?.[j] ?? -Infinity, xUpp?.[j] ?? Infinity];
    return lower === upper
      ? Math.abs(lower) || 1
      : apparentSize(clamp(0, lower, upper), lower, upper);
  };
  for (let j = 0; j < data.n; j++) if (differInSize(sizeOf(data, j), sizeOf(old, j))) return true;
  return false;
}
