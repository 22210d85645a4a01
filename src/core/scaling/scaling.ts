// Chooses the scales of a standard form. A linear program shows all its data at once. A nonlinear one
// must have its variables scaled before the first evaluation, and can have its rows scaled only after.
import type { Arena } from "../../linalg/arena.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { clamp, fill, maxNorm, violation } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import type { Origin } from "../method.js";
import type { Point } from "../point.js";
import type { StandardForm } from "../standard-form.js";
import { advisedScales } from "./advice.js";
import {
  geometricScales,
  powerOfTwo,
  scaleBlocksByCurvature,
  scaleForBounds,
} from "./geometric.js";
import {
  AS_GOOD_AS_ZERO,
  LARGEST_ROW,
  LARGEST_VARIABLE,
  SMALLEST_ROW,
  SMALLEST_VARIABLE,
  WIDEST_BOX,
  WIDEST_LOOSE_BOX,
} from "../tuning.js";

type Sizes = readonly [least: number, most: number];

/** Scales a linear or quadratic program, and its objective so that a typical cost is near 1. */
export function scaleLinearProblem(form: StandardForm, options: OptionValues): void {
  if (options.scaleOption === 0) return;
  const { n, m, cost, Q } = form;
  const factors = new Float64Array(n + m);
  geometricFactors(form, form.matrix, 0, options, factors);
  if (Q) scaleBlocksByCurvature(form.matrix, Q, factors);
  let logSum = 0;
  let count = 0;
  for (let j = 0; j < n; j++) {
    let size = Math.abs(cost[j]) * factors[j];
    for (let k = Q?.start[j] ?? 0; Q && j < Q.cols && k < Q.start[j + 1]; k++) {
      size = Math.max(size, Math.abs(Q.values[k]) * factors[j] * factors[Q.index[k]]);
    }
    if (size === 0) continue;
    logSum += Math.log(size);
    count++;
  }
  form.rescale(factors, count > 0 ? powerOfTwo(Math.exp(logSum / count)) : 1);
}

/** Gives variables the scale that their start or bounds show. Only a `trusted` start shows any. */
export function scaleByStart(
  form: StandardForm,
  origin: Origin,
  options: OptionValues,
  arena: Arena,
  trusted: Sizes = [AS_GOOD_AS_ZERO, Infinity],
): void {
  const { n, m, lower, upper } = form;
  if (options.scaleOption !== undefined) return;
  const advised = advisedScales(form);
  let factors: Float64Array | undefined;
  for (let j = 0; j < n; j++) {
    // A tiny value in an earlier answer may be what rounding has left of zero.
    const isTrace = origin.warm && Math.abs(origin.values[j]) < SMALLEST_VARIABLE;
    const start = isTrace
      ? clamp(form.problem.x0?.[form.userIndex[j]] ?? 0, lower[j], upper[j])
      : origin.values[j];
    const isTrusted = Math.abs(start) >= trusted[0] && Math.abs(start) <= trusted[1];
    const size = apparentSize(isTrusted ? start : 0, lower[j], upper[j]);
    const isLoose = origin.values[j] === 0 && size > 1 && hasSlope(form, form.matrix, j);
    const isExtreme =
      (size > LARGEST_VARIABLE && !isLoose) || (size < SMALLEST_VARIABLE && size > AS_GOOD_AS_ZERO);
    const scale = advised?.[j] || (isExtreme ? size : 0);
    if (scale > 0) (factors ??= arena.floats(n + m).fill(1))[j] = powerOfTwo(scale);
  }
  if (!factors) return;
  // The linear rows are met before there is a Jacobian, so their scales must follow now.
  rowFactors(form, form.matrix, undefined, factors);
  factors.fill(1, n, n + form.nonlinearRows);
  apply(form, origin, origin.values, factors);
}

/**
 * The simplex method does not see a variable that a tiny start has shrunk, or that stands beside one that
 * a huge start has stretched. Given the `values` at which the linear rows failed, these are the ever
 * narrower ranges of starts to trust, before that failure is believed.
 */
export function saferStarts(
  { n, nonlinearRows, scales, lower, upper }: StandardForm,
  values: Float64Array,
  options: OptionValues,
): Sizes[] {
  if (options.scaleOption !== undefined) return [];
  const isShrunk = (scale: number, j: number): boolean =>
    j < n && scale < 1 && Math.max(-lower[j], upper[j]) * scale >= 1;
  // Rows that fail only in small units may be meant in them, unless the variables have outgrown those.
  const belies = (scale: number, j: number): boolean =>
    j < n
      ? scale < 1 && Math.abs(values[j]) > LARGEST_VARIABLE
      : j >= n + nonlinearRows &&
        violation(values[j], lower[j], upper[j]) * scale > options.minorFeasibilityTolerance;
  const ranges: Sizes[] = [];
  if (scales.some(isShrunk) && scales.some(belies)) ranges.push([SMALLEST_VARIABLE, Infinity]);
  if (maxNorm(n, scales) > LARGEST_VARIABLE) ranges.push([SMALLEST_VARIABLE, LARGEST_VARIABLE]);
  return ranges;
}

/** Drops the scales in use, and takes others from the `trusted` starts alone. */
export function rescaleByStart(
  form: StandardForm,
  origin: Origin,
  options: OptionValues,
  arena: Arena,
  trusted: Sizes,
): void {
  const toUserUnits = form.scales.map((scale) => 1 / scale);
  apply(form, origin, origin.values, toUserUnits);
  scaleByStart(form, origin, options, arena, trusted);
}

/** Scales as the first Jacobian calls for, whose relative `error` is given. Returns whether anything changed. */
export function scaleByJacobian(
  form: StandardForm,
  origin: Origin,
  point: Point,
  error: number,
  options: OptionValues,
  arena: Arena,
): boolean {
  const { n, m, nonlinearVariables } = form;
  const { scaleOption } = options;
  if (scaleOption === 0 || (m === 0 && scaleOption !== undefined)) return false;
  const factors = arena.floats(n + m);
  let changes = true;
  if (scaleOption === undefined) {
    fill(n, 1, factors);
    changes = undoNeedlessShrinking(form, point, error, factors);
    for (let j = 0; j < n; j++) {
      if (
        form.scales[j] < WIDEST_LOOSE_BOX ||
        origin.values[j] !== 0 ||
        !hasSlope(form, point.jacobian, j)
      )
        continue;
      factors[j] = 1 / form.scales[j];
      changes = true;
    }
    changes = rowFactors(form, point.jacobian, point.values, factors) || changes;
  } else {
    const pinned = scaleOption === 1 ? nonlinearVariables : 0;
    geometricFactors(form, point.jacobian, pinned, options, factors);
  }
  if (changes) apply(form, origin, point.values, factors);
  return changes;
}

/**
 * A row that was steep at the start may have flattened so far that its scale hides its violation from the
 * steps. If any has, these factors give the rows back what they no longer need. `terms` are their sizes.
 */
export function staleRowFactors(
  form: StandardForm,
  { values, jacobian }: Point,
  terms: Float64Array,
  tolerance: number,
): Float64Array | undefined {
  const { n, m, nonlinearRows, scales, lower, upper } = form;
  const end = n + nonlinearRows;
  const isHidden = (j: number): boolean =>
    scales[j] * SMALLEST_ROW > 1 &&
    terms[j - n] < SMALLEST_ROW &&
    violation(values[j], lower[j], upper[j]) * scales[j] > tolerance;
  let first = n;
  while (first < end && !isHidden(first)) first++;
  if (first === end) return undefined;
  const factors = new Float64Array(n + m).fill(1);
  measureRows(form, jacobian, factors);
  for (let j = n; j < n + m; j++) {
    const isShrunk = j < end && scales[j] > 1 && factors[j] < 1;
    factors[j] = isShrunk ? powerOfTwo(Math.max(factors[j], 1 / scales[j])) : 1;
  }
  return factors.some((factor, j) => factor < SMALLEST_ROW && isHidden(j)) ? factors : undefined;
}

/** `Scale option` 1 and 2, which leave the first `pinned` variables alone. */
function geometricFactors(
  { n, lower, upper }: StandardForm,
  matrix: SparseMatrix,
  pinned: number,
  { scaleOption, scaleTolerance }: OptionValues,
  factors: Float64Array,
): void {
  geometricScales(matrix, n, pinned, scaleTolerance, factors);
  if (scaleOption === 2) scaleForBounds(lower, upper, factors);
}

/** The size that a variable seems meant to have, or 1 if nothing shows it. */
export function apparentSize(start: number, lower: number, upper: number): number {
  const reach = Math.max(Math.abs(lower), Math.abs(upper));
  if (reach < 1) return reach;
  if (start !== 0) return Math.abs(start);
  return reach < WIDEST_BOX && reach > WIDEST_LOOSE_BOX ? reach : 1;
}

/** Whether a step of one of the user's units would already move some row, so that a wide box is only a formality. */
function hasSlope(
  { n, scales }: StandardForm,
  { start, index, values }: SparseMatrix,
  j: number,
): boolean {
  for (let k = start[j]; k < start[j + 1]; k++)
    if (Math.abs(values[k]) * scales[n + index[k]] > SMALLEST_VARIABLE * scales[j]) return true;
  return false;
}

/**
 * A tiny start may only mean "nearly zero". Such a variable gets a larger scale if, at that
 * scale, its derivatives are negligible in every row beside the other variables, or are lost in
 * the rounding of the functions, or if the linear rows have moved it far.
 */
function undoNeedlessShrinking(
  form: StandardForm,
  { jacobian, gradient, objective, values: x }: Point,
  error: number,
  factors: Float64Array,
): boolean {
  const { n, nonlinearRows, scales, lower, upper } = form;
  const { start, index, values } = jacobian;
  let changes = false;
  let steepest = NaN;
  for (let j = 0; j < n; j++) {
    if (scales[j] >= 1 || (upper[j] - lower[j]) * scales[j] < 1) continue;
    if (Number.isNaN(steepest)) {
      steepest = maxNorm(n, gradient);
      measureRows(form, jacobian, factors);
      ignoreScaleFreeRows(form, factors);
    }
    let share = 0;
    for (let k = start[j]; k < start[j + 1]; k++) {
      const [i, slope] = [index[k], Math.abs(values[k])];
      if (i >= nonlinearRows || slope > error * Math.abs(x[n + i]))
        share = Math.max(share, slope / Math.max(factors[n + i], SMALLEST_ROW));
    }
    if (share === 0 && Math.abs(gradient[j]) > error * Math.abs(objective))
      share = Math.abs(gradient[j]) / steepest;
    share = Math.min(share, 1 / Math.abs(x[j]));
    if (share > SMALLEST_VARIABLE) continue;
    factors[j] = powerOfTwo(1 / Math.max(scales[j], share));
    changes = true;
  }
  return changes;
}

/**
 * A linear row such as x = y, among shrunk variables alone, holds at any scale and so shows none.
 * Nor does one whose bounds are far beyond its terms.
 */
function ignoreScaleFreeRows(form: StandardForm, factors: Float64Array): void {
  const { n, m, nonlinearRows, scales, lower, upper } = form;
  const { start, index } = form.matrix;
  const hasUnshrunk = new Uint8Array(m);
  for (let j = 0; j < n; j++) {
    for (let k = start[j]; scales[j] >= 1 && k < start[j + 1]; k++) hasUnshrunk[index[k]] = 1;
  }
  for (let j = n + nonlinearRows; j < n + m; j++) {
    const showsNoSize = (bound: number): boolean =>
      bound === 0 || SMALLEST_VARIABLE * Math.abs(bound) > factors[j];
    if (!hasUnshrunk[j - n] && showsNoSize(lower[j]) && showsNoSize(upper[j]))
      factors[j] = Infinity;
  }
}

/** Sets the rows' part of `factors` to the largest entry of each among the variables that can move, given their factors. */
function measureRows(
  { n, m, lower, upper }: StandardForm,
  { start, index, values }: SparseMatrix,
  factors: Float64Array,
): void {
  for (let j = n; j < n + m; j++) factors[j] = 0;
  for (let j = 0; j < n; j++) {
    if (lower[j] === upper[j]) continue;
    for (let k = start[j]; k < start[j + 1]; k++) {
      factors[n + index[k]] = Math.max(factors[n + index[k]], Math.abs(values[k]) * factors[j]);
    }
  }
}

/** Sets the rows' factors, given those of the variables. Returns whether any is not 1. */
function rowFactors(
  form: StandardForm,
  jacobian: SparseMatrix,
  values: Float64Array | undefined,
  factors: Float64Array,
): boolean {
  const { n, m, nonlinearRows, lower, upper } = form;
  measureRows(form, jacobian, factors);
  let changes = false;
  for (let j = n; j < n + m; j++) {
    let size = factors[j];
    // A nonlinear row may be flat here by chance. It is small only if it is also close to its bound.
    if (values && j < n + nonlinearRows && size > 0 && size < SMALLEST_ROW) {
      size = Math.min(
        1,
        size + Math.min(Math.abs(values[j] - lower[j]), Math.abs(values[j] - upper[j])),
      );
    }
    if (size > LARGEST_ROW) factors[j] = powerOfTwo(size / LARGEST_ROW);
    else factors[j] = size < SMALLEST_ROW && size > 0 ? powerOfTwo(Math.max(size, 1e-12)) : 1;
    changes ||= factors[j] !== 1;
  }
  return changes;
}

function apply(
  form: StandardForm,
  origin: Origin,
  values: Float64Array,
  factors: Float64Array,
): void {
  form.rescale(factors, 1);
  for (let j = 0; j < factors.length; j++) {
    values[j] /= factors[j];
    if (origin.multipliers) origin.multipliers[j] *= factors[j];
  }
}
