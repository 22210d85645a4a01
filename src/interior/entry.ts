import type { Work } from "../core/events.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Hessian } from "../hessian/hessian.js";
import { HEARTBEAT } from "../linalg/slices.js";
import { axpy, clamp, copy, maxNorm, scale } from "../linalg/vector.js";
import type { Barrier, Direction } from "./barrier.js";
import type { NewtonSystem } from "./newton-system.js";

const MAX_ITERATIONS = 60;
/** The barrier parameter falls no lower, so that the point ends well inside the bounds. */
const LEAST_MU = 1e-3;
const TO_BOUNDARY = 0.9;

/**
 * Moves the variables in `values` well inside their bounds and onto the linear rows, without evaluating
 * anything. It takes Newton steps towards the nearest central point until one is a full step. If none
 * is, the linear rows may have no solution, and it leaves `values` as they were.
 */
export function* enterInterior(
  form: StandardForm,
  barrier: Barrier,
  system: NewtonSystem,
  pattern: Hessian,
  direction: Direction,
  values: Float64Array,
): Work<boolean> {
  const { n, m, nonlinearRows, lower, upper, matrix } = form;
  const { v } = barrier;
  const at = values.map((value, j) => barrier.inside(j, value));
  const residual = new Float64Array(m);
  const d = new Float64Array(n + m);
  copy(n, at, v);
  form.applyLinearPart(at);
  for (let j = n; j < n + m; j++) v[j] = barrier.inside(j, at[j]);
  barrier.open(nonlinearRows, 1, true);
  barrier.residualAt(v, at, matrix, residual);

  for (let k = 0, proximity = 1, step = maxNorm(m, residual) === 0 ? 1 : 0; step < 1; k++) {
    if (k === MAX_ITERATIONS || !(yield* system.factorizeProximal(matrix, pattern, proximity, 0)))
      return false;
    const mu = Math.max(LEAST_MU, (0.1 * barrier.complementarity) / barrier.count || 0);
    for (let j = 0; j < n + m; j++)
      d[j] =
        (j < n ? (proximity * (v[j] - at[j])) / Math.max(1, v[j] * v[j]) : 0) -
        matrix.columnDot(j, barrier.pi);
    yield* system.solve(d, residual, mu, direction);
    step = Math.min(1, TO_BOUNDARY * direction.primalStep);
    if (!(step > 0)) return false;
    barrier.placeAlong(direction.p, step, barrier);
    barrier.moveDual(direction.z, Math.min(1, TO_BOUNDARY * direction.dualStep), mu);
    axpy(m, step, direction.pi, barrier.pi);
    // A short step shows that staying near the start presses the point against its bounds.
    proximity *= clamp(2 * step, 0.01, 1);
    scale(m, 1 - step, residual);
    yield HEARTBEAT;
  }
  for (let j = 0; j < n; j++) values[j] = clamp(v[j], lower[j], upper[j]);
  return true;
}
