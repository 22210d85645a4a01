import type { Point } from "../evaluation/point.js";
import { SparseMatrix } from "../linalg/sparse-matrix.js";
import type { OptionValues } from "../options/values.js";
import { geometricScales, powerOfTwo, scaleForBounds } from "../problem/scaling.js";
import type { StandardForm } from "../problem/standard-form.js";

/** A row is left alone while its largest derivative is within this factor of 1. */
const ROW_LATITUDE = 10;
const ROW_SMALL = 1e-4;
const UP = 0;

/** Sets `factors` to the change of scales that the first Jacobian calls for. False if it is none. */
export function scalesFromJacobian(
  form: StandardForm,
  { jacobian }: Point,
  { scaleOption, scaleTolerance }: OptionValues,
  factors: Float64Array,
): boolean {
  const { n, m, matrix } = form;
  const { start, index } = matrix;
  if (scaleOption === 0 || m === 0) return false;
  if (scaleOption !== undefined) {
    const J = new SparseMatrix(m, n, start, index, jacobian);
    geometricScales(J, n, scaleOption === 1 ? form.nonlinearVariables : 0, scaleTolerance, factors);
    if (scaleOption === 2) scaleForBounds(form.lower, form.upper, factors);
    return true;
  }
  for (let j = 0; j < n + m; j++) factors[j] = j < n ? 1 : 0;
  for (let k = 0; k < start[n]; k++) {
    factors[n + index[k]] = Math.max(factors[n + index[k]], Math.abs(jacobian[k]));
  }
  let changes = false;
  for (let j = n; j < n + m; j++) {
    const size = factors[j];
    factors[j] =
      size > ROW_LATITUDE
        ? powerOfTwo(size / ROW_LATITUDE)
        : size < ROW_SMALL && size > 1e-12 && UP
          ? powerOfTwo(size / ROW_SMALL)
          : 1;
    changes ||= factors[j] !== 1;
  }
  return changes;
}
