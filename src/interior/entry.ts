import type { Work } from "../core/events.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Hessian } from "../hessian/hessian.js";
import { HEARTBEAT } from "../linalg/slices.js";
import { axpy, clamp, copy, scale } from "../linalg/vector.js";
import type { Barrier, Direction } from "./barrier.js";
import type { NewtonSystem } from "./newton-system.js";
import { JAMMED, LINEAR_WEIGHT, MAX_ITERATIONS, MU, REFLECTIONS, TO_BOUNDARY } from "./tuning.js";

/** Takes the whole step, and mirrors it in each bound that it crosses: Mehrotra's start, one variable at a time. */
function reflect({ lower, upper }: StandardForm, { v }: Barrier, p: Float64Array): void {
  for (let j = 0; j < lower.length; j++) {
    const bound = p[j] < 0 ? lower[j] : upper[j];
    const gap = Math.abs(v[j] - bound);
    const widened = Math.min(Math.max(gap, Math.abs(p[j]) - gap), 0.5 * (upper[j] - lower[j]));
    v[j] = Math.abs(p[j]) < TO_BOUNDARY * gap ? v[j] + p[j] : bound - Math.sign(p[j]) * widened;
  }
}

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
  tolerance: number,
): Work<boolean> {
  const { n, m, nonlinearRows, lower, upper, matrix } = form;
  let reflections = 0;
  const { v } = barrier;
  const at = values.map((value, j) => barrier.inside(j, value));
  const residual = new Float64Array(m);
  const d = new Float64Array(n + m);
  copy(n, at, v);
  form.applyLinearPart(at);
  for (let j = n; j < n + m; j++) v[j] = barrier.inside(j, at[j]);
  const begin = (): void => {
    barrier.open(nonlinearRows, 1, true);
    for (let k = 0; k < barrier.count; k++) barrier.z[k] = MU / barrier.gap[k];
    barrier.residualAt(v, at, matrix, residual);
  };
  begin();
  const weights = at
    .slice(0, n)
    .map((x, j) => (j < form.nonlinearVariables ? 1 : LINEAR_WEIGHT) / Math.max(1, x * x));

  // Where the rows leave no interior, no step is a full one.
  const holds = (): boolean =>
    residual.every((r, i) => Math.abs(r) * Math.max(1, form.scales[n + i]) <= tolerance);
  for (let k = 0, step = 0; step < 1 && !holds(); k++) {
    if (k === MAX_ITERATIONS || !(yield* system.factorizeDiagonal(matrix, pattern, weights)))
      return false;
    const mu = Math.max(MU, (0.1 * barrier.complementarity) / barrier.count || 0);
    for (let j = 0; j < n + m; j++)
      d[j] = (j < n ? weights[j] * (v[j] - at[j]) : 0) - matrix.columnDot(j, barrier.pi);
    yield* system.solve(d, residual, mu, direction);
    step = Math.min(1, TO_BOUNDARY * direction.primalStep);

    if (!(step > 0)) return false;
    if (step < JAMMED && reflections++ < REFLECTIONS) {
      reflect(form, barrier, direction.p);
      begin();
      continue;
    }
    barrier.placeAlong(direction.p, step, barrier);
    barrier.moveDual(direction.z, Math.min(1, TO_BOUNDARY * direction.dualStep), mu);
    axpy(m, step, direction.pi, barrier.pi);
    // A short step shows that staying near the start presses the point against its bounds.
    scale(n, clamp(2 * step, 0.01, 1), weights);
    scale(m, 1 - step, residual);
    yield HEARTBEAT;
  }
  for (let j = 0; j < n; j++) values[j] = clamp(v[j], lower[j], upper[j]);
  return true;
}
