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
import { Spread } from "./spread.js";
import { sparseSpread } from "./sparse-covariance.js";
import { COVARIANCE_DEPENDENT, FEW_UNKNOWNS, INVOLVED, KEPT, MOST_IN_MATRIX } from "./tuning.js";

/** (JᵀJ)⁻¹ in the standard form's order and units. Nothing if the factors would be too large. */
export function* spreadOfFit(
  form: StandardForm,
  squares: Squares,
  solution: Solution,
  wantsMatrix: boolean,
): Sliced<Spread | undefined> {
  const { n, m, matrix, scales } = form;
  const { states, values } = solution;
  const { lower, upper } = solution.held ?? form;
  const isHeld = (j: number): boolean =>
    lower[j] === upper[j] ||
    ((states[j] === State.AtLower || states[j] === State.AtUpper) &&
      (j >= n || values[j] === lower[j] || values[j] === upper[j]));
  const weights = new Float64Array(m);
  for (const i of squares.rows) weights[i] = scales[n + i] ** 2;
  if (n > MOST_IN_MATRIX || (n > FEW_UNKNOWNS && weights.some((_, i) => isHeld(n + i)))) {
    const spread = yield* sparseSpread(
      matrix.withValues(solution.jacobian),
      weights,
      isHeld,
      wantsMatrix,
    );
    if (n > MOST_IN_MATRIX || spread?.isSingular === false) return spread;
  }
  return yield* denseSpread(form, squares, solution, weights, isHeld);
}

/** By the QR factors of J and the singular values of R. The covariances of an unknown that the data do not determine are NaN. */
function* denseSpread(
  form: StandardForm,
  squares: Squares,
  solution: Solution,
  weights: Float64Array,
  isHeld: (j: number) => boolean,
): Sliced<Spread> {
  const { n, matrix } = form;
  const { values, jacobianError = 0 } = solution;
  const arena = new Arena();
  const jacobian = matrix.withValues(solution.jacobian);
  const curvature = new RowCurvature(form, squares, arena);
  const qr = new ResidualQr(squares, curvature, n, arena);
  curvature.load({ values, jacobian });
  curvature.h.set(weights);
  yield* qr.factorize(values);

  // In these units each column of R has the length 1, unless its parameter has no effect at all.
  const terms = new Float64Array(form.m);
  jacobian.sumTerms(n + form.m, values, terms);
  const lost = Math.sqrt(squares.noise(values, terms, Number.EPSILON).floor);
  const norms = Array.from({ length: n }, (_, j) => curvature.columnNorm(j));
  const hasEffect = norms.map((norm, j) => norm * (1 + Math.abs(values[j])) > lost);
  const units = norms.map((norm, j) => (hasEffect[j] ? 1 / norm : 1));
  const Z = yield* freeDirections(form, isHeld, jacobian, units);
  const RZ = Z.map((z) => {
    const image = new Float64Array(n);
    qr.R.multiply(
      z.map((entry, j) => (hasEffect[j] ? entry * units[j] : 0)),
      image,
    );
    return image;
  });
  yield* orthogonalizeColumns(RZ, Z);

  const least =
    COVARIANCE_DEPENDENT *
    Math.max(jacobianError, Number.EPSILON * Math.sqrt(squares.rows.length * n));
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
  const entry = (i: number, j: number): number => {
    if (isLoose(i) || isLoose(j)) return i === j ? Infinity : NaN;
    return sums[i][j] * units[i] * units[j];
  };
  return {
    variances: undetermined.map((_, j) => entry(j, j)),
    entry,
    directions: Z.length,
  };
}

/** An orthonormal basis, in these units, of the moves that keep each active bound and row. */
function* freeDirections(
  { n, m }: StandardForm,
  isHeld: (j: number) => boolean,
  jacobian: SparseMatrix,
  units: readonly number[],
): Sliced<Float64Array[]> {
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
