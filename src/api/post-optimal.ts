import { Optimum, type Solved } from "../analysis/optimum.js";
import { withBestStep } from "../analysis/parameter-step.js";
import { allowedChanges, type Interval } from "../analysis/ranging.js";
import { startAt } from "../core/answer.js";
import { plainProblem } from "../core/plain-problem.js";
import { hessianPattern } from "../problem/hessian-pattern.js";
import { InputError } from "../problem/input-error.js";
import { changeParameters, copyOf, rebind } from "../problem/parameters.js";
import type { PlainProblem } from "../problem/plain-problem.js";
import { hasExactDerivatives, SmoothVersion } from "../problem/provenance.js";
import type { Legacy } from "../qp/inheritance.js";
import { refusePromise } from "./mistakes.js";
import type { Workspace } from "./workspace.js";

/** The covariance is dense. */
const LARGEST_COVARIANCE = 5000;

/** What can be said of a `Solver`'s optimum, in the user's terms. It works on the smooth version of a problem with kinks. */
export class PostOptimal {
  private readonly user: PlainProblem;
  private readonly smooth: SmoothVersion | undefined;
  private readonly solved: Solved;
  private known: Optimum | undefined = undefined;

  constructor(
    private readonly workspace: Workspace,
    legacy: Legacy | undefined,
  ) {
    const { form, kept } = workspace;
    const { answer, form: inner } = legacy?.inner ?? {};
    this.user = this.present();
    this.smooth = answer && legacy?.smooth;
    this.solved = (
      this.smooth && answer ? startAt(answer, inner?.n ?? form.n) : kept.start
    ) as Solved;
  }

  sensitivity(name: string): { objective: number[]; x: number[][] } {
    const { problem } = this.workspace.form;
    const parameters = problem.parameters ?? {};
    changeParameters(parameters, { [name]: parameters[name] });
    const given = parameters[name];
    const values = typeof given === "number" ? [given] : Array.from(given);
    const { optimum } = this;
    const moves = values.map((value, k) => {
      const dataAt = (own: number): PlainProblem | undefined =>
        this.dataFor({
          ...parameters,
          [name]:
            typeof given === "number" ? own : values.map((other, i) => (i === k ? own : other)),
        });
      return withBestStep(value, optimum.step, (step) => {
        const [below, above] = [dataAt(value - step), dataAt(value + step)];
        const centre = this.smoothed(this.user);
        return optimum.derivatives(
          [below ?? centre, above ?? centre],
          (below ? step : 0) + (above ? step : 0) || 1,
        );
      });
    });
    return {
      objective: moves.map(({ objective }) => objective),
      x: moves.map(({ x }) => Array.from(x.subarray(0, problem.n))),
    };
  }

  ranges(): { costs: Interval[]; rows: Interval[] } {
    const { user } = this;
    const problem = this.smoothed(user);
    const { pattern, Q, residualRows, integer, complementary } = problem;
    if (
      pattern.rows.length > 0 ||
      Q ||
      residualRows ||
      integer?.length ||
      complementary?.rows.length
    )
      throw new Error(
        "Ranges are for a linear program with no integers or pairs. For any other, use sensitivity.",
      );
    const { costs, rows, F } = allowedChanges(problem, this.solved, this.workspace.options);
    const own = new Float64Array(user.n);
    for (let e = 0; e < user.A.rows.length; e++)
      if (user.A.rows[e] === user.objRow) own[user.A.cols[e]] = user.A.values[e];
    const limit = (i: number): number =>
      F[i] - problem.FLow[i] <= problem.FUpp[i] - F[i] ? user.FLow[i] : user.FUpp[i];
    const about = (centre: number, [fall, rise]: Interval): Interval =>
      Number.isFinite(centre) ? [centre + fall, centre + rise] : [-Infinity, Infinity];
    return {
      costs: Array.from(own, (cost, j) => about(cost, costs[j])),
      rows: Array.from(user.FLow, (_, i) => about(limit(i), rows[i])),
    };
  }

  covariance(): number[][] {
    const { n } = this.user;
    if (n > LARGEST_COVARIANCE)
      throw new Error(
        `The covariance is dense, so it is for at most ${LARGEST_COVARIANCE} variables, not ${n}.`,
      );
    const { optimum } = this;
    const columns = Array.from({ length: n }, (_, j) => optimum.inverseColumn(j));
    return columns.map((column, i) => columns.map((other, j) => (column[j] + other[i]) / 2 + 0));
  }

  private get optimum(): Optimum {
    return (this.known ??= new Optimum(
      this.smoothed(this.user),
      this.solved,
      ({ evaluate }, request) => {
        if (!evaluate)
          throw new InputError(
            "The problem has no evaluate, which is needed to measure its curvature.",
          );
        refusePromise(
          evaluate(request),
          "an analysis of the solution",
          "a function that returns at once",
        );
      },
    ));
  }

  private smoothed(user: PlainProblem): PlainProblem {
    return this.smooth?.problemFor(user, true) ?? user;
  }

  /** A run may have had no use for H. */
  private present(): PlainProblem {
    const { form } = this.workspace;
    const plain = plainProblem(form);
    return plain.H || form.problem.indexBase || !hasExactDerivatives(form.problem)
      ? plain
      : { ...plain, H: hessianPattern(form.problem, []) };
  }

  /** Nothing if these parameters make no problem, as where bounds would cross. */
  private dataFor(parameters: PlainProblem["parameters"] = {}): PlainProblem | undefined {
    const { form, options } = this.workspace;
    const { problem } = form;
    try {
      form.load(rebind(copyOf(problem), parameters, options.infiniteBound));
      return this.smoothed(this.present());
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    } finally {
      form.load(problem);
      form.warnings.length = 0;
    }
  }
}
