import { ConstantHessian } from "../hessian/constant.js";
import { SparseMatrix } from "../linalg/sparse-matrix.js";
import { clamp, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { State, type Work } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import { crash, slackBasis } from "./crash.js";
import { leastViolation, type Program } from "./program.js";
import { Outcome } from "./progress.js";
import type { QpSolver } from "./solver.js";

/** Sets the rows' part of `values` to Ax. Returns whether the linear rows hold. */
export function meetsLinearRows(
  form: StandardForm,
  values: Float64Array,
  tolerance: number,
): boolean {
  const { n, m, nonlinearRows, lower, upper } = form;
  if (nonlinearRows === m) return true;
  const { start, index, values: A } = form.matrix;
  for (let j = n; j < n + m; j++) values[j] = 0;
  for (let j = 0; j < n; j++) {
    for (let k = start[j]; k < start[j + 1]; k++) values[n + index[k]] += A[k] * values[j];
  }
  for (let j = n + nonlinearRows; j < n + m; j++) {
    if (violation(values[j], lower[j], upper[j]) > tolerance) return false;
  }
  return true;
}

/**
 * Moves `values`, as `meetsLinearRows` left them, onto the linear rows with the least change in
 * the nonlinear variables. If there is no such point, it moves them to the least sum of violations.
 */
export function* projectOntoLinearRows(
  form: StandardForm,
  qp: QpSolver,
  values: Float64Array,
  hints: Int32Array | undefined,
  options: OptionValues,
): Work<Outcome> {
  const { n, m, nonlinearRows, nonlinearVariables } = form;
  const { basis } = qp;
  const lower = form.lower
    .map((bound, j) => bound - values[j])
    .fill(-Infinity, n, n + nonlinearRows);
  const upper = form.upper
    .map((bound, j) => bound - values[j])
    .fill(Infinity, n, n + nonlinearRows);
  const program: Program = {
    lower,
    upper,
    cost: new Float64Array(n + m),
    hessian: undefined,
    elastic: undefined,
    optimalityTolerance: 1e-7,
    feasibilityTolerance: 1e-3 * options.minorFeasibilityTolerance,
    acceptableViolation: options.minorFeasibilityTolerance,
    mayTruncate: false,
  };
  basis.setMatrixValues(form.matrix.values);
  basis.setBounds(lower, upper);
  basis.x.fill(0);
  slackBasis(basis, State.Superbasic, hints);
  crash(basis, options.crashOption, options.crashTolerance, hints);

  qp.trustBasis();

  const distance = options.proximalPointMethod === 1 ? taxicab : euclidean;
  let outcome = yield* qp.solve(distance(program, nonlinearVariables));
  if (outcome === Outcome.Infeasible) yield* qp.solve(leastViolation(program, form));
  if (outcome === Outcome.SuperbasicsLimit) outcome = Outcome.Optimal;

  for (let j = 0; j < n; j++)
    values[j] = clamp(values[j] + basis.x[j], form.lower[j], form.upper[j]);
  meetsLinearRows(form, values, 0);
  basis.setBounds(lower, upper);
  for (let j = 0; j < n + m; j++)
    if (basis.state[j] !== State.Basic) basis.rest(j, State.Superbasic);
  return outcome;
}

export function identityHessian(size: number): ConstantHessian {
  const start = new Int32Array(size + 1).map((_, j) => j);
  return new ConstantHessian(
    new SparseMatrix(size, size, start, start, new Float64Array(size).fill(1)),
  );
}

/** Adds ½‖p‖₂² over the first `count` variables to the objective. */
function euclidean(program: Program, count: number): Program {
  return { ...program, hessian: identityHessian(count) };
}

/** Adds ‖p‖₁ instead: each variable is held at zero by an elastic bound. */
function taxicab(program: Program, count: number): Program {
  const { lower, upper } = program;
  const weights = new Float64Array(lower.length).fill(1, 0, count);
  return {
    ...program,
    lower: lower.slice().fill(0, 0, count),
    upper: upper.slice().fill(0, 0, count),
    elastic: { weights, hardLower: lower, hardUpper: upper },
  };
}
