import type { Matrix } from "ml-matrix";
import { InputError } from "../problem/input-error.js";
import { changeParameters, rebind } from "../problem/parameters.js";
import type { Coordinates, Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { checkLength, isRecord, refuse, show } from "../problem/validate-values.js";
import { validateData } from "../problem/validate.js";
import { Engine } from "./engine.js";
import { type Run, toRun } from "./iterate.js";
import type { Settings } from "./settings.js";
import { driveAsync } from "./solve-async.js";
import { loadMatrix } from "./platform.js";
import { drive, requireEvaluate } from "./solve.js";
import { Workspace } from "./workspace.js";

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
 * from the last result, and keeps the workspace, the scales and the Hessian. A solver has one run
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
  private engine: Engine | undefined = undefined;
  /** Whether the method holds the end of a run on the present data. */
  private isSolved = false;

  /** @throws {@link InputError} for invalid input. Nothing is evaluated yet. */
  constructor(problem: Problem, settings: Settings = {}) {
    this.workspace = new Workspace(problem, settings);
  }

  /** As {@link solve}, from where the last run ended. */
  solve(): Result {
    const { problem } = this.workspace.form;
    requireEvaluate(problem);
    return drive(this.begin(false), problem);
  }

  /** As {@link solveAsync}, from where the last run ended. */
  async solveAsync(): Promise<Result> {
    const { form, settings } = this.workspace;
    requireEvaluate(form.problem);
    return driveAsync(this.begin(false), form.problem, settings);
  }

  /** As {@link iterate}, from where the last run ended. */
  iterate(): Run {
    return toRun(this.begin(true));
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
    this.workspace.load(problem, changes.x0 !== undefined);
    this.isSolved = false;
  }

  /**
   * ZᵀHZ at the last result, in the user's units and sense: the curvature of the Lagrangian along
   * the superbasics. Its rows and columns are the variables whose `xState` is 2 and then the rows
   * whose `FState` is 2, each in order. It is exact for a QP and with `H`, and otherwise an estimate.
   *
   * @throws Error unless a run has reached an iterate and ended since the last update.
   */
  reducedHessian(): Matrix {
    if (!this.isSolved) throw new Error("There is no reduced Hessian yet. Finish a solve first.");
    const { n, userIndex, scales, objectiveScale } = this.workspace.form;
    const { superbasics, values } = this.workspace.method.reducedHessian();
    const size = superbasics.length;
    const rank = (k: number): number => userIndex[superbasics[k]] + (superbasics[k] < n ? 0 : n);
    const order = [...superbasics.keys()].sort((a, b) => rank(a) - rank(b));
    const matrix = new (loadMatrix())(size, size);
    order.forEach((a, i) =>
      order.forEach((b, j) => {
        const unit = objectiveScale / (scales[superbasics[a]] * scales[superbasics[b]]);
        matrix.set(i, j, values[a * size + b] * unit + 0);
      }),
    );
    return matrix;
  }

  private begin(showsProgress: boolean): Engine {
    this.engine?.finish();
    this.isSolved = false;
    return (this.engine = new Engine(this.workspace, showsProgress, (result) => {
      // A run that ended before its first iterate has nothing to pass on.
      this.isSolved = !Number.isNaN(result.objective) && !!this.engine?.hasBegun;
      if (this.isSolved) this.workspace.continueFrom(result);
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
  const changed: Problem = { ...problem, ...Object.fromEntries(given) };
  for (const name of ["A", "Q"] as const) {
    const matrix = changes[name];
    if (matrix !== undefined) changed[name] = withValues(name, problem[name], matrix);
  }
  validateData(changed, infiniteBound);
  if (changes.parameters !== undefined)
    changed.parameters = changeParameters(problem.parameters ?? {}, changes.parameters);
  return typeof changed.bind === "function"
    ? rebind(changed, changed.parameters ?? {}, infiniteBound)
    : changed;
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
