import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { ScaledIdentity } from "../hessian/identity.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { crash } from "./basis/crash.js";
import { leastViolation, violationWeights, type Program } from "./program.js";
import { QpStatus } from "./progress.js";
import type { QpSolver } from "./solver.js";
import { boundStep } from "./subproblem.js";
import { BOUND_PRICE, MANY_LINEAR_ROWS } from "./tuning.js";
import { LINEAR_PRECISION } from "../core/tuning.js";

/**
 * Moves `values`, as `meetsLinearRows` left them, onto the linear rows with the least change in
 * the nonlinear variables. If there is no such point, it moves them to the least sum of violations (11).
 */
export function* projectOntoLinearRows(
  form: StandardForm,
  qp: QpSolver,
  values: Float64Array,
  hints: ArrayLike<number> | undefined,
  options: OptionValues,
  arena: Arena,
): Work<QpStatus> {
  const { n, m, nonlinearRows, nonlinearVariables } = form;
  const { set } = qp;
  const tolerance = scaledTolerance(form, values, options.minorFeasibilityTolerance, arena);
  const program: Program = {
    lower: arena.floats(n + m),
    upper: arena.floats(n + m),
    cost: arena.floats(n + m),
    hessian: new ScaledIdentity(nonlinearVariables, arena),
    elastic: undefined,
    steering: undefined,
    optimalityTolerance: 1e-7,
    feasibilityTolerance: 1e-3 * tolerance,
    acceptableViolation: tolerance,
    mayTruncate: false,
    mayGiveUp: false,
    dual:
      m >= MANY_LINEAR_ROWS + nonlinearRows && !options.tunesPrimal && !hints ? "hot" : undefined,
  };
  boundStep(form, values, program);
  for (let j = n; j < n + nonlinearRows; j++) program.lower[j] = -(program.upper[j] = Infinity);
  set.recentre(form.matrix.values, program);
  if (qp.isDense && !hints) set.useSlackBasis(State.Superbasic);
  else crash(set, State.Superbasic, options, hints);

  let outcome = yield* qp.solve(
    options.proximalPointMethod === 1 ? taxicab(program, nonlinearVariables) : program,
  );
  if (outcome === QpStatus.Infeasible && !options.isQuick)
    outcome = yield* minimizeViolations(qp, program, form);
  if (outcome === QpStatus.SuperbasicsLimit) outcome = QpStatus.Optimal;

  for (let j = 0; j < n; j++) values[j] = clamp(values[j] + set.x[j], form.lower[j], form.upper[j]);
  form.applyLinearPart(values);
  set.setBounds(program);
  for (let j = 0; j < n + m; j++) if (set.state[j] !== State.Basic) set.rest(j, State.Superbasic);
  return outcome;
}

/** A tolerance in our units under which every linear row holds in its own, as far as rounding lets it. */
function scaledTolerance(
  form: StandardForm,
  values: Float64Array,
  tolerance: number,
  arena: Arena,
): number {
  const { n, m, nonlinearRows, scales, matrix } = form;
  const terms = arena.floats(m);
  matrix.sumTerms(n + m, values, terms);
  let scaled = tolerance;
  for (let i = nonlinearRows; i < m; i++)
    scaled = Math.min(
      scaled,
      Math.max(tolerance / scales[n + i], LINEAR_PRECISION * Math.max(1, terms[i])),
    );
  return scaled;
}

/** Ends an infeasible program where its violations are least (11), unless the iterations run out. */
export function* minimizeViolations(
  qp: QpSolver,
  program: Program,
  form: StandardForm,
): Work<QpStatus> {
  const { n, x } = qp.set;
  const { lower, upper, acceptableViolation } = program;
  const weights = violationWeights(form);
  const isOutside = (): boolean =>
    x.some((value, j) => j < n && violation(value, lower[j], upper[j]) > acceptableViolation);
  // A phase 1 for the variables' bounds would pay no heed to the rows, and lose what the basis has gained.
  let outcome = qp.isDense
    ? QpStatus.Restart
    : yield* qp.solve(leastViolation(program, weights.slice().fill(BOUND_PRICE, 0, n)));
  if (outcome !== QpStatus.Optimal || isOutside())
    outcome = yield* qp.solve(leastViolation(program, weights));
  return outcome === QpStatus.IterationLimit ? outcome : QpStatus.Infeasible;
}

/**
 * Minimizes ‖p‖₁ over the first `count` variables instead: each variable is held at zero by an
 * elastic bound.
 */
function taxicab(program: Program, count: number): Program {
  const { lower, upper } = program;
  const weights = new Float64Array(lower.length).fill(1, 0, count);
  return {
    ...program,
    hessian: undefined,
    dual: undefined,
    lower: lower.slice().fill(0, 0, count),
    upper: upper.slice().fill(0, 0, count),
    elastic: { weights, hardLower: lower, hardUpper: upper },
  };
}
