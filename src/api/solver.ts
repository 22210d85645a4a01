import type { Matrix } from "ml-matrix";
import { withLimits } from "../options/limits.js";
import { InputError } from "../problem/input-error.js";
import { callsBind, changeParameters, copyOf, rebind, setFields } from "../problem/parameters.js";
import type { Coordinates, Problem } from "../problem/problem.js";
import type { Result, Status } from "../problem/result.js";
import { checkLength, isRecord, refuse, show } from "../problem/validate-values.js";
import { validateData } from "../problem/validate.js";
import { type End, Engine } from "./engine.js";
import { type Run, toRun } from "./iterate.js";
import { afterChange, type Data, dataOf } from "./kept.js";
import { loadMatrix } from "./platform.js";
import type { Settings } from "./settings.js";
import { driveAsync } from "./solve-async.js";
import { drive, requireEvaluate } from "./solve.js";
import { Workspace } from "./workspace.js";
import { PostOptimal } from "./post-optimal.js";

/** What {@link Solver.update} may change. A field that is left out stays as it is. */
export interface ProblemUpdate extends Pick<Problem, "xLow" | "xUpp" | "FLow" | "FUpp" | "x0"> {
  /** New values for some of the parameters. The others keep their last ones. */
  parameters?: Problem["parameters"];
  /** A new constant for the objective. */
  objAdd?: number;
  /** New `values` for the quadratic term, in the same way as for `A`. */
  Q?: Pick<Coordinates, "values"> & Partial<Coordinates>;
  /** New `values` for the linear part. `rows` and `cols`, if given, must be as they were. */
  A?: Pick<Coordinates, "values"> & Partial<Coordinates>;
}

const CHANGEABLE = ["xLow", "xUpp", "FLow", "FUpp", "x0", "A", "Q", "objAdd", "parameters"];

/**
 * Solves a problem again and again as its data change. Each solve after the first is hot: it starts
 * from the last result, and keeps the scales and the Hessian while they suit the data. A solver has one run
 * at a time: a new run or an update stops one that has not ended.
 *
 * @example
 * ```ts
 * import { Solver } from "sparse-sqp";
 *
 * const Q = { rows: [0], cols: [0], values: [2] };
 * const solver = new Solver({ n: 1, nF: 1, objRow: 0, Q, xLow: [1] });
 * console.log(solver.solve().objective); // 1
 * solver.update({ xLow: [3] });
 * console.log(solver.solve().objective); // 9
 * ```
 */
export class Solver {
  private readonly workspace: Workspace;
  private data: Data;
  private engine: Engine | undefined = undefined;
  /** The end of the last run, while the data are those that it solved. */
  private end: { status: Status; legacy: End["legacy"]; analysis?: PostOptimal } | undefined =
    undefined;

  /** @throws {@link InputError} for invalid input. Nothing is evaluated yet. */
  constructor(problem: Problem, settings: Settings = {}) {
    this.workspace = new Workspace(problem, settings);
    this.data = dataOf(this.problem);
  }

  /** The problem as the updates have left it, for {@link formatReport} and {@link formatSolution}. */
  get problem(): Problem {
    return this.workspace.form.problem;
  }

  /** As {@link solve}, from where the last run ended. `run.options` may set limits for this run alone. */
  solve(run?: { options?: Settings["options"] }): Result {
    requireEvaluate(this.problem);
    return drive(this.begin(false, run), this.problem);
  }

  /** As {@link solveAsync}, in the same way. */
  async solveAsync(run?: { options?: Settings["options"] }): Promise<Result> {
    requireEvaluate(this.problem);
    return driveAsync(this.begin(false, run), this.problem, this.workspace.settings);
  }

  /** As {@link iterate}, in the same way. */
  iterate(run?: { options?: Settings["options"] }): Run {
    return toRun(this.begin(true, run));
  }

  /** Makes the next run that of a new `Solver` on {@link Solver.problem}, with the same settings. */
  reset(): void {
    this.engine?.finish();
    this.workspace.reset();
    this.end = undefined;
  }

  /**
   * Changes parameters, bounds, `objAdd`, the values of `A` and `Q`, or with `x0` the point at
   * which the next run begins.
   *
   * @throws {@link InputError} for invalid data, which then change nothing.
   */
  update(changes: ProblemUpdate): void {
    const problem = applyChanges(
      this.workspace.form.problem,
      changes,
      this.workspace.options.infiniteBound,
    );
    this.engine?.finish();
    const { workspace, data: old } = this;
    workspace.load(problem);
    this.data = dataOf(problem);
    const change = {
      detectsPattern: workspace.detects(problem),
      hasNewStart: changes.x0 !== undefined,
    };
    workspace.kept = afterChange(workspace.kept, old, this.data, change);
    this.end = undefined;
  }

  /**
   * ZᵀHZ at the last result, in the user's units and sense: the curvature of the Lagrangian along
   * the superbasics. Its rows and columns are the variables whose `xState` is 2 and then the rows
   * whose `FState` is 2, each in order. It is exact for a QP and with `H`, and otherwise a quasi-Newton
   * guess, which is no basis for standard errors: use {@link Solver.covariance} for those.
   *
   * @throws Error unless a run has reached an iterate and ended since the last update.
   */
  reducedHessian(): Matrix {
    if (!this.end) throw new Error("There is no reduced Hessian yet. Finish a solve first.");
    const { n, userIndex, scales, objectiveScale } = this.workspace.form;
    const { superbasics = [], values = [] } = this.end.legacy?.reducedHessian?.() ?? {};
    const size = superbasics.length;
    // A variable that was added for a kink has no place, and comes last.
    const rank = (k: number): number =>
      (userIndex[superbasics[k]] ?? userIndex.length) + (superbasics[k] >>> 0 < n ? 0 : n);
    const order = [...superbasics.keys()].sort((a, b) => rank(a) - rank(b));
    const matrix = new (loadMatrix())(size, size);
    order.forEach((a, i) =>
      order.forEach((b, j) => {
        const unit =
          objectiveScale / ((scales[superbasics[a]] ?? 1) * (scales[superbasics[b]] ?? 1));
        matrix.set(i, j, values[a * size + b] * unit + 0);
      }),
    );
    return matrix;
  }

  /**
   * The derivatives of the optimal objective and of x by a parameter, with an entry for each of its elements.
   * The active set is held, so at a degenerate solution they are right on one side only.
   *
   * @throws Error unless the last run ended "optimal" at an isolated solution, with no update since.
   * @example
   * ```ts
   * import { expr, Model, Solver } from "sparse-sqp";
   *
   * const model = new Model();
   * const x = model.variable("x");
   * model.minimize(expr`${x}^2 - ${model.parameter("price", 4)} * ${x}`);
   * const solver = new Solver(model.toProblem());
   * solver.solve();
   * console.log(solver.sensitivity("price").x[0][0].toFixed(3)); // 0.500
   * ```
   */
  sensitivity(parameter: string): {
    /** `objective[k]` is the derivative of the optimal objective by element k. */
    objective: number[];
    /** `x[k][j]` is the derivative of variable j by element k. */
    x: number[][];
  } {
    return this.postOptimal("sensitivity").sensitivity(parameter);
  }

  /**
   * For an LP: how far each cost and each limit may move before the basis changes. At a degenerate solution
   * the present value may be an end.
   *
   * @throws Error unless the last run ended "optimal", with no update since.
   */
  ranges(): {
    /** For each variable, the interval of its cost over which the basis stays optimal. */
    costs: [number, number][];
    /** For each row, the interval of its active limit, or else its nearest, over which the basis stays feasible. */
    rows: [number, number][];
  } {
    return this.postOptimal("ranges").ranges();
  }

  /**
   * Z(ZᵀHZ)⁻¹Zᵀ for the Hessian H of the Lagrangian, with the sign that makes it positive. Where the objective is
   * a log-likelihood or its negative, that is the covariance of the estimates. H is exact, or measured by differences.
   *
   * @throws Error unless the last run ended "optimal" at an isolated solution, with no update since.
   */
  covariance(): Matrix {
    return new (loadMatrix())(this.postOptimal("covariance").covariance());
  }

  private postOptimal(method: string): PostOptimal {
    const { end } = this;
    if (end?.status !== "optimal")
      throw new Error(
        `${method} needs a solve that has ended "optimal" since the last update${end ? `, but the last ended "${end.status}"` : ""}.`,
      );
    return (end.analysis ??= new PostOptimal(this.workspace, end.legacy));
  }

  private begin(showsProgress: boolean, run: unknown): Engine {
    const options = withLimits(this.workspace.options, run);
    this.engine?.finish();
    this.end = undefined;
    return (this.engine = new Engine(this.workspace, showsProgress, options, (end) => {
      // A run that ended before its first iterate has nothing to pass on.
      if (Number.isNaN(end.result.objective)) return;
      this.end = { status: end.result.status, legacy: end.legacy };
      this.workspace.continueFrom(end.result, end.legacy);
    }));
  }
}

function applyChanges(problem: Problem, changes: ProblemUpdate, infiniteBound: number): Problem {
  if (!isRecord(changes)) refuse("The update", changes, "an object such as { FUpp }");
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  for (const [field] of given) {
    if (CHANGEABLE.includes(field)) continue;
    throw new InputError(
      `update cannot change ${show(field)}, only ${CHANGEABLE.join(", ")}. Make a new Solver.`,
    );
  }
  const changed = setFields(copyOf(problem), Object.fromEntries(given));
  for (const name of ["A", "Q"] as const) {
    const matrix = changes[name];
    if (matrix !== undefined)
      setFields(changed, { [name]: withValues(name, problem[name], matrix) });
  }
  validateData(changed, infiniteBound, callsBind(changed));
  if (changes.parameters !== undefined)
    setFields(changed, {
      parameters: changeParameters(problem.parameters ?? {}, changes.parameters),
    });
  return rebind(changed, changed.parameters ?? {}, infiniteBound);
}

function withValues(
  name: "A" | "Q",
  old: Coordinates | undefined,
  matrix: Required<ProblemUpdate>["A"],
): Coordinates {
  if (!isRecord(matrix)) refuse(name, matrix, "an object { values }");
  if (name === "Q" && !old)
    throw new InputError("update cannot add a Q to a problem that has none. Make a new Solver.");
  const { rows = [], cols = [] } = old ?? {};
  for (const [part, indices] of [
    ["rows", rows],
    ["cols", cols],
  ] as const) {
    const given = matrix[part];
    if (given === undefined) continue;
    checkLength(`${name}.${part}`, given, indices.length, "its length before the update");
    for (let k = 0; k < indices.length; k++) {
      if (given[k] === indices[k]) continue;
      refuse(
        `${name}.${part}[${k}]`,
        given[k],
        `${indices[k]} as before: an update keeps the structure`,
      );
    }
  }
  return { rows, cols, values: matrix.values };
}
