import { ConstantHessian } from "../hessian/constant.js";
import type { Arena } from "../linalg/arena.js";
import { clamp, copy, dot } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import {
  type Exit,
  type Method,
  type Origin,
  type Solution,
  State,
  type Work,
} from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";
import { crash, slackBasis } from "./crash.js";
import { leastViolation, type Program } from "./program.js";
import { exitFor, iterationsLimit, Outcome } from "./progress.js";
import { QpSolver } from "./solver.js";

/** Solves a linear or quadratic program as it stands, with no major iterations. */
export class DirectMethod implements Method {
  private readonly qp: QpSolver;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.qp = new QpSolver(form.matrix, form.nonlinearVariables, options, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { form, options, qp } = this;
    const { lower, upper, cost, Q } = form;
    const program: Program = {
      lower,
      upper,
      cost,
      hessian: Q && form.objective >= 0 ? new ConstantHessian(Q) : undefined,
      elastic: undefined,
      optimalityTolerance: 0.01 * options.minorOptimalityTolerance,
      feasibilityTolerance: 0.01 * options.minorFeasibilityTolerance,
      acceptableViolation: options.minorFeasibilityTolerance,
      mayTruncate: false,
    };
    qp.progress.restart(iterationsLimit(form, options));
    this.start(origin);
    const outcome = yield* qp.solve(program);
    if (outcome === Outcome.Infeasible) yield* qp.solve(leastViolation(program, form));
    return exitFor(outcome, qp.progress, options);
  }

  solution(): Solution {
    const { n, m, lower, upper, cost, matrix, Q } = this.form;
    const { basis, multipliers, progress } = this.qp;
    const values = basis.x.map((x, j) => (j < n ? clamp(x, lower[j], upper[j]) : 0));
    matrix.multiply(n, values, values.subarray(n, n + m));
    let objective = dot(n, cost, values);
    for (let j = 0; Q && j < Q.cols; j++) objective += 0.5 * values[j] * Q.columnDot(j, values);
    return { values, objective, multipliers, states: basis.state, major: 0, minor: progress.minor };
  }

  private start({ values, states, warm }: Origin): void {
    const { form, options } = this;
    const { basis } = this.qp;
    basis.setMatrixValues(form.matrix.values);
    basis.setBounds(form.lower, form.upper);
    copy(form.n, values, basis.x);
    form.matrix.multiply(form.n, values, basis.x.subarray(form.n));
    if (warm && states) {
      basis.adopt(states);
      return;
    }
    slackBasis(basis, State.Between, states);
    crash(basis, options.crashOption, options.crashTolerance, states);
  }
}
