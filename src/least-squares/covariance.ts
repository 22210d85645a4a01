import { type Solution, State } from "../core/method.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import { ResidualQr } from "../hessian/residual-qr.js";
import { RowCurvature } from "../hessian/row-curvature.js";
import { Arena } from "../linalg/arena.js";
import { orthogonalizeColumns } from "../linalg/jacobi.js";
import type { Sliced } from "../linalg/slices.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { axpy, dot, maxNorm, scale } from "../linalg/vector.js";

/**
 * A direction is undetermined if it changes the residuals by less than this many times the
 * Jacobian's error.
 */
const DEPENDENT = 5;
/** A parameter moves along such a direction if its share is above this, which is far above those errors. */
const INVOLVED = 1e-4;
/** A direction keeps a constraint, whose gradient has the length 1, if it changes it by less than this. */
const KEPT = 1e-9;

/**
 * s²(JᵀJ)⁻¹ on the null space of the active constraints, by the QR factors of J and the singular values of R,
 * in the standard form's order and units. A parameter that the data do not determine has an infinite
 * variance, and its covariances are NaN. Nothing if there is no Jacobian, or no degree of freedom.
 */
export function* covariance(
  form: StandardForm,
  squares: Squares,
  solution: Solution,
): Sliced<number[][] | undefined> {
  const { n, matrix } = form;
  const { values, jacobianError } = solution;
  const freedom = squares.rows.length - n;
  if (jacobianError === undefined || freedom <= 0 || Number.isNaN(solution.objective))
    return undefined;

  const arena = new Arena();
  const jacobian = matrix.withValues(solution.jacobian);
  const curvature = new RowCurvature(form, squares, arena);
  const qr = new ResidualQr(squares, curvature, n, arena);
  curvature.load({ values, jacobian }, 1);
  yield* qr.factorize(values);

  // In these units each column of R has the length 1, unless its parameter has no effect at all.
  const terms = new Float64Array(form.m);
  jacobian.sumTerms(n + form.m, values, terms);
  const lost = Math.sqrt(2 * squares.noise(values, terms, Number.EPSILON).floor);
  const norms = Array.from({ length: n }, (_, j) => curvature.columnNorm(j));
  const hasEffect = norms.map((norm, j) => norm * (1 + Math.abs(values[j])) > lost);
  const units = norms.map((norm, j) => (hasEffect[j] ? 1 / norm : 1));
  const Z = yield* freeDirections(form, solution, jacobian, units);
  const RZ = Z.map((z) => {
    const image = new Float64Array(n);
    qr.R.multiply(
      z.map((entry, j) => (hasEffect[j] ? entry * units[j] : 0)),
      image,
    );
    return image;
  });
  yield* orthogonalizeColumns(RZ, Z);

  const variance =
    squares.rows.reduce((sum, i) => sum + squares.slope(i, values) * values[n + i], 0) / freedom;
  const least =
    DEPENDENT * Math.max(jacobianError, Number.EPSILON * Math.sqrt(squares.rows.length * n));
  const sums = Array.from({ length: n }, () => new Float64Array(n));
  const undetermined = new Float64Array(n);
  Z.forEach((z, k) => {
    const squared = dot(n, RZ[k], RZ[k]);
    for (let j = 0; j < n; j++) {
      if (squared > least * least) axpy(n, z[j] / squared, z, sums[j]);
      else undetermined[j] += z[j] * z[j];
    }
  });
  const isLoose = (j: number): boolean => undetermined[j] > INVOLVED * INVOLVED;
  return sums.map((row, i) =>
    Array.from(row, (sum, j) => {
      if (isLoose(i) || isLoose(j)) return i === j ? Infinity : NaN;
      return variance * sum * units[i] * units[j];
    }),
  );
}

/** An orthonormal basis, in these units, of the moves that keep each active bound and row. */
function* freeDirections(
  { n, m, lower, upper }: StandardForm,
  { states, values }: Solution,
  jacobian: SparseMatrix,
  units: readonly number[],
): Sliced<Float64Array[]> {
  const isHeld = (j: number): boolean =>
    lower[j] === upper[j] ||
    ((states[j] === State.AtLower || states[j] === State.AtUpper) &&
      (j >= n || values[j] === lower[j] || values[j] === upper[j]));
  const free = [...units.keys()].filter((j) => !isHeld(j));
  const normals = new Map<number, Float64Array>();
  for (let i = 0; i < m; i++) if (isHeld(n + i)) normals.set(i, new Float64Array(n));
  for (const j of normals.size > 0 ? free : []) {
    for (let k = jacobian.start[j]; k < jacobian.start[j + 1]; k++) {
      const normal = normals.get(jacobian.index[k]);
      if (normal) normal[j] = jacobian.values[k] * units[j];
    }
  }
  const rows = [...normals.values()].filter((normal) => maxNorm(n, normal) > 0);
  for (const row of rows) scale(n, 1 / Math.sqrt(dot(n, row, row)), row);
  const Z = free.map((j) => new Float64Array(n).fill(1, j, j + 1));
  const images = free.map((j) => Float64Array.from(rows, (row) => row[j]));
  yield* orthogonalizeColumns(images, Z);
  return Z.filter((_, k) => maxNorm(rows.length, images[k]) <= KEPT);
}
