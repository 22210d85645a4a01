import { InputError } from "../../problem/input-error.js";
import { checkLoss, type Loss } from "../../problem/loss.js";
import type { Problem } from "../../problem/problem.js";
import { isIntegerIn, refuse, show } from "../../problem/validate-values.js";
import { compileRows, withHessian } from "../compile.js";
import type { Node } from "../graph.js";
import { expr, type Expression, type Variable } from "./expr.js";
import { Formula, ModelVariable } from "./formula.js";
import { type BoundedNode, Translator } from "./translator.js";
import { type Column, toColumns } from "./variable-options.js";

/** Each variable is an object with a name, so more would exhaust a usual heap. */
const MAX_VARIABLES = 5_000_000;

/** A constraint of a {@link Model}. */
export interface Row {
  /** Its entry of the problem's `FNames`. */
  readonly name: string;
  /** Its place in a result's `F`, `FMul` and `FState`. */
  readonly index: number;
}

/**
 * Builds a problem from formulas. Their linear terms go to `A`, and the rest gets exact sparse
 * first and second derivatives. A call that throws an {@link InputError} leaves the model as it was.
 *
 * @example
 * ```ts
 * import { expr, Model, solve } from "sparse-sqp";
 *
 * const model = new Model();
 * const [x, y] = model.variables("side", 2, { lower: 0, start: 1 });
 * model.maximize(expr`${x} * ${y}`);
 * const fence = model.constraint("fence", expr`${x} + 2 * ${y} <= 100`);
 * const result = solve(model.toProblem());
 * console.log(result.x[x.index], result.FMul[fence.index]);
 * ```
 */
export class Model {
  private readonly identity = Symbol("model");
  private readonly translator = new Translator();
  private readonly columns = new Map<string, Column>();
  private readonly constraints = new Map<string, BoundedNode>();
  private objective?: { body: Node; maximize: boolean };
  private fit?: { residuals: Node[]; loss: Loss | undefined };

  /**
   * Adds a variable. By default it has no bounds and starts at 0.
   *
   * @example
   * ```ts
   * import { Model } from "sparse-sqp";
   *
   * const x = new Model().variable("x", { lower: 0, start: 1 });
   * console.log(x.index); // 0
   * ```
   */
  variable(
    name: string,
    options: Partial<Record<"lower" | "upper" | "start", number>> = {},
  ): Variable {
    checkName("variable", name);
    return this.addColumns(toColumns(name, [name], options))[0];
  }

  /**
   * Adds `count` variables, called `name[0]`, `name[1]` and so on. Each option is one number for
   * all, or an array.
   *
   * @example
   * ```ts
   * import { Model } from "sparse-sqp";
   *
   * const y = new Model().variables("y", 3, { lower: 0, upper: [4, 5, 6] });
   * console.log(y[2].index); // 2
   * ```
   */
  variables(
    name: string,
    count: number,
    options: Partial<Record<"lower" | "upper" | "start", number | ArrayLike<number>>> = {},
  ): Variable[] {
    checkName("variable", name);
    if (!isIntegerIn(count, 0, MAX_VARIABLES)) {
      refuse(`The count of ${show(name)}`, count, `a whole number from 0 to ${MAX_VARIABLES}`);
    }
    const names = Array.from({ length: count }, (_, k) => `${name}[${k}]`);
    return this.addColumns(toColumns(name, names, options));
  }

  /**
   * Sets the objective to minimize, in place of any earlier one.
   *
   * @example
   * ```ts
   * import { expr, Model } from "sparse-sqp";
   *
   * const model = new Model();
   * model.minimize(expr`(${model.variable("x")} - 1)^2`);
   * ```
   */
  minimize(objective: Expression | Variable): void {
    this.setObjective(objective, false);
  }

  /**
   * Sets the objective to maximize, in place of any earlier one.
   *
   * @example
   * ```ts
   * import { expr, Model } from "sparse-sqp";
   *
   * const model = new Model();
   * model.maximize(expr`dot(${[3, 5]}, ${model.variables("amount", 2, { upper: 1 })})`);
   * ```
   */
  maximize(objective: Expression | Variable): void {
    this.setObjective(objective, true);
  }

  /**
   * Sets the objective to the sum of the squares of these formulas, in place of any earlier one. The
   * result then has a `fit`.
   *
   * @example
   * ```ts
   * import { expr, Model, solve } from "sparse-sqp";
   *
   * const model = new Model();
   * const slope = model.variable("slope");
   * model.minimizeSquares([2.1, 3.9, 6].map((y, k) => expr`${slope} * ${k + 1} - ${y}`));
   * console.log(solve(model.toProblem()).fit?.standardErrors[0].toFixed(3)); // 0.026
   * ```
   */
  minimizeSquares(
    residuals: readonly (Expression | Variable)[] | Expression,
    loss?: Problem["loss"],
  ): void {
    const formulas: readonly unknown[] = Array.isArray(residuals) ? residuals : [residuals];
    if (formulas.length === 0) throw new InputError("A fit needs at least one residual.");
    if (loss !== undefined) checkLoss(loss);
    this.fit = {
      residuals: Array.from(formulas, (formula, k) => this.value(`Residual ${k}`, formula)),
      loss: loss && { ...loss },
    };
    this.objective = undefined;
  }

  /**
   * Adds a constraint: two sides with `<=`, `>=` or `==` between them, or a range with constant ends.
   *
   * @example
   * ```ts
   * import { expr, Model } from "sparse-sqp";
   *
   * const model = new Model();
   * const band = model.constraint("band", expr`1 <= sum(${model.variables("x", 2)}) <= 2`);
   * console.log(band.index); // 0
   * ```
   */
  constraint(name: string, comparison: Expression): Row {
    checkName("constraint", name);
    if (this.constraints.has(name)) throw duplicate("constraint", name);
    const formula = this.own(`Constraint ${show(name)}`, comparison);
    if (formula.comparisons.length === 0) {
      throw formula.error(`Constraint ${show(name)} needs <=, >= or ==`, 0);
    }
    this.constraints.set(name, this.translator.constraint(formula));
    return { name, index: this.constraints.size - 1 };
  }

  /**
   * The model as it stands: later changes do not reach this problem. The constraints are its first
   * rows, in order, and the objective, or the residuals of a fit, follow them.
   *
   * @example
   * ```ts
   * import { expr, Model, solve } from "sparse-sqp";
   *
   * const model = new Model();
   * model.minimize(expr`(${model.variable("x")} - 1)^2`);
   * console.log(solve(model.toProblem()).status); // optimal
   * ```
   */
  toProblem(): Problem {
    const { graph } = this.translator;
    const { objective, fit } = this;
    const columns = [...this.columns.values()];
    if (columns.length === 0) throw new InputError("The model has no variables.");
    const rows = [...this.constraints.values()];
    const FNames = [...this.constraints.keys()];
    const m = rows.length;
    const addFreeRow = (name: string, body: Node): void => {
      while (this.constraints.has(name)) name += "_";
      FNames.push(name);
      rows.push({ body, lower: -Infinity, upper: Infinity });
    };
    // A problem has at least one row, so a model that is only bounds gets an empty, free one.
    if (fit) {
      fit.residuals.forEach((body, k) => addFreeRow(`residual[${k}]`, body));
    } else if (objective || m === 0) {
      addFreeRow("objective", objective?.body ?? graph.constant(0));
    }

    const bodies = rows.map((row) => row.body);
    const { offsets, source, ...functions } = compileRows(graph, bodies, columns.length, fit && m);
    const problem = {
      n: columns.length,
      nF: rows.length,
      ...(objective && { objRow: m, objAdd: offsets[m], maximize: objective.maximize }),
      ...(fit && { residualRows: Int32Array.from(fit.residuals, (_, k) => m + k), loss: fit.loss }),
      ...functions,
      xLow: Float64Array.from(columns, (column) => column.lower),
      xUpp: Float64Array.from(columns, (column) => column.upper),
      FLow: Float64Array.from(rows, (row, i) => row.lower - offsets[i]),
      FUpp: Float64Array.from(rows, (row, i) => row.upper - offsets[i]),
      x0: Float64Array.from(columns, (column) => column.start),
      xNames: [...this.columns.keys()],
      FNames,
    };
    return withHessian(problem, source);
  }

  private addColumns(columns: readonly Column[]): Variable[] {
    const taken = columns.find(({ name }) => this.columns.has(name));
    if (taken) throw duplicate("variable", taken.name);
    return columns.map((column) => {
      this.columns.set(column.name, column);
      return new ModelVariable(column.name, this.columns.size - 1, this.identity);
    });
  }

  private setObjective(objective: Expression | Variable, maximize: boolean): void {
    this.objective = { body: this.value("The objective", objective), maximize };
    this.fit = undefined;
  }

  private value(subject: string, given: unknown): Node {
    const formula = this.own(subject, given);
    const comparison = formula.comparisons.at(0);
    if (comparison) throw formula.error("An objective has no comparison", comparison.position);
    return this.translator.value(formula);
  }

  /** Requires a formula in the variables of this model. */
  private own(subject: string, given: unknown): Formula {
    const formula = given instanceof ModelVariable ? expr`${given}` : given;
    if (!(formula instanceof Formula)) refuse(subject, given, "a formula with its tag: expr`…`");
    const { witness } = formula;
    if (witness && witness.owner !== this.identity) {
      throw new InputError(`${subject} uses ${show(witness.name)}, a variable of another model.`);
    }
    return formula;
  }
}

function checkName(what: string, name: unknown): void {
  if (typeof name !== "string" || name === "") {
    refuse(`A ${what}'s name`, name, "a nonempty string");
  }
}

function duplicate(what: string, name: string): InputError {
  return new InputError(`The model already has a ${what} named ${show(name)}.`);
}
