import { Counts } from "../core/counts.js";
import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import { scaleLinearProblem } from "../core/scaling/scaling.js";
import { StandardForm } from "../core/standard-form.js";
import { Analyses } from "../kkt/analyses.js";
import { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import type { PlainProblem } from "../problem/plain-problem.js";
import { NO_HOST } from "../qp/basis/at-solution.js";
import { Basis } from "../qp/basis/basis.js";
import { QpStatus } from "../qp/progress.js";
import { QpSolver } from "../qp/solver.js";
import { AS_IT_IS } from "../transform/transformed.js";
import { NO_WEIGHT } from "./tuning.js";

/**
 * Linear rows and bounds that cannot all hold, numbered as the variables and then the rows, if the dual simplex
 * method finds any. Its proof is one row of the tableau. Those limits have gradients that are dependent, but
 * are not without any one of them, so the conflict is minimal (Gleeson and Ryan).
 */
export function* findCircuit(
  problem: PlainProblem,
  options: OptionValues,
): Work<number[] | undefined> {
  const arena = new Arena();
  const form = new StandardForm(problem, problem.pattern, AS_IT_IS, arena);
  scaleLinearProblem(form, options);
  const { n, m, nonlinearRows, matrix, userIndex } = form;
  const [lower, upper] = [
    form.lower.slice().fill(-Infinity, n, n + nonlinearRows),
    form.upper.slice().fill(Infinity, n, n + nonlinearRows),
  ];
  const host = { ...NO_HOST, wantsIterations: true };
  const basis = new Basis({ matrix, nonlinearVariables: 0 }, options, host, arena);
  const { set, partition } = new QpSolver(basis, {
    options,
    host,
    arena,
    counts: Counts.of(form, options),
    analyses: new Analyses(matrix),
  });
  set.load(matrix.values, { lower, upper }, arena.floats(n + m));
  set.useSlackBasis(State.Between);
  const { minorFeasibilityTolerance: tolerance } = options;
  const tolerances = {
    optimalityTolerance: tolerance,
    feasibilityTolerance: 0.01 * tolerance,
    acceptableViolation: tolerance,
  };
  const outcome = yield* partition.makeFeasible({
    lower,
    upper,
    cost: arena.floats(n + m),
    ...tolerances,
    mayTruncate: false,
    dual: "hot",
  });
  const proof = partition.dual?.proof;
  if (outcome !== QpStatus.Infeasible || !proof) return undefined;
  const least = 1e-3 * NO_WEIGHT * proof.maxNorm();
  const hasWeight = (j: number): boolean =>
    Math.abs(matrix.columnDot(j, proof.values)) >
    Math.max(least, NO_WEIGHT * matrix.columnMagnitude(j, proof.values));
  const isLimited = (j: number): boolean => lower[j] > -Infinity || upper[j] < Infinity;
  return [...userIndex.keys()]
    .filter((j) => isLimited(j) && hasWeight(j))
    .map((j) => (j < n ? userIndex[j] : n + userIndex[j]));
}
